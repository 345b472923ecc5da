/* The method taylor, on polynomials whose moments are known. */
#include <stdlib.h>

#include "refusals.h"
#include "studies.h"

static rareprob_study *taylor_study(rareprob_problem *problem, int64_t order, int64_t has_gradient) {
    rareprob_study *study = study_of(with_expectation(problem), "taylor", 0, 0);
    assert_ok(rareprob_study_set_int(study, "order", order));
    assert_ok(rareprob_study_set_int(study, "gradient", has_gradient));
    return study;
}

/* Frees the study. */
static void assert_moments(rareprob_study *study, int64_t calls, double mean, double variance) {
    assert_int_equal(int_of(study, "calls"), calls);
    assert_near(real_of(study, "mean"), mean, 1e-6 * fabs(mean) + 1e-9);
    assert_near(real_of(study, "variance"), variance, 1e-6 * variance);
    assert_true(text_is(study, "interval", "none") && text_is(study, "stop_reason", "complete"));
    assert_near(real_of(study, "mean_lower"), -INFINITY, 0);
    assert_near(real_of(study, "mean_upper"), INFINITY, 0);
    rareprob_study_free(study);
}

static void assert_shares(const rareprob_study *study, const double *expected, int64_t count) {
    int64_t size = 0;
    double *shares = array_of(study, "input_shares", &size);
    assert_int_equal(size, count);
    for (int64_t i = 0; i < count; ++i) assert_near(shares[i], expected[i], 1e-6);
    free(shares);
}

static rareprob_problem *pair_of(const char *law, const double *parameters, double correlation) {
    rareprob_problem *problem = one_input(law, parameters, 2);
    assert_ok(rareprob_problem_add_input(problem, "y", law, parameters, 2));
    assert_ok(rareprob_problem_set_correlation(problem, (double[]){1, correlation, correlation, 1}, 2));
    return problem;
}

/* The means are 2, 5 and 3; the variances 4, 0 and 3. */
static rareprob_problem *mixed_inputs(void) {
    rareprob_problem *problem = one_input("exponential(rate)", (double[]){0.5}, 1);
    assert_ok(rareprob_problem_add_input(problem, "fixed", "constant(value)", (double[]){5}, 1));
    assert_ok(rareprob_problem_add_input(problem, "y", "uniform(lower,upper)", (double[]){0, 6}, 2));
    return problem;
}

MODEL(linear, 1 + 3 * x[0] + x[1] - 2 * x[2])

static void a_linear_model_is_exact_from_one_batch_and_a_check(void **state) {
    rareprob_study *study = taylor_study(mixed_inputs(), 1, 0);
    assert_int_equal(step(study, linear, 64, 0), 3);
    assert_shares(study, (double[]){0.75, 0, 0.25}, 3);
    assert_int_equal(step(study, linear, 64, 0), 1);
    assert_true(text_has(study, "report", "x (75%) and y (25%)") && text_is(study, "warnings", ""));
    assert_moments(study, 4, 6, 48);
    assert_moments(ran(taylor_study(mixed_inputs(), 2, 0), linear), 7, 6, 48);
    assert_moments(ran(taylor_study(normal_inputs(1001), 1, 0), scaled_sum), 1003, 0, 1);
}

MODEL(weighted_difference, 3 * x[0] - x[1])

/* The copula's 0.5 is not the inputs' own correlation, unless they are normal. */
static void correlations_are_those_of_the_inputs(void **state) {
    rareprob_problem *problem = pair_of("normal(mean,sd)", (double[]){1, 1}, 0.5);
    rareprob_study *study = ran(taylor_study(problem, 1, 0), weighted_difference);
    assert_shares(study, (double[]){7.5 / 7, -0.5 / 7}, 2);
    assert_moments(study, 4, 2, 7);
    problem = pair_of("lognormal(meanlog,sdlog)", (double[]){0, 1}, 0.5);
    assert_moments(ran(taylor_study(problem, 1, 0), weighted_difference), 4, 2 * exp(0.5),
                   M_E * (10 * expm1(1) - 6 * expm1(0.5)));
    problem = pair_of("uniform(lower,upper)", (double[]){0, 1}, 0.5);
    assert_moments(ran(taylor_study(problem, 1, 0), weighted_difference), 4, 1,
                   (10 - 36 / M_PI * asin(0.25)) / 12);
}

MODEL(quadratic, x[0] * (x[0] + x[2]))
MODEL(product, x[0] * x[1])

/* From the moments 2, 8, 48 and 384 of x, and 3 and 12 of y. */
enum { QUADRATIC_MEAN = 8 + 2 * 3, QUADRATIC_VARIANCE = 384 + 2 * 48 * 3 + 8 * 12 - 14 * 14 };

static void the_second_order_is_exact_for_a_quadratic_model(void **state) {
    assert_moments(ran(taylor_study(mixed_inputs(), 2, 0), quadratic), 7, QUADRATIC_MEAN, QUADRATIC_VARIANCE);
    rareprob_study *study =
        ran(taylor_study(pair_of("normal(mean,sd)", (double[]){1, 1}, 0.5), 2, 0), product);
    assert_true(text_is(study, "warnings", ""));
    assert_moments(study, 7, 1.5, 3 + 1.25);
}

static int32_t quadratic_with_gradient(int64_t count, int64_t size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += size, y += size + 1) {
        y[0] = x[0] * (x[0] + x[2]);
        y[1] = 2 * x[0] + x[2];
        y[2] = 0;
        y[3] = x[0];
    }
    return 0;
}

static void the_host_may_give_its_own_gradient(void **state) {
    assert_moments(ran(taylor_study(mixed_inputs(), 1, 1), quadratic_with_gradient), 1, 10, 49 * 4 + 4 * 3);
    assert_moments(ran(taylor_study(mixed_inputs(), 2, 1), quadratic_with_gradient), 3, QUADRATIC_MEAN,
                   QUADRATIC_VARIANCE);
}

MODEL(square, x[0] * x[0])
MODEL(in_unit_interval, x[0] > 0 && x[0] < 1 ? x[0] : NAN)

static void the_step_is_in_sds_and_stays_in_the_support(void **state) {
    rareprob_study *study = taylor_study(one_input("normal(mean,sd)", (double[]){10, 2}, 2), 1, 0);
    assert_ok(rareprob_study_set_real(study, "difference_step", 0.5));
    assert_moments(ran(study, square), 2, 100, 21 * 21 * 4); /* the slope from 10 to 11 */
    for (int order = 1; order <= 2; ++order) {
        study = taylor_study(one_input("beta(alpha,beta)", (double[]){0.9, 0.1}, 2), order, 0);
        assert_ok(rareprob_study_set_real(study, "difference_step", 1));
        assert_moments(ran(study, in_unit_interval), 1 + order, 0.9, 0.045);
    }
}

static void assert_warns(rareprob_study *study, const char *part) {
    char *warnings = text_of(study, "warnings");
    assert_contains(warnings, part);
    free(warnings);
    rareprob_study_free(study);
}

MODEL(pole, 1 / x[0])

static void a_doubtful_expansion_says_so(void **state) {
    assert_warns(ran(taylor_study(normal_inputs(2), 1, 0), product), "flat");
    assert_warns(ran(taylor_study(pair_of("gumbel(mean,sd)", (double[]){1, 1}, 0.5), 2, 0), product),
                 "not exact");
    rareprob_study *study = ran(taylor_study(normal_inputs(1), 1, 0), pole);
    assert_true(isnan(real_of(study, "mean")) && text_is(study, "stop_reason", "stalled"));
    assert_warns(study, "infinite");
    study =
        ran(taylor_study(one_input("generalised_pareto(scale,shape)", (double[]){1, 0.3}, 2), 2, 0), square);
    assert_near(real_of(study, "mean"), 2 / (0.7 * 0.4), 1e-6);
    assert_near(real_of(study, "variance"), INFINITY, 0);
    assert_warns(study, "fourth moment");
}

static void a_short_budget_spends_nothing_and_loses_nothing(void **state) {
    rareprob_study *study = taylor_study(mixed_inputs(), 2, 0);
    assert_ok(rareprob_study_set_int(study, "max_calls", 5));
    assert_int_equal(int_of(ran(study, quadratic), "calls"), 0);
    assert_true(isnan(real_of(study, "mean")) && text_has(study, "warnings", "needs 6 calls"));
    assert_ok(rareprob_study_set_int(study, "max_calls", 6));
    step(study, quadratic, 4, 0);
    assert_ok(rareprob_study_set_int(study, "max_calls", 4));
    assert_true(text_is(ran(study, quadratic), "stop_reason", "budget"));
    assert_ok(rareprob_study_set_int(study, "max_calls", 6));
    assert_moments(ran(study, quadratic), 6, QUADRATIC_MEAN, QUADRATIC_VARIANCE);
}

static void a_budget_without_room_for_the_check_still_gives_the_moments(void **state) {
    rareprob_study *study = taylor_study(mixed_inputs(), 1, 0);
    assert_ok(rareprob_study_set_int(study, "max_calls", 3));
    assert_true(text_has(ran(study, linear), "warnings", "not checked"));
    assert_moments(study, 3, 6, 48);
}

static void what_it_cannot_do_is_refused(void **state) {
    rareprob_study *study = taylor_study(normal_inputs(1001), 1, 0);
    assert_invalid(rareprob_study_set_int(study, "order", 3), "order", "3");
    assert_past_limit(rareprob_study_set_int(study, "order", 2), "1001", "keep order 1");
    rareprob_study_free(study);
    rareprob_problem *problem =
        with_expectation(one_input("generalised_pareto(scale,shape)", (double[]){1, 0.6}, 2));
    assert_refused(rareprob_study_create(problem, "taylor", &study), RAREPROB_ERROR_UNSUPPORTED, "'x'",
                   "finite");
    assert_refused(rareprob_study_create(with_event(problem, ">", 9), "taylor", &study),
                   RAREPROB_ERROR_UNSUPPORTED, "form");
    rareprob_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_linear_model_is_exact_from_one_batch_and_a_check),
        cmocka_unit_test(correlations_are_those_of_the_inputs),
        cmocka_unit_test(the_second_order_is_exact_for_a_quadratic_model),
        cmocka_unit_test(the_host_may_give_its_own_gradient),
        cmocka_unit_test(the_step_is_in_sds_and_stays_in_the_support),
        cmocka_unit_test(a_doubtful_expansion_says_so),
        cmocka_unit_test(a_short_budget_spends_nothing_and_loses_nothing),
        cmocka_unit_test(a_budget_without_room_for_the_check_still_gives_the_moments),
        cmocka_unit_test(what_it_cannot_do_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
