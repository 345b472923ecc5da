/* importance_sampling and cross_entropy on events that few draws of a round law can hit. */
#include "replicates.h"

static const char *const methods[] = {"importance_sampling", "cross_entropy"};

static double sum_of(const double *x, int64_t n) {
    double sum = 0;
    for (int64_t i = 0; i < n; ++i) sum += x[i];
    return sum / sqrt((double)n);
}

MODEL(band, fabs(sum_of(x, n) - 3.0015) - 0.0015)
MODEL(lopsided_band, fmax(3 - sum_of(x, n), 10 * (sum_of(x, n) - 3.003)))
MODEL(hairline, (sum_of(x, n) - 3) * (sum_of(x, n) - 3.000001))
MODEL(two_bands, fmin(fabs(x[0] - 3), fabs(x[1] + 3.7)) - 0.001)
MODEL(island, hypot(x[0] - 3, x[1]) - 0.003)
MODEL(ring, fabs(hypot(x[0], x[1]) - 3.0015) - 0.0015)

static rareprob_study *below_zero(const char *method, int inputs, rareprob_model_fn model, int seed) {
    return finished_study(with_event(normal_inputs(inputs), "<", 0), method, 20000, seed, model);
}

static Replicates replicate(int inputs, rareprob_model_fn model, double probability) {
    Replicates all = {0};
    for (int seed = 0; seed < seed_count(10, 200); ++seed) {
        rareprob_study *study = below_zero(methods[seed % 2], inputs, model, seed);
        assert_in_range(int_of(study, "draws"), 5000, 20000);
        add_replicate(&all, study, probability);
    }
    print_message("    bias %.3f, spread %.3f, coverage %.3f, warned %.3f\n", all.sum / all.runs,
                  root_mean_square(&all), all.covered / all.runs, all.warned / all.runs);
    return all;
}

static void assert_precise(int inputs, rareprob_model_fn model, double probability) {
    const Replicates all = replicate(inputs, model, probability);
    assert_unbiased(&all, 0);
    assert_spread_at_most(&all, 0.04);
    assert_covers(&all, 0.98);
    assert_near(all.warned, 0, 0.02 * all.runs);
}

static void a_band_is_measured_however_it_is_written(void **state) {
    assert_precise(2, band, normal_tail(3) - normal_tail(3.003));
    assert_precise(6, lopsided_band, normal_tail(3) - normal_tail(3.003));
    assert_precise(3, hairline, normal_tail(3) - normal_tail(3.000001));
}

static void a_small_island_is_measured(void **state) {
    assert_precise(2, island, 0.003 * 0.003 / 2 * exp(-4.5)); /* its area times the density */
}

static void levels_that_stop_rising_leave_draws_for_the_estimate(void **state) {
    const Replicates all = replicate(2, ring, exp(-3.0 * 3 / 2) - exp(-3.003 * 3.003 / 2));
    assert_unbiased(&all, 0);
    assert_spread_at_most(&all, 0.3);
    assert_covers(&all, 0.99);
}

/* The second band has a twelfth of the probability. */
static void a_second_band_is_kept_or_allowed_for(void **state) {
    const double first = normal_tail(2.999) - normal_tail(3.001);
    const double second = normal_tail(3.699) - normal_tail(3.701);
    const Replicates all = replicate(3, two_bands, first + second - first * second);
    assert_covers(&all, 0.99);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_band_is_measured_however_it_is_written),
        cmocka_unit_test(a_small_island_is_measured),
        cmocka_unit_test(levels_that_stop_rising_leave_draws_for_the_estimate),
        cmocka_unit_test(a_second_band_is_kept_or_allowed_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
