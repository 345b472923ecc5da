/* Problems made with rareprob_problem_set_levels, and the budget max_cost. */
#include <stdlib.h>

#include "refusals.h"
#include "studies.h"

static const char *const methods[] = {"multilevel", "control_variate", "monte_carlo", "importance_sampling",
                                      "auto"};
static const double costs[] = {0.1, 0.7, 4.3};

MODEL(refined, x[0] + pow(0.1, x[1] + 1) * sin(5 * x[0]) + 2)

static rareprob_problem *leveled(void) {
    rareprob_problem *problem = with_expectation(normal_inputs(1));
    assert_ok(rareprob_problem_set_levels(problem, costs, 3));
    return problem;
}

static rareprob_study *costed_study(rareprob_problem *problem, const char *method, double max_cost) {
    rareprob_study *study = study_of(problem, method, 0, 1);
    assert_ok(rareprob_study_set_real(study, "max_cost", max_cost));
    return study;
}

static void assert_spent(const rareprob_study *study, double max_cost) {
    int64_t count = 0;
    double *points = array_of(study, "points", &count);
    double cost = 0;
    for (int64_t i = 1; i < count; i += 2) cost += costs[(int)points[i]];
    free(points);
    assert_near(real_of(study, "cost"), cost, 0);
    assert_between(cost, max_cost - 10, max_cost);
    assert_true(text_is(study, "stop_reason", "budget"));
}

static void max_cost_is_spent_and_never_exceeded_also_when_it_changes(void **state) {
    for (int i = 0; i < 2 * COUNT_OF(methods); ++i) {
        for (double max_cost = 0.05; max_cost < 200; max_cost *= 3.1) {
            rareprob_study *study =
                costed_study(i % 2 ? leveled() : with_event(leveled(), ">", 4), methods[i / 2], max_cost);
            assert_spent(ran(study, refined), max_cost);
            assert_ok(rareprob_study_set_real(study, "max_cost", 5000));
            while (real_of(study, "cost") < 300) step(study, refined, 7, 0);
            const double spent = real_of(study, "cost");
            assert_invalid(rareprob_study_set_real(study, "max_cost", 299), "max_cost is 299", "at least");
            assert_ok(rareprob_study_set_real(study, "max_cost", spent + 20));
            assert_ok(rareprob_study_save(study, "levels.rareprob"));
            rareprob_study_free(study);
            assert_ok(rareprob_study_load("levels.rareprob", &study));
            assert_spent(ran(study, refined), spent + 20);
            assert_true(text_has(study, "report", "\n  cost "));
            rareprob_study_free(study);
        }
    }
}

static void without_levels_a_call_costs_1(void **state) {
    rareprob_study *study =
        ran(costed_study(with_expectation(normal_inputs(1)), "monte_carlo", 250.5), first_input);
    assert_int_equal(int_of(study, "calls"), 250);
    assert_near(real_of(study, "cost"), 250, 0);
    rareprob_study_free(study);
}

static void auto_uses_the_levels(void **state) {
    rareprob_study *study = ran(costed_study(leveled(), "auto", 1000), refined);
    assert_true(text_is(study, "chosen_method", "multilevel"));
    assert_near(real_of(study, "mean"), 2, 0.06);
    rareprob_study_free(study);
    study = ran(costed_study(with_event(leveled(), ">", 7), "auto", 3000), refined);
    assert_true(text_is(study, "chosen_method", "importance_sampling"));
    assert_near(real_of(study, "probability") / normal_tail(5), 1, 0.4);
    rareprob_study_free(study);
}

static void draws_go_where_variance_is_cheapest_to_remove(void **state) {
    rareprob_study *study = ran(costed_study(leveled(), "multilevel", 10000), refined);
    int64_t count = 0;
    double *terms = array_of(study, "terms", &count);
    assert_int_equal(count, 9);
    assert_near(terms[1] + terms[4] + terms[7], real_of(study, "mean"), 1e-14);
    assert_near(terms[5], 0.09 * 0.09 / 2, 3e-4);
    /* The ideal ratio is sqrt((1 / 0.1) / (0.00405 / 0.8)) = 44; the even share lowers it. */
    assert_between(terms[0] / terms[3], 30, 45);
    assert_between(real_of(study, "gain"), 25, 30);
    free(terms);
    rareprob_study_free(study);
}

static void a_wrong_control_mean_is_found_out(void **state) {
    for (int is_event = 0; is_event < 2; ++is_event) {
        rareprob_study *study =
            costed_study(is_event ? with_event(leveled(), ">", 4) : leveled(), "control_variate", 50000);
        if (is_event)
            assert_invalid(rareprob_study_set_real(study, "control_mean", 2), "control_mean is 2",
                           "probability");
        assert_invalid(rareprob_study_set_real(study, "control_mean", NAN), "control_mean", "finite");
        assert_ok(rareprob_study_set_real(study, "control_mean", is_event ? 0.1 : 2.3));
        assert_true(text_has(ran(study, refined), "warnings", "too far off"));
        assert_true(text_is(study, "stop_reason", "stalled") && text_is(study, "interval", "none"));
        rareprob_study_free(study);
    }
}

MODEL(huge, 1e150 * (x[0] + 0.1 * x[1] * x[0] + 2))
MODEL(tiny, 1e-290 * (x[0] + 0.1 * x[1] * x[0] + 2))
MODEL(constant, 1)
MODEL(infinite_at_times, x[0] > 1 ? INFINITY : x[0] * x[1])

static void hard_values_get_true_bounds_or_none(void **state) {
    for (int i = 0; i < 2; ++i) {
        for (int is_huge = 0; is_huge < 2; ++is_huge) {
            rareprob_study *study = ran(costed_study(leveled(), methods[i], 1000), is_huge ? huge : tiny);
            assert_near(real_of(study, "mean") / (is_huge ? 1e150 : 1e-290), 2, 0.15);
            assert_between(real_of(study, "cov"), 0.005, 0.03);
            rareprob_study_free(study);
        }
        const rareprob_model_fn models[] = {constant, infinite_at_times, first_input};
        const char *const warnings[] = {"No term varied", "infinite", "reads the level"};
        for (int m = 0; m < COUNT_OF(models); ++m) {
            rareprob_study *study = ran(costed_study(leveled(), methods[i], 500), models[m]);
            assert_true(text_has(study, "warnings", warnings[m]));
            assert_int_equal(text_is(study, "interval", "none"), m < 2);
            rareprob_study_free(study);
        }
        rareprob_study *study = ran(costed_study(with_event(leveled(), ">", 8), methods[i], 500), refined);
        assert_between(real_of(study, "upper"), 1e-3, 0.5);
        assert_true(text_has(study, "warnings", "importance_sampling"));
        rareprob_study_free(study);
    }
}

static void bad_levels_are_refused(void **state) {
    rareprob_problem *problem = with_expectation(normal_inputs(1));
    rareprob_study *study = NULL;
    assert_null_refused(rareprob_problem_set_levels(NULL, costs, 3), "problem");
    assert_null_refused(rareprob_problem_set_levels(problem, NULL, 3), "costs");
    assert_negative_refused(rareprob_problem_set_levels(problem, costs, -1), "count");
    assert_past_limit(rareprob_problem_set_levels(problem, costs, 101), "count", "100");
    assert_invalid(rareprob_problem_set_levels(problem, costs, 1), "count is 1", "2 to 100");
    assert_invalid(rareprob_problem_set_levels(problem, (double[]){0, 1}, 2), "0 for level 0");
    assert_invalid(rareprob_problem_set_levels(problem, (double[]){1, NAN}, 2), "for level 1");
    assert_invalid(rareprob_problem_set_levels(problem, (double[]){5, 1}, 2), "from 5 to 1", "coarsest");
    assert_refused(rareprob_study_create(problem, "multilevel", &study), RAREPROB_ERROR_UNSUPPORTED,
                   "rareprob_problem_set_levels");
    assert_ok(rareprob_problem_set_levels(problem, costs, 3));
    assert_refused(rareprob_study_create(problem, "quadrature", &study), RAREPROB_ERROR_UNSUPPORTED,
                   "multilevel");
    assert_refused(rareprob_problem_set_chain(problem, 2, costs, 1), RAREPROB_ERROR_UNSUPPORTED,
                   "already has levels");
    study = study_of(problem, "multilevel", 100, 0);
    assert_invalid(rareprob_study_add_evaluations(study, 1, (double[]){0, 3}, costs), "level 3", "0 to 2");
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(max_cost_is_spent_and_never_exceeded_also_when_it_changes),
        cmocka_unit_test(without_levels_a_call_costs_1),
        cmocka_unit_test(auto_uses_the_levels),
        cmocka_unit_test(draws_go_where_variance_is_cheapest_to_remove),
        cmocka_unit_test(a_wrong_control_mean_is_found_out),
        cmocka_unit_test(hard_values_get_true_bounds_or_none),
        cmocka_unit_test(bad_levels_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
