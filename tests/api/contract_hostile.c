/* Every method ends, with a result or an error, whatever its model or the host's generator gives. */
#include <float.h>
#include <string.h>

#include "margins.h"

typedef struct {
    const char *name;
    double (*of)(double margin, double uniform);
} Distortion;

#define DISTORTION(name, expression) \
    static double name(double m, double u) { return (expression); }

DISTORTION(always_nan, NAN)
DISTORTION(often_nan, u < 0.3 ? (double)NAN : m)
DISTORTION(infinite, m > 100 ? INFINITY : -INFINITY)
DISTORTION(rarely_infinite, u < 0.05 ? (double)INFINITY : u < 0.1 ? -(double)INFINITY : m)
DISTORTION(steps, floor(m / 60))
DISTORTION(zero, 0)
DISTORTION(constant, 7)
DISTORTION(noise, u - 0.05)
DISTORTION(huge, 1e300 * m)
DISTORTION(tiny, 1e-300 * m)
DISTORTION(any_size, copysign(u < 0.1 ? DBL_MAX : pow(10, 600 * u - 300), m - 90))

#define NAMED(function) \
    { #function, function }
static const Distortion distortions[] = {
    NAMED(always_nan), NAMED(often_nan), NAMED(infinite), NAMED(rarely_infinite),
    NAMED(steps),      NAMED(zero),      NAMED(constant), NAMED(noise),
    NAMED(huge),       NAMED(tiny),      NAMED(any_size)};

typedef struct {
    const Distortion *distortion; /* or NULL */
    uint64_t dice;
    int64_t calls;
} Host;

static int32_t distorted_margin(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    Host *host = user;
    for (int64_t i = 0; i < count * point_size; ++i) assert_true(isfinite(x[i]) != 0);
    margin(count, point_size, x, y, NULL);
    for (int64_t i = 0; i < count && host->distortion; ++i, y += margin_answer_size(point_size)) {
        double uniform = 0;
        host_generator(1, &uniform, &host->dice);
        *y = host->distortion->of(*y, uniform);
    }
    host->calls += count;
    return 0;
}

static rareprob_study *small_study(Case which) {
    rareprob_study *study = margin_study(which, is_frugal(which) || is_lipschitz(which) ? 30 : 500);
    if (is_lipschitz(which)) assert_ok(rareprob_study_set_int(study, "particles", 200));
    if (strcmp(which.goal, "expectation") != 0)
        assert_ok(rareprob_study_set_text(study, "on_failed_call", "safe"));
    return study;
}

static void assert_in_order(const rareprob_study *study, const char *lower, const char *estimate,
                            const char *upper) {
    const double value = real_of(study, estimate);
    assert_between(isnan(value) ? real_of(study, lower) : value, real_of(study, lower),
                   real_of(study, upper));
    /* Where there is no number, it says why. */
    if (isnan(value)) assert_false(text_is(study, "warnings", ""));
}

/* No state that a study can reach is taken for damage. */
static rareprob_study *reopened(const rareprob_study *study) {
    rareprob_study *loaded = NULL;
    assert_ok(rareprob_study_save(study, "hostile.saved"));
    assert_ok(rareprob_study_load("hostile.saved", &loaded));
    return loaded;
}

static int32_t reopen_now_and_then(const rareprob_study *study, void *user) {
    int64_t *next = user;
    if (int_of(study, "calls") < *next) return 0;
    *next = 3 * int_of(study, "calls");
    rareprob_study_free(reopened(study));
    return 0;
}

/* Frees the study. */
static void assert_ends(Case which, rareprob_study *study, const Distortion *distortion) {
    Host host = {distortion, 1, 0};
    int64_t next_save = int_of(study, "max_calls") / 5;
    assert_ok(rareprob_study_set_progress(study, reopen_now_and_then, &next_save));
    const rareprob_status status = rareprob_study_run(study, distorted_margin, &host);
    /* Any number from 0 to 1 is one that a sound generator may give. */
    if (status == RAREPROB_ERROR_INTERNAL || distortion == NULL) assert_ok(status);
    assert_in_range(host.calls, 0, int_of(study, "max_calls"));
    assert_int_equal(int_of(study, "done"), status == RAREPROB_OK);
    if (status == RAREPROB_OK && strcmp(which.goal, "event") == 0) {
        assert_in_order(study, "lower", "probability", "upper");
        assert_true(real_of(study, "lower") >= 0 && real_of(study, "upper") <= 1);
    } else if (status == RAREPROB_OK && strcmp(which.goal, "quantile") == 0) {
        assert_in_order(study, "quantile_lower", "quantile", "quantile_upper");
    } else if (status == RAREPROB_OK) {
        assert_in_order(study, "mean_lower", "mean", "mean_upper");
    }

    rareprob_study *loaded = reopened(study);
    assert_int_equal(fingerprint(loaded), fingerprint(study));
    rareprob_study_free(loaded);
    rareprob_study_free(study);
}

static void check_models(Case which) {
    for (int i = 0; i < COUNT_OF(distortions); ++i) {
        print_message("        %s\n", distortions[i].name);
        assert_ends(which, small_study(which), &distortions[i]);
    }
}

static void any_model_leads_to_an_end(void **state) { for_sampled_cases(NULL, check_models); }

static int32_t stuck_generator(int64_t count, double *uniform, void *user) {
    for (int64_t i = 0; i < count; ++i) uniform[i] = *(const double *)user;
    return 0;
}

static void check_generators(Case which) {
    double numbers[] = {0, 0.5, 0.9, 1};
    for (int i = 0; i < COUNT_OF(numbers); ++i) {
        print_message("        %g\n", numbers[i]);
        rareprob_study *study = small_study(which);
        assert_ok(rareprob_study_set_rng(study, stuck_generator, &numbers[i]));
        assert_ends(which, study, NULL);
    }
}

static void a_stuck_generator_leads_to_an_end(void **state) { for_sampled_cases(NULL, check_generators); }

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_model_leads_to_an_end),
        cmocka_unit_test(a_stuck_generator_leads_to_an_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
