/* rareprob on a cluster: one collective call runs a study's model on the ranks of a communicator.
 *
 * Rank 0 holds the study and hands out its points. The other ranks form workers, of `ranks_per_worker`
 * consecutive ranks each; those left over stay idle. If the communicator has just that many ranks, they are
 * all one worker. The result is the same bits as that of rareprob_study_run with the same `batch`.
 */
#ifndef RAREPROB_MPI_H
#define RAREPROB_MPI_H

#include <mpi.h>

#include "rareprob.h"

#ifdef __cplusplus
extern "C" {
#endif

/* As rareprob_model_fn, and with each point's id. All ranks of a worker call it with the same points, and
 * `worker` is their communicator. The answers are read from its rank 0. */
typedef int32_t (*rareprob_mpi_model_fn)(int64_t count, int64_t point_size, const int64_t *ids,
                                         const double *x, double *y, MPI_Comm worker, void *user);

/* Runs the study to its end. Every rank of `communicator` calls it, and gets the same status. `study` and
 * `ranks_per_worker` are read on rank 0 only. After a failure the study has every value that was computed. */
rareprob_status rareprob_mpi_run(rareprob_study *study, rareprob_mpi_model_fn model, void *user,
                                 MPI_Comm communicator, int64_t ranks_per_worker);

/* The message of this thread's latest failed run, the same on every rank; "" before any. Never NULL. */
const char *rareprob_mpi_last_error(void);

/* The same for a language that holds a communicator as an integer, as Fortran does. Its model is also
 * told the length of an answer. */
typedef int32_t (*rareprob_mpi_fortran_model_fn)(int64_t count, int64_t point_size, int64_t answer_size,
                                                 const int64_t *ids, const double *x, double *y,
                                                 int32_t worker, void *user);
rareprob_status rareprob_mpi_fortran_run(rareprob_study *study, rareprob_mpi_fortran_model_fn model,
                                         void *user, int32_t communicator, int64_t ranks_per_worker);

#ifdef __cplusplus
}
#endif

#endif /* RAREPROB_MPI_H */
