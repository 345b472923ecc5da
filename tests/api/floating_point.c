/* A host's floating-point traps and rounding neither disturb the library nor are disturbed by it. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept */
#include <fenv.h>
#include <stdatomic.h>

#include "margins.h"

#define TRAPS (FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW)

static int is_hosts_environment(void) { return fegetround() == FE_UPWARD && fegetexcept() == TRAPS; }

/* Its values need no rounding, so they are the same in any environment. */
static int32_t watchful_model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    if (!is_hosts_environment()) atomic_store((atomic_int *)user, 1);
    const int64_t size = margin_answer_size(point_size);
    for (int64_t i = 0; i < count * size; ++i) y[i] = x[i / size * point_size];
    return 0;
}

static int32_t watchful_draw(int64_t count, int64_t point_size, int64_t seed, double *x, void *user) {
    if (!is_hosts_environment()) atomic_store((atomic_int *)user, 1);
    uint64_t state = (uint64_t)seed;
    return host_generator(count * point_size, x, &state);
}

static int32_t watchful_move(int64_t count, int64_t point_size, int64_t seed, double step, double *x,
                             void *user) {
    return watchful_draw(count, point_size, seed, x, user);
}

static uint64_t run(Case which, atomic_int *saw_other_environment) {
    rareprob_study *study = margin_study(which, is_lipschitz(which) ? 30 : calls_for(which, 3000));
    assert_ok(rareprob_study_set_int(study, "model_threads", 2));
    if (has_kind(which, "sampler"))
        assert_ok(rareprob_study_set_sampler(study, watchful_draw, watchful_move, saw_other_environment));
    assert_ok(rareprob_study_run(study, watchful_model, saw_other_environment));
    const uint64_t result = fingerprint(study);
    rareprob_study_free(study);
    return result;
}

static void check_environment(Case which) {
    atomic_int saw_other_environment = 0;
    const uint64_t expected = run(which, &saw_other_environment);
    assert_int_equal(atomic_exchange(&saw_other_environment, 0), 1);

    feclearexcept(FE_ALL_EXCEPT);
    fesetround(FE_UPWARD);
    const int has_traps = feenableexcept(TRAPS) != -1;
    const uint64_t result = run(which, &saw_other_environment);
    const int is_unchanged = is_hosts_environment() && fetestexcept(FE_ALL_EXCEPT) == 0;
    fesetenv(FE_DFL_ENV);
    if (!has_traps) skip(); /* some processors have none */
    assert_true(is_unchanged);
    assert_int_equal(saw_other_environment, 0);
    assert_int_equal(result, expected);
}

static void callbacks_run_in_the_hosts_environment_and_the_library_in_its_own(void **state) {
    for_each_case(NULL, check_environment);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(callbacks_run_in_the_hosts_environment_and_the_library_in_its_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
