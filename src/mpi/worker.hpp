// One rank's part in running the model. The first rank of a worker, its leader, speaks for all of them.
#pragma once

#include <vector>

#include "mpi/channel.hpp"
#include "mpi/plan.hpp"
#include "rareprob_mpi.h"

namespace rareprob::mpi {

// At most one of the functions is set.
struct Model {
    rareprob_mpi_model_fn in_c = nullptr;
    rareprob_mpi_fortran_model_fn in_fortran = nullptr;
    void *user = nullptr;
    MPI_Comm communicator = MPI_COMM_NULL;
};

class Worker {
public:
    // It takes all its memory now.
    Worker(const Plan &plan, const Channel &world, const Channel &group, Model model);

    // Until the coordinator ends the run.
    void serve();
    // For a leader that is the coordinator: shares the task with its group, and gives the reply.
    std::span<const double> perform(std::span<const double> task);

private:
    // Of the task that the leader holds. Gives its count.
    std::size_t share_and_evaluate();
    void call_model(std::size_t count);

    Plan plan_;
    const Channel &world_;
    const Channel &group_;
    Model model_;
    std::vector<double> task_;
    std::vector<std::int64_t> ids_;
    std::vector<double> reply_;
};

}  // namespace rareprob::mpi
