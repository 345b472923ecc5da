/* Cases that have tripped other libraries, for every method. U is standard normal. */
#include <stdlib.h>

#include "studies.h"

enum { BUDGET = 30000, LAVISH_BUDGET = 600000 };

static void (*listed_check)(Case);

/* Chains, samplers, levels, bounds and fixed plans need models of their own, and meet such cases in their
 * tests.
 */
static void check_if_listed(Case which) {
    const int is_weighted_splitting = has_kind(which, "log_weight") && !is_auto(which);
    if (!is_lipschitz(which) && !has_fixed_plan(which) &&
        (has_kind(which, "ordinary") || is_weighted_splitting))
        listed_check(which);
}

static void for_each_listed_case(const char *goal, void (*check)(Case)) {
    listed_check = check;
    for_sampled_cases(goal, check_if_listed);
}

static void for_each_way(const char *goal, void (*check)(Case)) {
    for_each_listed_case(goal, check);
    if (getenv("RAREPROB_TEST_METHOD")) return;
    print_message("    auto with many calls, %s\n", goal);
    check((Case){"auto", goal, "ordinary", 1, NULL});
}

static int64_t budget_of(Case which) {
    return which.is_lavish ? LAVISH_BUDGET : is_frugal(which) ? 150 : BUDGET;
}

MODEL(even_weight, -700)

static rareprob_study *hard_study(Case which, rareprob_problem *problem, int64_t seed) {
    if (has_kind(which, "log_weight")) assert_ok(rareprob_problem_set_log_weight(problem, even_weight, NULL));
    rareprob_study *study = study_of(problem, which.method, budget_of(which), seed);
    if (which.sampling) assert_ok(rareprob_study_set_text(study, "sampling", which.sampling));
    return study;
}

/* At this confidence a right method fails one of these tests for about one seed in a thousand. */
static rareprob_study *solved(Case which, rareprob_problem *problem, rareprob_model_fn model) {
    rareprob_study *study = hard_study(which, problem, 11);
    assert_ok(rareprob_study_set_real(study, "confidence", 0.99999));
    assert_ok(rareprob_study_run(study, model, NULL));
    assert_in_range(int_of(study, "calls"), 1, budget_of(which));
    return study;
}

/* Plain sampling can only bound a probability that is far below 1 / BUDGET; any other method must
 * come within a factor of 4, unless it has only a hundred draws and warns that a few carry the estimate. */
static void assert_finds(rareprob_study *study, double truth) {
    assert_between(truth, real_of(study, "lower"), real_of(study, "upper"));
    if (text_is(study, "method", "kriging_defensive") && text_has(study, "warnings", "A few draws")) {
        assert_between(real_of(study, "probability"), truth / 20, truth * 20);
    } else if (truth * BUDGET > 20 || !text_is(study, "method", "monte_carlo")) {
        assert_between(real_of(study, "probability"), truth / 4, truth * 4);
    }
    rareprob_study_free(study);
}

static void check_likely(Case which) {
    rareprob_study *study = solved(which, with_event(normal_inputs(1), "<", 5000), first_input);
    assert_near(real_of(study, "probability"), 1, is_frugal(which) ? 1e-3 : 0);
    assert_between(real_of(study, "lower"), is_frugal(which) ? 0.5 : 0.99, 1);
    assert_finds(study, 1);
    study = solved(which, with_event(normal_inputs(1), "<", 1), first_input);
    assert_near(real_of(study, "beta"), -1, is_frugal(which) ? 0.5 : 0.1);
    assert_finds(study, 0.841345);
}

static void an_event_need_not_be_rare(void **state) { for_each_way("event", check_likely); }

MODEL(floored, floor(x[0]))

static void check_plateaus(Case which) {
    assert_finds(solved(which, with_event(normal_inputs(1), ">=", 4), floored), 3.1671e-5);
    /* On a plateau it matters whether the relation is strict. */
    assert_finds(solved(which, with_event(normal_inputs(1), ">", 2), floored), normal_tail(3));
    assert_finds(solved(which, with_event(normal_inputs(1), "<", -2), floored), normal_tail(2));
    assert_finds(solved(which, with_event(normal_inputs(1), "<=", -2), floored), normal_tail(1));
}

static void plateaus_are_passed(void **state) { for_each_way("event", check_plateaus); }

static void check_quantile_on_plateau(Case which) {
    rareprob_study *study = solved(which, with_quantile(normal_inputs(1), ">", 0.006), floored);
    assert_near(real_of(study, "quantile"), 2, 0);
    assert_between(2, real_of(study, "quantile_lower"), real_of(study, "quantile_upper"));
    rareprob_study_free(study);
}

static void a_quantile_on_a_plateau_is_its_value(void **state) {
    for_each_way("quantile", check_quantile_on_plateau);
}

MODEL(damage_class, fmin(fmax(floor(x[0]), 0), 2))

static void check_quantile_on_top(Case which) {
    rareprob_study *study = solved(which, with_quantile(normal_inputs(1), ">", 0.005), damage_class);
    assert_near(real_of(study, "quantile"), 2, 0);
    assert_between(real_of(study, "quantile_upper"), 2, is_frugal(which) ? (double)INFINITY : 2);
    rareprob_study_free(study);
}

static void a_quantile_may_be_the_models_highest_value(void **state) {
    for_each_way("quantile", check_quantile_on_top);
}

static void check_either_side(Case which) {
    const char *const relations[] = {">", "<=", "<", ">="};
    for (int i = 0; i < COUNT_OF(relations); ++i) {
        const double probability = normal_tail(i % 2 == 0 ? 3 : -3);
        rareprob_study *study =
            solved(which, with_quantile(normal_inputs(1), relations[i], probability), first_input);
        assert_near(real_of(study, "quantile"), i < 2 ? 3 : -3, 0.2);
        assert_between(i < 2 ? 3 : -3, real_of(study, "quantile_lower"), real_of(study, "quantile_upper"));
        assert_between(real_of(study, "quantile_upper") - real_of(study, "quantile_lower"), 0, 0.6);
        rareprob_study_free(study);
    }
}

static void a_quantile_may_be_asked_from_either_side(void **state) {
    for_each_way("quantile", check_either_side);
}

MODEL(yes_or_no, x[0] > 3 ? 1 : 0)

static void check_indicator(Case which) {
    assert_finds(solved(which, with_event(normal_inputs(1), ">", 0.5), yes_or_no), normal_tail(3));
}

static void a_model_may_only_say_yes_or_no(void **state) { for_each_way("event", check_indicator); }

MODEL(constant, 1)
MODEL(square, x[0] * x[0])

static void assert_no_target(Case which, rareprob_problem *problem, rareprob_model_fn model, double truth) {
    rareprob_study *study = hard_study(which, problem, 3);
    assert_ok(rareprob_study_set_real(study, "target_cov", 0.1));
    assert_ok(rareprob_study_run(study, model, NULL));
    assert_false(text_is(study, "stop_reason", "target"));
    assert_between(truth, real_of(study, "lower"), real_of(study, "upper"));
    if (!is_frugal(which)) assert_between(real_of(study, "upper") - real_of(study, "lower"), 0, 0.01);
    if (truth == 0) {
        assert_false(real_of(study, "probability") > 0);
        assert_true(real_of(study, "upper") > 0);
        assert_false(text_is(study, "warnings", ""));
    }
    rareprob_study_free(study);
}

static void check_hopeless(Case which) {
    assert_no_target(which, with_event(normal_inputs(2), "<=", 0), constant, 0);
    assert_no_target(which, with_event(normal_inputs(2), ">=", 0), constant, 1);
    assert_no_target(which, with_event(normal_inputs(1), "<", -1), square, 0);
    assert_no_target(which, with_event(one_input("constant(value)", (double[]){2}, 1), ">", 3), first_input,
                     0);
}

static void a_constant_model_or_an_impossible_event_never_claims_the_target(void **state) {
    for_each_way("event", check_hopeless);
}

MODEL(three_less_first, 3 - x[0])

static void check_inputs(Case which) {
    assert_finds(solved(which, with_event(normal_inputs(8), "<=", 0), three_less_first), 1.3499e-3);
    rareprob_problem *shifted = one_input("normal(mean,sd)", (double[]){100, 5}, 2);
    assert_finds(solved(which, with_event(shifted, ">", 115), first_input), 1.3499e-3);
}

static void inputs_may_be_unused_or_far_from_standard(void **state) { for_each_way("event", check_inputs); }

MODEL(inside_unit_interval, x[0] >= 0 && x[0] <= 1 ? x[0] : NAN)

static void check_far_tails(Case which) {
    rareprob_problem *uniform = one_input("uniform(lower,upper)", (double[]){0, 1}, 2);
    assert_finds(solved(which, with_event(uniform, ">", 1 - 1e-6), inside_unit_interval), 1e-6);
    rareprob_problem *exponential = one_input("exponential(rate)", (double[]){1}, 1);
    assert_finds(solved(which, with_event(exponential, ">", 40), first_input), 4.24835e-18);
}

static void far_tails_keep_their_digits_and_their_support(void **state) {
    for_each_way("event", check_far_tails);
}

static void check_short_budget(Case which) {
    rareprob_study *study = hard_study(which, with_event(normal_inputs(1), ">", 9), 5);
    assert_ok(rareprob_study_set_int(study, "max_calls", calls_for(which, 300)));
    /* A design point would lead it straight there. */
    if (text_is(study, "method", "importance_sampling"))
        assert_ok(rareprob_study_set_int(study, "max_design_points", 0));
    ran(study, first_input);
    assert_true(text_is(study, "stop_reason", "budget"));
    assert_false(real_of(study, "probability") > 0);
    assert_near(real_of(study, "lower"), 0, 0);
    assert_between(real_of(study, "upper_bound"), normal_tail(9), is_frugal(which) ? 1 : 0.25);
    assert_true(text_has(study, "warnings", "max_calls"));
    rareprob_study_free(study);
}

static void too_few_calls_give_a_bound(void **state) { for_each_listed_case("event", check_short_budget); }

MODEL(second_is_fixed, x[1] == 2.5 ? x[0] : NAN)

static void check_constant_input(Case which) {
    rareprob_problem *problem = normal_inputs(1);
    assert_ok(rareprob_problem_add_input(problem, "fixed", "lognormal(mean,sd)", (double[]){2.5, 0}, 2));
    rareprob_study *with = solved(which, with_event(problem, ">", 3), second_is_fixed);
    assert_int_equal(int_of(with, "point_size"), 2);
    assert_finds(with, 1.3499e-3);
}

static void an_input_with_no_spread_is_a_constant(void **state) {
    for_each_way("event", check_constant_input);
}

MODEL(root_less_a_tenth, sqrt(x[0]) - 0.1)

static void check_failed_calls(Case which) {
    const double below_a_hundredth = 0.5 - normal_tail(0.01);
    const char *const policies[] = {"event", "safe"};
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study = hard_study(which, with_event(normal_inputs(1), "<=", 0), 2);
        assert_refused(rareprob_study_run(study, root_less_a_tenth, NULL), RAREPROB_ERROR_FAILED_CALL, "NaN",
                       "u1 = -", "on_failed_call");
        assert_int_equal(int_of(study, "done"), 0);
        assert_ok(rareprob_study_set_text(study, "on_failed_call", policies[i]));
        assert_ok(rareprob_study_set_real(study, "confidence", 0.99999));
        assert_ok(rareprob_study_run(study, root_less_a_tenth, NULL));
        assert_true(int_of(study, "failed_calls") > calls_for(which, 100));
        assert_true(text_has(study, "report", "failed calls (NaN) were counted"));
        if (!is_frugal(which) || i == 0) {
            assert_finds(study, below_a_hundredth + (i == 0 ? 0.5 : 0));
            continue;
        }
        /* A surrogate cannot resolve a sliver beside a jump, but its bounds must hold. */
        assert_between(below_a_hundredth, real_of(study, "lower"), real_of(study, "upper"));
        rareprob_study_free(study);
    }
}

static void nan_is_reported_with_its_point_and_counted_only_as_asked(void **state) {
    for_each_way("event", check_failed_calls);
}

MODEL(infinite_at_both_ends, x[0] > 3.2 ? INFINITY : x[0] < 0 ? -INFINITY : x[0])
MODEL(huge, 1e300 * x[0])
MODEL(tiny, 1e-300 * x[0])

static void check_extreme_values(Case which) {
    assert_finds(solved(which, with_event(normal_inputs(1), ">", 3), infinite_at_both_ends), normal_tail(3));
    assert_finds(solved(which, with_event(normal_inputs(1), ">", 3e300), huge), normal_tail(3));
    assert_finds(solved(which, with_event(normal_inputs(1), ">", 3e-300), tiny), normal_tail(3));
}

static void infinities_and_extreme_scales_are_ordinary_values(void **state) {
    for_each_way("event", check_extreme_values);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_event_need_not_be_rare),
        cmocka_unit_test(plateaus_are_passed),
        cmocka_unit_test(a_quantile_on_a_plateau_is_its_value),
        cmocka_unit_test(a_quantile_may_be_asked_from_either_side),
        cmocka_unit_test(a_quantile_may_be_the_models_highest_value),
        cmocka_unit_test(a_model_may_only_say_yes_or_no),
        cmocka_unit_test(a_constant_model_or_an_impossible_event_never_claims_the_target),
        cmocka_unit_test(inputs_may_be_unused_or_far_from_standard),
        cmocka_unit_test(far_tails_keep_their_digits_and_their_support),
        cmocka_unit_test(too_few_calls_give_a_bound),
        cmocka_unit_test(an_input_with_no_spread_is_a_constant),
        cmocka_unit_test(nan_is_reported_with_its_point_and_counted_only_as_asked),
        cmocka_unit_test(infinities_and_extreme_scales_are_ordinary_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
