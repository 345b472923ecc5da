/* How busy rareprob_mpi_run keeps its workers, and how many points its coordinator can serve.
 * Usage: cluster busy|throughput, under mpirun. */
#include <math.h>
#include <rareprob_mpi.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "example.h"

static int rank;
static int workers;

/* Sleeps for a lognormal time: a median of 50 ms, and from 10 to 250 ms in 95 calls of 100. */
static int32_t sleepy_sum(int64_t count, int64_t point_size, const int64_t *ids, const double *x, double *y,
                          MPI_Comm worker, void *busy_seconds) {
    const double start = MPI_Wtime();
    for (int64_t i = 0; i < count; ++i, x += point_size) {
        const double seconds = fmin(0.05 * exp(0.8 * x[point_size - 1]), 0.99);
        nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * seconds)}, NULL);
        y[i] = x[0] + x[1];
    }
    *(double *)busy_seconds += MPI_Wtime() - start;
    return 0;
}

static int32_t quick_sum(int64_t count, int64_t point_size, const int64_t *ids, const double *x, double *y,
                         MPI_Comm worker, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size) y[i] = x[0] + x[1];
    return 0;
}

typedef struct {
    double points_a_second;
    double busy_share;
} Figures;

static rareprob_study *sum_study(const char *method, int inputs, int64_t calls, int64_t batch) {
    rareprob_problem *problem = NULL;
    rareprob_study *study = NULL;
    check(rareprob_problem_create(&problem));
    for (int i = 0; i < inputs; ++i) {
        char name[16];
        snprintf(name, sizeof name, "u%d", i);
        check(rareprob_problem_add_input(problem, name, "normal(mean,sd)", (double[]){0, 1}, 2));
    }
    check(rareprob_problem_set_event(problem, ">", 4));
    check(rareprob_study_create(problem, method, &study));
    check(rareprob_study_set_int(study, "max_calls", calls));
    check(rareprob_study_set_int(study, "batch", batch));
    rareprob_problem_free(problem);
    return study;
}

/* The figures are rank 0's. */
static Figures measure(const char *method, int inputs, int64_t calls, int64_t batch,
                       rareprob_mpi_model_fn model) {
    rareprob_study *study = rank == 0 ? sum_study(method, inputs, calls, batch) : NULL;
    double busy_seconds = 0;
    MPI_Barrier(MPI_COMM_WORLD);
    const double start = MPI_Wtime();
    if (rareprob_mpi_run(study, model, &busy_seconds, MPI_COMM_WORLD, 1) != RAREPROB_OK) {
        fprintf(stderr, "%s\n", rareprob_mpi_last_error());
        MPI_Abort(MPI_COMM_WORLD, 1);
    }
    const double seconds = MPI_Wtime() - start;
    MPI_Allreduce(MPI_IN_PLACE, &busy_seconds, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0) check(rareprob_study_get_int(study, "calls", &calls));
    rareprob_study_free(study);
    return (Figures){(double)calls / seconds, busy_seconds / workers / seconds};
}

static double busy_share(const char *method, int64_t calls, int64_t batch) {
    const double share = measure(method, 3, calls, batch, sleepy_sum).busy_share;
    if (rank == 0) {
        printf("  %s, %lld calls, batch %lld: %d workers are %.1f%% busy\n", method, (long long)calls,
               (long long)batch, workers, 100 * share);
    }
    return share;
}

static int measure_busy(void) {
    const int is_met = busy_share("monte_carlo", 3000, workers) >= 0.85;
    if (rank == 0) printf("  [at least 85%%: %s]\n", is_met ? "met" : "MISSED");
    busy_share("subset", 3000, workers);
    busy_share("subset", 3000, 16 * (int64_t)workers);
    busy_share("auto", 200, workers);
    return rank == 0 && !is_met;
}

static int measure_throughput(void) {
    const double in_chunks = measure("monte_carlo", 10, 20000000, 1, quick_sum).points_a_second;
    const double singly = measure("last_particle", 10, 200000, 1, quick_sum).points_a_second;
    if (rank == 0) printf("  points a second: %.2g in chunks, %.2g one at a time\n", in_chunks, singly);
    return 0;
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &workers);
    workers -= workers > 1;
    const int status = argc > 1 && strcmp(argv[1], "busy") == 0 ? measure_busy() : measure_throughput();
    MPI_Finalize();
    return status;
}
