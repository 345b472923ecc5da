// What all ranks agree on before a run: who works with whom, and the layout of their messages.
#pragma once

#include <algorithm>
#include <cstdint>

namespace rareprob::mpi {

// A task is doubles: the count, the ids (which are exact in them), then the points. A count of 0 ends the
// run.
enum TaskField : std::size_t { task_count, task_ids };
// A reply: the model's code, the rank that gave it, whether it threw, the time taken, then the answers.
enum ReplyField : std::size_t { reply_code, reply_rank, reply_threw, reply_nanoseconds, reply_answers };

struct Plan {
    std::size_t point_size = 0;
    std::size_t answer_size = 0;
    int ranks = 1;
    int ranks_per_worker = 1;

    // Whether rank 0 is part of the only worker.
    [[nodiscard]] bool is_one_group() const { return ranks == ranks_per_worker; }
    [[nodiscard]] int first_worker_rank() const { return is_one_group() ? 0 : 1; }
    [[nodiscard]] int workers() const { return (ranks - first_worker_rank()) / ranks_per_worker; }
    [[nodiscard]] int leader_of(int worker) const { return first_worker_rank() + worker * ranks_per_worker; }
    // Negative, or workers(), for a rank that is in none.
    [[nodiscard]] int worker_of(int rank) const {
        return rank < first_worker_rank() ? -1 : (rank - first_worker_rank()) / ranks_per_worker;
    }
    [[nodiscard]] bool is_in_worker(int rank) const {
        return worker_of(rank) >= 0 && worker_of(rank) < workers();
    }

    // The points that fit half a megabyte, and at least one.
    [[nodiscard]] std::size_t largest_chunk() const {
        constexpr std::size_t numbers = 1U << 16U;
        return std::max<std::size_t>(numbers / (1 + point_size + answer_size), 1);
    }
    [[nodiscard]] std::size_t task_size(std::size_t count) const {
        return task_ids + count * (1 + point_size);
    }
    [[nodiscard]] std::size_t reply_size(std::size_t count) const {
        return reply_answers + count * answer_size;
    }
};

}  // namespace rareprob::mpi
