// The rareprob_mpi_* functions. Each step that may fail on one rank ends in an agreement among all.
#include <algorithm>
#include <array>
#include <cstring>
#include <optional>

#include "mpi/coordinator.hpp"

namespace rareprob::mpi {
namespace {

thread_local Outcome latest_failure;

// Open MPI's handles are pointers and MPICH's are integers, so neither can take the other's. This one call of
// MPI takes no handle. A library that names neither is given the benefit of the doubt.
bool is_same_mpi(Outcome &outcome) {
#ifdef OPEN_MPI
    constexpr const char *built_for = "Open MPI";
    constexpr std::array others{"MPICH", "MVAPICH", "Intel(R) MPI"};
#else
    constexpr const char *built_for = "MPICH";
    constexpr std::array others{"Open MPI"};
#endif
    constexpr std::size_t longest_of_mpich = 8192;  // longer than the limit in Open MPI's header
    std::array<char, std::max<std::size_t>(longest_of_mpich, MPI_MAX_LIBRARY_VERSION_STRING) + 1> version{};
    int length = 0;
    MPI_Get_library_version(version.data(), &length);
    for (const char *other : others) {
        if (!outcome.is_ok() || std::strstr(version.data(), other) == nullptr) continue;
        outcome.fail(
            RAREPROB_ERROR_UNSUPPORTED, "librareprob_mpi was built for ", built_for,
            ", but this program runs ", other, ". Compile the program with the mpicc of ", built_for,
            ", or build rareprob again in a new folder, with -DMPI_C_COMPILER= set to the program's mpicc");
    }
    return outcome.is_ok();
}

bool is_mpi_running(Outcome &outcome) {
    int has_begun = 0;
    int has_ended = 0;
    MPI_Initialized(&has_begun);
    MPI_Finalized(&has_ended);
    if (has_begun == 0 || has_ended != 0)
        outcome.fail(RAREPROB_ERROR_ORDER, "MPI is not running; call this between MPI_Init and MPI_Finalize");
    return outcome.is_ok();
}

bool is_usable(MPI_Comm communicator, Outcome &outcome) {
    int is_between_groups = 0;
    if (communicator != MPI_COMM_NULL) check_mpi(MPI_Comm_test_inter(communicator, &is_between_groups));
    if (communicator == MPI_COMM_NULL || is_between_groups != 0) {
        outcome.fail(RAREPROB_ERROR_ARGUMENT, "communicator is ",
                     is_between_groups != 0 ? "an intercommunicator" : "null",
                     "; give one such as MPI_COMM_WORLD");
    }
    return outcome.is_ok();
}

Plan plan_for(const rareprob_study *study, int ranks, std::int64_t ranks_per_worker, Outcome &outcome) {
    if (study == nullptr)
        outcome.fail(RAREPROB_ERROR_ARGUMENT, "study is NULL on rank 0; create or load it there");
    if (ranks_per_worker < 1 || ranks_per_worker > ranks) {
        outcome.fail(RAREPROB_ERROR_ARGUMENT, "ranks_per_worker is ", ranks_per_worker,
                     "; give a number from 1 to the communicator's size, which is ", ranks);
    }
    std::int64_t point_size = 0;
    std::int64_t answer_size = 0;
    if (!outcome.is_ok() || !outcome.check(rareprob_study_get_int(study, "point_size", &point_size)) ||
        !outcome.check(rareprob_study_get_int(study, "answer_size", &answer_size)))
        return {};
    return {static_cast<std::size_t>(point_size), static_cast<std::size_t>(answer_size), ranks,
            static_cast<int>(ranks_per_worker)};
}

void run_on(MPI_Comm communicator, rareprob_study *study, Model model, std::int64_t ranks_per_worker,
            Outcome &outcome) {
    if (!is_usable(communicator, outcome)) return;
    const Channel world(communicator, 0);
    world.return_errors();
    Plan plan;
    if (world.rank() == 0) plan = plan_for(study, world.size(), ranks_per_worker, outcome);
    if (!world.agree(outcome)) return;
    world.broadcast(std::span(&plan, 1), 0);

    const bool is_in_worker = plan.is_in_worker(world.rank());
    const int part = is_in_worker ? plan.worker_of(world.rank()) : Channel::no_part;
    const Channel group(communicator, part);
    const Channel models_group(communicator, part);
    group.return_errors();
    model.communicator = models_group.handle();
    if (is_in_worker && model.in_c == nullptr && model.in_fortran == nullptr) {
        outcome.fail(RAREPROB_ERROR_ARGUMENT, "model is NULL on rank ", world.rank(),
                     "; give the function that evaluates points");
    }
    std::optional<Worker> worker;
    std::optional<Coordinator> coordinator;
    try {
        if (is_in_worker) worker.emplace(plan, world, group, model);
        if (world.rank() == 0) coordinator.emplace(plan, world, worker ? &*worker : nullptr, study, outcome);
    } catch (const std::bad_alloc &) {
        outcome.fail(RAREPROB_ERROR_MEMORY, "out of memory on rank ", world.rank(),
                     ". No value was lost; free some memory and run again.");
    }
    if (!world.agree(outcome)) return;

    if (coordinator) {
        coordinator->run();
    } else if (worker) {
        worker->serve();
    }
    world.agree(outcome);
}

template <class GetCommunicator>
rareprob_status run_collectively(rareprob_study *study, Model model, GetCommunicator communicator,
                                 std::int64_t ranks_per_worker) {
    Outcome outcome;
    try {
        if (is_same_mpi(outcome) && is_mpi_running(outcome))
            run_on(communicator(), study, model, ranks_per_worker, outcome);
    } catch (const MpiError &error) {
        std::array<char, MPI_MAX_ERROR_STRING> text{};
        int length = 0;
        MPI_Error_string(error.code, text.data(), &length);
        outcome.fail(RAREPROB_ERROR_INTERNAL, "MPI failed (", text.data(),
                     "), and the other ranks may not know; end the job, and resume from the checkpoint");
    }
    if (!outcome.is_ok()) latest_failure = outcome;
    return outcome.status();
}

}  // namespace
}  // namespace rareprob::mpi

using namespace rareprob::mpi;

rareprob_status rareprob_mpi_run(rareprob_study *study, rareprob_mpi_model_fn model, void *user,
                                 MPI_Comm communicator, int64_t ranks_per_worker) {
    return run_collectively(
        study, {.in_c = model, .user = user}, [=] { return communicator; }, ranks_per_worker);
}

rareprob_status rareprob_mpi_fortran_run(rareprob_study *study, rareprob_mpi_fortran_model_fn model,
                                         void *user, int32_t communicator, int64_t ranks_per_worker) {
    const auto converted = [=] {
        MPI_Comm handle = MPI_Comm_f2c(communicator);
        return handle == MPI_Comm{} ? MPI_COMM_NULL : handle;  // Open MPI's answer to a wrong integer
    };
    return run_collectively(study, {.in_fortran = model, .user = user}, converted, ranks_per_worker);
}

const char *rareprob_mpi_last_error(void) { return latest_failure.message(); }
