#include "mpi/coordinator.hpp"

#include <cmath>
#include <numeric>

namespace rareprob::mpi {
namespace {

// Long beside a message, and short beside what a user would mind losing or waiting for.
constexpr std::int64_t chunk_nanoseconds = 20'000'000;

std::size_t queue_capacity(const Plan &plan) {
    constexpr std::size_t most_chunks = 32;
    const auto wanted = 2 * static_cast<std::size_t>(plan.workers());
    return plan.largest_chunk() * std::min(wanted, most_chunks);
}

}  // namespace

Coordinator::Coordinator(const Plan &plan, const Channel &world, Worker *own, rareprob_study *study,
                         Outcome &outcome)
    : plan_(plan),
      world_(world),
      own_(own),
      study_(study),
      outcome_(outcome),
      queue_points_(queue_capacity(plan) * plan.point_size),
      queue_ids_(queue_capacity(plan)),
      idle_(static_cast<std::size_t>(plan.workers())),
      held_(idle_.size()),
      task_(plan.task_size(plan.largest_chunk())),
      reply_(plan.reply_size(plan.largest_chunk())) {
    std::iota(idle_.rbegin(), idle_.rend(), 0);
    for (std::vector<std::int64_t> &ids : held_) ids.reserve(plan.largest_chunk());
    replied_ids_.reserve(plan.largest_chunk());
    release_open_points();
}

// As rareprob_study_run does. With `reissue` at 0 their jobs may still be running elsewhere.
void Coordinator::release_open_points() {
    std::int64_t reissues = 0;
    std::int64_t count = 0;
    if (!outcome_.check(rareprob_study_get_int(study_, "reissue", &reissues)) || reissues == 0 ||
        !outcome_.check(rareprob_study_get_array(study_, "open_ids", 0, nullptr, &count)) || count == 0)
        return;
    std::vector<double> numbers(static_cast<std::size_t>(count));
    if (!outcome_.check(rareprob_study_get_array(study_, "open_ids", count, numbers.data(), &count))) return;
    const std::vector<std::int64_t> ids(numbers.begin(), numbers.end());
    outcome_.check(rareprob_study_release(study_, count, ids.data()));
}

void Coordinator::run() {
    for (;;) {
        while (hand_out_chunk()) {
        }
        if (busy() == 0) break;
        take_reply();
    }
    if (queued() > 0)
        rareprob_study_release(study_, static_cast<std::int64_t>(queued()), &queue_ids_[queue_next_]);
    check_done();
    dismiss_workers();
}

// Two chunks ahead for each worker, which shows the end of a batch in time to cut it finer.
void Coordinator::refill_queue() {
    const std::size_t wanted = std::min(2 * chunk_ * held_.size(), queue_ids_.size());
    if (2 * queued() >= wanted) return;
    std::shift_left(queue_ids_.data(), queue_ids_.data() + queue_end_,
                    static_cast<std::ptrdiff_t>(queue_next_));
    std::shift_left(queue_points_.data(), queue_points_.data() + queue_end_ * plan_.point_size,
                    static_cast<std::ptrdiff_t>(queue_next_ * plan_.point_size));
    queue_end_ = queued();
    queue_next_ = 0;
    std::int64_t count = 0;
    outcome_.check(rareprob_study_ask(study_, static_cast<std::int64_t>(wanted - queue_end_),
                                      queue_points_.data() + queue_end_ * plan_.point_size,
                                      &queue_ids_[queue_end_], &count));
    queue_end_ += static_cast<std::size_t>(count);
    is_batch_ending_ = queue_end_ < wanted;
}

bool Coordinator::hand_out_chunk() {
    if (idle_.empty() || !outcome_.is_ok()) return false;
    refill_queue();
    if (queued() == 0 || !outcome_.is_ok()) return false;
    // Guided self-scheduling: chunks shrink towards the end of a batch, so that the workers end together.
    const bool tapers = is_batch_ending_ && held_.size() > 1;
    const std::size_t count = std::clamp<std::size_t>(queued() / (tapers ? 2 * held_.size() : 1), 1, chunk_);
    const auto ids = std::span(queue_ids_).subspan(queue_next_, count);
    task_[task_count] = static_cast<double>(count);
    std::ranges::copy(ids, &task_[task_ids]);
    std::ranges::copy(
        std::span(queue_points_).subspan(queue_next_ * plan_.point_size, count * plan_.point_size),
        task_.data() + task_ids + count);
    queue_next_ += count;

    const int worker = idle_.back();
    idle_.pop_back();
    held_[static_cast<std::size_t>(worker)].assign(ids.begin(), ids.end());
    if (own_ == nullptr) world_.send(std::span(task_).first(plan_.task_size(count)), plan_.leader_of(worker));
    return true;
}

void Coordinator::take_reply() {
    int worker = 0;
    if (own_ == nullptr) {
        worker = plan_.worker_of(world_.receive(reply_, MPI_ANY_SOURCE));
    } else {
        std::ranges::copy(own_->perform(std::span(task_).first(plan_.task_size(held_[0].size()))),
                          reply_.begin());
    }
    replied_ids_.swap(held_[static_cast<std::size_t>(worker)]);
    idle_.push_back(worker);
    const auto answers = std::span(reply_).subspan(reply_answers, replied_ids_.size() * plan_.answer_size);
    if (reply_[reply_code] == 0) {
        adapt_chunk(replied_ids_.size(), static_cast<std::int64_t>(reply_[reply_nanoseconds]));
        outcome_.check(
            rareprob_study_tell(study_, std::ssize(replied_ids_), replied_ids_.data(), answers.data()));
        return;
    }
    constexpr std::string_view remedy = ". Every value given so far is kept; run again to go on.";
    const auto rank = static_cast<int>(reply_[reply_rank]);
    if (reply_[reply_threw] != 0) {
        outcome_.fail(RAREPROB_ERROR_CALLBACK, "the model threw an exception on rank ", rank,
                      ", in a call that began with id ", replied_ids_.front(), remedy);
    }
    outcome_.fail(RAREPROB_ERROR_CALLBACK, "the model returned ", static_cast<int>(reply_[reply_code]),
                  " on rank ", rank, ", in a call that began with id ", replied_ids_.front(), remedy);
    tell_written(answers);
}

// It grows slowly, since one quick call says little of the others.
void Coordinator::adapt_chunk(std::size_t count, std::int64_t nanoseconds) {
    const std::size_t fitting = count * chunk_nanoseconds / static_cast<std::size_t>(nanoseconds + 1);
    const std::size_t most = std::min(std::max(chunk_, 2 * count), plan_.largest_chunk());
    chunk_ = std::clamp<std::size_t>(fitting, 1, most);
}

// The model stopped early: NaN is then a value that it did not write, not a failed call.
void Coordinator::tell_written(std::span<double> answers) {
    std::size_t written = 0;
    for (std::size_t i = 0; i < replied_ids_.size(); ++i) {
        const auto answer = answers.subspan(i * plan_.answer_size, plan_.answer_size);
        if (std::ranges::any_of(answer, [](double number) { return std::isnan(number); })) continue;
        if (written < i) std::ranges::copy(answer, &answers[written * plan_.answer_size]);
        std::swap(replied_ids_[written++], replied_ids_[i]);
    }
    const auto told = static_cast<std::int64_t>(written);
    rareprob_study_tell(study_, told, replied_ids_.data(), answers.data());
    rareprob_study_release(study_, std::ssize(replied_ids_) - told, replied_ids_.data() + written);
}

void Coordinator::check_done() {
    std::int64_t is_done = 0;
    if (!outcome_.is_ok() || !outcome_.check(rareprob_study_get_int(study_, "done", &is_done)) ||
        is_done == 1)
        return;
    outcome_.fail(RAREPROB_ERROR_ORDER, "the study waits for open points, and reissue is 0; ",
                  "tell or release those that open_ids lists, or set reissue to 1");
}

void Coordinator::dismiss_workers() {
    task_[task_count] = 0;
    const auto last_task = std::span(task_).first(plan_.task_size(0));
    if (own_ != nullptr) {
        own_->perform(last_task);
        return;
    }
    for (int worker = 0; worker < plan_.workers(); ++worker) world_.send(last_task, plan_.leader_of(worker));
}

}  // namespace rareprob::mpi
