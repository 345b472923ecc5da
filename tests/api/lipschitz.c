/* The method lipschitz: its published cases, its cells, and what it says when it cannot be sure. */
#include <stdlib.h>

#include "published.h"
#include "refusals.h"

static rareprob_study *bounded_study(rareprob_problem *problem, double constant, int64_t max_calls) {
    rareprob_study *study = study_of(problem, "lipschitz", max_calls, 0);
    assert_ok(rareprob_study_set_real(study, "lipschitz_constant", constant));
    return study;
}

static double gap(const rareprob_study *study) { return real_of(study, "upper") - real_of(study, "lower"); }

/* Frees the study. */
static void assert_brackets(rareprob_study *study, double truth, double most_gap) {
    assert_true(text_is(study, "interval", "certain"));
    assert_between(truth, real_of(study, "lower"), real_of(study, "upper"));
    assert_between(real_of(study, "probability"), real_of(study, "lower"), real_of(study, "upper"));
    assert_between(gap(study), 0, most_gap);
    rareprob_study_free(study);
}

static void one_input_gives_seven_decimals_in_35_calls(void **state) {
    rareprob_study *study = ran(bounded_study(line_problem(), 1.61, 35), wavy_line);
    assert_near(real_of(study, "probability"), LINE_TRUTH, 1e-10);
    assert_brackets(study, real_of(study, "probability"), 1e-7);
}

static void two_inputs_give_the_published_bound(void **state) {
    rareprob_study *study = ran(bounded_study(sinc_problem(), 0.873, 5000), sinc_toy);
    assert_between(real_of(study, "upper"), 0, 7.4e-4);
    assert_brackets(study, SINC_TRUTH, 5e-4);
}

static void the_forecast_is_about_the_calls_that_halve_the_gap(void **state) {
    rareprob_study *study =
        ran(bounded_study(with_event(normal_inputs(2), ">", 3), sqrt(8), 500), scaled_sum);
    assert_true(text_has(study, "report", "Halving the gap should take about"));
    const double before = gap(study);
    assert_ok(rareprob_study_set_real(study, "max_calls", 500 + real_of(study, "calls_to_halve_gap")));
    assert_between(gap(ran(study, scaled_sum)) / before, 0.4, 0.6);
    rareprob_study_free(study);
}

static void the_cells_tile_the_law_and_give_the_bounds(void **state) {
    rareprob_study *study = ran(bounded_study(with_event(normal_inputs(2), ">", 2), 2, 300), scaled_sum);
    int64_t count = 0;
    double *cells = array_of(study, "cells", &count);
    assert_int_equal(int_of(study, "cells_row_size"), 6);
    double masses[3] = {0};
    double cut = 0;
    for (const double *cell = cells; cell < cells + count; cell += 6) {
        const double mass =
            (normal_tail(cell[0]) - normal_tail(cell[1])) * (normal_tail(cell[2]) - normal_tail(cell[3]));
        assert_near(cell[5], mass, 1e-12);
        if (cell[4] == 1) assert_true(cell[0] + cell[2] > 2 * sqrt(2));
        if (cell[4] == -1) assert_true(cell[1] + cell[3] <= 2 * sqrt(2));
        masses[(int)cell[4] + 1] += cell[5];
        if (!isfinite(cell[0] + cell[1] + cell[2] + cell[3])) cut += cell[5];
    }
    assert_near(masses[0] + masses[1] + masses[2], 1, 1e-9);
    assert_near(real_of(study, "lower"), masses[2], 1e-9);
    assert_near(real_of(study, "upper"), masses[1] + masses[2], 1e-9);
    assert_between(cut, 1e-300, masses[1]);
    assert_near(real_of(study, "cut_mass"), cut, 1e-15);
    free(cells);
    assert_brackets(study, normal_tail(2), 0.01);
}

static void a_constant_for_each_input_spares_the_idle_ones(void **state) {
    rareprob_study *study = study_of(with_event(normal_inputs(4), ">", 3), "lipschitz", 40, 0);
    assert_ok(rareprob_study_set_array(study, "lipschitz_constant", (double[]){1.5, 0, 0, 0}, 4));
    assert_brackets(ran(study, first_input), normal_tail(3), 1e-8);
}

static void a_batch_costs_little(void **state) {
    rareprob_study *single = ran(bounded_study(sinc_problem(), 0.873, 2000), sinc_toy);
    rareprob_study *study = bounded_study(sinc_problem(), 0.873, 2000);
    assert_ok(rareprob_study_set_int(study, "batch", 50));
    assert_brackets(ran(study, sinc_toy), SINC_TRUTH, 1.3 * gap(single));
    rareprob_study_free(single);
}

static void answers_count_when_the_budget_is_lowered_to_them(void **state) {
    rareprob_study *study = bounded_study(with_event(normal_inputs(1), ">", 1), 1.5, 1000);
    assert_ok(rareprob_study_set_int(study, "batch", 100));
    step(study, first_input, 60, 0);
    assert_ok(rareprob_study_set_int(study, "max_calls", 60));
    assert_int_equal(int_of(study, "done"), 1);
    assert_brackets(study, normal_tail(1), 0.5);
}

static void runs_already_paid_for_are_cones_too(void **state) {
    rareprob_study *first = ran(bounded_study(sinc_problem(), 0.873, 1000), sinc_toy);
    int64_t count = 0;
    double *points = array_of(first, "points", &count);
    double *values = array_of(first, "values", &count);
    rareprob_study *study = bounded_study(sinc_problem(), 0.873, 1);
    assert_ok(rareprob_study_add_evaluations(study, count, points, values));
    assert_ok(rareprob_study_add_evaluations(study, 1, (double[]){11, 0}, (double[]){1e9}));
    assert_true(text_has(ran(study, sinc_toy), "warnings", "1 of the added evaluations"));
    assert_brackets(study, SINC_TRUTH, 1.2 * gap(first));
    free(points);
    free(values);
    rareprob_study_free(first);
}

MODEL(tripled, 3 * x[0])
MODEL(stepped, x[0] > 1)
MODEL(infinite_beyond_one, x[0] > 1 ? INFINITY : x[0])

static void a_contradicted_constant_proves_nothing(void **state) {
    const rareprob_model_fn models[] = {tripled, stepped, infinite_beyond_one};
    const char *const reasons[] = {"a slope of 3, above lipschitz_constant = 2", "a slope of", "infinite"};
    for (int i = 0; i < COUNT_OF(models); ++i) {
        rareprob_study *study = bounded_study(with_event(normal_inputs(1), ">", i == 2 ? 1.5 : 0.5), 2, 200);
        assert_true(isnan(real_of(study, "slope_seen")));
        assert_true(text_has(ran(study, models[i]), "warnings", reasons[i]));
        assert_true(real_of(study, "slope_seen") > 2);
        assert_true(text_is(study, "interval", "none") && text_is(study, "stop_reason", "stalled"));
        assert_near(gap(study), 1, 0);
        rareprob_study_free(study);
    }
}

MODEL(constant, 1)
MODEL(huge, 1e290 * x[0])
MODEL(tiny, 1e-290 * x[0])
MODEL(capped, fmin(x[0], 1))

static void assert_bounds(rareprob_problem *problem, rareprob_model_fn model, double slope, double truth,
                          double most_gap) {
    assert_brackets(ran(bounded_study(problem, slope, 150), model), truth, most_gap);
}

static void hard_cases_get_true_bounds(void **state) {
    assert_bounds(with_event(normal_inputs(1), "<", 5000), first_input, 1, 1, 1e-8);
    assert_bounds(with_event(normal_inputs(1), "<", 0), constant, 1, 0, 1e-50);
    assert_bounds(with_event(normal_inputs(2), ">", 0), constant, 0, 1, 1e-8);
    assert_bounds(with_event(normal_inputs(1), ">", 3e290), huge, 2e290, normal_tail(3), 1e-10);
    assert_bounds(with_event(normal_inputs(1), ">", 3e-290), tiny, 2e-290, normal_tail(3), 1e-10);
    assert_bounds(with_event(one_input("exponential(rate)", (double[]){1}, 1), ">", 40), first_input, 2,
                  exp(-40), 1e-25);
    assert_bounds(with_event(one_input("student(degrees)", (double[]){1}, 1), ">", 100), first_input, 1.2,
                  atan(0.01) / M_PI, 1e-6);
    assert_bounds(with_event(one_input("constant(value)", (double[]){2}, 1), ">=", 2), first_input, 1, 1,
                  1e-8);
    /* No cone covers a plateau at the threshold itself. */
    assert_bounds(with_event(normal_inputs(1), ">=", 1), capped, 1, normal_tail(1), 0.16);
    assert_bounds(with_event(normal_inputs(1), ">", 1), capped, 1, 0, 0.16);
    /* A value with a probability of its own. */
    const double table[] = {0, 0, 0.5, 1, 0.8, 1, 1, 2};
    assert_bounds(with_event(one_input("table(probability,value)", table, 8), ">=", 1), first_input, 2, 0.5,
                  1e-6);
    assert_bounds(with_event(one_input("table(probability,value)", table, 8), ">", 1), first_input, 2, 0.2,
                  1e-6);
}

static void too_many_inputs_are_named_at_once(void **state) {
    rareprob_study *study = bounded_study(with_event(normal_inputs(6), ">", 3), 3, 100);
    assert_true(text_has(study, "warnings", "With 6 inputs"));
    rareprob_study_free(study);
    rareprob_problem *problem = with_event(normal_inputs(21), ">", 3);
    assert_refused(rareprob_study_create(problem, "lipschitz", &study), RAREPROB_ERROR_UNSUPPORTED,
                   "21 inputs", "use auto");
    rareprob_problem_free(problem);
}

static void a_missing_or_bad_constant_is_refused(void **state) {
    rareprob_study *study = study_of(with_event(normal_inputs(3), ">", 1), "lipschitz", 100, 0);
    assert_out_of_order(rareprob_study_run(study, scaled_sum, NULL), "lipschitz_constant");
    assert_invalid(rareprob_study_set_real(study, "lipschitz_constant", -1), "lipschitz_constant", "-1");
    assert_invalid(rareprob_study_set_real(study, "lipschitz_constant", NAN), "lipschitz_constant");
    assert_invalid(rareprob_study_set_array(study, "lipschitz_constant", (double[]){1, 1}, 2), "2 numbers",
                   "3 inputs");
    assert_ok(rareprob_study_set_int(study, "lipschitz_constant", 2));
    assert_brackets(ran(study, scaled_sum), normal_tail(1), 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_input_gives_seven_decimals_in_35_calls),
        cmocka_unit_test(two_inputs_give_the_published_bound),
        cmocka_unit_test(the_forecast_is_about_the_calls_that_halve_the_gap),
        cmocka_unit_test(the_cells_tile_the_law_and_give_the_bounds),
        cmocka_unit_test(a_constant_for_each_input_spares_the_idle_ones),
        cmocka_unit_test(a_batch_costs_little),
        cmocka_unit_test(answers_count_when_the_budget_is_lowered_to_them),
        cmocka_unit_test(runs_already_paid_for_are_cones_too),
        cmocka_unit_test(a_contradicted_constant_proves_nothing),
        cmocka_unit_test(hard_cases_get_true_bounds),
        cmocka_unit_test(too_many_inputs_are_named_at_once),
        cmocka_unit_test(a_missing_or_bad_constant_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
