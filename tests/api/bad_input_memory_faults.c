/* An allocation that fails, wherever it is, gives a status, leaks nothing and loses no value.
 *
 * This program has its own malloc. It fails once for each chain of callers that it has not seen, and then
 * until the library returns, as when memory has run out. */
#include <errno.h>
#include <execinfo.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "krigings.h"
#include "margins.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): glibc's own allocator */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);
/* NOLINTEND(bugprone-reserved-identifier) */

enum { CALLERS = 5, TABLE = 1U << 18U };

static uintptr_t seen[TABLE];
static int is_armed;
static int has_run_out;
static int faults;
static int64_t live_blocks;

static int is_new_place(void) {
    void *callers[CALLERS + 1];
    const int count = backtrace(callers, COUNT_OF(callers));
    uintptr_t hash = 1;
    for (int i = 0; i < count; ++i) hash = (hash ^ (uintptr_t)callers[i]) * 0x9E3779B97F4A7C15U;
    size_t slot = (hash >> 32U) % TABLE;
    while (seen[slot] != 0 && seen[slot] != hash) slot = (slot + 1) % TABLE;
    const int is_new = seen[slot] == 0;
    seen[slot] = hash;
    return is_new;
}

static int must_fail(void) {
    if (is_armed && !has_run_out && is_new_place()) {
        has_run_out = 1;
        ++faults;
    }
    if (has_run_out) errno = ENOMEM;
    return has_run_out;
}

static void *counted(void *block) {
    live_blocks += block != NULL;
    return block;
}

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */
void *malloc(size_t size) { return must_fail() ? NULL : counted(__libc_malloc(size)); }
void *calloc(size_t count, size_t size) { return must_fail() ? NULL : counted(__libc_calloc(count, size)); }
void *aligned_alloc(size_t alignment, size_t size) {
    return must_fail() ? NULL : counted(__libc_memalign(alignment, size));
}
void *realloc(void *block, size_t size) {
    if (block == NULL) return malloc(size);
    return must_fail() ? NULL : __libc_realloc(block, size);
}
void free(void *block) {
    live_blocks -= block != NULL;
    __libc_free(block);
}
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */

static int injects;

static int was_refused(rareprob_status status, const char *call) {
    const int had_run_out = has_run_out;
    is_armed = has_run_out = 0;
    if (status != RAREPROB_OK && (status != RAREPROB_ERROR_MEMORY || !had_run_out))
        fail_msg("%s gave status %d: %s", call, status, rareprob_last_error());
    return status != RAREPROB_OK;
}

/* Repeats the call until it succeeds. */
#define persist(call) while (was_refused((is_armed = injects, (call)), #call))

/* Once to fill the library's constant tables, and then with failures. */
static void assert_no_leak(void (*work)(Case), Case which) {
    injects = 0;
    work(which);
    const int64_t before = live_blocks;
    injects = 1;
    work(which);
    assert_int_equal(live_blocks, before);
}

static int32_t counted_margin(int64_t count, int64_t point_size, const double *x, double *y, void *calls) {
    *(int64_t *)calls += count;
    return margin(count, point_size, x, y, NULL);
}

static void read_all_results(const rareprob_study *study, const char *method) {
    static char names[4000];
    persist(rareprob_list("results", method, sizeof names, names, NULL));
    char *rest = NULL;
    for (char *name = strtok_r(names, "\n", &rest); name; name = strtok_r(NULL, "\n", &rest)) {
        char type[20];
        int64_t length = 0;
        double value = 0;
        persist(rareprob_describe("results", method, name, "type", sizeof type, type, NULL));
        if (strcmp(type, "array") == 0) {
            persist(rareprob_study_get_array(study, name, 0, NULL, &length));
        } else if (strcmp(type, "text") == 0) {
            persist(rareprob_study_get_text(study, name, 0, NULL, &length));
        } else {
            persist(rareprob_study_get_real(study, name, &value));
        }
    }
}

static void run_save_and_load(Case which) {
    const int64_t budget = is_frugal(which) ? 26 : is_lipschitz(which) ? 16 : 800;
    rareprob_study *study = margin_study(which, budget);
    remove("study.checkpoint");
    persist(rareprob_study_set_int(study, "batch", 8));
    persist(rareprob_study_set_text(study, "checkpoint", "study.checkpoint"));
    int64_t paid = 0;
    persist(rareprob_study_run(study, counted_margin, &paid));
    assert_int_equal(int_of(study, "done"), 1);
    assert_int_equal(int_of(study, "calls"), paid);
    read_all_results(study, which.method);
    persist(rareprob_study_save(study, "study.saved"));
    const uint64_t expected = fingerprint(study);
    rareprob_study_free(study);
    for (int i = 0; i < 2; ++i) {
        persist(rareprob_study_load(i == 0 ? "study.saved" : "study.checkpoint", &study));
        assert_int_equal(fingerprint(study), expected);
        rareprob_study_free(study);
    }
}

static void check_study(Case which) { assert_no_leak(run_save_and_load, which); }

static void in_a_study(void **state) {
    for_sampled_cases(NULL, check_study);
    print_message("%d allocations failed\n", faults);
}

static int32_t exponential_quantile(int64_t count, const double *below, const double *above, double *x,
                                    void *user) {
    for (int64_t i = 0; i < count; ++i) x[i] = below[i] < 0.5 ? -log1p(-below[i]) : -log(above[i]);
    return 0;
}

static void build_a_problem(Case which) {
    rareprob_problem *problem = NULL;
    rareprob_study *study = NULL;
    double value = 0;
    persist(rareprob_problem_create(&problem));
    persist(rareprob_problem_add_input(problem, "a name too long to be short", "gamma(shape,rate,upper)",
                                       (double[]){3, 1, 9}, 3));
    persist(rareprob_problem_add_custom_input(problem, "wait", exponential_quantile, NULL));
    persist(rareprob_problem_set_spearman(problem, (double[]){1, 0.3, 0.3, 1}, 2));
    persist(rareprob_problem_set_event(problem, ">", 7));
    persist(rareprob_problem_input_moments(problem, "wait", &value, &value));
    persist(rareprob_problem_input_cdf(problem, "wait", ">", 1, (double[]){1}, &value));
    assert_near(value, exp(-1), 1e-4);
    persist(rareprob_study_create(problem, "auto", &study));
    persist(rareprob_study_add_evaluations(study, 1, (double[]){1, 2}, (double[]){1}));
    persist(rareprob_study_get_real(study, "point_size", &value));
    assert_near(value, 2, 0);
    int64_t count = 0;
    persist(rareprob_study_get_array(study, "values", 0, NULL, &count));
    assert_int_equal(count, 1);
    rareprob_study_free(study);
    rareprob_problem_free(problem);
}

static void in_a_problem(void **state) {
    const int before = faults;
    assert_no_leak(build_a_problem, (Case){0});
    assert_true(faults > before);
}

static void use_a_kriging(Case which) {
    const Runs runs = hill_runs(20, 1);
    static double numbers[20 * 20];
    static double variances[20];
    rareprob_kriging *kriging = NULL;
    int64_t length = 0;
    persist(rareprob_kriging_create(PLANE, &kriging));
    persist(rareprob_kriging_set_text(kriging, "trend", "linear"));
    persist(rareprob_kriging_latin_hypercube(kriging, 10, (double[]){0, 0}, (double[]){1, 1}, numbers));
    persist(rareprob_kriging_fit(kriging, 19, runs.x, runs.y));
    persist(rareprob_kriging_add(kriging, 1, &runs.x[(size_t)19 * PLANE], &runs.y[19]));
    persist(rareprob_kriging_covariance(kriging, 20, runs.x, 20, runs.x, numbers));
    persist(rareprob_kriging_simulate(kriging, 2, (double[]){0.1, 0.2, 2, 2}, 3, numbers));
    persist(rareprob_kriging_get_text(kriging, "json", 0, NULL, &length));
    persist(rareprob_kriging_get_text(kriging, "report", 0, NULL, &length));
    persist(rareprob_kriging_predict(kriging, 20, runs.x, numbers, variances));
    assert_near(numbers[19], runs.y[19], 1e-3);
    rareprob_kriging_free(kriging);
}

static void in_a_kriging(void **state) {
    const int before = faults;
    assert_no_leak(use_a_kriging, (Case){0});
    assert_true(faults > before);
}

int main(void) {
    is_new_place(); /* the first backtrace allocates */
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_a_problem),
        cmocka_unit_test(in_a_kriging),
        cmocka_unit_test(in_a_study),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
