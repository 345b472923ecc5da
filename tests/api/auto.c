/* What `auto` does with a budget, and what it tells of it. U is standard normal. */
#include <stdlib.h>

#include "studies.h"

enum { MANY_CALLS = 600000, MANY_INPUTS = 260 }; /* each too many for a surrogate */

static void assert_holds(const rareprob_study *study, double truth, double error) {
    assert_between(truth, real_of(study, "lower"), real_of(study, "upper"));
    assert_near(real_of(study, "probability"), truth, error * truth);
}

/* A right interval of this confidence misses for one seed in ten thousand. */
static rareprob_study *auto_study(rareprob_problem *problem, int64_t max_calls) {
    rareprob_study *study = study_of(problem, "auto", max_calls, 1);
    assert_ok(rareprob_study_set_real(study, "confidence", 0.9999));
    return study;
}

static rareprob_study *plane_study(int inputs, int64_t max_calls) {
    return auto_study(with_event(normal_inputs(inputs), ">", 3), max_calls);
}

static void go_on(rareprob_study *study, int64_t max_calls, rareprob_model_fn model) {
    assert_ok(rareprob_study_set_int(study, "max_calls", max_calls));
    assert_int_equal(int_of(ran(study, model), "calls"), max_calls);
}

static void assert_chooses(rareprob_problem *problem, int64_t max_calls, const char *method,
                           const char *words) {
    rareprob_study *study = finished_study(problem, "auto", max_calls, 0, first_input);
    assert_true(text_is(study, "chosen_method", method));
    assert_true(text_has(study, "report", words));
    rareprob_study_free(study);
}

static void it_picks_a_way_and_says_why(void **state) {
    assert_chooses(with_event(normal_inputs(2), ">", 4), 80, "checked_kriging", "It learnt a kriging");
    assert_chooses(with_quantile(normal_inputs(2), "<=", 0.9999), 80, "checked_kriging",
                   "It learnt a kriging");
    assert_chooses(with_event(normal_inputs(2), ">", 4), MANY_CALLS, "importance_sampling", "So many calls");
    assert_chooses(with_event(normal_inputs(MANY_INPUTS), ">", 2), 1000, "subset", "inputs are too many");
    assert_chooses(with_event(normal_inputs(30), ">", 1), 30, "subset", "calls are too few");
    assert_chooses(with_event(normal_inputs(1), "<", 3), 200, "subset", "too common");
    assert_chooses(with_expectation(normal_inputs(2)), 200, "kriging_defensive", "kriging_defensive");
    assert_chooses(with_expectation(normal_inputs(2)), 40, "monte_carlo", "monte_carlo");
    assert_chooses(with_expectation(normal_inputs(2)), 30000, "monte_carlo", "monte_carlo");
}

MODEL(load_less_strength, 0.8 * x[2] - 0.6 * x[0])
MODEL(mostly_the_first, 0.97 * x[0] - 0.243 * x[1])
MODEL(size_of_second, fabs(x[1]))

static void it_names_the_inputs_that_drive_the_event(void **state) {
    const int64_t budgets[] = {120, MANY_CALLS};
    for (int i = 0; i < COUNT_OF(budgets); ++i) {
        rareprob_study *study =
            ran(auto_study(with_event(normal_inputs(3), ">", 4), budgets[i]), load_less_strength);
        int64_t count = 0;
        double *shares = array_of(study, "input_shares", &count);
        assert_int_equal(count, 3);
        /* The squares of the direction cosines, but for the narrowing of each input's law. */
        assert_near(shares[0], 0.36, 0.04);
        assert_near(shares[1], 0, 0.01);
        assert_near(shares[2], 0.64, 0.04);
        assert_true(text_has(study, "report", "driven by    u3 high (6") &&
                    text_has(study, "report", "u1 low (3"));
        free(shares);
        rareprob_study_free(study);
    }
    rareprob_study *study = ran(auto_study(with_event(normal_inputs(2), ">", 4), 120), size_of_second);
    assert_true(text_has(study, "report", "u2 high or low ("));
    rareprob_study_free(study);
    for (int seed = 1; seed <= 8; ++seed) {
        study = finished_study(with_event(normal_inputs(2), ">", 4), "auto", 60, seed, mostly_the_first);
        assert_true(text_has(study, "report", "u2 low ("));
        rareprob_study_free(study);
    }
}

static void its_event_points_are_runs_in_the_event(void **state) {
    const int64_t budgets[] = {200, MANY_CALLS};
    for (int i = 0; i < COUNT_OF(budgets); ++i) {
        rareprob_study *study = ran(plane_study(1, budgets[i]), first_input);
        int64_t count = 0;
        double *points = array_of(study, "event_points", &count);
        assert_true(count >= 10);
        double sum = 0;
        for (int64_t row = 0; row < count; ++row) {
            assert_true(points[row] > 3);
            sum += points[row];
        }
        /* Given U > 3, its mean is 3.283 and its sd 0.266. */
        assert_near(sum / (double)count, 3.283, 5 * 0.266 / sqrt((double)count));
        free(points);
        rareprob_study_free(study);
    }
}

static void it_stops_at_the_target_and_goes_on_to_a_finer_one(void **state) {
    rareprob_study *study = ran(plane_study(3, 0), scaled_sum);
    assert_true(text_is(study, "stop_reason", "target"));
    assert_in_range(int_of(study, "calls"), 30, 300);
    assert_ok(rareprob_study_set_real(study, "target_cov", 0.015));
    assert_true(text_is(ran(study, scaled_sum), "stop_reason", "target"));
    assert_between(real_of(study, "cov"), 0.005, 0.015);
    assert_in_range(int_of(study, "calls"), 300, 3000);
    assert_holds(study, normal_tail(3), 0.02);
    rareprob_study_free(study);
}

static void a_larger_budget_narrows_the_interval(void **state) {
    rareprob_study *study = plane_study(2, 0);
    const int64_t budgets[] = {40, 55, 200, 1500, 2L * MANY_CALLS};
    double cov = INFINITY;
    for (int i = 0; i < COUNT_OF(budgets); ++i) {
        go_on(study, budgets[i], scaled_sum);
        assert_holds(study, normal_tail(3), 0.05);
        assert_true(real_of(study, "cov") < cov);
        cov = real_of(study, "cov");
    }
    rareprob_study_free(study);
}

static void a_budget_raised_in_small_steps_pays_and_loses_nothing(void **state) {
    rareprob_study *study = ran(plane_study(4, 50), scaled_sum);
    const double first_cov = real_of(study, "cov");
    double cov = first_cov;
    for (int64_t budget = 60; budget <= 400; budget += 10) {
        go_on(study, budget, scaled_sum);
        assert_holds(study, normal_tail(3), 0.1);
        assert_between(real_of(study, "cov"), 0, 1.2 * cov);
        cov = real_of(study, "cov");
    }
    assert_between(cov, 0, first_cov / 3);
    rareprob_study_free(study);
}

static void a_budget_too_small_for_a_surrogate_does_not_rule_one_out(void **state) {
    rareprob_study *study = ran(plane_study(12, 15), scaled_sum);
    assert_true(text_is(study, "chosen_method", "subset"));
    go_on(study, 200, scaled_sum);
    assert_true(text_is(study, "chosen_method", "checked_kriging"));
    assert_holds(study, normal_tail(3), 0.05);
    rareprob_study_free(study);
}

static void without_a_check_there_is_no_interval(void **state) {
    rareprob_study *study = plane_study(2, 200);
    while (int_of(study, "calls") < 30) step(study, scaled_sum, 1, 0);
    assert_ok(rareprob_study_set_int(study, "max_calls", 30));
    assert_true(text_is(study, "stop_reason", "budget") && text_is(study, "interval", "none"));
    assert_true(text_has(study, "warnings", "before the surrogate was checked"));
    go_on(study, 120, scaled_sum);
    assert_holds(study, normal_tail(3), 0.05);
    rareprob_study_free(study);
}

static void add_draws(rareprob_study *study, int64_t count, int64_t seed) {
    const int inputs = (int)int_of(study, "point_size");
    rareprob_study *earlier =
        finished_study(with_expectation(normal_inputs(inputs)), "monte_carlo", count, seed, scaled_sum);
    int64_t size = 0;
    double *x = array_of(earlier, "points", &size);
    double *y = array_of(earlier, "values", &size);
    assert_ok(rareprob_study_add_evaluations(study, count, x, y));
    free(x);
    free(y);
    rareprob_study_free(earlier);
}

/* Without them, 30 calls are too few to learn 40 inputs. */
static void it_starts_from_added_evaluations(void **state) {
    const int64_t counts[] = {70, 6000};
    for (int i = 0; i < COUNT_OF(counts); ++i) {
        rareprob_study *study = plane_study(40, 30);
        add_draws(study, counts[i], 5);
        assert_int_equal(int_of(ran(study, scaled_sum), "calls"), 30);
        assert_true(text_is(study, "chosen_method", "checked_kriging"));
        assert_in_range(int_of(study, "design_runs"), 70, 300);
        assert_holds(study, normal_tail(3), 0.1);
        rareprob_study_free(study);
    }
}

static void added_evaluations_may_all_be_failures(void **state) {
    enum { FAILURES = 40 };
    double x[2 * FAILURES];
    double y[FAILURES];
    uint64_t generator = 1;
    host_generator(COUNT_OF(x), x, &generator);
    for (int i = 0; i < COUNT_OF(x); ++i) x[i] += 2.2;
    scaled_sum(FAILURES, 2, x, y, NULL);
    rareprob_study *study = plane_study(2, 100);
    assert_ok(rareprob_study_add_evaluations(study, FAILURES, x, y));
    assert_true(text_is(ran(study, scaled_sum), "chosen_method", "checked_kriging"));
    assert_holds(study, normal_tail(3), 0.05);
    rareprob_study_free(study);
}

MODEL(loss_past_deductible, fmax(x[0] - 1, 0))

static void ties_far_from_a_quantile_do_not_rule_out_a_surrogate(void **state) {
    rareprob_study *study =
        ran(auto_study(with_quantile(normal_inputs(2), ">", normal_tail(4)), 4000), loss_past_deductible);
    assert_true(text_is(study, "chosen_method", "checked_kriging"));
    assert_near(real_of(study, "quantile"), 3, 0.01);
    rareprob_study_free(study);
}

static void evaluations_added_late_count_in_the_next_round(void **state) {
    rareprob_study *study = ran(plane_study(2, 60), scaled_sum);
    add_draws(study, 10, 5);
    assert_true(text_has(study, "warnings", "last 10 added"));
    go_on(study, 160, scaled_sum);
    assert_false(text_has(study, "warnings", "added"));
    rareprob_study_free(study);
}

static void a_large_batch_is_filled_and_the_design_stays_small(void **state) {
    enum { BATCH = 500, ROUNDS = 6 };
    rareprob_study *study = plane_study(3, (int64_t)BATCH * ROUNDS);
    assert_ok(rareprob_study_set_int(study, "batch", BATCH));
    for (int round = 0; round < ROUNDS; ++round) assert_int_equal(step(study, scaled_sum, BATCH, 0), BATCH);
    assert_in_range(int_of(study, "design_runs"), 20, 400);
    assert_holds(study, normal_tail(3), 0.02);
    rareprob_study_free(study);
}

/* A yes or no gives a surrogate and splitting nothing to follow. */
MODEL(yes_or_no, x[0] + x[1] > 5 ? 1 : 0)

static void every_stage_of_sampling_survives_a_save(void **state) {
    rareprob_study *studies[2];
    for (int saves = 0; saves < 2; ++saves) {
        rareprob_study *study = auto_study(with_event(normal_inputs(MANY_INPUTS), ">", 0.5), 6000);
        assert_ok(rareprob_study_set_int(study, "batch", 25));
        assert_ok(rareprob_study_set_int(study, "max_kept_points", 0));
        while (!int_of(study, "done")) {
            step(study, yes_or_no, 400, 0);
            if (!saves) continue;
            assert_ok(rareprob_study_save(study, "auto.saved"));
            rareprob_study_free(study);
            assert_ok(rareprob_study_load("auto.saved", &study));
        }
        studies[saves] = study;
    }
    assert_true(text_is(studies[0], "chosen_method", "importance_sampling"));
    assert_int_equal(fingerprint(studies[0]), fingerprint(studies[1]));
    rareprob_study_free(studies[0]);
    rareprob_study_free(studies[1]);
}

MODEL(damage_class, fmin(fmax(floor(x[0]), 0), 2))

/* The surrogate ripples above the plateau in about one seed of ten. */
static void a_quantile_at_the_highest_value_is_found_with_every_seed(void **state) {
    for (int seed = 0; seed < 40; ++seed) {
        rareprob_study *study =
            finished_study(with_quantile(normal_inputs(1), ">", 0.005), "auto", 150, seed, damage_class);
        assert_near(real_of(study, "quantile"), 2, 0);
        assert_between(2, real_of(study, "quantile_lower"), real_of(study, "quantile_upper"));
        assert_false(text_has(study, "warnings", "no estimate"));
        rareprob_study_free(study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_quantile_at_the_highest_value_is_found_with_every_seed),
        cmocka_unit_test(it_picks_a_way_and_says_why),
        cmocka_unit_test(it_names_the_inputs_that_drive_the_event),
        cmocka_unit_test(its_event_points_are_runs_in_the_event),
        cmocka_unit_test(it_stops_at_the_target_and_goes_on_to_a_finer_one),
        cmocka_unit_test(a_larger_budget_narrows_the_interval),
        cmocka_unit_test(a_budget_raised_in_small_steps_pays_and_loses_nothing),
        cmocka_unit_test(a_budget_too_small_for_a_surrogate_does_not_rule_one_out),
        cmocka_unit_test(without_a_check_there_is_no_interval),
        cmocka_unit_test(it_starts_from_added_evaluations),
        cmocka_unit_test(added_evaluations_may_all_be_failures),
        cmocka_unit_test(ties_far_from_a_quantile_do_not_rule_out_a_surrogate),
        cmocka_unit_test(evaluations_added_late_count_in_the_next_round),
        cmocka_unit_test(a_large_batch_is_filled_and_the_design_stays_small),
        cmocka_unit_test(every_stage_of_sampling_survives_a_save),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
