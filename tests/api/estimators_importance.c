/* importance_sampling and cross_entropy against exact answers. U is standard normal. */
#include "replicates.h"

typedef struct {
    const char *method;        /* importance_sampling if NULL */
    rareprob_problem *problem; /* it is freed */
    rareprob_model_fn model;
    double truth;
    double budget; /* 0 for the default target */
    double shift;  /* these three are left unset at 0 */
    double scale;
    const char *law;
} Trial;

static Replicates replicate(Trial trial, int seeds) {
    Replicates all = {0};
    for (int seed = 0; seed < enough_seeds(seeds); ++seed) {
        rareprob_study *study = NULL;
        assert_ok(rareprob_study_create(trial.problem, trial.method ? trial.method : "importance_sampling",
                                        &study));
        assert_ok(rareprob_study_set_int(study, "seed", seed));
        if (trial.budget > 0) assert_ok(rareprob_study_set_real(study, "max_cost", trial.budget));
        if (trial.shift != 0) assert_ok(rareprob_study_set_real(study, "shift", trial.shift));
        if (trial.scale != 0) assert_ok(rareprob_study_set_real(study, "scale", trial.scale));
        if (trial.law) assert_ok(rareprob_study_set_text(study, "sampling_law", trial.law));
        add_replicate(&all, ran(study, trial.model), trial.truth);
    }
    rareprob_problem_free(trial.problem);
    print_message("    bias %.2g, spread %.3g, coverage %.3f, calls %.0f\n", all.sum / all.runs,
                  root_mean_square(&all), all.covered / all.runs, all.calls / all.runs);
    return all;
}

/* `variance` is that of one draw; for a probability, over its square. */
static Replicates assert_has_variance(Trial trial, double variance) {
    const Replicates all = replicate(trial, 1000);
    assert_unbiased(&all, 0);
    assert_spread(&all, sqrt(variance / trial.budget), 0);
    assert_covers(&all, 0.97);
    return all;
}

/* Of a law that is fitted: `most` bounds the spread. */
static void assert_honest(Trial trial, int seeds, double most) {
    const Replicates all = replicate(trial, seeds);
    /* A run that stops at a target has a bias of the order of its variance. */
    assert_unbiased(&all, trial.budget > 0 ? 0 : 2 * most * most);
    assert_spread_at_most(&all, most);
    assert_covers(&all, 0.98);
}

static rareprob_problem *beyond(int inputs, double threshold) {
    return with_event(normal_inputs(inputs), ">=", threshold);
}

MODEL(exp_of_first, exp(x[0]))

static void a_shift_gains_what_it_should(void **state) {
    const double p = 3.167124e-5;
    Trial trial = {.problem = beyond(1, 4), .model = first_input, .truth = p, .budget = 500, .shift = 4};
    const Replicates all = assert_has_variance(trial, 4.5249e-9 / (p * p));
    assert_cov_is_true(&all, 0.01);
    const double claimed_gain = (1 - p) / p / (500 * all.claimed_squares / all.runs);
    assert_near(claimed_gain, 6999, 140);

    trial.problem = beyond(1, 4);
    trial.shift = 3;
    assert_has_variance(trial, exp(9) * normal_tail(7) / (p * p) - 1);
}

/* With the scale s the second moment is s / k P(U > 3 k), where k^2 = 2 - 1 / s^2. */
static void a_scale_gains_what_it_should(void **state) {
    const double p = normal_tail(3);
    const double k = sqrt(2 - 1.0 / 9);
    assert_has_variance(
        (Trial){.problem = beyond(1, 3), .model = first_input, .truth = p, .budget = 2000, .scale = 3},
        3 / k * normal_tail(3 * k) / (p * p) - 1);
}

static void the_ideal_law_leaves_no_variance(void **state) {
    rareprob_study *study = study_of(with_expectation(normal_inputs(1)), "importance_sampling", 100, 1);
    assert_ok(rareprob_study_set_real(study, "shift", 1));
    assert_near(real_of(ran(study, exp_of_first), "mean"), exp(0.5), 1e-14);
    assert_between(exp(0.5), real_of(study, "mean_lower"), real_of(study, "mean_upper"));
    assert_between(real_of(study, "mean_upper") - real_of(study, "mean_lower"), 0, 1e-13);
    assert_near(real_of(study, "effective_sample_size"), 100, 1e-9);
    assert_true(text_is(study, "warnings", ""));
    rareprob_study_free(study);
}

/* With the shift m, a draw for E[exp U] has the variance e (exp((1 - m)^2) - 1). */
static void a_shifted_mean_has_the_variance_that_it_should(void **state) {
    const double shifts[] = {0.5, 1.7};
    for (int i = 0; i < COUNT_OF(shifts); ++i) {
        assert_has_variance((Trial){.problem = with_expectation(normal_inputs(1)),
                                    .model = exp_of_first,
                                    .truth = exp(0.5),
                                    .budget = 400,
                                    .shift = shifts[i]},
                            M_E * expm1(pow(1 - shifts[i], 2)));
    }
}

static void the_variance_is_that_of_the_model_under_its_own_law(void **state) {
    for (int is_given = 0; is_given < 2; ++is_given) {
        rareprob_study *study = study_of(with_expectation(normal_inputs(1)), "importance_sampling", 50000, 1);
        if (is_given) assert_ok(rareprob_study_set_real(study, "shift", 1.5));
        assert_near(real_of(ran(study, exp_of_first), "variance"), M_E * (M_E - 1), 0.25);
        rareprob_study_free(study);
    }
}

/* For exponential(1) > t drawn at the rate r, the second moment over p^2 is exp(r t) / (r (2 - r)). */
static void a_law_of_the_users_gains_what_it_should(void **state) {
    rareprob_problem *problem = normal_inputs(0);
    assert_ok(rareprob_problem_add_input(problem, "load", "exponential(rate)", (double[]){1}, 1));
    assert_has_variance((Trial){.problem = with_event(problem, ">", 10),
                                .model = first_input,
                                .truth = exp(-10),
                                .budget = 1000,
                                .law = "load: exponential(rate=0.1)"},
                        M_E / 0.19 - 1);
}

MODEL(third_input, x[2])

/* The others keep their law given u1 and u2, so the weight is that of a shift of those two by m = (2, 1).
 * With R their correlation and r that with u3, the second moment is exp(m R^-1 m) P(U > 2.5 + r R^-1 m). */
static void a_law_of_the_users_keeps_the_copula(void **state) {
    rareprob_problem *problem = beyond(3, 2.5);
    assert_ok(
        rareprob_problem_set_correlation(problem, (double[]){1, 0.5, 0.8, 0.5, 1, 0.6, 0.8, 0.6, 1}, 3));
    const double p = normal_tail(2.5);
    assert_has_variance((Trial){.problem = problem,
                                .model = third_input,
                                .truth = p,
                                .budget = 1500,
                                .law = "u2: normal(mean=1,sd=1); u1: normal(mean=2,sd=1)"},
                        exp(4) * normal_tail(2.5 + 1.6) / (p * p) - 1);
}

/* Its variance is that of the probability, over the squared density. */
static void a_shifted_quantile_has_the_variance_that_it_should(void **state) {
    const Replicates all = replicate((Trial){.problem = with_quantile(normal_inputs(1), ">", normal_tail(4)),
                                             .model = first_input,
                                             .truth = 4,
                                             .budget = 1000,
                                             .shift = 4},
                                     1000);
    assert_unbiased(&all, 1e-3);
    assert_spread(&all, sqrt(4.5249e-9 / 1000 * 2 * M_PI) * exp(8), 0.02);
    assert_covers(&all, 0.97);
}

MODEL(four_branches,
      fmin(3 + 0.1 * pow(x[0] - x[1], 2) - fabs(x[0] + x[1]) / M_SQRT2, 7 / M_SQRT2 - fabs(x[0] - x[1])))

static void draws_around_the_design_points_are_honest(void **state) {
    assert_honest((Trial){.problem = with_event(normal_inputs(2), "<=", 0),
                          .model = four_branches,
                          .truth = 2.2228e-3,
                          .budget = 600},
                  60, 0.1);
    assert_honest((Trial){.problem = beyond(5, 5), .model = scaled_sum, .truth = normal_tail(5)}, 50, 0.055);
}

/* The slope leads to one region alone, and the other holds as much. */
MODEL(hidden_region, x[1] > 4 ? 4 : x[0])

static void cross_entropy_is_honest_with_several_regions(void **state) {
    assert_honest((Trial){.method = "cross_entropy",
                          .problem = with_event(normal_inputs(2), "<=", 0),
                          .model = four_branches,
                          .truth = 2.2228e-3,
                          .budget = 2000},
                  40, 0.06);
    assert_honest((Trial){.method = "cross_entropy",
                          .problem = beyond(2, 4),
                          .model = hidden_region,
                          .truth = 2 * normal_tail(4)},
                  40, 0.06);
}

static void a_fitted_quantile_is_honest(void **state) {
    assert_honest((Trial){.method = "cross_entropy",
                          .problem = with_quantile(normal_inputs(2), ">", normal_tail(4)),
                          .model = scaled_sum,
                          .truth = 4,
                          .budget = 1000},
                  40, 0.025);
}

MODEL(exp_of_twice, exp(2 * x[0]))
MODEL(scaled_excess, fmax(x[0] - 4, 0) / 7.145258e-6)

/* Plain draws would have the spreads 3.1 and 11. */
static void a_fitted_mean_is_honest(void **state) {
    assert_honest((Trial){.problem = with_expectation(normal_inputs(1)),
                          .model = exp_of_twice,
                          .truth = exp(2),
                          .budget = 300},
                  200, 0.3);
    assert_honest((Trial){.method = "cross_entropy",
                          .problem = with_expectation(normal_inputs(1)),
                          .model = scaled_excess,
                          .truth = 1,
                          .budget = 500},
                  200, 0.1);
}

MODEL(cheap_is_biased, x[0] + (x[2] == 0 ? 0.3 + 0.2 * x[1] : 0))
MODEL(cheap_lacks_a_mode, x[2] == 0 ? x[0] : fabs(x[0]))

static rareprob_problem *with_cheap_level(rareprob_problem *problem) {
    assert_ok(rareprob_problem_set_levels(problem, (double[]){0.1, 1}, 2));
    return problem;
}

static void a_cheap_model_adds_no_bias(void **state) {
    assert_honest((Trial){.problem = with_cheap_level(beyond(2, 4)),
                          .model = cheap_is_biased,
                          .truth = normal_tail(4),
                          .budget = 500},
                  40, 0.12);
    assert_honest((Trial){.problem = with_cheap_level(beyond(2, 4)),
                          .model = cheap_lacks_a_mode,
                          .truth = 2 * normal_tail(4),
                          .budget = 1000},
                  40, 0.1);
    assert_honest(
        (Trial){.problem = with_cheap_level(with_quantile(normal_inputs(2), ">", 2 * normal_tail(4))),
                .model = cheap_lacks_a_mode,
                .truth = 4,
                .budget = 1500},
        40, 0.025);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_shift_gains_what_it_should),
        cmocka_unit_test(a_scale_gains_what_it_should),
        cmocka_unit_test(the_ideal_law_leaves_no_variance),
        cmocka_unit_test(a_shifted_mean_has_the_variance_that_it_should),
        cmocka_unit_test(the_variance_is_that_of_the_model_under_its_own_law),
        cmocka_unit_test(a_law_of_the_users_gains_what_it_should),
        cmocka_unit_test(a_law_of_the_users_keeps_the_copula),
        cmocka_unit_test(a_shifted_quantile_has_the_variance_that_it_should),
        cmocka_unit_test(draws_around_the_design_points_are_honest),
        cmocka_unit_test(cross_entropy_is_honest_with_several_regions),
        cmocka_unit_test(a_fitted_quantile_is_honest),
        cmocka_unit_test(a_fitted_mean_is_honest),
        cmocka_unit_test(a_cheap_model_adds_no_bias),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
