/* The options and results of the kriging methods, and how they start from runs at hand. */
#include <stdlib.h>

#include "studies.h"

static const char *const methods[] = {"kriging_posterior", "kriging_region", "kriging_defensive"};

MODEL(bent, x[0] + 0.3 * sin(2 * x[1]))
MODEL(spiked, x[0] + (x[1] > 3.5 && x[0] < -3 ? 30 : 0))
MODEL(bounded, sin(2 * x[0]) * cos(3 * x[1]))

static rareprob_study *plane_study(const char *method, double threshold, int64_t calls) {
    rareprob_study *study = study_of(with_event(normal_inputs(2), ">", threshold), method, calls, 4);
    assert_ok(rareprob_study_set_int(study, "surrogate_calls", 20000));
    return study;
}

static void assert_holds(const rareprob_study *study, double truth) {
    assert_between(truth, real_of(study, "lower"), real_of(study, "upper"));
    assert_between(real_of(study, "probability"), truth / 1.5, truth * 1.5);
}

enum { SIDE = 6, GRID = SIDE * SIDE };

static void add_grid(rareprob_study *study) {
    double x[GRID][2];
    double y[GRID];
    for (int i = 0; i < GRID; ++i) {
        const int row = i / SIDE;
        x[i][0] = 1.7 * row - 4;
        y[i] = x[i][0];
        x[i][1] = 1.6 * (i % SIDE) - 4;
    }
    assert_ok(rareprob_study_add_evaluations(study, GRID, x[0], y));
}

static void added_runs_are_part_of_the_design(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        rareprob_study *study = plane_study(methods[i], 3, i == 0 ? 10 : 60);
        add_grid(study);
        assert_ok(rareprob_study_set_int(study, "design_size", GRID + 4)); /* this makes the method anew */
        assert_ok(rareprob_study_set_real(study, "confidence", 0.9999));
        ran(study, first_input);
        assert_int_equal(int_of(study, "design_runs"), GRID + 4);
        assert_int_equal(int_of(study, "calls"), i == 0 ? 4 : 60);
        assert_true(text_is(study, "warnings", ""));
        assert_holds(study, normal_tail(3));

        add_grid(study);
        assert_int_equal(text_has(study, "warnings", "36 evaluations added after"), i > 0);
        assert_int_equal(int_of(study, "done"), i > 0);
        assert_int_equal(step(study, first_input, 1, 0), 0);
        assert_int_equal(int_of(study, "design_runs"), GRID + 4 + (i == 0 ? GRID : 0));
        assert_holds(study, normal_tail(3));
        rareprob_study_free(study);
    }
}

static void added_runs_alone_give_an_answer_that_is_kept(void **state) {
    rareprob_study *study = plane_study("kriging_posterior", 3, 0);
    assert_ok(rareprob_study_set_int(study, "design_size", GRID));
    add_grid(study);
    const double estimate = real_of(ran(study, first_input), "probability");
    assert_int_equal(int_of(study, "calls"), 0);
    assert_ok(rareprob_study_set_real(study, "confidence", 0.9999));
    assert_ok(rareprob_study_save(study, "added.saved"));
    rareprob_study_free(study);
    assert_ok(rareprob_study_load("added.saved", &study));
    assert_ok(rareprob_study_set_int(study, "batch", 2));
    assert_int_equal(int_of(study, "done"), 1);
    assert_near(real_of(study, "probability"), estimate, 0);
    assert_holds(study, normal_tail(3));
    rareprob_study_free(study);
}

static void too_many_added_runs_are_refused_whole(void **state) {
    enum { COUNT = 5001 };
    double *zeros = calloc(COUNT, 2 * sizeof *zeros);
    rareprob_study *study = plane_study("kriging_posterior", 3, 10);
    assert_refused(rareprob_study_add_evaluations(study, COUNT, zeros, zeros), RAREPROB_ERROR_LIMIT, "5001",
                   "5000", "Nothing was added");
    int64_t count = 0;
    assert_ok(rareprob_study_get_array(study, "values", 0, NULL, &count));
    assert_int_equal(count + int_of(study, "design_runs"), 0);
    rareprob_study_free(study);
    free(zeros);
}

static void bad_options_are_refused(void **state) {
    rareprob_study *study = plane_study("kriging_defensive", 3, 10);
    assert_refused(rareprob_study_set_array(study, "ranges", (double[]){1}, 1), RAREPROB_ERROR_ARGUMENT,
                   "ranges has 1", "(2)");
    assert_refused(rareprob_study_set_array(study, "ranges", (double[]){1, -2}, 2), RAREPROB_ERROR_ARGUMENT,
                   "-2", "input 2");
    assert_refused(rareprob_study_set_real(study, "epsilon", -0.1), RAREPROB_ERROR_ARGUMENT,
                   "epsilon is -0.1");
    assert_refused(rareprob_study_set_int(study, "design_size", 5001), RAREPROB_ERROR_ARGUMENT, "5001",
                   "5000");
    assert_refused(rareprob_study_set_text(study, "design", "adaptiv"), RAREPROB_ERROR_NAME, "adaptive");
    assert_refused(rareprob_study_set_real(study, "kappa", 2), RAREPROB_ERROR_NAME, "kriging_region");
    rareprob_study_free(study);
    rareprob_problem *wide = with_event(normal_inputs(1001), ">", 3);
    assert_refused(rareprob_study_create(wide, "kriging_region", &study), RAREPROB_ERROR_LIMIT, "1001",
                   "subset");
    rareprob_problem_free(wide);
}

static void a_space_filling_design_is_a_latin_hypercube_of_its_box(void **state) {
    enum { RUNS = 25 };
    rareprob_problem *problem = one_input("uniform(lower,upper)", (double[]){10, 20}, 2);
    assert_ok(rareprob_problem_add_input(problem, "u", "normal(mean,sd)", (double[]){0, 2}, 2));
    rareprob_study *study = study_of(with_event(problem, ">", 19), "kriging_posterior", RUNS, 1);
    assert_ok(rareprob_study_set_real(study, "design_reach", 7));
    double x[RUNS][2];
    int64_t ids[RUNS];
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, RUNS, x[0], ids, &count));
    assert_int_equal(count, RUNS);
    int slices[2][RUNS] = {{0}};
    for (int i = 0; i < RUNS; ++i) {
        assert_between(x[i][0], 10, 20);
        assert_between(x[i][1], -14, 14);
        assert_int_equal(++slices[0][(int)((x[i][0] - 10) / 10 * RUNS)], 1);
        assert_int_equal(++slices[1][(int)((x[i][1] + 14) / 28 * RUNS)], 1);
    }
    rareprob_study_free(study);
}

static void an_adaptive_design_adds_a_batch_at_a_time_near_the_threshold(void **state) {
    rareprob_study *study = plane_study("kriging_posterior", 3, 60);
    assert_ok(rareprob_study_set_text(study, "design", "adaptive"));
    assert_ok(rareprob_study_set_int(study, "batch", 5));
    const int64_t first = step(study, bent, 100, 0);
    while (!int_of(study, "done")) assert_int_equal(step(study, bent, 100, 0), 5);
    int64_t count = 0;
    double *values = array_of(study, "values", &count);
    int64_t near = 0;
    for (int64_t i = first; i < count; ++i) near += fabs(values[i] - 3) < 0.3; /* 6% of the box */
    assert_in_range(near, (count - first) / 3, count);
    free(values);
    rareprob_study_free(study);
}

static void the_posterior_draws_agree_with_its_summaries(void **state) {
    rareprob_study *study = ran(plane_study("kriging_posterior", 3, 30), bent);
    assert_true(text_is(study, "interval", "credible"));
    int64_t count = 0;
    double *draws = array_of(study, "posterior_draws", &count);
    assert_int_equal(count, 2000);
    const double mean = real_of(study, "probability");
    double bias = 0;
    double variance = 0;
    for (int64_t i = 0; i < count; ++i) {
        if (i > 0) assert_true(draws[i] >= draws[i - 1]);
        bias += (draws[i] - mean) / 2000;
        variance += pow(draws[i] - mean, 2) / 1999;
    }
    assert_near(bias, 0, 4 * sqrt(variance / 2000));
    assert_near(real_of(study, "posterior_variance"), variance, 0.01 * variance);
    assert_near(real_of(study, "cov"), sqrt(variance) / mean, 0.01);
    assert_ok(rareprob_study_set_real(study, "confidence", 0.9));
    assert_near(real_of(study, "upper_bound"), draws[1800], 0.02 * mean);
    assert_between(real_of(study, "lower"), draws[99] / 2, draws[99]);
    assert_between(real_of(study, "markov_bound"), mean / 0.1, 1.3 * mean / 0.1);
    /* Past what the paths can tell, Markov's inequality takes over. */
    assert_ok(rareprob_study_set_real(study, "confidence", 0.9999));
    assert_between(real_of(study, "upper_bound"), draws[1999], real_of(study, "markov_bound"));
    free(draws);
    rareprob_study_free(study);
}

static void the_regions_bound_is_made_of_its_reported_parts(void **state) {
    rareprob_study *study = plane_study("kriging_region", 3, 55);
    assert_ok(rareprob_study_set_int(study, "design_size", 15));
    assert_ok(rareprob_study_set_real(study, "surrogate_share", 0.2));
    assert_true(text_is(ran(study, bent), "interval", "mixed"));
    assert_near(real_of(study, "sample_level"), 0.96, 1e-12);
    assert_near(real_of(study, "surrogate_level"), 0.99, 1e-12);
    assert_int_equal(int_of(study, "design_runs"), 15);
    assert_int_equal(int_of(study, "region_draws"), 40);
    const double region = real_of(study, "region_probability");
    const double inside = region * real_of(study, "region_hits") / 40;
    const double missed = real_of(study, "missed_mass");
    assert_near(real_of(study, "probability"), inside, 1e-9 * inside);
    assert_between(missed, 1e-9 * region, normal_tail(3) * region);
    assert_between(real_of(study, "upper_bound"), inside + missed / 0.01, 1.1 * region + 3 * missed / 0.01);
    rareprob_study_free(study);
}

static void the_variance_against_epsilon_can_be_read(void **state) {
    rareprob_study *study = plane_study("kriging_defensive", 3, 60);
    assert_ok(rareprob_study_set_real(study, "epsilon", 0.01));
    assert_true(isnan(real_of(study, "epsilon_used")));
    assert_near(real_of(ran(study, first_input), "epsilon_used"), 0.01, 0);
    /* The surrogate is exact, so w is the indicator, Z = p, and the variance is p epsilon / (1 + epsilon) (1
     * - p). */
    const double p = real_of(study, "weight_mean");
    assert_near(p, normal_tail(3), 0.06 * p);
    int64_t count = 0;
    double *curve = array_of(study, "epsilon_curve", &count);
    assert_in_range(count, 30, 300);
    for (const double *row = curve + 3; row < curve + count; row += 3) {
        assert_true(row[0] > row[-3]);
        assert_near(row[1], p * (1 - p) / (1 + 1 / row[0]), 1e-3 * row[1]);
        assert_near(row[2], 1 + p / row[0], 1e-9 * row[2]);
    }
    free(curve);
    rareprob_study_free(study);
}

static void a_surrogate_that_fails_validation_gives_no_credible_interval(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        rareprob_study *study = plane_study(methods[i], 3, 100);
        assert_ok(rareprob_study_set_int(study, "design_size", 60));
        assert_ok(rareprob_study_add_evaluations(study, 1, (double[]){-4, 4}, (double[]){26}));
        ran(study, spiked);
        assert_int_equal(int_of(study, "validated"), 0);
        assert_true(real_of(study, "loo_largest") > real_of(study, "loo_limit"));
        assert_near(2 * 60 * normal_tail(real_of(study, "loo_limit")), 0.05, 1e-9);
        assert_true(int_of(study, "loo_outliers") > 0);
        assert_true(text_has(study, "warnings", "fails leave-one-out validation"));
        assert_true(text_is(study, "interval", i == 2 ? "asymptotic" : "none"));
        if (i < 2) assert_near(real_of(study, "upper") - real_of(study, "lower"), 1, 0);
        rareprob_study_free(study);
    }
}

static void a_target_that_validation_denies_does_not_burn_the_budget(void **state) {
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study = plane_study(methods[i], 3, 0);
        assert_ok(rareprob_study_set_text(study, "design", "adaptive"));
        assert_ok(rareprob_study_add_evaluations(study, 1, (double[]){-4, 4}, (double[]){26}));
        assert_true(text_is(ran(study, spiked), "stop_reason", "stalled"));
        assert_in_range(int_of(study, "calls"), 1, 500);
        assert_near(real_of(study, "probability"), normal_tail(3), 0.2 * normal_tail(3));
        rareprob_study_free(study);
    }
}

static void the_design_keeps_its_share_of_a_lowered_budget_and_ignores_repeats(void **state) {
    for (int i = 1; i < COUNT_OF(methods); ++i) {
        rareprob_study *study = plane_study(methods[i], 3, 600);
        for (int copy = 0; copy < 60; ++copy)
            assert_ok(rareprob_study_add_evaluations(study, 1, (double[]){1, 2}, (double[]){1}));
        step(study, first_input, 10, 0);
        assert_ok(rareprob_study_set_int(study, "max_calls", 89));
        assert_int_equal(int_of(ran(study, first_input), "design_runs"), 59 + (i == 1 ? 45 : 30));
        assert_near(real_of(study, "probability"), normal_tail(3), 0.4 * normal_tail(3));
        rareprob_study_free(study);
    }
}

static void draws_that_cannot_reach_the_target_end_early(void **state) {
    for (int i = 1; i < COUNT_OF(methods); ++i) {
        rareprob_study *study = ran(plane_study(methods[i], 500, 0), first_input);
        assert_true(text_is(study, "stop_reason", "stalled"));
        assert_in_range(int_of(study, "calls"), 2000, 5000);
        assert_true(text_has(study, "warnings", "set target_cov to 0"));
        rareprob_study_free(study);
    }
}

static void a_rough_surrogate_does_not_vouch_for_a_far_threshold(void **state) {
    rareprob_study *study = ran(plane_study("kriging_posterior", 3, 30), bounded);
    assert_int_equal(int_of(study, "validated"), 1);
    assert_true(text_is(study, "interval", "none"));
    assert_true(text_has(study, "warnings", "cannot vouch"));
    rareprob_study_free(study);
}

MODEL(bowl, x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3] + x[4] * x[4])

static void nor_does_one_with_few_runs_for_its_inputs(void **state) {
    rareprob_study *study =
        finished_study(with_event(normal_inputs(8), ">", 15), "kriging_posterior", 20, 1, bowl);
    assert_int_equal(int_of(study, "validated"), 1);
    assert_true(text_is(study, "interval", "none"));
    assert_true(text_has(study, "warnings", "fewer than 4 runs for each input"));
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(added_runs_are_part_of_the_design),
        cmocka_unit_test(added_runs_alone_give_an_answer_that_is_kept),
        cmocka_unit_test(too_many_added_runs_are_refused_whole),
        cmocka_unit_test(bad_options_are_refused),
        cmocka_unit_test(a_space_filling_design_is_a_latin_hypercube_of_its_box),
        cmocka_unit_test(an_adaptive_design_adds_a_batch_at_a_time_near_the_threshold),
        cmocka_unit_test(the_posterior_draws_agree_with_its_summaries),
        cmocka_unit_test(the_regions_bound_is_made_of_its_reported_parts),
        cmocka_unit_test(the_variance_against_epsilon_can_be_read),
        cmocka_unit_test(a_surrogate_that_fails_validation_gives_no_credible_interval),
        cmocka_unit_test(a_target_that_validation_denies_does_not_burn_the_budget),
        cmocka_unit_test(the_design_keeps_its_share_of_a_lowered_budget_and_ignores_repeats),
        cmocka_unit_test(draws_that_cannot_reach_the_target_end_early),
        cmocka_unit_test(a_rough_surrogate_does_not_vouch_for_a_far_threshold),
        cmocka_unit_test(nor_does_one_with_few_runs_for_its_inputs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
