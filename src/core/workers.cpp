#include "core/workers.hpp"

#include <chrono>
#include <utility>

#include "core/system.hpp"

namespace rareprob {
namespace {

// Waking a sleeping thread takes as long as a small loop, so poll a little first.
void wait_for_change(const std::atomic<std::uint32_t> &value, std::uint32_t old) {
    const auto patience = std::chrono::steady_clock::now() + std::chrono::microseconds(500);
    while (value == old && std::chrono::steady_clock::now() < patience) std::this_thread::yield();
    value.wait(old);
}

}  // namespace

Workers::Workers(std::size_t count) : count_(count == 0 ? usable_cores() : count) {}

Workers::~Workers() {
    if (threads_.empty()) return;
    task_ = nullptr;
    ++round_;
    round_.notify_all();
    for (std::thread &thread : threads_) thread.join();
}

void Workers::share(std::size_t tasks, const std::function<void(std::size_t)> &task) {
    start_threads(std::min(count_, tasks) - 1);
    if (threads_.empty()) {
        for (std::size_t i = 0; i < tasks; ++i) task(i);
        return;
    }
    const std::size_t lots = threads_.size() + 1;
    for (std::size_t lot = 0; lot < lots; ++lot) {
        lots_[lot].next = tasks * lot / lots;
        lots_[lot].end = tasks * (lot + 1) / lots;
    }
    task_ = &task;
    failed_ = false;
    busy_ = static_cast<std::uint32_t>(threads_.size());
    ++round_;
    round_.notify_all();
    take_tasks(0);
    for (std::uint32_t busy = busy_; busy != 0; busy = busy_) wait_for_change(busy_, busy);
    if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Workers::start_threads(std::size_t wanted) noexcept {
    try {
        if (lots_.empty()) lots_ = std::vector<Lot>(count_);
        while (threads_.size() < wanted)
            threads_.emplace_back(&Workers::serve, this, threads_.size() + 1, round_.load());
    } catch (const std::exception &) {
        count_ = threads_.size() + 1;  // the system has no more to give: these do the work
    }
}

void Workers::serve(std::size_t own_lot, std::uint32_t round_seen) {
    for (;; ++round_seen) {
        wait_for_change(round_, round_seen);
        if (task_ == nullptr) return;
        take_tasks(own_lot);
        if (--busy_ == 0) busy_.notify_one();
    }
}

void Workers::take_tasks(std::size_t own_lot) {
    const std::size_t lots = threads_.size() + 1;
    try {
        for (std::size_t i = 0; i < lots; ++i) {
            Lot &lot = lots_[(own_lot + i) % lots];
            for (std::size_t task = lot.next++; task < lot.end && !failed_; task = lot.next++) (*task_)(task);
        }
    } catch (...) {
        if (!failed_.exchange(true)) failure_ = std::current_exception();
    }
}

}  // namespace rareprob
