/* The three kriging estimators against exact answers, over many seeds. */
#include "published.h"
#include "replicates.h"

static const double flaw_truth = 6.43115e-4;

MODEL(flawed_component, (36.5 + 30 * exp(-0.2 * x[3])) * exp(0.15 * x[4]) -
                            18 * sqrt(8.25 * x[1] / (x[0] * (1 + 1.464 * pow(x[2], 1.65)))))
MODEL(radius_squared, x[0] * x[0] + x[1] * x[1])
MODEL(corner, fmin(x[0], x[1]))
MODEL(growth, exp(x[0] + 0.3 * fabs(x[1])))
MODEL(excess, fmax(x[0] - 3, 0))

static rareprob_problem *flaw_problem(void) {
    rareprob_problem *problem = one_input("uniform(lower,upper)", (double[]){7.5, 9}, 2);
    assert_ok(rareprob_problem_add_input(problem, "depth", "weibull(shape,scale)", (double[]){1.8, 3.09}, 2));
    assert_ok(rareprob_problem_add_input(problem, "shape", "lognormal(meanlog,sdlog)",
                                         (double[]){-1.516, 0.504}, 2));
    assert_ok(rareprob_problem_add_input(problem, "shift", "normal(mean,sd)", (double[]){0, 1}, 2));
    assert_ok(rareprob_problem_add_input(problem, "toughness", "normal(mean,sd)", (double[]){0, 1}, 2));
    return with_event(problem, "<=", 0);
}

/* A coarse integral on the surrogate is quick, and its error must show in the interval. */
static rareprob_study *quick_study(rareprob_problem *problem, const char *method, int64_t calls, int seed) {
    rareprob_study *study = study_of(problem, method, calls, seed);
    assert_ok(rareprob_study_set_int(study, "surrogate_calls", 10000));
    if (text_is(study, "method", "kriging_posterior")) assert_ok(rareprob_study_set_int(study, "paths", 600));
    return study;
}

/* The 99% bound holds in 95% of the runs, and its median is at most `published`. */
static void assert_bounds_sinc(const char *method, double published) {
    const int seeds = enough_seeds(40);
    int held = 0;
    int tight = 0;
    for (int seed = 1; seed <= seeds; ++seed) {
        rareprob_study *study = quick_study(sinc_problem(), method, 100, seed);
        assert_ok(rareprob_study_set_real(study, "confidence", 0.99));
        const double bound = real_of(ran(study, sinc_toy), "upper_bound");
        held += bound >= SINC_TRUTH;
        tight += bound <= published;
        rareprob_study_free(study);
    }
    assert_in_range(held, seeds * 95 / 100, seeds);
    assert_in_range(tight, seeds / 2 + 1, seeds);
}

static void a_hundred_calls_bound_the_sinc_toy(void **state) {
    assert_bounds_sinc("kriging_posterior", 1.8e-3);
    assert_bounds_sinc("kriging_region", 2.5e-3);
}

/* The surrogate is exact here, so all the error is that of the integral and of the draws. */
static void all_three_are_honest_at_one_in_a_billion(void **state) {
    const char *const methods[] = {"kriging_posterior", "kriging_region", "kriging_defensive"};
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        Replicates plane = {0};
        Replicates ring = {0};
        for (int seed = 1; seed <= enough_seeds(60); ++seed) {
            rareprob_study *study = quick_study(with_event(normal_inputs(4), ">", 6), methods[i], 90, seed);
            add_replicate(&plane, ran(study, scaled_sum), normal_tail(6));
            study = quick_study(with_event(normal_inputs(2), ">", 42), methods[i], 60, seed);
            add_replicate(&ring, ran(study, radius_squared), exp(-21));
        }
        for (const Replicates *all = &plane; all != NULL; all = all == &plane ? &ring : NULL) {
            assert_unbiased(all, 0);
            assert_covers(all, i == 1 ? 1 : 0.99);
            assert_between(root_mean_square(all), 0, 0.2);
            assert_cov_is_true(all, i == 1 ? 0.5 : 0.15);
        }
    }
}

/* No mixture of round laws covers a thin slab, so the integral is left to splitting. */
MODEL(slab, -pow(x[0] + x[1] + x[2] + x[3], 2))

static void the_error_of_splitting_on_the_surrogate_is_in_the_interval(void **state) {
    const char *const methods[] = {"kriging_posterior", "kriging_region"};
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        Replicates all = {0};
        for (int seed = 1; seed <= enough_seeds(60); ++seed) {
            rareprob_study *study =
                quick_study(with_event(normal_inputs(4), ">", -1e-6), methods[i], 90, seed);
            assert_ok(rareprob_study_set_text(study, "trend", "quadratic"));
            add_replicate(&all, ran(study, slab), erf(0.5e-3 / sqrt(2)));
        }
        assert_unbiased(&all, 0.01);
        assert_covers(&all, 1);
        assert_cov_is_true(&all, 0.2);
    }
}

static Replicates defend_flaw(const char *weight, double depth_range) {
    Replicates all = {0};
    for (int seed = 1; seed <= enough_seeds(60); ++seed) {
        rareprob_study *study = quick_study(flaw_problem(), "kriging_defensive", 500, seed);
        assert_ok(rareprob_study_set_int(study, "design_size", 100));
        assert_ok(rareprob_study_set_text(study, "weight", weight));
        assert_ok(rareprob_study_set_array(study, "ranges", (double[]){0, depth_range, 0, 0, 0}, 5));
        add_replicate(&all, ran(study, flawed_component), flaw_truth);
    }
    assert_unbiased(&all, 0);
    assert_covers(&all, 1);
    return all;
}

static void defensive_sampling_beats_monte_carlo_even_with_a_wrong_range(void **state) {
    const double monte_carlo_cov = sqrt((1 - flaw_truth) / (500 * flaw_truth));
    const Replicates fitted = defend_flaw("optimal", 0);
    assert_between(root_mean_square(&fitted), 0, monte_carlo_cov / sqrt(300));
    assert_cov_is_true(&fitted, 0.15);
    const Replicates dubourg = defend_flaw("dubourg", 0);
    assert_between(root_mean_square(&dubourg), 0, monte_carlo_cov / 10);
    const double wrong_ranges[] = {1e-3, 1e6};
    for (int i = 0; i < COUNT_OF(wrong_ranges); ++i) {
        const Replicates wrong = defend_flaw("optimal", wrong_ranges[i]);
        assert_between(root_mean_square(&wrong), 0, monte_carlo_cov);
    }
}

/* The surrogate is that of another model, and is sure that the event lies on the other side. */
static void the_defence_removes_the_bias_of_a_false_surrogate(void **state) {
    double x[20];
    double y[20];
    for (int i = 0; i < COUNT_OF(x); ++i) y[i] = -(x[i] = i / 2.0 - 5);
    Replicates all = {0};
    for (int seed = 1; seed <= 200; ++seed) {
        rareprob_study *study =
            quick_study(with_event(normal_inputs(1), ">", 1), "kriging_defensive", 300, seed);
        assert_ok(rareprob_study_set_int(study, "design_size", COUNT_OF(x)));
        assert_ok(rareprob_study_set_real(study, "epsilon", normal_tail(1) / 2));
        assert_ok(rareprob_study_add_evaluations(study, COUNT_OF(x), x, y));
        add_replicate(&all, ran(study, first_input), normal_tail(1));
    }
    assert_unbiased(&all, 0);
    assert_covers(&all, 0.99);
    /* With epsilon = Z / 2 the second moment is 3 times Monte Carlo's. */
    assert_spread(&all, sqrt((3 / normal_tail(1) - 1) / 300), 0.02);
}

static void defensive_sampling_estimates_a_mean(void **state) {
    const double truth = exp(0.5) * 2 * exp(0.045) * normal_tail(-0.3);
    const double variance = exp(2) * 2 * exp(0.18) * normal_tail(-0.6) - truth * truth;
    const double excess_truth = exp(-4.5) / sqrt(2 * acos(-1)) - 3 * normal_tail(3);
    Replicates all = {0};
    Replicates rare = {0};
    double variances = 0;
    const int seeds = enough_seeds(100);
    for (int seed = 1; seed <= seeds; ++seed) {
        rareprob_study *study = study_of(with_expectation(normal_inputs(2)), "kriging_defensive", 300, seed);
        assert_ok(rareprob_study_set_int(study, "surrogate_calls", 50000));
        variances += real_of(ran(study, growth), "variance") / seeds;
        add_replicate(&all, study, truth);
        study = quick_study(with_expectation(normal_inputs(1)), "kriging_defensive", 150, seed);
        add_replicate(&rare, ran(study, excess), excess_truth);
    }
    assert_unbiased(&all, 0);
    assert_covers(&all, 0.99);
    assert_between(root_mean_square(&all), 0, sqrt(variance / 300) / 2);
    assert_near(variances, variance, 0.1 * variance);
    assert_unbiased(&rare, 0);
    assert_covers(&rare, 1);
    assert_between(root_mean_square(&rare), 0, excess_truth); /* Monte Carlo's is 3 times the mean */
}

static void an_adaptive_design_finds_what_a_space_filling_one_blurs(void **state) {
    const int seeds = enough_seeds(20);
    const double truth = pow(normal_tail(3), 2);
    int solved[2] = {0, 0};
    Replicates all = {0};
    for (int seed = 1; seed <= seeds; ++seed) {
        for (int i = 0; i < 2; ++i) {
            rareprob_study *study =
                quick_study(with_event(normal_inputs(2), ">", 3), "kriging_posterior", 60, seed);
            assert_ok(rareprob_study_set_text(study, "design", i == 0 ? "space_filling" : "adaptive"));
            assert_ok(rareprob_study_set_int(study, "batch", 4));
            solved[i] += fabs(real_of(ran(study, corner), "probability") / truth - 1) < 0.1;
            add_replicate(&all, study, truth);
        }
    }
    assert_in_range(solved[0], 0, seeds / 2);
    assert_in_range(solved[1], seeds * 3 / 4, seeds);
    assert_covers(&all, 1);
}

MODEL(with_classes, x[1] + x[0] * x[0] / 3)
MODEL(product, x[0] * x[1] * x[2] * x[3])
MODEL(ten_squares, x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3] + x[4] * x[4] + x[5] * x[5] +
                       x[6] * x[6] + x[7] * x[7] + x[8] * x[8] + x[9] * x[9])

static rareprob_problem *three_classes(void) {
    rareprob_problem *problem =
        one_input("table(probability,value)", (double[]){0, 1, 0.3, 1, 0.3, 2, 0.6, 2, 0.6, 3, 1, 3}, 12);
    assert_ok(rareprob_problem_add_input(problem, "u", "normal(mean,sd)", (double[]){0, 1}, 2));
    return with_event(problem, ">", 6);
}

static rareprob_problem *four_factors(void) {
    rareprob_problem *problem = normal_inputs(0);
    const char *const names[] = {"a", "b", "c", "d"};
    for (int i = 0; i < COUNT_OF(names); ++i)
        assert_ok(
            rareprob_problem_add_input(problem, names[i], "lognormal(meanlog,sdlog)", (double[]){0, 0.5}, 2));
    return with_event(problem, "<", exp(-4));
}

/* The design must meet each atom and the bulk of the law; a product needs its logarithm. */
static void the_credible_interval_holds_on_awkward_laws_and_scales(void **state) {
    Replicates classes = {0};
    Replicates factors = {0};
    Replicates squares = {0};
    for (int seed = 1; seed <= enough_seeds(30); ++seed) {
        add_replicate(&classes,
                      ran(quick_study(three_classes(), "kriging_posterior", 60, seed), with_classes),
                      0.3 * normal_tail(17.0 / 3) + 0.3 * normal_tail(14.0 / 3) + 0.4 * normal_tail(3));
        add_replicate(&factors, ran(quick_study(four_factors(), "kriging_posterior", 40, seed), product),
                      normal_tail(4));
        rareprob_study *study =
            quick_study(with_event(normal_inputs(10), ">", 36), "kriging_posterior", 50, seed);
        add_replicate(&squares, ran(study, ten_squares), 8.41761e-5);
    }
    assert_covers(&classes, 1);
    assert_covers(&factors, 1);
    assert_covers(&squares, 1);
    assert_between(root_mean_square(&classes), 0, 0.1);
    assert_between(root_mean_square(&factors), 0, 0.1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hundred_calls_bound_the_sinc_toy),
        cmocka_unit_test(all_three_are_honest_at_one_in_a_billion),
        cmocka_unit_test(the_error_of_splitting_on_the_surrogate_is_in_the_interval),
        cmocka_unit_test(defensive_sampling_beats_monte_carlo_even_with_a_wrong_range),
        cmocka_unit_test(the_defence_removes_the_bias_of_a_false_surrogate),
        cmocka_unit_test(defensive_sampling_estimates_a_mean),
        cmocka_unit_test(the_credible_interval_holds_on_awkward_laws_and_scales),
        cmocka_unit_test(an_adaptive_design_finds_what_a_space_filling_one_blurs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
