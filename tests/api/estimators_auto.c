/* `auto` against exact answers, over many seeds. Its intervals allow for what it has not seen, so they may
 * hold more often than 95 times in 100. */
#include "replicates.h"

static Replicates replicates_of(rareprob_problem *(*problem)(void), rareprob_model_fn model, int64_t calls,
                                int seeds, double truth) {
    Replicates all = {0};
    for (int seed = 1; seed <= enough_seeds(seeds); ++seed)
        add_replicate(&all, finished_study(problem(), "auto", calls, seed, model), truth);
    return all;
}

/* Unbiased, honest, and with a root mean square error of at most `error`. */
static void assert_good(Replicates all, double error) {
    assert_unbiased(&all, error / 4);
    assert_covers(&all, 1);
    assert_between(root_mean_square(&all), 0, error);
}

static rareprob_problem *two_inputs(void) { return with_event(normal_inputs(2), "<=", 0); }
static rareprob_problem *six_inputs(void) { return with_event(normal_inputs(6), "<=", 0); }
static rareprob_problem *twelve_inputs(void) { return with_event(normal_inputs(12), "<=", 0); }

MODEL(ring, 36 - x[0] * x[0] - x[1] * x[1])

static void sixty_calls_measure_a_smooth_model(void **state) {
    assert_good(replicates_of(two_inputs, ring, 60, 60, exp(-18)), 0.03);
}

/* The slope at the origin leads to the far region. The near one lies behind a gentle slope. */
MODEL(hidden_region, fmin(1 - x[0] / 5, fmin(1.2 - x[1] / 20, 4 * (3.8 - x[1]))))

static void a_region_behind_a_gentle_slope_is_found(void **state) {
    const double truth = normal_tail(5) + normal_tail(3.8) * (1 - normal_tail(5));
    assert_good(replicates_of(two_inputs, hidden_region, 200, 30, truth), 0.05);
    assert_good(replicates_of(six_inputs, hidden_region, 600000, 30, truth), 0.01);
}

static double oblique(const double *x, int64_t size) {
    double sum = 0;
    for (int64_t i = 0; i < size; ++i) sum += x[i];
    return sum / sqrt((double)size);
}

MODEL(two_sided, 4.5 - fabs(oblique(x, 12)))

static void two_oblique_regions_are_both_found(void **state) {
    assert_good(replicates_of(twelve_inputs, two_sided, 200, 15, 2 * normal_tail(4.5)), 0.1);
}

/* A trip: nothing in the model's value announces the likelier mode of failure. */
MODEL(tripping, x[5] > 3.3 ? -1 : 4 - (x[0] + x[1]) / sqrt(2))

static void one_run_in_an_unmapped_region_widens_the_interval(void **state) {
    const double truth = normal_tail(3.3) + normal_tail(4) * (1 - normal_tail(3.3));
    Replicates all = {0};
    for (int seed = 1; seed <= enough_seeds(20); ++seed) {
        rareprob_study *study = study_of(six_inputs(), "auto", 100, seed);
        assert_ok(rareprob_study_add_evaluations(study, 1, (double[]){0, 0, 1, 0, -1, 4}, (double[]){-1}));
        add_replicate(&all, ran(study, tripping), truth);
    }
    assert_covers(&all, 1);
}

MODEL(yes_or_no, oblique(x, 6) > 5 ? -1 : 1)

/* Here the sampling error is all, so the stated cov must be close to the true one. */
static void sampling_needs_no_slope(void **state) {
    const Replicates all = replicates_of(six_inputs, yes_or_no, 600000, 60, normal_tail(5));
    assert_good(all, 0.01);
    assert_between(root_mean_square(&all), 0, 1.3 * sqrt(all.claimed_squares / all.runs));
}

static rareprob_problem *rare_quantile(void) { return with_quantile(normal_inputs(2), "<=", exp(-12)); }

/* The quantile is 36 - 24, and an error of 0.02 in it is one of 1% in the probability. */
static void quantiles_are_as_good_as_probabilities(void **state) {
    assert_good(replicates_of(rare_quantile, ring, 120, 30, 12), 0.06);
    assert_good(replicates_of(rare_quantile, ring, 600000, 20, 12), 0.02);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sixty_calls_measure_a_smooth_model),
        cmocka_unit_test(a_region_behind_a_gentle_slope_is_found),
        cmocka_unit_test(two_oblique_regions_are_both_found),
        cmocka_unit_test(one_run_in_an_unmapped_region_widens_the_interval),
        cmocka_unit_test(sampling_needs_no_slope),
        cmocka_unit_test(quantiles_are_as_good_as_probabilities),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
