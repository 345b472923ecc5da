/* What importance_sampling and cross_entropy do and say, and what they refuse. U is standard normal. */
#include <stdlib.h>

#include "refusals.h"
#include "studies.h"

static rareprob_study *sampling(rareprob_problem *problem, int64_t max_calls) {
    return study_of(problem, "importance_sampling", max_calls, 1);
}

static rareprob_problem *beyond(int inputs, double threshold) {
    return with_event(normal_inputs(inputs), ">", threshold);
}

static rareprob_study *with_number(rareprob_study *study, const char *option, double value) {
    assert_ok(rareprob_study_set_real(study, option, value));
    return study;
}

static rareprob_study *with_law(rareprob_study *study, const char *text) {
    assert_ok(rareprob_study_set_text(study, "sampling_law", text));
    return study;
}

/* Within 4 of its own standard errors, which are at most `most_cov`. Frees the study. */
static void assert_estimates(rareprob_study *study, double truth, double most_cov) {
    assert_between(real_of(study, "cov"), 0, most_cov);
    assert_near(real_of(study, "probability") / truth, 1, 4 * real_of(study, "cov"));
    rareprob_study_free(study);
}

typedef struct {
    double mean;
    double sd;
    double positive_share;
} Column;

static Column column_of(const rareprob_study *study, const char *array, int64_t column) {
    int64_t count = 0;
    double *numbers = array_of(study, array, &count);
    const int64_t size = int_of(study, "point_size");
    const double rows = (double)count / (double)size;
    Column sums = {0, 0, 0};
    for (int64_t i = column; i < count; i += size) {
        sums.mean += numbers[i] / rows;
        sums.sd += numbers[i] * numbers[i] / rows;
        sums.positive_share += (numbers[i] > 0) / rows;
    }
    free(numbers);
    sums.sd = sqrt(fmax(sums.sd - sums.mean * sums.mean, 0));
    return sums;
}

/* The study drew 10,000 points. */
static void assert_drawn_from(const rareprob_study *study, int64_t column, double mean, double sd) {
    assert_near(column_of(study, "points", column).mean, mean, 0.04 * sd + 1e-9);
    assert_near(column_of(study, "points", column).sd, sd, 0.06 * sd + 1e-4);
}

static void shift_and_scale_are_in_standard_space_with_a_place_for_constants(void **state) {
    rareprob_problem *problem = one_input("normal(mean,sd)", (double[]){100, 5}, 2);
    assert_ok(rareprob_problem_add_input(problem, "fixed", "constant(value)", (double[]){7}, 1));
    assert_ok(rareprob_problem_add_input(problem, "other", "normal(mean,sd)", (double[]){0, 2}, 2));
    rareprob_study *study = sampling(with_event(problem, ">", 115), 10000);
    assert_ok(rareprob_study_set_array(study, "shift", (double[]){3, 9, -0.5}, 3));
    assert_ok(rareprob_study_set_array(study, "scale", (double[]){0.8, 9, 1.5}, 3));
    ran(study, first_input);
    assert_drawn_from(study, 0, 115, 4);
    assert_drawn_from(study, 1, 7, 0);
    assert_drawn_from(study, 2, -1, 3);
    assert_int_equal(int_of(study, "draws"), 10000);
    assert_int_equal(int_of(study, "levels"), 0);
    assert_true(text_is(study, "warnings", ""));
    assert_estimates(study, normal_tail(3), 0.025);
}

static void the_effective_sample_size_is_that_of_the_terms(void **state) {
    rareprob_study *study = ran(with_number(sampling(beyond(1, 4), 500), "shift", 4), first_input);
    int64_t count = 0;
    double *points = array_of(study, "points", &count);
    double sum = 0;
    double squares = 0;
    for (int64_t i = 0; i < count; ++i) {
        const double term = points[i] > 4 ? exp(8 - 4 * points[i]) : 0;
        sum += term;
        squares += term * term;
    }
    free(points);
    assert_near(real_of(study, "probability"), sum / 500, 1e-15);
    assert_near(real_of(study, "effective_sample_size"), sum * sum / squares, 1e-9);
    assert_true(text_has(study, "report", "effective sample size"));
    rareprob_study_free(study);
}

static void event_points_follow_the_inputs_law_and_not_the_draws(void **state) {
    rareprob_study *study = ran(with_number(sampling(beyond(1, 4), 10000), "shift", 4), first_input);
    /* The hits themselves have the mean 4.8. */
    assert_near(column_of(study, "event_points", 0).mean, 4.2256, 0.02);
    rareprob_study_free(study);
}

static void a_sampling_law_is_drawn_from_in_the_inputs_units(void **state) {
    rareprob_study *study = with_law(sampling(beyond(3, 3), 10000),
                                     " u1 : Gumbel( mean = 3, sd = +1 ) ; u3:normal(mean=-0.5,sd=1.5);");
    ran(study, first_input);
    assert_drawn_from(study, 0, 3, 1);
    assert_drawn_from(study, 1, 0, 1);
    assert_drawn_from(study, 2, -0.5, 1.5);
    assert_true(text_is(study, "warnings", ""));
    assert_estimates(study, normal_tail(3), 0.025);
}

MODEL(inside_unit_interval, x[0] >= 0 && x[0] <= 1 ? x[0] : NAN)

static void a_sampling_law_is_cut_to_the_inputs_support(void **state) {
    rareprob_problem *problem = normal_inputs(0);
    assert_ok(rareprob_problem_add_input(problem, "gap", "uniform(lower,upper)", (double[]){0, 1}, 2));
    rareprob_study *study = sampling(with_event(problem, ">", 0.999), 4000);
    assert_invalid(rareprob_study_set_text(study, "sampling_law", "gap: uniform(lower=0.5,upper=1)"),
                   "[0.5, 1]", "[0, 1]", "covers them all");
    assert_invalid(rareprob_study_set_text(study, "sampling_law", "gap: normal(mean=50,sd=1)"), "no mass");
    assert_estimates(ran(with_law(study, "gap: logistic(location=1,scale=0.02)"), inside_unit_interval), 1e-3,
                     0.12);
}

static void degenerate_weights_are_warned_of(void **state) {
    rareprob_study *study = ran(with_number(sampling(beyond(1, 4), 1000), "shift", 8), first_input);
    assert_between(real_of(study, "effective_sample_size"), 1, 10);
    assert_true(text_has(study, "warnings", "degenerate") && text_is(study, "interval", "none"));
    rareprob_study_free(study);

    study = ran(with_number(sampling(with_expectation(normal_inputs(1)), 1000), "shift", 4), first_input);
    assert_true(text_has(study, "warnings", "degenerate"));
    rareprob_study_free(study);

    study = ran(with_number(sampling(beyond(1, 4), 1000), "shift", -4), first_input);
    assert_true(isnan(real_of(study, "probability")) && text_has(study, "warnings", "No draw fell"));
    assert_near(real_of(study, "upper"), 1, 0);
    rareprob_study_free(study);

    study = finished_study(beyond(40, 4), "cross_entropy", 400, 1, scaled_sum);
    assert_between(real_of(study, "effective_sample_size"), 0, 10);
    assert_true(text_has(study, "warnings", "max_calls"));
    assert_between(normal_tail(4), real_of(study, "lower"), real_of(study, "upper"));
    rareprob_study_free(study);
}

static void degenerate_weights_never_claim_the_target(void **state) {
    rareprob_study *study = with_number(sampling(beyond(1, 4), 2000), "shift", 8);
    assert_true(text_is(ran(with_number(study, "target_cov", 2), first_input), "stop_reason", "budget"));
    rareprob_study_free(study);
}

static void a_light_tail_is_warned_of(void **state) {
    for (int is_light = 0; is_light < 2; ++is_light) {
        rareprob_study *const studies[] = {
            with_number(with_number(sampling(beyond(1, 4), 500), "shift", 4), "scale", is_light ? 0.7 : 0.72),
            with_law(sampling(beyond(1, 4), 500),
                     is_light ? "u1: normal(mean=4,sd=0.2)" : "u1: normal(mean=4,sd=1)"),
            with_law(sampling(with_event(normal_inputs(1), "<", -4), 500),
                     is_light ? "u1: gumbel(mean=-4,sd=1)" : "u1: gumbel_min(mean=-4,sd=1)")};
        for (int i = 0; i < COUNT_OF(studies); ++i) {
            assert_int_equal(text_has(ran(studies[i], first_input), "warnings", "light tail"), is_light);
            rareprob_study_free(studies[i]);
        }
    }
}

/* Near the origin, only the first input has a slope. */
MODEL(two_modes, fmax(-(x[0] - 10) / 2 - 3, x[1] < 2 ? -5 : x[1] - 3.2))

static rareprob_problem *two_mode_problem(void) {
    rareprob_problem *problem = one_input("normal(mean,sd)", (double[]){10, 2}, 2);
    assert_ok(rareprob_problem_add_input(problem, "other", "normal(mean,sd)", (double[]){0, 1}, 2));
    return with_event(problem, ">", 0);
}

static void design_points_are_found_where_no_slope_leads(void **state) {
    rareprob_study *study = ran(sampling(two_mode_problem(), 1000), two_modes);
    int64_t count = 0;
    double *points = array_of(study, "design_points", &count);
    assert_int_equal(count, 4);
    assert_int_equal(int_of(study, "design_points_row_size"), 2);
    const double expected[] = {4, 0, 10, 3.2};
    for (int i = 0; i < COUNT_OF(expected); ++i) assert_near(points[i], expected[i], 0.2);
    free(points);
    assert_in_range(int_of(study, "draws"), 800, 990);
    assert_true(text_has(study, "report", "2 design points") && text_is(study, "warnings", ""));
    assert_estimates(study, normal_tail(3) + normal_tail(3.2), 0.08);
}

static void a_search_that_is_cut_short_says_so(void **state) {
    rareprob_study *study =
        ran(with_number(sampling(two_mode_problem(), 1000), "max_design_points", 1), two_modes);
    assert_true(text_has(study, "warnings", "also fails far from the design points"));
    assert_true(real_of(study, "upper") > normal_tail(3) + normal_tail(3.2));
    rareprob_study_free(study);

    study = ran(sampling(beyond(10, 3), 60), scaled_sum);
    assert_true(text_has(study, "warnings", "to look for other regions"));
    rareprob_study_free(study);
}

static void with_no_design_points_it_is_cross_entropy(void **state) {
    rareprob_study *study =
        ran(with_number(sampling(beyond(2, 4), 2000), "max_design_points", 0), scaled_sum);
    rareprob_study *other = finished_study(beyond(2, 4), "cross_entropy", 2000, 1, scaled_sum);
    assert_near(real_of(study, "probability"), real_of(other, "probability"), 0);
    rareprob_study_free(other);
    assert_estimates(study, normal_tail(4), 0.08);
}

MODEL(size_of_first, fabs(x[0]))

static void cross_entropy_keeps_each_region(void **state) {
    rareprob_study *study = finished_study(beyond(3, 5), "cross_entropy", 10000, 1, size_of_first);
    assert_near(column_of(study, "event_points", 0).positive_share, 0.5, 0.05);
    assert_between(real_of(study, "effective_sample_size"), 1000, real_of(study, "draws"));
    assert_estimates(study, 2 * normal_tail(5), 0.03);
}

static void particles_and_kept_share_set_the_levels(void **state) {
    int64_t levels[2];
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study =
            with_number(study_of(beyond(1, 6), "cross_entropy", 8000, 1), "particles", 237);
        assert_int_equal(step(with_number(study, "kept_share", i ? 0.3 : 0.05), first_input, 1000, 0), 237);
        levels[i] = int_of(ran(study, first_input), "levels");
        assert_in_range(8000 - int_of(study, "draws") - 237 * levels[i], 0, 90); /* the rest are scouts */
        assert_estimates(study, normal_tail(6), 0.05);
    }
    assert_true(levels[0] < levels[1]);
}

/* Three quarters of its mean come from an event that plain draws would not meet. */
MODEL(rare_loss, 1 + (x[0] > 4 ? 1e5 : 0))

static void a_mean_is_followed_into_a_rare_event(void **state) {
    rareprob_study *study =
        finished_study(with_expectation(normal_inputs(2)), "cross_entropy", 4000, 1, rare_loss);
    assert_between(real_of(study, "cov"), 0, 0.05);
    assert_near(real_of(study, "mean") / (1 + 1e5 * normal_tail(4)), 1, 4 * real_of(study, "cov"));
    rareprob_study_free(study);
}

MODEL(cheap_is_near, x[0] + (x[2] < 2 ? 0.1 * x[1] : 0))
MODEL(cheap_is_flat, x[2] < 2 ? 0 : x[0])
MODEL(cheap_is_opposite, x[2] < 2 ? -x[0] : x[0])

static rareprob_study *leveled_study(void) {
    rareprob_problem *problem = beyond(2, 4);
    assert_ok(rareprob_problem_set_levels(problem, (double[]){0.1, 0.3, 1}, 3));
    return with_number(sampling(problem, 0), "max_cost", 2000);
}

static void the_cheapest_level_finds_the_law_and_the_finest_gives_the_estimate(void **state) {
    rareprob_study *study = ran(leveled_study(), cheap_is_near);
    int64_t count = 0;
    double *points = array_of(study, "points", &count);
    int64_t calls[3] = {0, 0, 0};
    for (int64_t i = 2; i < count; i += 3) {
        assert_true(points[i] == 2 || calls[2] == 0);
        ++calls[(int)points[i]];
    }
    free(points);
    assert_true(calls[0] > 0 && calls[1] == 0);
    assert_in_range(int_of(study, "draws"), 1500, calls[2]);
    assert_estimates(study, normal_tail(4), 0.05);
}

static void a_useless_cheap_model_only_costs_precision(void **state) {
    assert_estimates(ran(leveled_study(), cheap_is_flat), normal_tail(4), 0.12);
    assert_estimates(ran(leveled_study(), cheap_is_opposite), normal_tail(4), 0.12);
}

static void a_given_law_needs_no_cheap_model(void **state) {
    rareprob_study *study = leveled_study();
    assert_ok(rareprob_study_set_array(study, "shift", (double[]){4, 0}, 2));
    assert_int_equal(int_of(ran(study, cheap_is_flat), "calls"), 2000);
    assert_estimates(study, normal_tail(4), 0.06);
}

static void a_quantile_may_lie_beyond_all_the_first_draws(void **state) {
    rareprob_study *study = sampling(with_quantile(normal_inputs(1), ">", normal_tail(4.2)), 3000000);
    ran(with_number(study, "shift", 0), first_input);
    /* 40 draws lie beyond it, so its standard error is 0.036. */
    assert_near(real_of(study, "quantile"), 4.2, 0.14);
    assert_between(real_of(study, "quantile_upper") - real_of(study, "quantile_lower"), 0.05, 0.3);
    rareprob_study_free(study);
}

static rareprob_study *given_study(void) {
    rareprob_study *study = with_number(sampling(beyond(2, 3), 0), "target_cov", 0.1);
    assert_ok(rareprob_study_set_array(study, "shift", (double[]){3, 0, -3, 0}, 4));
    return with_law(study, "u2: logistic(mean=0, sd=1)");
}

/* Frees the study. */
static void assert_ends_as_given(rareprob_study *study) {
    rareprob_study *other = ran(given_study(), size_of_first);
    assert_int_equal(fingerprint(ran(study, size_of_first)), fingerprint(other));
    rareprob_study_free(other);
    assert_estimates(study, 2 * normal_tail(3), 0.1);
}

static void a_given_law_is_saved(void **state) {
    rareprob_study *study = given_study();
    step(study, size_of_first, 30, 0);
    assert_ok(rareprob_study_save(study, "importance.rareprob"));
    rareprob_study_free(study);
    assert_ok(rareprob_study_load("importance.rareprob", &study));
    assert_out_of_order(rareprob_study_set_real(study, "shift", 1), "shift");
    assert_ends_as_given(study);
}

static void bad_shifts_and_scales_are_refused_and_change_nothing(void **state) {
    rareprob_study *study = given_study();
    const double ones[] = {1, 1, 1, 1, 1, 1};
    assert_invalid(rareprob_study_set_array(study, "shift", ones, 3), "shift has 3 numbers", "rows of 2");
    assert_invalid(rareprob_study_set_array(study, "scale", ones, 6), "shift has 2 rows", "scale has 3");
    assert_invalid(rareprob_study_set_real(study, "shift", NAN), "shift", "-40 to 40");
    assert_invalid(rareprob_study_set_real(study, "shift", 41), "shift", "41");
    assert_invalid(rareprob_study_set_real(study, "scale", 0), "scale", "0.001");
    assert_invalid(rareprob_study_set_int(study, "max_design_points", 33), "max_design_points", "33");
    assert_refused(rareprob_study_set_real(study, "kept_share", 0.2), RAREPROB_ERROR_NAME, "kept_share");
    assert_ends_as_given(study);
}

static void bad_sampling_laws_are_refused_and_change_nothing(void **state) {
    rareprob_study *study = given_study();
    const char *const cases[][2] = {{"normal(mean=0,sd=1)", "names no input"},
                                    {"u1: normal", "each parameter with its value"},
                                    {"u1: normal(0,1)", "each parameter with its value"},
                                    {"u1: normal(mean=x,sd=1)", "give a number"},
                                    {"u1: normal(mean=0,sd=-1)", "-1"},
                                    {"u1: normal(mean=0,sd=0)", "covers them all"},
                                    {"u1: exponential(rate=1)", "covers them all"},
                                    {"u1: normal(mean=0,sd=1); u1: normal(mean=1,sd=1)", "named twice"}};
    for (int i = 0; i < COUNT_OF(cases); ++i)
        assert_invalid(rareprob_study_set_text(study, "sampling_law", cases[i][0]), "sampling_law",
                       cases[i][1]);
    assert_offers(rareprob_study_set_text(study, "sampling_law", "u1: gumbl(mean=0,sd=1)"), "gumbl",
                  "gumbel");
    assert_refused(rareprob_study_set_text(study, "sampling_law", "wind: normal(mean=0,sd=1)"),
                   RAREPROB_ERROR_NAME, "sampling_law", "'wind'");
    assert_past_limit(rareprob_study_set_text(study, "sampling_law", text_of_length(MOST_TEXT_BYTES + 1)),
                      "4096");
    assert_ends_as_given(study);

    rareprob_problem *problem = beyond(1, 3);
    assert_ok(rareprob_problem_add_input(problem, "fixed", "constant(value)", (double[]){7}, 1));
    study = sampling(problem, 0);
    assert_invalid(rareprob_study_set_text(study, "sampling_law", "fixed: normal(mean=7,sd=1)"), "constant");
    rareprob_study_free(study);
}

static void bad_options_of_cross_entropy_are_refused(void **state) {
    rareprob_study *study = study_of(beyond(1, 3), "cross_entropy", 0, 1);
    assert_invalid(rareprob_study_set_int(study, "particles", 49), "particles", "50");
    assert_invalid(rareprob_study_set_real(study, "kept_share", 0.5), "kept_share", "0.3");
    assert_refused(rareprob_study_set_real(study, "shift", 3), RAREPROB_ERROR_NAME, "shift");
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shift_and_scale_are_in_standard_space_with_a_place_for_constants),
        cmocka_unit_test(the_effective_sample_size_is_that_of_the_terms),
        cmocka_unit_test(event_points_follow_the_inputs_law_and_not_the_draws),
        cmocka_unit_test(a_sampling_law_is_drawn_from_in_the_inputs_units),
        cmocka_unit_test(a_sampling_law_is_cut_to_the_inputs_support),
        cmocka_unit_test(degenerate_weights_are_warned_of),
        cmocka_unit_test(degenerate_weights_never_claim_the_target),
        cmocka_unit_test(a_light_tail_is_warned_of),
        cmocka_unit_test(design_points_are_found_where_no_slope_leads),
        cmocka_unit_test(a_search_that_is_cut_short_says_so),
        cmocka_unit_test(with_no_design_points_it_is_cross_entropy),
        cmocka_unit_test(cross_entropy_keeps_each_region),
        cmocka_unit_test(particles_and_kept_share_set_the_levels),
        cmocka_unit_test(a_mean_is_followed_into_a_rare_event),
        cmocka_unit_test(the_cheapest_level_finds_the_law_and_the_finest_gives_the_estimate),
        cmocka_unit_test(a_useless_cheap_model_only_costs_precision),
        cmocka_unit_test(a_given_law_needs_no_cheap_model),
        cmocka_unit_test(a_quantile_may_lie_beyond_all_the_first_draws),
        cmocka_unit_test(a_given_law_is_saved),
        cmocka_unit_test(bad_shifts_and_scales_are_refused_and_change_nothing),
        cmocka_unit_test(bad_sampling_laws_are_refused_and_change_nothing),
        cmocka_unit_test(bad_options_of_cross_entropy_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
