/* NLopt as others build it: with its algorithms numbered otherwise, or without some of them. The functions
 * here stand between the library and the real NLopt. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for RTLD_NEXT */
#include <dlfcn.h>
#include <string.h>

#include "krigings.h"

enum { SHIFT = 100, INVALID_ARGUMENTS = -2 };

static const char *left_out = ""; /* the names of the algorithms that this NLopt lacks */
static int is_left_out;           /* whether the latest one that was asked for is among them */
static int refusals;

int nlopt_algorithm_from_string(const char *name) {
    int (*real)(const char *) = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, __func__);
    is_left_out = strstr(left_out, name) != NULL;
    return real(name) + SHIFT;
}

void *nlopt_create(int algorithm, unsigned size) {
    void *(*real)(int, unsigned) = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, __func__);
    return real(algorithm - SHIFT, size);
}

int nlopt_optimize(void *optimiser, double *point, double *value) {
    int (*real)(void *, double *, double *) = NULL;
    *(void **)&real = dlsym(RTLD_NEXT, __func__);
    refusals += is_left_out;
    return is_left_out ? INVALID_ARGUMENTS : real(optimiser, point, value);
}

static double error_of_fit(void) {
    const Runs runs = hill_runs(40, 1);
    const Runs others = hill_runs(100, 2);
    rareprob_kriging *kriging = fitted_to(new_kriging(PLANE), &runs);
    const double error = worst_error(kriging, &others);
    rareprob_kriging_free(kriging);
    return error;
}

/* One test, since the library remembers which algorithm works. */
static void a_fit_is_good_or_is_refused(void **state) {
    const double usual_error = error_of_fit();
    assert_between(usual_error, 0, 0.01);

    left_out = "LD_LBFGS LD_SLSQP";
    const Runs runs = hill_runs(40, 1);
    rareprob_kriging *kriging = new_kriging(PLANE);
    assert_refused(rareprob_kriging_fit(kriging, runs.count, runs.x, runs.y), RAREPROB_ERROR_UNSUPPORTED,
                   "NLopt", "L-BFGS", "install");
    rareprob_kriging_free(kriging);

    left_out = "LD_LBFGS";
    refusals = 0;
    assert_between(error_of_fit(), 0, 2 * usual_error);
    assert_int_equal(refusals, 1); /* the real one prints a line each time */
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_fit_is_good_or_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
