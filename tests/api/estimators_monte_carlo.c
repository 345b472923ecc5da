/* monte_carlo against exact answers. */
#include <stdlib.h>

#include "replicates.h"

enum { SEEDS = 2000 };

static rareprob_study *sampled(rareprob_problem *problem, int64_t max_calls, int64_t seed,
                               rareprob_model_fn model) {
    return finished_study(problem, "monte_carlo", max_calls, seed, model);
}

static void a_probability_has_the_binomial_spread(void **state) {
    const double p = normal_tail(2);
    Replicates all = {0};
    for (int seed = 0; seed < SEEDS; ++seed) {
        add_replicate(&all, sampled(with_event(normal_inputs(3), ">", 2), 5000, seed, scaled_sum), p);
    }
    assert_unbiased(&all, 0);
    assert_spread(&all, sqrt((1 - p) / (5000 * p)), 0);
    assert_cov_is_true(&all, 0.01);
    assert_covers(&all, 0.96);
}

static void stopping_at_the_target_keeps_the_coverage_and_wastes_few_calls(void **state) {
    const double p = normal_tail(1.5);
    Replicates all = {0};
    for (int seed = 0; seed < SEEDS; ++seed) {
        add_replicate(&all, sampled(with_event(normal_inputs(1), "<", -1.5), 0, seed, first_input), p);
    }
    assert_unbiased(&all, 0.05 * 0.05); /* stopping on the number of hits costs cov^2 */
    assert_covers(&all, 0.96);
    const double needed = (1 - p) / (p * 0.05 * 0.05);
    assert_between(all.calls / all.runs, needed, 1.05 * needed);
}

static void no_hit_gives_the_exact_bound(void **state) {
    rareprob_study *study = sampled(with_event(normal_inputs(1), ">", 6), 1000, 0, first_input);
    assert_near(real_of(study, "upper_bound"), 2.991e-3, 1e-6);
    assert_near(real_of(study, "upper"), 1 - pow(0.025, 1e-3), 1e-12);
    assert_near(real_of(study, "cov"), INFINITY, 0);
    assert_true(text_is(study, "stop_reason", "budget") && text_is(study, "interval", "exact"));
    rareprob_study_free(study);

    study = sampled(with_event(normal_inputs(1), ">", 6), 100, 0, first_input);
    assert_ok(rareprob_study_set_real(study, "confidence", 0.99));
    assert_near(real_of(study, "upper_bound"), 0.0450, 1e-4);
    rareprob_study_free(study);
}

static void a_quantile_has_the_spread_of_an_order_statistic(void **state) {
    const char *const relations[] = {">", "<="};
    for (int side = 0; side < 2; ++side) {
        Replicates all = {0};
        for (int seed = 0; seed < SEEDS; ++seed) {
            rareprob_problem *problem = with_quantile(normal_inputs(1), relations[side], normal_tail(2));
            add_replicate(&all, sampled(problem, 4000, seed, first_input), side == 0 ? 2 : -2);
        }
        const double density = exp(-2) / sqrt(2 * M_PI);
        assert_unbiased(&all, 1 / (4000 * density)); /* one rank */
        assert_spread(&all, sqrt(normal_tail(2) * normal_tail(-2) / 4000) / density, 0.01);
        assert_covers(&all, 0.965);
    }
}

static void a_quantile_past_the_sample_is_only_bounded(void **state) {
    rareprob_study *study = sampled(with_quantile(normal_inputs(1), ">", 1e-6), 1000, 0, first_input);
    assert_true(isnan(real_of(study, "quantile")));
    assert_between(real_of(study, "quantile_lower"), 2, 4.75);
    assert_near(real_of(study, "quantile_upper"), INFINITY, 0);
    assert_true(text_has(study, "warnings", "3688878 draws"));
    rareprob_study_free(study);
}

MODEL(exponential_of_first, exp(x[0]))

static void a_mean_has_the_central_limit_spread(void **state) {
    Replicates all = {0};
    double variances = 0;
    for (int seed = 0; seed < SEEDS; ++seed) {
        rareprob_problem *problem = with_expectation(one_input("uniform(lower,upper)", (double[]){0, 1}, 2));
        rareprob_study *study = sampled(problem, 500, seed, exponential_of_first);
        variances += real_of(study, "variance");
        add_replicate(&all, study, M_E - 1);
    }
    assert_unbiased(&all, 0);
    assert_spread(&all, sqrt(0.24204 / 500), 0);
    assert_covers(&all, 0.955);
    assert_near(variances / SEEDS, 0.24204,
                3.5 * 0.24204 / sqrt(500.0 * SEEDS)); /* the kurtosis is under 2 */
    assert_near(all.warned, 0, 0);
}

static void a_skewed_output_keeps_its_coverage_or_is_warned_of(void **state) {
    Replicates moderate = {0};
    Replicates infinite_variance = {0};
    for (int seed = 0; seed < SEEDS; ++seed) {
        add_replicate(&moderate, sampled(with_expectation(normal_inputs(1)), 300, seed, exponential_of_first),
                      exp(0.5));
        rareprob_problem *pareto =
            one_input("generalised_pareto(location,scale,shape)", (double[]){0, 1, 0.8}, 3);
        add_replicate(&infinite_variance, sampled(with_expectation(pareto), 2000, seed, first_input), 5);
    }
    assert_covers(&moderate, 0.97);
    assert_between(infinite_variance.warned / SEEDS, 0.95, 1);
}

static int32_t transformed(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    const double *shift_and_scale = user;
    for (int64_t i = 0; i < count; ++i) y[i] = shift_and_scale[0] + shift_and_scale[1] * x[i];
    return 0;
}

static void a_mean_keeps_its_digits_at_any_scale(void **state) {
    rareprob_study *plain = sampled(with_expectation(normal_inputs(1)), 1000, 1, first_input);
    double transforms[][2] = {{1e9, 1}, {0, 1e300}, {0, 1e-300}};
    for (int i = 0; i < COUNT_OF(transforms); ++i) {
        rareprob_study *study = study_of(with_expectation(normal_inputs(1)), "monte_carlo", 1000, 1);
        assert_ok(rareprob_study_run(study, transformed, transforms[i]));
        const double upper = (real_of(study, "mean_upper") - transforms[i][0]) / transforms[i][1];
        assert_near(upper, real_of(plain, "mean_upper"), 1e-6);
        rareprob_study_free(study);
    }
    rareprob_study_free(plain);
}

MODEL(rarely_not_zero, x[0] > 5 ? 1e9 : 0)
MODEL(sometimes_infinite, x[0] > 2 ? INFINITY : x[0])

static void a_mean_with_no_finite_spread_has_no_interval(void **state) {
    const rareprob_model_fn models[] = {rarely_not_zero, sometimes_infinite};
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study = sampled(with_expectation(normal_inputs(1)), 1000, 1, models[i]);
        assert_near(real_of(study, "mean"), i == 0 ? 0 : INFINITY, 0);
        assert_true(text_is(study, "interval", "none") && !text_is(study, "warnings", ""));
        assert_near(real_of(study, "mean_upper"), INFINITY, 0);
        rareprob_study_free(study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_probability_has_the_binomial_spread),
        cmocka_unit_test(stopping_at_the_target_keeps_the_coverage_and_wastes_few_calls),
        cmocka_unit_test(no_hit_gives_the_exact_bound),
        cmocka_unit_test(a_quantile_has_the_spread_of_an_order_statistic),
        cmocka_unit_test(a_quantile_past_the_sample_is_only_bounded),
        cmocka_unit_test(a_mean_has_the_central_limit_spread),
        cmocka_unit_test(a_skewed_output_keeps_its_coverage_or_is_warned_of),
        cmocka_unit_test(a_mean_keeps_its_digits_at_any_scale),
        cmocka_unit_test(a_mean_with_no_finite_spread_has_no_interval),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
