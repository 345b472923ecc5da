#include "mpi/worker.hpp"

#include <chrono>
#include <limits>

#ifdef __GLIBCXX__
#include <cxxabi.h>
#endif

namespace rareprob::mpi {
namespace {

constexpr double unwritten = std::numeric_limits<double>::quiet_NaN();

}  // namespace

Worker::Worker(const Plan &plan, const Channel &world, const Channel &group, Model model)
    : plan_(plan),
      world_(world),
      group_(group),
      model_(model),
      task_(plan.task_size(plan.largest_chunk())),
      ids_(plan.largest_chunk()),
      reply_(plan.reply_size(plan.largest_chunk())) {}

void Worker::serve() {
    const bool is_leader = group_.rank() == 0;
    for (;;) {
        if (is_leader) world_.receive(task_, 0);
        const std::size_t count = share_and_evaluate();
        if (count == 0) return;
        if (is_leader) world_.send(std::span(reply_).first(plan_.reply_size(count)), 0);
    }
}

std::span<const double> Worker::perform(std::span<const double> task) {
    std::ranges::copy(task, task_.begin());
    return std::span(reply_).first(plan_.reply_size(share_and_evaluate()));
}

std::size_t Worker::share_and_evaluate() {
    group_.broadcast(std::span(task_).first(task_ids), 0);
    const auto count = static_cast<std::size_t>(task_[task_count]);
    if (count == 0) return 0;
    group_.broadcast(std::span(task_).first(plan_.task_size(count)), 0);
    const auto answers = std::span(reply_).subspan(reply_answers, count * plan_.answer_size);
    std::ranges::fill(answers, unwritten);
    call_model(count);

    const int failed = group_.first_rank_where(reply_[reply_code] != 0);
    if (failed == group_.size()) return count;
    group_.broadcast(std::span(reply_).first(reply_answers), failed);
    // A leader that did not learn of the failure may have written values that rest on it.
    if (failed > 0) std::ranges::fill(answers, unwritten);
    return count;
}

void Worker::call_model(std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) ids_[i] = static_cast<std::int64_t>(task_[task_ids + i]);
    const auto points = static_cast<std::int64_t>(count);
    const auto point_size = static_cast<std::int64_t>(plan_.point_size);
    const auto answer_size = static_cast<std::int64_t>(plan_.answer_size);
    const double *x = task_.data() + task_ids + count;
    double *y = &reply_[reply_answers];
    const auto start = std::chrono::steady_clock::now();
    reply_[reply_rank] = world_.rank();
    reply_[reply_threw] = 0;
    try {
        reply_[reply_code] =
            model_.in_c != nullptr
                ? model_.in_c(points, point_size, ids_.data(), x, y, model_.communicator, model_.user)
                : model_.in_fortran(points, point_size, answer_size, ids_.data(), x, y,
                                    MPI_Comm_c2f(model_.communicator), model_.user);
#ifdef __GLIBCXX__
    } catch (const abi::__forced_unwind &) {
        throw;  // the thread is being ended; stopping that aborts
#endif
    } catch (...) {
        reply_[reply_code] = reply_[reply_threw] = 1;
    }
    const std::chrono::nanoseconds taken = std::chrono::steady_clock::now() - start;
    reply_[reply_nanoseconds] = static_cast<double>(taken.count());
}

}  // namespace rareprob::mpi
