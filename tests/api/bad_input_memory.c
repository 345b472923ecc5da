/* Running out of memory is a status, and the work goes on once there is some again.
 *
 * Each test allows the process a little more address space at a time, so that one allocation after
 * another is the one to fail. */
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "krigings.h"

enum { INPUTS = 400, MEGABYTE = 1024 * 1024 };

static struct rlimit usual_limit;

static rlim_t address_space_in_use(void) {
    char pages[64] = "";
    FILE *file = fopen("/proc/self/statm", "r");
    assert_non_null(file);
    assert_non_null(fgets(pages, sizeof pages, file));
    fclose(file);
    return strtoul(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE);
}

/* Repeats the call, with more room each time, until it succeeds. */
static void starve(rareprob_status (*call)(void *), void *argument) {
    int refusals = 0;
    for (rlim_t room = 0;; room += room / 4 + MEGABYTE / 8, ++refusals) {
        assert_true(room < 1024UL * MEGABYTE);
        const struct rlimit limit = {address_space_in_use() + room, usual_limit.rlim_max};
        assert_int_equal(setrlimit(RLIMIT_AS, &limit), 0);
        const rareprob_status status = call(argument);
        assert_int_equal(setrlimit(RLIMIT_AS, &usual_limit), 0);
        if (status == RAREPROB_OK) break;
        assert_refused(status, RAREPROB_ERROR_MEMORY, "out of memory");
    }
    assert_true(refusals > 0);
}

static rareprob_problem *wide_problem(int inputs) {
    rareprob_problem *problem = NULL;
    assert_ok(rareprob_problem_create(&problem));
    for (int j = 0; j < inputs; ++j) {
        char name[16];
        snprintf(name, sizeof name, "x%d", j);
        assert_ok(rareprob_problem_add_input(problem, name, "normal(mean,sd)", (double[]){0, 1}, 2));
    }
    assert_ok(rareprob_problem_set_event(problem, ">", 2));
    return problem;
}

static rareprob_study *wide_study(const char *method, int64_t threads) {
    const int is_kriging = strstr(method, "kriging") != NULL;
    const int is_small = is_kriging || strcmp(method, "auto") == 0;
    rareprob_problem *problem = wide_problem(is_small ? 8 : INPUTS);
    rareprob_study *study = NULL;
    assert_ok(rareprob_study_create(problem, strstr(method, "auto") ? "auto" : method, &study));
    rareprob_problem_free(problem);
    assert_ok(rareprob_study_set_int(study, "max_calls", is_small ? 70 : 6000));
    if (is_kriging) assert_ok(rareprob_study_set_text(study, "design", "adaptive"));
    assert_ok(rareprob_study_set_int(study, "threads", threads));
    return study;
}

static int64_t model_calls;

static int32_t first_input(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i) y[i] = x[i * point_size];
    model_calls += count;
    return 0;
}

static rareprob_status run(void *study) { return rareprob_study_run(study, first_input, NULL); }

/* Frees the study. */
static void assert_ends_as_if_undisturbed(rareprob_study *study, const char *method) {
    rareprob_study *twin = wide_study(method, 1);
    assert_ok(run(twin));
    assert_int_equal(int_of(study, "calls"), int_of(twin, "calls"));
    assert_near(real_of(study, "probability"), real_of(twin, "probability"), 0);
    assert_near(real_of(study, "upper"), real_of(twin, "upper"), 0);
    rareprob_study_free(twin);
    rareprob_study_free(study);
}

static void a_run_loses_no_value(void **state) {
    const char *methods[] = {
        "monte_carlo",       "subset", "last_particle", "kriging_posterior", "kriging_region",
        "kriging_defensive", "auto",   "auto, wide"};
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        for (int64_t threads = 1; threads <= 2; ++threads) {
            rareprob_study *study = wide_study(methods[i], threads);
            model_calls = 0;
            starve(run, study);
            assert_int_equal(model_calls, int_of(study, "calls"));
            assert_ends_as_if_undisturbed(study, methods[i]);
        }
    }
}

static rareprob_status save(void *study) { return rareprob_study_save(study, "wide.rareprob"); }

static rareprob_status load(void *study) { return rareprob_study_load("wide.rareprob", study); }

static rareprob_status count_points(void *study) {
    int64_t count = 0;
    return rareprob_study_get_array(study, "points", 0, NULL, &count);
}

static void reading_saving_and_loading(void **state) {
    rareprob_study *study = wide_study("subset", 1);
    assert_ok(run(study));
    starve(count_points, study);
    starve(save, study);
    rareprob_study_free(study);
    starve(load, &study);
    assert_ends_as_if_undisturbed(study, "subset");
}

static rareprob_status correlate(void *problem) {
    static double matrix[INPUTS][INPUTS];
    for (int i = 0; i < INPUTS; ++i) {
        for (int j = 0; j < INPUTS; ++j) matrix[i][j] = i == j ? 1 : 0.5;
    }
    return rareprob_problem_set_correlation(problem, &matrix[0][0], INPUTS);
}

static void a_large_copula(void **state) {
    rareprob_problem *problem = wide_problem(INPUTS);
    starve(correlate, problem);
    rareprob_study *study = NULL;
    assert_ok(rareprob_study_create(problem, "monte_carlo", &study));
    assert_ok(rareprob_study_set_int(study, "max_calls", 6000));
    starve(run, study);
    assert_near(real_of(study, "probability"), 0.02275, 0.01); /* five standard errors */
    rareprob_study_free(study);
    rareprob_problem_free(problem);
}

static Runs runs;

static rareprob_status fit_half(void *kriging) { return rareprob_kriging_fit(kriging, 100, runs.x, runs.y); }

static rareprob_status add_half(void *kriging) {
    return rareprob_kriging_add(kriging, 100, &runs.x[200], &runs.y[100]);
}

static void a_kriging_is_as_it_was_after_each_refusal(void **state) {
    runs = hill_runs(200, 1);
    rareprob_kriging *kriging = new_kriging(PLANE);
    rareprob_kriging *twin = new_kriging(PLANE);
    starve(fit_half, kriging);
    starve(add_half, kriging);
    assert_ok(fit_half(twin));
    assert_ok(add_half(twin));
    assert_same_kriging(kriging, twin);
    rareprob_kriging_free(kriging);
    rareprob_kriging_free(twin);
}

static void a_prediction_needs_less_memory_than_a_number_a_point(void **state) {
    enum { POINTS = MEGABYTE / 2 };
    static double x[POINTS * PLANE];
    static double means[POINTS];
    static double variances[POINTS];
    runs = hill_runs(20, 1);
    rareprob_kriging *kriging = fitted_to(new_kriging(PLANE), &runs);
    const struct rlimit limit = {address_space_in_use() + MEGABYTE, usual_limit.rlim_max};
    assert_int_equal(setrlimit(RLIMIT_AS, &limit), 0);
    const rareprob_status status = rareprob_kriging_predict(kriging, POINTS, x, means, variances);
    assert_int_equal(setrlimit(RLIMIT_AS, &usual_limit), 0);
    assert_ok(status);
    rareprob_kriging_free(kriging);
}

int main(void) {
    getrlimit(RLIMIT_AS, &usual_limit);
    /* Large blocks go back to the system when freed, so that no test lives on what an earlier one left. */
    mallopt(M_MMAP_THRESHOLD, MEGABYTE / 16);
    mallopt(M_ARENA_MAX, 1);
    const struct CMUnitTest tests[] = {
        /* First: it needs so little that the gaps which the others leave in the heap would do. */
        cmocka_unit_test(a_kriging_is_as_it_was_after_each_refusal),
        cmocka_unit_test(a_run_loses_no_value),
        cmocka_unit_test(reading_saving_and_loading),
        cmocka_unit_test(a_large_copula),

        cmocka_unit_test(a_prediction_needs_less_memory_than_a_number_a_point),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
