/* control_variate and multilevel against exact answers. X is uniform on (0, 1). */
#include "replicates.h"

MODEL(exp_or_line, x[1] == 1 ? exp(x[0]) : 1 + x[0])
MODEL(exp_or_unrelated_scale, x[1] == 1 ? exp(x[0]) : 7 - 1e6 * x[0])
MODEL(exp_or_near, x[1] == 1 ? exp(x[0]) : exp(0.99 * x[0]) + 0.01 * sin(40 * x[0]))

typedef struct {
    const char *method;
    rareprob_model_fn model;
    double threshold;    /* 0 for the mean */
    double control_mean; /* these two are left unset at 0 */
    double coefficient;
    double max_cost;
} Trial;

static Replicates replicate(Trial trial, int seeds) {
    Replicates all = {0};
    for (int seed = 0; seed < seeds; ++seed) {
        rareprob_problem *problem = with_expectation(one_input("uniform(lower,upper)", (double[]){0, 1}, 2));
        if (trial.threshold > 0) with_event(problem, ">=", trial.threshold);
        assert_ok(rareprob_problem_set_levels(problem, (double[]){1, 99}, 2));
        rareprob_study *study = study_of(problem, trial.method, 0, seed);
        assert_ok(rareprob_study_set_real(study, "max_cost", trial.max_cost));
        if (trial.control_mean != 0)
            assert_ok(rareprob_study_set_real(study, "control_mean", trial.control_mean));
        if (trial.coefficient != 0)
            assert_ok(rareprob_study_set_real(study, "control_coefficient", trial.coefficient));
        add_replicate(&all, ran(study, trial.model),
                      trial.threshold > 0 ? 1 - log(trial.threshold) : M_E - 1);
    }
    print_message("    %s: bias %.2g, spread %.3g, coverage %.3f\n", trial.method, all.sum / all.runs,
                  root_mean_square(&all), all.covered / all.runs);
    return all;
}

static void assert_honest(Trial trial, double spread, double slack, double bias) {
    const Replicates all = replicate(trial, 400);
    assert_unbiased(&all, bias);
    assert_spread(&all, spread, slack);
    assert_covers(&all, trial.threshold > 0 ? 0.995 : 0.965);
}

/* Plain draws have the variance 0.24204. That of exp(X) - 1 - X is 0.04365, and 0.00394 is left by the best
 * line. */
static void a_known_control_gains_what_it_should(void **state) {
    assert_honest((Trial){"control_variate", exp_or_line, 0, 1.5, 1, 50000}, sqrt(0.04365 / 500), 0, 0);
    /* A fitted coefficient has a bias of the order of 1 / n. */
    assert_honest((Trial){"control_variate", exp_or_line, 0, 1.5, 0, 50000}, sqrt(0.00394 / 500), 0,
                  0.06 / 500);
    assert_honest((Trial){"control_variate", exp_or_unrelated_scale, 0, 7 - 5e5, 0, 50000},
                  sqrt(0.00394 / 500), 0, 0.06 / 500);
}

/* At best the variance is (sum of sqrt(variance x cost))^2 / budget. */
static void the_budget_is_spread_nearly_at_its_best(void **state) {
    assert_honest((Trial){"control_variate", exp_or_line, 0, 0, 0, 50000},
                  (sqrt(0.2381) + sqrt(0.394)) / sqrt(50000), 0.02, 2e-4);
    assert_honest((Trial){"multilevel", exp_or_line, 0, 0, 0, 50000},
                  (sqrt(1.0 / 12) + sqrt(4.365)) / sqrt(50000), 0.02, 0);
}

static void small_budgets_are_covered(void **state) {
    const char *const methods[] = {"control_variate", "multilevel"};
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        for (double cost = 800; cost < 10000; cost *= 3) {
            const Replicates all = replicate((Trial){methods[i], exp_or_line, 0, 0, 0, cost}, 400);
            assert_covers(&all, 0.99);
        }
    }
}

/* 1 + X never reaches 2.7. */
static void a_control_that_misses_the_event_gains_nothing(void **state) {
    const double p = 1 - log(2.7);
    assert_near(p, 6.748e-3, 1e-6);
    assert_honest((Trial){"control_variate", exp_or_line, 2.7, 1e-300, 1, 300000}, sqrt((1 - p) / p / 3000),
                  0, 0);
}

static void a_probability_is_covered_where_the_levels_seldom_differ(void **state) {
    const char *const methods[] = {"control_variate", "multilevel"};
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        const Replicates all = replicate((Trial){methods[i], exp_or_near, 2.5, 0, 0, 30000}, 300);
        assert_unbiased(&all, 0.01);
        assert_covers(&all, 1);
        assert_spread_at_most(&all, 0.7 * sqrt(11.0 / 300)); /* that of the finest level alone is the root */
    }
}

/* Euler's scheme for dS = 0.3 S dt + 0.4 S dW, whose mean after n steps is (1 + 0.3 / n)^n. */
static int32_t euler(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size) {
        const int merged = 16 / (int)pow(2, x[16]);
        y[i] = 1;
        for (int first = 0; first < 16; first += merged) {
            double dw = 0;
            for (int j = 0; j < merged; ++j) dw += x[first + j] / 4;
            y[i] *= 1 + 0.3 * merged / 16 + 0.4 * dw;
        }
    }
    return 0;
}

static void five_levels_give_the_finest_ones_mean_and_variance(void **state) {
    const double mean = pow(1 + 0.3 / 16, 16);
    const double variance = pow(pow(1 + 0.3 / 16, 2) + 0.01, 16) - mean * mean;
    for (int to_target = 0; to_target < 2; ++to_target) {
        Replicates all = {0};
        Replicates variances = {0};
        for (int seed = 0; seed < 200; ++seed) {
            rareprob_problem *problem = with_expectation(normal_inputs(16));
            assert_ok(rareprob_problem_set_levels(problem, (double[]){1, 2, 4, 8, 16}, 5));
            rareprob_study *study = study_of(problem, "multilevel", 0, seed);
            assert_ok(rareprob_study_set_real(study, to_target ? "target_cov" : "max_cost",
                                              to_target ? 0.01 : 15000));
            const double error = real_of(ran(study, euler), "variance") / variance - 1;
            variances = (Replicates){
                .runs = seed + 1, .sum = variances.sum + error, .squares = variances.squares + error * error};
            add_replicate(&all, study, mean);
        }
        print_message("    coverage %.3f\n", all.covered / all.runs);
        assert_unbiased(&all, 0);
        assert_unbiased(&variances, 0.02); /* of the order of 1 / n, with some 50 draws of the finest term */
        assert_covers(&all, 0.965);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_known_control_gains_what_it_should),
        cmocka_unit_test(the_budget_is_spread_nearly_at_its_best),
        cmocka_unit_test(small_budgets_are_covered),
        cmocka_unit_test(a_control_that_misses_the_event_gains_nothing),
        cmocka_unit_test(a_probability_is_covered_where_the_levels_seldom_differ),
        cmocka_unit_test(five_levels_give_the_finest_ones_mean_and_variance),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
