// Rank 0's loop of ask and tell. Points go to whichever worker is free, in chunks sized to the model's cost.
#pragma once

#include <vector>

#include "mpi/worker.hpp"

namespace rareprob::mpi {

class Coordinator {
public:
    // `own` is the worker that rank 0 leads, or null. It takes all its memory now.
    Coordinator(const Plan &plan, const Channel &world, Worker *own, rareprob_study *study, Outcome &outcome);

    // To the end of the study, or to a failure and the answers still under way. Then dismisses the workers.
    void run();

private:
    [[nodiscard]] std::size_t queued() const { return queue_end_ - queue_next_; }
    [[nodiscard]] std::size_t busy() const { return held_.size() - idle_.size(); }

    void release_open_points();
    void refill_queue();
    // Gives whether there was a chunk to give, and a worker to give it to.
    bool hand_out_chunk();
    void take_reply();
    void adapt_chunk(std::size_t count, std::int64_t nanoseconds);
    void tell_written(std::span<double> answers);
    void check_done();
    void dismiss_workers();

    Plan plan_;
    const Channel &world_;
    Worker *own_;
    rareprob_study *study_;
    Outcome &outcome_;

    std::vector<double> queue_points_;
    std::vector<std::int64_t> queue_ids_;
    std::size_t queue_next_ = 0;
    std::size_t queue_end_ = 0;
    bool is_batch_ending_ = false;  // the study has no more to give until the queue is answered
    std::size_t chunk_ = 1;

    std::vector<int> idle_;
    std::vector<std::vector<std::int64_t>> held_;  // the ids with each worker
    std::vector<std::int64_t> replied_ids_;
    std::vector<double> task_;
    std::vector<double> reply_;
};

}  // namespace rareprob::mpi
