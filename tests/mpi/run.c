/* rareprob_mpi_run, on as many ranks as mpirun starts. */
#include <rareprob_mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "margins.h"

int32_t throwing_model(int64_t count, int64_t point_size, const int64_t *ids, const double *x, double *y,
                       MPI_Comm worker, void *user);

static int rank;
static int ranks;

enum { BUDGET = 600 };

/* What a rank has done, and where it fails. */
typedef struct {
    int paid[BUDGET + 1]; /* by id */
    int64_t calls;
    int64_t points;
    int64_t bad_id;
    int bad_rank; /* within its worker */
    int32_t code; /* 0 gives NaN in place of a code */
    useconds_t sleep;
} Log;

static int rank_in(MPI_Comm communicator) {
    int own = 0;
    MPI_Comm_rank(communicator, &own);
    return own;
}

static int32_t plain_margin(int64_t count, int64_t point_size, const int64_t *ids, const double *x, double *y,
                            MPI_Comm worker, void *user) {
    return margin(count, point_size, x, y, NULL);
}

/* The first input, which only the worker's last rank knows. */
static int32_t logged(int64_t count, int64_t point_size, const int64_t *ids, const double *x, double *y,
                      MPI_Comm worker, void *user) {
    Log *log = user;
    int size = 0;
    MPI_Comm_size(worker, &size);
    ++log->calls;
    int32_t code = 0;
    for (int64_t i = 0; i < count && (code == 0 || size > 1); ++i) {
        double value = rank_in(worker) == size - 1 ? x[i * point_size] : 0;
        MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, worker);
        if (log->sleep > 0) usleep(log->sleep);
        if (ids[i] == log->bad_id && rank_in(worker) == log->bad_rank) {
            code = log->code;
            continue;
        }
        y[i] = value;
        ++log->points;
        log->paid[ids[i]] += rank_in(worker) == 0;
    }
    return code;
}

static rareprob_study *simple_study(void) {
    return rank == 0 ? study_of(with_event(normal_inputs(2), ">", 1), "monte_carlo", BUDGET, 3) : NULL;
}

static rareprob_status run_logged(rareprob_study *study, Log *log, int64_t ranks_per_worker) {
    return rareprob_mpi_run(study, logged, log, MPI_COMM_WORLD, ranks_per_worker);
}

/* Frees the study. */
static void assert_ends_as_serial(rareprob_study *study) {
    if (rank > 0) return;
    rareprob_study *serial = ran(simple_study(), first_input);
    assert_int_equal(int_of(study, "calls"), BUDGET);
    assert_near(real_of(study, "probability"), real_of(serial, "probability"), 0);
    if (int_of(study, "failed_calls") == 0) assert_int_equal(fingerprint(study), fingerprint(serial));
    rareprob_study_free(serial);
    rareprob_study_free(study);
}

static void assert_each_paid_once(Log *log) {
    MPI_Allreduce(MPI_IN_PLACE, log->paid, BUDGET + 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    for (int id = 1; id <= BUDGET; ++id) assert_int_equal(log->paid[id], 1);
}

static void assert_fails(rareprob_status status, rareprob_status expected, const char *text) {
    assert_int_equal(status, expected);
    assert_contains(rareprob_mpi_last_error(), text);
}

static rareprob_study *batched_study(Case which) {
    rareprob_study *study = margin_study(which, is_frugal(which) || is_lipschitz(which) ? 24 : 1500);
    assert_ok(rareprob_study_set_int(study, "batch", 8));
    return study;
}

static void check_same_bits(Case which) {
    if (has_kind(which, "log_weight") && is_lipschitz(which)) return; /* slow, and all on rank 0 */
    rareprob_study *study = rank == 0 ? batched_study(which) : NULL;
    assert_int_equal(rareprob_mpi_run(study, plain_margin, NULL, MPI_COMM_WORLD, 1), RAREPROB_OK);
    if (rank > 0) return;
    rareprob_study *serial = ran(batched_study(which), margin);
    assert_int_equal(fingerprint(study), fingerprint(serial));
    rareprob_study_free(serial);
    rareprob_study_free(study);
}

static void every_method_gives_the_bits_of_a_serial_run(void **state) {
    for_each_case(ranks == 2 ? "expectation" : "event", check_same_bits);
}

static void a_worker_may_be_any_group_of_ranks(void **state) {
    for (int ranks_per_worker = 1; ranks_per_worker <= ranks; ++ranks_per_worker) {
        rareprob_study *study = simple_study();
        Log log = {0};
        assert_int_equal(run_logged(study, &log, rank == 0 ? ranks_per_worker : -1), RAREPROB_OK);
        const int last_at_work = (ranks - 1) / ranks_per_worker * ranks_per_worker;
        assert_int_equal(log.calls > 0, ranks_per_worker == ranks || (rank > 0 && rank <= last_at_work));
        assert_each_paid_once(&log);
        assert_ends_as_serial(study);
    }
}

static void a_costly_model_gets_one_point_at_a_time(void **state) {
    rareprob_study *study = simple_study();
    if (rank == 0) assert_ok(rareprob_study_set_int(study, "max_calls", 12));
    Log log = {.sleep = 25000};
    assert_int_equal(run_logged(study, &log, 1), RAREPROB_OK);
    assert_int_equal(log.points, log.calls);
    rareprob_study_free(study);
}

static void a_failure_on_one_rank_ends_the_call_on_all_and_loses_nothing(void **state) {
    for (int32_t code = 0; code <= 7; code += 7) {
        rareprob_study *study = simple_study();
        Log log = {.bad_id = 200, .code = code};
        assert_fails(run_logged(study, &log, 1), code ? RAREPROB_ERROR_CALLBACK : RAREPROB_ERROR_FAILED_CALL,
                     code ? "the model returned 7 on rank " : "NaN at the point with id 200");
        log.bad_id = 0;
        assert_int_equal(run_logged(study, &log, 1), RAREPROB_OK);
        assert_each_paid_once(&log);
        assert_ends_as_serial(study);
    }
}

static void the_failure_may_be_that_of_any_rank_of_a_group(void **state) {
    if (ranks == 1) skip();
    rareprob_study *study = simple_study();
    Log log = {.bad_id = 200, .bad_rank = 1, .code = -3};
    assert_fails(run_logged(study, &log, 2), RAREPROB_ERROR_CALLBACK, "the model returned -3 on rank ");
    log.bad_id = 0;
    assert_int_equal(run_logged(study, &log, 2), RAREPROB_OK);
    MPI_Allreduce(MPI_IN_PLACE, &log.paid[200], 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    assert_int_equal(log.paid[200], 2); /* the leader's first value was not trusted */
    assert_ends_as_serial(study);
}

static int32_t stop_halfway(const rareprob_study *study, void *user) {
    return int_of(study, "calls") > BUDGET / 2;
}

static void an_exception_or_the_progress_callback_can_end_it(void **state) {
    rareprob_study *study = simple_study();
    Log log = {0};
    assert_fails(rareprob_mpi_run(study, throwing_model, NULL, MPI_COMM_WORLD, 1), RAREPROB_ERROR_CALLBACK,
                 "threw");
    if (rank == 0) assert_ok(rareprob_study_set_progress(study, stop_halfway, NULL));
    assert_fails(run_logged(study, &log, 1), RAREPROB_ERROR_CALLBACK, "progress");
    if (rank == 0) assert_ok(rareprob_study_set_progress(study, NULL, NULL));
    assert_int_equal(run_logged(study, &log, 1), RAREPROB_OK);
    assert_each_paid_once(&log);
    assert_ends_as_serial(study);
}

static void open_points_are_run_unless_reissue_is_0(void **state) {
    rareprob_study *study = simple_study();
    Log log = {0};
    if (rank == 0) {
        double x[3 * 2];
        int64_t ids[3];
        int64_t count = 0;
        assert_ok(rareprob_study_ask(study, 3, x, ids, &count));
        assert_ok(rareprob_study_set_int(study, "reissue", 0));
    }
    assert_fails(run_logged(study, &log, 1), RAREPROB_ERROR_ORDER, "open_ids");
    if (rank == 0) assert_ok(rareprob_study_set_int(study, "reissue", 1));
    assert_int_equal(run_logged(study, &log, 1), RAREPROB_OK);
    assert_each_paid_once(&log);
    assert_ends_as_serial(study);
}

static void a_bad_argument_on_one_rank_is_told_to_all(void **state) {
    rareprob_study *study = simple_study();
    Log log = {0};
    assert_fails(run_logged(NULL, &log, 1), RAREPROB_ERROR_ARGUMENT, "study is NULL on rank 0");
    assert_fails(run_logged(study, &log, 0), RAREPROB_ERROR_ARGUMENT, "ranks_per_worker is 0");
    assert_fails(run_logged(study, &log, 6), RAREPROB_ERROR_ARGUMENT, "ranks_per_worker is 6");
    assert_fails(rareprob_mpi_run(study, rank == ranks - 1 ? NULL : logged, &log, MPI_COMM_WORLD, 1),
                 RAREPROB_ERROR_ARGUMENT, "model is NULL on rank ");
    assert_fails(rareprob_mpi_run(study, logged, &log, MPI_COMM_NULL, 1), RAREPROB_ERROR_ARGUMENT,
                 "communicator is null");
    assert_int_equal(log.calls, 0);
    rareprob_study_free(study);
}

static void the_hosts_own_messages_are_left_alone(void **state) {
    int received = -1;
    MPI_Request request;
    MPI_Irecv(&received, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
    rareprob_study *study = simple_study();
    Log log = {0};
    assert_int_equal(run_logged(study, &log, 1), RAREPROB_OK);
    MPI_Send(&rank, 1, MPI_INT, rank, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    assert_int_equal(received, rank);
    assert_ends_as_serial(study);
}

static int is_refused_without_mpi(void) {
    return rareprob_mpi_run(NULL, logged, NULL, MPI_COMM_WORLD, 1) == RAREPROB_ERROR_ORDER &&
           strstr(rareprob_mpi_last_error(), "MPI_Init") != NULL;
}

int main(int argc, char **argv) {
    if (!is_refused_without_mpi()) return 1;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (rank > 0 && freopen("/dev/null", "w", stdout) == NULL) return 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_gives_the_bits_of_a_serial_run),
        cmocka_unit_test(a_worker_may_be_any_group_of_ranks),
        cmocka_unit_test(a_costly_model_gets_one_point_at_a_time),
        cmocka_unit_test(a_failure_on_one_rank_ends_the_call_on_all_and_loses_nothing),
        cmocka_unit_test(the_failure_may_be_that_of_any_rank_of_a_group),
        cmocka_unit_test(an_exception_or_the_progress_callback_can_end_it),
        cmocka_unit_test(open_points_are_run_unless_reissue_is_0),
        cmocka_unit_test(a_bad_argument_on_one_rank_is_told_to_all),
        cmocka_unit_test(the_hosts_own_messages_are_left_alone),
    };
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures > 0 || !is_refused_without_mpi();
}
