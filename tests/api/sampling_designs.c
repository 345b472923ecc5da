/* The designs of monte_carlo: where their points lie, what they refuse, and how they may be driven. */
#include <stdlib.h>

#include "designs.h"
#include "margins.h"
#include "refusals.h"

static const char *const goals[] = {"event", "quantile", "expectation"};

static rareprob_study *uniform_study(int inputs, int design, int64_t max_calls) {
    return designed(with_expectation(uniform_inputs(inputs)), design, max_calls, 1);
}

/* Runs and frees the study, which must take `calls`. The caller frees the points. */
static double *points_of(rareprob_study *study, int64_t calls) {
    int64_t count = 0;
    assert_ok(rareprob_study_set_int(study, "max_kept_points", calls));
    double *points = array_of(ran(study, first_input), "points", &count);
    assert_int_equal(int_of(study, "calls"), calls);
    assert_int_equal(count, calls * int_of(study, "point_size"));
    rareprob_study_free(study);
    return points;
}

static void assert_holds_mean(const rareprob_study *study, double truth) {
    assert_between(truth, real_of(study, "mean_lower"), real_of(study, "mean_upper"));
}

/* ---- Where the points lie */

static void antithetic_points_mirror_each_other(void **state) {
    double *x = points_of(uniform_study(3, ANTITHETIC, 101), 100);
    for (int i = 0; i < 300; ++i) {
        if (i % 6 < 3) assert_near(x[i] + x[i + 3], 1, 1e-14);
    }
    free(x);
}

/* Each box of a grid on two inputs holds as many of the points. */
static void assert_even(const double *x, int count, int point_size, const int inputs[2], const int cuts[2]) {
    int *held = test_calloc((size_t)cuts[0] * (size_t)cuts[1], sizeof *held);
    for (int i = 0; i < count; ++i, x += point_size)
        ++held[(int)(x[inputs[0]] * cuts[0]) * cuts[1] + (int)(x[inputs[1]] * cuts[1])];
    for (int box = 0; box < cuts[0] * cuts[1]; ++box) assert_int_equal(held[box] * cuts[0] * cuts[1], count);
    test_free(held);
}

static void each_round_visits_each_stratum(void **state) {
    rareprob_study *study = uniform_study(3, PROPORTIONAL, 100);
    assert_ok(rareprob_study_set_array(study, "strata", (double[]){3, 1, 5}, 3));
    double *x = points_of(study, 90);
    for (ptrdiff_t round = 0; round < 6; ++round)
        assert_even(x + round * 15 * 3, 15, 3, (int[]){0, 2}, (int[]){3, 5});
    free(x);

    study = uniform_study(2, PROPORTIONAL, 160);
    assert_ok(rareprob_study_set_int(study, "strata", 4));
    assert_true(text_has(ran(study, first_input), "report", "10 rounds of 16 strata"));
    rareprob_study_free(study);
}

MODEL(flat_below_three_quarters, fmax(x[0], 0.75))

static void optimal_allocation_moves_draws_but_leaves_no_stratum(void **state) {
    rareprob_study *study = uniform_study(1, OPTIMAL, 1600);
    assert_ok(rareprob_study_set_int(study, "strata", 4));
    int64_t count = 0;
    double *x = array_of(ran(study, flat_below_three_quarters), "points", &count);
    int held[4] = {0};
    for (int64_t i = count - 16; i < count; ++i) ++held[(int)(4 * x[i])];
    assert_memory_equal(held, ((int[]){1, 1, 1, 13}), sizeof held);
    assert_holds_mean(study, 0.78125);
    free(x);
    rareprob_study_free(study);
}

/* Past 3,667 inputs, Sobol's table has ended. */
static void hypercubes_and_nets_are_even_in_every_input(void **state) {
    const int sizes[][3] = {{LATIN, 3, 640}, {SOBOL, 3, 4096}, {LATIN, 1000, 256}, {SOBOL, 3700, 256}};
    for (int i = 0; i < COUNT_OF(sizes); ++i) {
        const int inputs = sizes[i][1];
        const int calls = sizes[i][2];
        double *x = points_of(uniform_study(inputs, sizes[i][0], calls), calls);
        for (int input = 0; input < inputs; ++input)
            assert_even(x, calls, inputs, (int[]){input, 0}, (int[]){calls / 32, 1});
        free(x);
    }
}

static void sobol_is_even_in_every_box_of_its_first_two_inputs(void **state) {
    double *x = points_of(uniform_study(2, SOBOL, 8192), 8192);
    for (int cuts = 1; cuts <= 256; cuts *= 2)
        assert_even(x, 8192, 2, (int[]){0, 1}, (int[]){cuts, 256 / cuts});
    free(x);
}

static void a_raised_budget_refines_hypercubes_and_nets(void **state) {
    for (int design = LATIN; design <= SOBOL; ++design) {
        rareprob_study *study = ran(uniform_study(2, design, 256), first_input);
        assert_ok(rareprob_study_set_int(study, "max_calls", 4096));
        double *x = points_of(study, 4096);
        assert_even(x, 4096, 2, (int[]){1, 0}, (int[]){128, 1});
        free(x);
    }
}

/* The model is a sum, so a hypercube or a net leaves little error, and a pair none. */
static void a_thousand_inputs_are_laid_out(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        rareprob_study *study = uniform_study(1000, design, 512);
        assert_ok(rareprob_study_set_real(study, "confidence", 0.9999));
        assert_holds_mean(ran(study, scaled_sum), sqrt(1000) / 2);
        const double plain_cov = sqrt(1 / (12.0 * 512)) / (sqrt(1000) / 2);
        const int is_stratified = design == PROPORTIONAL || design == OPTIMAL;
        assert_between(real_of(study, "cov"), 0, (is_stratified ? 1.5 : 0.15) * plain_cov);
        rareprob_study_free(study);
    }
}

MODEL(product_of_first_and_last, x[0] * x[2] + x[1])

static void a_copula_constants_and_levels_are_kept(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        rareprob_problem *problem = normal_inputs(1);
        assert_ok(rareprob_problem_add_input(problem, "fixed", "constant(value)", (double[]){2}, 1));
        assert_ok(rareprob_problem_add_input(problem, "last", "normal(mean,sd)", (double[]){0, 1}, 2));
        assert_ok(rareprob_problem_set_correlation(problem, (double[]){1, 0, 0.6, 0, 1, 0, 0.6, 0, 1}, 3));
        assert_ok(rareprob_problem_set_levels(problem, (double[]){1, 10}, 2));
        rareprob_study *study = designed(with_expectation(problem), design, 0, 1);
        assert_ok(rareprob_study_set_real(study, "max_cost", 40000));
        assert_ok(rareprob_study_set_real(study, "target_cov", 0));
        assert_ok(rareprob_study_set_real(study, "confidence", 0.9999));
        assert_holds_mean(ran(study, product_of_first_and_last), 2.6);
        assert_between(real_of(study, "cost"), 38000, 40000);
        rareprob_study_free(study);
    }
}

/* ---- What they say */

static void no_hit_gives_the_bound_of_independent_draws_or_pairs(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        rareprob_study *study =
            ran(designed(with_event(normal_inputs(2), ">", 7), design, 1024, 1), first_input);
        assert_near(real_of(study, "probability"), 0, 0);
        assert_near(real_of(study, "upper_bound"),
                    1 - pow(0.05, (design == ANTITHETIC ? 2 : 1) / (double)int_of(study, "calls")), 1e-9);
        assert_true(text_has(study, "warnings", "not known to be 0"));
        rareprob_study_free(study);
    }
}

static void a_quantile_past_the_sample_is_only_bounded(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        rareprob_study *study = designed(with_quantile(normal_inputs(1), ">", 1e-6), design, 1000, 1);
        assert_true(isnan(real_of(ran(study, first_input), "quantile")));
        assert_between(real_of(study, "quantile_lower"), 2, 4.75);
        assert_near(real_of(study, "quantile_upper"), INFINITY, 0);
        assert_true(text_has(study, "warnings", "max_calls"));
        rareprob_study_free(study);
    }
}

MODEL(constant, 3)
MODEL(sometimes_infinite, x[0] > 0.9 ? INFINITY : x[0])

static void a_mean_with_no_finite_spread_has_no_interval(void **state) {
    for (int i = 0; i < 2 * DESIGNS; ++i) {
        rareprob_study *study = ran(uniform_study(1, i / 2, 600), i % 2 ? sometimes_infinite : constant);
        assert_near(real_of(study, "mean"), i % 2 ? INFINITY : 3, 0);
        assert_true(text_is(study, "interval", "none") && !text_is(study, "warnings", ""));
        rareprob_study_free(study);
    }
}

static void inputs_may_all_be_constants(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        rareprob_problem *problem = with_expectation(one_input("constant(value)", (double[]){2}, 1));
        rareprob_study *study = ran(designed(problem, design, 600, 1), first_input);
        assert_near(real_of(study, "mean"), 2, 0);
        rareprob_study_free(study);
    }
}

MODEL(huge, 0x1p1000 * x[0])
MODEL(tiny, 0x1p-900 * x[0])

static void a_mean_keeps_its_digits_at_any_scale(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        rareprob_study *plain = ran(uniform_study(1, design, 600), first_input);
        const double reach = real_of(plain, "mean_upper") - 0.5;
        for (int is_huge = 0; is_huge < 2; ++is_huge) {
            rareprob_study *study = ran(uniform_study(1, design, 600), is_huge ? huge : tiny);
            /* Where squares overflow or vanish, the allocation stays even. */
            assert_near(ldexp(real_of(study, "mean_upper"), is_huge ? -1000 : 900) - 0.5, reach,
                        design == OPTIMAL ? reach / 2 : 1e-12);
            rareprob_study_free(study);
        }
        rareprob_study_free(plain);
    }
}

static void a_heavy_tail_is_warned_of(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        rareprob_problem *pareto = one_input("generalised_pareto(scale,shape)", (double[]){1, 0.8}, 2);
        rareprob_study *study = ran(designed(with_expectation(pareto), design, 2000, 1), first_input);
        assert_true(text_has(study, "warnings", "A few draws carry most of the variance"));
        rareprob_study_free(study);
    }
}

static void too_few_calls_are_warned_of(void **state) {
    rareprob_study *study = ran(uniform_study(1, ANTITHETIC, 1), first_input);
    assert_int_equal(int_of(study, "calls"), 0);
    assert_true(isnan(real_of(study, "mean")) && text_has(study, "warnings", "at least 2 calls"));
    assert_ok(rareprob_study_set_int(study, "max_calls", 8));
    assert_true(text_has(ran(study, first_input), "warnings", "4 antithetic pairs"));
    rareprob_study_free(study);
}

/* ---- output_bounds */

static void output_bounds_give_hoeffdings_bound_for_few_draws(void **state) {
    rareprob_study *study = with_output_bounds(uniform_study(1, INDEPENDENT, 20), 3, 5);
    assert_true(real_of(study, "mean_lower") == 3 && real_of(study, "mean_upper") == 5);
    assert_near(real_of(ran(study, constant), "mean_lower"), 3, 0);
    assert_near(real_of(study, "mean_upper"), 3 + 2 * (1 - pow(0.9 * 0.025, 1 / 20.0)), 1e-12);
    assert_true(text_is(study, "interval", "exact") && text_is(study, "warnings", ""));
    rareprob_study_free(study);
}

static void output_bounds_give_bernsteins_bound_for_a_small_variance(void **state) {
    rareprob_study *study = with_output_bounds(uniform_study(1, INDEPENDENT, 10000), -10, 10);
    const double variance = real_of(ran(study, first_input), "variance");
    const double level = log(2 / (0.1 * 0.025));
    const double reach = sqrt(2 * variance * level / 10000) + 20 * 7 * level / (3 * 9999);
    assert_near(real_of(study, "mean_upper"), real_of(study, "mean") + reach, 1e-12);
    assert_near(real_of(study, "mean_lower"), real_of(study, "mean") - reach, 1e-12);
    rareprob_study_free(study);
}

static void broken_output_bounds_are_reported_and_not_used(void **state) {
    const int designs[] = {INDEPENDENT, ANTITHETIC, PROPORTIONAL};
    for (int i = 0; i < COUNT_OF(designs); ++i) {
        rareprob_study *study = with_output_bounds(uniform_study(1, designs[i], 500), 0, 0.9);
        assert_ok(rareprob_study_save(ran(study, first_input), "broken.saved"));
        rareprob_study_free(study);
        assert_ok(rareprob_study_load("broken.saved", &study));
        assert_true(text_has(study, "warnings", "broke output_bounds [0, 0.9]"));
        assert_true(text_is(study, "interval", "asymptotic"));
        rareprob_study_free(study);
    }
}

/* ---- Bad input */

static void bad_values_of_options_are_refused(void **state) {
    rareprob_study *study = uniform_study(3, PROPORTIONAL, 1000);
    assert_offers(rareprob_study_set_text(study, "sampling", "sobel"), "sobel", "sobol");
    assert_offers(rareprob_study_set_text(study, "allocation", "optimum"), "optimum", "optimal");
    const double bad_cuts[] = {0, -2, 2.5, 1e7, INFINITY, NAN};
    for (int i = 0; i < COUNT_OF(bad_cuts); ++i)
        assert_invalid(rareprob_study_set_array(study, "strata", &bad_cuts[i], 1), "strata");
    assert_invalid(rareprob_study_set_array(study, "strata", (double[]){2, 2}, 2), "2 numbers", "3 inputs");
    assert_past_limit(rareprob_study_set_int(study, "strata", 101), "101", "1000000 boxes");
    const double bad_bounds[][2] = {{1, 1}, {2, 1}, {0, INFINITY}, {NAN, 1}};
    for (int i = 0; i < COUNT_OF(bad_bounds); ++i)
        assert_invalid(rareprob_study_set_array(study, "output_bounds", bad_bounds[i], 2), "output_bounds");
    assert_invalid(rareprob_study_set_array(study, "output_bounds", (double[]){1}, 1), "output_bounds");

    rareprob_study *untouched = ran(uniform_study(3, PROPORTIONAL, 1000), scaled_sum);
    assert_int_equal(fingerprint(ran(study, scaled_sum)), fingerprint(untouched));
    assert_out_of_order(rareprob_study_set_text(study, "sampling", "sobol"), "sampling");
    rareprob_study_free(study);
    rareprob_study_free(untouched);
}

static void options_that_do_not_fit_are_refused_at_the_first_draw_and_can_be_mended(void **state) {
    const int designs[] = {INDEPENDENT, SOBOL};
    for (int i = 0; i < COUNT_OF(designs); ++i) {
        rareprob_study *study = uniform_study(2, designs[i], 100);
        assert_ok(rareprob_study_set_text(study, "allocation", "optimal"));
        assert_out_of_order(rareprob_study_run(study, first_input, NULL), "allocation is set", "stratified");
        assert_ok(rareprob_study_set_int(study, "strata", 10));
        assert_out_of_order(rareprob_study_run(study, first_input, NULL), "strata is set", "stratified");
        with_design(study, OPTIMAL);
        assert_invalid(rareprob_study_run(study, first_input, NULL), "100 boxes", "400 calls",
                       "fewer strata");
        assert_ok(rareprob_study_set_int(study, "strata", 2));
        assert_int_equal(int_of(ran(study, first_input), "calls"), 96);
        rareprob_study_free(study);
    }
}

#define assert_unsupported(call, ...) assert_refused(call, RAREPROB_ERROR_UNSUPPORTED, __VA_ARGS__)

static void output_bounds_are_refused_where_they_would_not_hold(void **state) {
    for (int design = OPTIMAL; design <= SOBOL; ++design) {
        rareprob_study *study = uniform_study(1, design, 100);
        assert_unsupported(rareprob_study_set_array(study, "output_bounds", (double[]){0, 1}, 2),
                           "independent terms", "leave it out");
        rareprob_study_free(study);
    }
    rareprob_study *study = with_output_bounds(uniform_study(1, INDEPENDENT, 100), 0, 1);
    assert_unsupported(rareprob_study_set_text(study, "sampling", "sobol"), "output_bounds", "'sobol'");
    rareprob_study_free(study);
    study = designed(with_event(normal_inputs(1), ">", 1), INDEPENDENT, 100, 1);
    assert_unsupported(rareprob_study_set_array(study, "output_bounds", (double[]){0, 1}, 2), "'event'");
    rareprob_study_free(study);
}

static void chains_and_samplers_take_no_design(void **state) {
    const char *const kinds[] = {"chain", "sampler"};
    for (int i = 0; i < COUNT_OF(kinds); ++i) {
        rareprob_study *study = margin_study((Case){"monte_carlo", "event", kinds[i], 0, NULL}, 100);
        assert_unsupported(rareprob_study_set_text(study, "sampling", "sobol"), kinds[i], "'independent'");
        rareprob_study_free(study);
    }
}

/* ---- The contract, with a budget that is raised in the middle of the design */

typedef enum { PLAINLY, BACKWARDS, SAVED, THREADED, WAYS } Way;

static rareprob_study *reopened(rareprob_study *study, uint64_t *generator) {
    assert_ok(rareprob_study_save(study, "design.saved"));
    rareprob_study_free(study);
    assert_ok(rareprob_study_load("design.saved", &study));
    if (generator) assert_ok(rareprob_study_set_rng(study, host_generator, generator));
    return study;
}

static rareprob_study *driven(rareprob_study *study, Way way, uint64_t *generator) {
    if (way == BACKWARDS) drive(study, margin, 7, 1);
    while (way == SAVED && !int_of(study, "done")) {
        step(study, margin, 397, 0);
        fingerprint(study); /* reading sorts a quantile's draws */
        study = reopened(study, generator);
    }
    return ran(study, margin);
}

static uint64_t result_of(int design, const char *goal, Way way, uint64_t *generator) {
    rareprob_study *study =
        with_design(margin_study((Case){"monte_carlo", goal, "ordinary", 0, NULL}, 1100), design);
    if (generator) assert_ok(rareprob_study_set_rng(study, host_generator, generator));
    assert_ok(rareprob_study_set_int(study, "batch", 50));
    assert_ok(rareprob_study_set_int(study, "threads", way == THREADED ? 3 : 1));
    assert_ok(rareprob_study_set_int(study, "model_threads", way == THREADED ? 2 : 1));
    study = driven(study, way, generator);
    assert_ok(rareprob_study_set_int(study, "max_calls", 2500));
    study = driven(study, way, generator);
    assert_in_range(int_of(study, "calls"), 2500 * 31 / 32, 2500);
    const uint64_t result = fingerprint(study);
    rareprob_study_free(study);
    return result;
}

static void the_bits_are_the_same_however_a_design_is_driven(void **state) {
    for (int i = 0; i < DESIGNS * COUNT_OF(goals); ++i) {
        const uint64_t expected = result_of(i / 3, goals[i % 3], PLAINLY, NULL);
        for (Way way = BACKWARDS; way < WAYS; ++way)
            assert_int_equal(result_of(i / 3, goals[i % 3], way, NULL), expected);
    }
}

static void the_hosts_generator_decides_the_design(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        const uint64_t expected = result_of(design, "expectation", PLAINLY, &(uint64_t){5});
        assert_int_equal(result_of(design, "expectation", SAVED, &(uint64_t){5}), expected);
        assert_int_equal(result_of(design, "expectation", THREADED, &(uint64_t){5}), expected);
        assert_int_not_equal(result_of(design, "expectation", PLAINLY, &(uint64_t){6}), expected);
    }
}

static void a_lowered_budget_ends_with_the_last_whole_block(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        rareprob_study *study = uniform_study(2, design, 4096);
        while (int_of(study, "calls") < 1001) step(study, first_input, 1001 - int_of(study, "calls"), 0);
        assert_ok(rareprob_study_set_int(study, "max_calls", 1001));
        assert_int_equal(int_of(study, "done"), 1);
        assert_near(real_of(study, "mean"), 0.5, 0.01);
        assert_ok(rareprob_study_set_int(study, "max_calls", 4096));
        assert_near(real_of(ran(study, first_input), "mean"), 0.5, 0.005);
        assert_in_range(int_of(study, "calls"), 3968, 4096);
        rareprob_study_free(study);
    }
}

static int32_t failing_once(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    first_input(count, point_size, x, y, NULL);
    for (int64_t i = 0; i < count; ++i) {
        if (++*(int64_t *)user == 300) y[i] = NAN;
    }
    return 0;
}

static void a_failed_call_is_tried_again_in_its_place(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        rareprob_study *study = uniform_study(2, design, 1024);
        int64_t calls = 0;
        assert_refused(rareprob_study_run(study, failing_once, &calls), RAREPROB_ERROR_FAILED_CALL, "NaN");
        assert_ok(rareprob_study_run(study, failing_once, &calls));
        assert_int_equal(calls, int_of(study, "calls") + 1);
        rareprob_study *sound = ran(uniform_study(2, design, 1024), first_input);
        assert_near(real_of(study, "mean_upper"), real_of(sound, "mean_upper"), 0);
        rareprob_study_free(study);
        rareprob_study_free(sound);
    }
}

MODEL(failing_below_a_tenth, x[0] < 0.1 ? NAN : x[0])

static void failed_calls_count_on_the_side_asked_for(void **state) {
    for (int i = 0; i < 4 * DESIGNS; ++i) {
        const int is_safe = i % 2;
        const int is_quantile = i / 2 % 2;
        rareprob_problem *problem = with_event(uniform_inputs(1), ">", 0.8);
        if (is_quantile) with_quantile(problem, ">", 0.2);
        rareprob_study *study = designed(problem, i / 4, 2048, 1);
        assert_ok(rareprob_study_set_text(study, "on_failed_call", is_safe ? "safe" : "event"));
        ran(study, failing_below_a_tenth);
        assert_near(real_of(study, is_quantile ? "quantile" : "probability"),
                    (is_quantile ? 0.8 : 0.2) + (is_safe ? 0 : 0.1), 4 * sqrt(0.3 * 0.7 / 2048));
        rareprob_study_free(study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(antithetic_points_mirror_each_other),
        cmocka_unit_test(each_round_visits_each_stratum),
        cmocka_unit_test(optimal_allocation_moves_draws_but_leaves_no_stratum),
        cmocka_unit_test(hypercubes_and_nets_are_even_in_every_input),
        cmocka_unit_test(sobol_is_even_in_every_box_of_its_first_two_inputs),
        cmocka_unit_test(a_raised_budget_refines_hypercubes_and_nets),
        cmocka_unit_test(a_thousand_inputs_are_laid_out),
        cmocka_unit_test(a_copula_constants_and_levels_are_kept),
        cmocka_unit_test(no_hit_gives_the_bound_of_independent_draws_or_pairs),
        cmocka_unit_test(a_quantile_past_the_sample_is_only_bounded),
        cmocka_unit_test(a_mean_with_no_finite_spread_has_no_interval),
        cmocka_unit_test(inputs_may_all_be_constants),
        cmocka_unit_test(a_mean_keeps_its_digits_at_any_scale),
        cmocka_unit_test(a_heavy_tail_is_warned_of),
        cmocka_unit_test(too_few_calls_are_warned_of),
        cmocka_unit_test(output_bounds_give_hoeffdings_bound_for_few_draws),
        cmocka_unit_test(output_bounds_give_bernsteins_bound_for_a_small_variance),
        cmocka_unit_test(broken_output_bounds_are_reported_and_not_used),
        cmocka_unit_test(bad_values_of_options_are_refused),
        cmocka_unit_test(options_that_do_not_fit_are_refused_at_the_first_draw_and_can_be_mended),
        cmocka_unit_test(output_bounds_are_refused_where_they_would_not_hold),
        cmocka_unit_test(chains_and_samplers_take_no_design),
        cmocka_unit_test(the_bits_are_the_same_however_a_design_is_driven),
        cmocka_unit_test(the_hosts_generator_decides_the_design),
        cmocka_unit_test(a_lowered_budget_ends_with_the_last_whole_block),
        cmocka_unit_test(a_failed_call_is_tried_again_in_its_place),
        cmocka_unit_test(failed_calls_count_on_the_side_asked_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
