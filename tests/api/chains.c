/* Problems made with rareprob_problem_set_chain: what is handed out, what is kept, and the hard cases. */
#include <stdlib.h>

#include "refusals.h"
#include "walks.h"

STEP(walk, state + noise)

static const char *const methods[] = {"particle_system", "monte_carlo", "auto"};

static void a_point_is_the_noise_the_step_and_the_state(void **state) {
    for (int m = 0; m < COUNT_OF(methods); ++m) {
        rareprob_problem *problem = with_event(one_input("constant(value)", (double[]){9}, 1), ">", 0);
        assert_ok(rareprob_problem_set_chain(problem, 2, (double[]){5, 6}, 2));
        rareprob_study *study = study_of(problem, methods[m], 2, 0);
        assert_int_equal(int_of(study, "point_size"), 4);
        assert_int_equal(int_of(study, "answer_size"), 3);
        const double expected[][4] = {{9, 1, 5, 6}, {9, 2, 7, 8}};
        for (int i = 0; i < 2; ++i) {
            double x[4];
            int64_t id = 0;
            int64_t count = 0;
            assert_ok(rareprob_study_ask(study, 1, x, &id, &count));
            assert_memory_equal(x, expected[i], sizeof x);
            assert_ok(rareprob_study_tell(study, 1, &id, (double[]){i == 0 ? -1 : 1, 7, 8}));
        }
        assert_int_equal(int_of(study, "done"), 1);
        assert_near(real_of(study, "probability"), 1, 0);
        rareprob_study_free(study);
    }
}

static void auto_picks_the_particle_system(void **state) {
    rareprob_study *study = finished_study(normal_chain(15, 15), "auto", 150000, 1, walk);
    assert_true(text_is(study, "chosen_method", "particle_system"));
    assert_near(real_of(study, "probability") / 5.375559e-5, 1, 0.35);
    rareprob_study_free(study);
}

static rareprob_study *given_study(rareprob_problem *problem, int64_t particles, double alpha) {
    rareprob_study *study = study_of(problem, "particle_system", 0, 1);
    assert_ok(rareprob_study_set_int(study, "particles", particles));
    assert_ok(rareprob_study_set_real(study, "alpha", alpha));
    assert_ok(rareprob_study_set_real(study, "target_cov", 0));
    return study;
}

static void given_options_are_used_as_they_are(void **state) {
    rareprob_study *study = ran(given_study(normal_chain(15, 15), 3000, 1), walk);
    assert_int_equal(int_of(study, "calls"), 15 * 3000);
    assert_int_equal(int_of(study, "particles_used"), 3000);
    assert_near(real_of(study, "alpha_used"), 1, 0);
    assert_true(text_is(study, "potential_used", "increment"));
    assert_true(text_is(study, "stop_reason", "complete"));
    assert_true(text_is(study, "warnings", ""));
    int64_t kept = -1;
    assert_ok(rareprob_study_get_array(study, "event_paths", 0, NULL, &kept));
    assert_int_equal(kept, 0);
    rareprob_study_free(study);
}

static void the_pilot_finds_the_best_alpha_on_either_side_and_any_scale(void **state) {
    const double scales[] = {1, -1, 1e-6, 1e6};
    for (int i = 0; i < COUNT_OF(scales); ++i) {
        rareprob_problem *problem = one_input("normal(mean,sd)", (double[]){0, fabs(scales[i])}, 2);
        with_event(with_steps(problem, 15), scales[i] > 0 ? ">" : "<", 15 * scales[i]);
        rareprob_study *study = study_of(problem, "particle_system", 150000, 2);
        assert_ok(rareprob_study_set_text(study, "potential", "increment"));
        assert_near(real_of(ran(study, walk), "alpha_used") * fabs(scales[i]), 1, 0.25);
        assert_near(real_of(study, "probability") / 5.375559e-5, 1, 0.35);
        rareprob_study_free(study);
    }
}

/* Given its end, a Gaussian walk is a bridge: its mean is a straight line. */
static void paths_are_a_sample_given_the_event(void **state) {
    rareprob_study *study = given_study(normal_chain(15, 15), 10000, 1);
    assert_ok(rareprob_study_set_int(study, "max_event_paths", 400));
    int64_t count = 0;
    double *paths = array_of(ran(study, walk), "event_paths", &count);
    assert_int_equal(int_of(study, "event_paths_row_size"), 30);
    assert_int_equal(count, 400 * 30);
    double means[15] = {0};
    for (int64_t i = 0; i < count; i += 2) {
        assert_near(paths[i], paths[i + 1], 0);
        if (i % 30 > 0) assert_near(paths[i], paths[i - 2], 7);
        if (i % 30 == 28) assert_true(paths[i] >= 15);
        means[i % 30 / 2] += paths[i] / 400;
    }
    /* The sd of the bridge is at most 2, and the paths are worth at least 100 independent ones. */
    for (int i = 0; i < 15; ++i) assert_near(means[i], 15.9 * (i + 1) / 15, 0.7);
    free(paths);
    rareprob_study_free(study);
}

static void a_path_ends_where_it_first_reaches_the_level(void **state) {
    rareprob_study *study = study_of(with_any_step(normal_chain(20, 12)), "particle_system", 40000, 1);
    assert_ok(rareprob_study_set_int(study, "max_event_paths", 50));
    int64_t count = 0;
    double *paths = array_of(ran(study, walk), "event_paths", &count);
    assert_int_equal(count, 50 * 40);
    for (const double *path = paths; path < paths + count; path += 40) {
        int64_t end = 0;
        while (end < 40 && path[end] < 12) end += 2;
        assert_true(end < 40 && path[end] >= 12);
        for (end += 2; end < 40; ++end) assert_true(isnan(path[end]));
    }
    free(paths);
    rareprob_study_free(study);
}

/* A host that keeps each state in a numbered restart file. A deleted one is NaN. */
enum { MOST_FILES = 40000 };
static double files[MOST_FILES];
static int64_t files_written;

static int32_t walk_in_files(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size, y += 2) {
        y[0] = files[++files_written] = files[(int64_t)x[2]] + x[0];
        y[1] = (double)files_written;
    }
    return 0;
}

static int64_t delete_dead_files(const rareprob_study *study) {
    int64_t count = 0;
    double *live = array_of(study, "live_states", &count);
    for (int64_t file = 0, next = 0; file <= files_written; ++file) {
        const int is_live = next < count && (int64_t)live[next] == file;
        if (!is_live) files[file] = NAN;
        next += is_live;
    }
    free(live);
    return count;
}

static void check_files(const char *method, int64_t paths, int64_t most_live) {
    rareprob_study *study = study_of(normal_chain(30, 12), method, 30000, 3);
    if (paths > 0) assert_ok(rareprob_study_set_int(study, "max_event_paths", paths));
    files[0] = 0;
    files_written = 0;
    while (!int_of(study, "done")) {
        step(study, walk_in_files, 170, 1);
        assert_in_range(delete_dead_files(study), 1, most_live);
    }
    rareprob_study *direct = finished_study(normal_chain(30, 12), method, 30000, 3, walk);
    assert_near(real_of(study, "probability"), real_of(direct, "probability"), 0);
    int64_t count = 0;
    double *kept = paths > 0 ? array_of(study, "event_paths", &count) : NULL;
    assert_int_equal(count, paths * 60);
    for (int64_t i = 0; i < count; i += 2) assert_near(files[(int64_t)kept[i + 1]], kept[i], 0);
    if (paths == 0) assert_int_equal(delete_dead_files(study), 1); /* the start */
    free(kept);
    rareprob_study_free(direct);
    rareprob_study_free(study);
}

/* Of 30,000 files, at most two for each of the 1,000 particles are live. */
static void a_host_may_delete_every_state_that_is_not_live(void **state) {
    for (int m = 0; m < COUNT_OF(methods); ++m) check_files(methods[m], 0, 2000);
    check_files("particle_system", 10, 15000);
}

enum { FIELD = 3000 };

static int32_t wide_walk(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size, y += 1 + FIELD) {
        for (int j = 0; j < FIELD; ++j) y[1 + j] = x[2 + (j + 1) % FIELD] + x[0];
        y[0] = y[1];
    }
    return 0;
}

static void a_state_may_be_thousands_of_numbers(void **state) {
    static const double start[FIELD];
    rareprob_problem *problem = with_event(normal_inputs(1), ">=", 6);
    assert_ok(rareprob_problem_set_chain(problem, 6, start, FIELD));
    rareprob_study *wide = ran(given_study(problem, 300, 1), wide_walk);
    rareprob_study *narrow = ran(given_study(normal_chain(6, 6), 300, 1), walk);
    assert_near(real_of(wide, "probability"), real_of(narrow, "probability"), 0);
    rareprob_study_free(wide);
    rareprob_study_free(narrow);
}

static int32_t self_driven_walk(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    double noise = 0;
    for (int64_t i = 0; i < count; ++i, x += point_size) {
        draw_normals(1, 1, ++*(int64_t *)user, &noise, NULL);
        y[2 * i] = y[2 * i + 1] = x[1] + noise;
    }
    return 0;
}

static void the_simulator_may_draw_its_own_noise(void **state) {
    rareprob_study *study = given_study(with_event(with_steps(normal_inputs(0), 15), ">", 15), 10000, 1);
    assert_ok(rareprob_study_run(study, self_driven_walk, &(int64_t){0}));
    assert_near(real_of(study, "probability") / 5.375559e-5, 1, 0.3);
    rareprob_study_free(study);
}

/* Frees the study. */
static void assert_holds(rareprob_study *study, double truth, const char *warning) {
    assert_between(truth, real_of(study, "lower"), real_of(study, "upper"));
    assert_true(warning ? text_has(study, "warnings", warning) : text_is(study, "warnings", ""));
    rareprob_study_free(study);
}

static void a_poor_run_says_so(void **state) {
    assert_holds(ran(given_study(normal_chain(15, 15), 60, 1), walk), 5.375559e-5, "collapsed");
    assert_holds(ran(given_study(normal_chain(15, 10), 3000, 4), walk), 4.911637e-3, "Lower alpha");
    assert_holds(ran(given_study(normal_chain(15, 30), 300, 0.3), walk), normal_tail(30 / sqrt(15)),
                 "No particle");
    for (int m = 0; m < COUNT_OF(methods); ++m)
        assert_holds(finished_study(normal_chain(15, 1), methods[m], 14, 0, walk), 0.4,
                     "Each takes 15 calls");
    rareprob_study *study = given_study(normal_chain(15, 5), 3000, 0.3);
    assert_ok(rareprob_study_set_int(study, "max_calls", 15000));
    assert_holds(ran(study, walk), normal_tail(5 / sqrt(15)), "only 1000 of the 3000");
}

static void a_budget_lowered_in_a_run_carries_fewer_particles_to_the_end(void **state) {
    for (int m = 0; m < COUNT_OF(methods); ++m) {
        rareprob_study *study = study_of(normal_chain(10, 3), methods[m], 100000, 4);
        assert_ok(rareprob_study_set_real(study, "confidence", 0.9999));
        while (int_of(study, "calls") < 30000) step(study, walk, 1000, 0);
        assert_ok(rareprob_study_set_int(study, "max_calls", 50000));
        assert_in_range(int_of(ran(study, walk), "calls"), 49000, 50000);
        assert_between(real_of(study, "cov"), 0, 0.06);
        assert_holds(study, normal_tail(3 / sqrt(10)), NULL);
    }
}

STEP(stuck, 0 * (state + noise))
STEP(absorbed, state < -3 ? -INFINITY : state + noise)
STEP(crashing, noise > 3 ? NAN : state + noise)

static rareprob_study *sure_study(rareprob_problem *problem, const char *method) {
    rareprob_study *study = study_of(problem, method, 60000, 5);
    assert_ok(rareprob_study_set_real(study, "confidence", 0.9999));
    return study;
}

static void hard_cases_get_true_bounds(void **state) {
    for (int m = 0; m < 2; ++m) {
        rareprob_study *study = ran(sure_study(normal_chain(5, 1), methods[m]), stuck);
        assert_false(real_of(study, "probability") > 0);
        assert_between(real_of(study, "upper"), 1e-9, 0.01);
        rareprob_study_free(study);
        assert_holds(ran(sure_study(normal_chain(5, -2), methods[m]), walk), normal_tail(-2 / sqrt(5)), NULL);
        assert_holds(ran(sure_study(normal_chain(1, 2), methods[m]), walk), normal_tail(2), NULL);
        /* Hardly a path that has been below -3 would have come back to 6. */
        assert_holds(ran(sure_study(normal_chain(5, 6), methods[m]), absorbed), normal_tail(6 / sqrt(5)),
                     NULL);
    }
}

static void a_failed_step_ends_its_path_on_the_side_asked_for(void **state) {
    for (int m = 0; m < 2; ++m) {
        rareprob_study *study = sure_study(normal_chain(5, 14), methods[m]);
        assert_refused(rareprob_study_run(study, crashing, NULL), RAREPROB_ERROR_FAILED_CALL,
                       "step = ", "state1 = ");
        assert_ok(rareprob_study_set_text(study, "on_failed_call", "event"));
        assert_holds(ran(study, crashing), 1 - pow(normal_tail(-3), 5), "failed calls");
    }
}

static void a_bad_chain_is_refused(void **state) {
    rareprob_problem *problem = with_event(normal_inputs(1), ">", 1);
    const double start[] = {0, NAN};
    assert_null_refused(rareprob_problem_set_chain(NULL, 5, start, 1), "problem");
    assert_null_refused(rareprob_problem_set_chain(problem, 5, NULL, 1), "start");
    assert_invalid(rareprob_problem_set_chain(problem, 0, start, 1), "steps is 0", "from 1");
    assert_invalid(rareprob_problem_set_chain(problem, -1, start, 1), "steps is -1");
    assert_invalid(rareprob_problem_set_chain(problem, 5, start, 0), "state_size is 0");
    assert_invalid(rareprob_problem_set_chain(problem, 5, start, 2), "NaN at place 2");
    assert_past_limit(rareprob_problem_set_chain(problem, 5, start, INT64_MAX), "state_size", "file");
    assert_out_of_order(rareprob_problem_set_chain_watch(problem, "any_step"), "rareprob_problem_set_chain");
    with_steps(problem, 5);
    assert_offers(rareprob_problem_set_chain_watch(problem, "any step s"), "any step s", "any_step");
    assert_null_refused(rareprob_problem_set_chain_watch(problem, NULL), "watch");
    assert_refused(rareprob_problem_set_log_weight(problem, first_input, NULL), RAREPROB_ERROR_UNSUPPORTED,
                   "chain");
    rareprob_study *study = finished_study(problem, "particle_system", 500, 0, walk);
    assert_refused(rareprob_kriging_from_study(study, &(rareprob_kriging *){NULL}),
                   RAREPROB_ERROR_UNSUPPORTED, "chain");
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_point_is_the_noise_the_step_and_the_state),
        cmocka_unit_test(auto_picks_the_particle_system),
        cmocka_unit_test(given_options_are_used_as_they_are),
        cmocka_unit_test(the_pilot_finds_the_best_alpha_on_either_side_and_any_scale),
        cmocka_unit_test(paths_are_a_sample_given_the_event),
        cmocka_unit_test(a_path_ends_where_it_first_reaches_the_level),
        cmocka_unit_test(a_host_may_delete_every_state_that_is_not_live),
        cmocka_unit_test(a_state_may_be_thousands_of_numbers),
        cmocka_unit_test(the_simulator_may_draw_its_own_noise),
        cmocka_unit_test(a_poor_run_says_so),
        cmocka_unit_test(a_budget_lowered_in_a_run_carries_fewer_particles_to_the_end),
        cmocka_unit_test(hard_cases_get_true_bounds),
        cmocka_unit_test(a_failed_step_ends_its_path_on_the_side_asked_for),
        cmocka_unit_test(a_bad_chain_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
