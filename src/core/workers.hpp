// Threads that share a loop. They start when first needed and end with this object, which lives no
// longer than one call of the C interface: nothing runs between calls, so a host may fork.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <exception>
#include <functional>
#include <thread>
#include <vector>

namespace rareprob {

class Workers {
public:
    // `count` includes the caller's thread; 0 is all cores.
    explicit Workers(std::size_t count);
    Workers(const Workers &) = delete;
    Workers &operator=(const Workers &) = delete;
    ~Workers();

    [[nodiscard]] std::size_t count() const { return count_; }

    // Calls work(first, count) on consecutive slices of [0, size). The slices do not depend on the
    // number of threads. After an exception no new slice starts, and the first one is rethrown.
    template <class Work>
    void for_slices(std::size_t size, std::size_t slice_size, const Work &work) {
        const std::size_t slices = (size + slice_size - 1) / slice_size;
        const auto one_slice = [&](std::size_t slice) {
            work(slice * slice_size, std::min(slice_size, size - slice * slice_size));
        };
        if (count_ > 1 && slices > 1) return share(slices, std::ref(one_slice));
        for (std::size_t slice = 0; slice < slices; ++slice) one_slice(slice);
    }

private:
    // Each thread starts on a lot of its own, so that from loop to loop its data stay in its cache.
    struct alignas(64) Lot {
        std::atomic<std::size_t> next = 0;
        std::size_t end = 0;
    };
    void share(std::size_t tasks, const std::function<void(std::size_t)> &task);
    void start_threads(std::size_t wanted) noexcept;
    void serve(std::size_t own_lot, std::uint32_t round_seen);
    void take_tasks(std::size_t own_lot);

    std::size_t count_;
    std::vector<std::thread> threads_;
    const std::function<void(std::size_t)> *task_ = nullptr;  // null tells the threads to end
    std::vector<Lot> lots_;
    std::atomic<std::uint32_t> round_ = 0;
    std::atomic<std::uint32_t> busy_ = 0;
    std::atomic<bool> failed_ = false;
    std::exception_ptr failure_;
};

}  // namespace rareprob
