/* form and sorm where one design point misleads: it has twins, the event ends behind it, or an input is flat
 * there. The event is g <= 0. */
#include <stdlib.h>

#include "studies.h"

static const char *const both[] = {"form", "sorm"};

static rareprob_study *event_study(rareprob_problem *problem, const char *method) {
    return study_of(with_event(problem, "<=", 0), method, 0, 0);
}

/* These two free the study. */
static void assert_quietly_gives(rareprob_study *study, double truth, double share) {
    assert_near(real_of(study, "probability"), truth, share * truth);
    assert_true(text_is(study, "warnings", "") && text_is(study, "stop_reason", "complete"));
    rareprob_study_free(study);
}

static void assert_warns(rareprob_study *study, const char *part) {
    char *warnings = text_of(study, "warnings");
    assert_contains(warnings, part);
    assert_true(text_is(study, "interval", "none"));
    free(warnings);
    rareprob_study_free(study);
}

/* The boundary is v3 = 3 - dip(v1, v2). The v are the inputs, or a reflection of them. */
static double (*dip)(double, double);
static int is_reflected;

static double dipped_margin(const double *x, int64_t size) {
    double along = 0;
    double squares = 0;
    for (int64_t i = 0; i < size && is_reflected; ++i) {
        along += (double)(i + 1) * x[i];
        squares += (double)((i + 1) * (i + 1));
    }
    const double move = is_reflected ? 2 * along / squares : 0;
    return 3 - (x[2] - 3 * move) - dip(x[0] - move, x[1] - 2 * move);
}

MODEL(dipped, dipped_margin(x, n))

/* By the trapezoid rule. */
static double dipped_probability(void) {
    const double width = 0.05;
    double sum = 0;
    for (int i = -140; i <= 140; ++i) {
        for (int j = -140; j <= 140; ++j) {
            const double a = i * width;
            const double b = j * width;
            sum += exp(-(a * a + b * b) / 2) * normal_tail(3 - dip(a, b));
        }
    }
    return sum * width * width / (2 * M_PI);
}

#define DIP(name, expression) \
    static double name(double a, double b) { return (expression); }

DIP(even, a *a / 4)
DIP(deep, a *a)
DIP(shifted, (a - 0.1) * (a - 0.1) / 3)
DIP(uneven, a > 0 ? a * a / 3 : a * a / 4)
DIP(with_a_rise, a *a / 3 - b * b / 5)
DIP(crossed, a *b)
DIP(creased, fabs(a))
DIP(twice_creased, fabs(a) + 0.7 * fabs(b))
DIP(ring, (a * a + b * b) / 3)
DIP(nearly_a_sphere, 0.155 * (a * a + b * b))

MODEL(parabola, 3 - x[0] * x[0] / 4 - x[1])

/* Its design points are (2, 2) and (-2, 2). */
static void both_sides_of_a_saddle_count(void **state) {
    assert_quietly_gives(ran(event_study(normal_inputs(2), "sorm"), parabola), 6.671e-3, 0.02);
    rareprob_study *study = ran(event_study(normal_inputs(2), "form"), parabola);
    int64_t rows = 0;
    free(array_of(study, "design_betas", &rows));
    assert_int_equal(rows, 1); /* as max_design_points says */
    assert_quietly_gives(study, 2 * normal_tail(sqrt(8)), 0.005);
    study = finished_study(with_quantile(normal_inputs(2), "<=", 6.671e-3), "sorm", 0, 0, parabola);
    assert_near(real_of(study, "quantile"), 0, 0.06); /* one side alone gives 0.3 */
    rareprob_study_free(study);
}

/* The tolerance is that of Breitung's formula; one side alone gives about half. */
static void twins_are_found_on_any_axes(void **state) {
    double (*const dips[])(double, double) = {even, deep, shifted, uneven, with_a_rise, crossed, creased};
    for (int i = 0; i < COUNT_OF(dips); ++i) {
        dip = dips[i];
        const double truth = dipped_probability();
        for (int k = 0; k < 4; ++k) {
            is_reflected = k % 2;
            rareprob_study *study = ran(event_study(normal_inputs(k < 2 ? 3 : 7), "sorm"), dipped);
            assert_quietly_gives(study, truth, 0.2);
            study = ran(event_study(normal_inputs(k < 2 ? 3 : 7), "form"), dipped);
            assert_true(text_has(study, "report", "nearest of 2 design points"));
            rareprob_study_free(study);
        }
    }
}

MODEL(two_sided, 9 - (x[0] - 0.05) * (x[0] - 0.05))

static void a_model_that_is_nearly_level_at_the_origin_is_tried_on_both_sides(void **state) {
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study = ran(event_study(normal_inputs(2), both[i]), two_sided);
        assert_quietly_gives(study, normal_tail(2.95) + normal_tail(3.05), 0.005);
    }
}

static void many_points_and_rings_are_named(void **state) {
    for (int i = 0; i < 4; ++i) {
        is_reflected = i / 2;
        dip = twice_creased;
        rareprob_study *study = ran(event_study(normal_inputs(3), both[i % 2]), dipped);
        assert_near(real_of(study, "probability") / dipped_probability(), 1, 0.1);
        assert_warns(study, "several design points");
        dip = ring;
        assert_warns(ran(event_study(normal_inputs(3), both[i % 2]), dipped), "ring");
        dip = nearly_a_sphere;
        assert_warns(ran(event_study(normal_inputs(3), both[i % 2]), dipped), "auto or subset");
    }
}

MODEL(band, (x[0] - 3) * (x[0] - 3.03))
MODEL(creased_band, fabs(x[0] - 3.1) - 0.1)
MODEL(island, hypot(x[0] - 2.3, x[1] - 2.3) - 0.2)
MODEL(band_before_the_rest, (3 - x[0]) * (x[0] - 3.05) * (x[0] - 3.45))
MODEL(wide_band, fabs(x[0] - 4) - 1)

static void an_event_that_ends_behind_its_design_point_is_named(void **state) {
    const rareprob_model_fn models[] = {band, creased_band, island, band_before_the_rest};
    for (int i = 0; i < 2; ++i) {
        for (int k = 0; k < COUNT_OF(models); ++k) {
            rareprob_study *study = ran(event_study(normal_inputs(2), both[i]), models[k]);
            assert_true(real_of(study, "lower") == 0 && real_of(study, "upper") == 1);
            assert_warns(study, "shortly behind");
        }
        assert_warns(finished_study(with_event(normal_inputs(1), ">", 0), both[i], 0, 0, band),
                     "shortly behind");
        rareprob_problem *problem = with_quantile(normal_inputs(1), "<", normal_tail(3));
        assert_warns(finished_study(problem, both[i], 0, 0, creased_band), "shortly behind");
        assert_quietly_gives(ran(event_study(normal_inputs(2), both[i]), wide_band), normal_tail(3), 1e-3);
    }
}

/* 0, but exponential with the scale 1.5 with chance 0.001. */
static int32_t rare_load(int64_t count, const double *below, const double *above, double *x, void *user) {
    for (int64_t i = 0; i < count; ++i) x[i] = fmax(1.5 * log(1e-3 / above[i]), 0);
    return 0;
}

static rareprob_problem *strength(void) { return one_input("normal(mean,sd)", (double[]){10, 1.5}, 2); }

static rareprob_problem *with_rare_load(rareprob_problem *problem) {
    assert_ok(rareprob_problem_add_custom_input(problem, "load", rare_load, NULL));
    return problem;
}

/* The same load, negated: its flat part is on the other side. */
static rareprob_problem *with_rare_relief(rareprob_problem *problem) {
    enum { ROWS = 102 };
    double rows[ROWS][2] = {[ROWS - 1] = {1, 0}};
    for (int i = 0; i < ROWS - 1; ++i) {
        const double size = (ROWS - 2 - i) / 4.0;
        rows[i][0] = i == 0 ? 0 : 1e-3 * exp(-size);
        rows[i][1] = -1.5 * size;
    }
    assert_ok(rareprob_problem_add_input(problem, "relief", "table(probability,value)", rows[0],
                                         (int64_t)2 * ROWS));
    return problem;
}

MODEL(less_second, x[0] - x[1])
MODEL(plus_second, x[0] + x[1])
MODEL(less_both, x[0] - x[1] + x[2])
MODEL(less_product, x[0] - x[1] * x[2])

static void the_design_point_is_found_past_a_flat_part(void **state) {
    const double truth = 2.098e-6;
    for (int i = 0; i < 2; ++i) {
        assert_quietly_gives(ran(event_study(with_rare_load(strength()), both[i]), less_second), truth, 0.03);
        assert_quietly_gives(ran(event_study(with_rare_relief(strength()), both[i]), plus_second), truth,
                             0.05);
        rareprob_problem *problem = with_rare_relief(with_rare_load(strength()));
        assert_quietly_gives(ran(event_study(problem, both[i]), less_both), 2 * truth, 0.05);
        problem = with_rare_relief(with_rare_load(strength()));
        assert_ok(
            rareprob_problem_set_correlation(problem, (double[]){1, 0, 0.4, 0, 1, -0.5, 0.4, -0.5, 1}, 3));
        assert_quietly_gives(ran(event_study(problem, both[i]), less_second), truth, 0.05);
        problem = with_quantile(with_rare_load(strength()), "<=", truth);
        rareprob_study *study = finished_study(problem, both[i], 0, 0, less_second);
        assert_near(real_of(study, "quantile"), 0, 0.05);
        rareprob_study_free(study);
    }
}

/* The truth is the mean of the load's tail at the strength, by the trapezoid rule. */
static void so_is_one_past_a_part_that_is_nearly_flat(void **state) {
    rareprob_problem *problem = strength();
    assert_ok(
        rareprob_problem_add_input(problem, "load", "gamma(shape,rate)", (double[]){0.001, 1 / 1.5}, 2));
    double truth = 0;
    for (int i = -80; i <= 80; ++i) {
        const double u = i / 10.0;
        double beyond = 0;
        assert_ok(rareprob_problem_input_cdf(problem, "load", ">", 1, (double[]){10 + 1.5 * u}, &beyond));
        truth += beyond * exp(-u * u / 2) / sqrt(2 * M_PI) / 10;
    }
    assert_quietly_gives(ran(event_study(problem, "sorm"), less_second), truth, 0.03);
}

static void a_flat_input_that_does_no_harm_is_not_named(void **state) {
    for (int i = 0; i < 4; ++i) {
        rareprob_study *study = event_study(with_rare_load(strength()), both[i % 2]);
        assert_quietly_gives(ran(study, i < 2 ? first_input : plus_second), normal_tail(10 / 1.5), 0.01);
    }
}

static rareprob_problem *switched_load(void) {
    rareprob_problem *problem = strength();
    const double rows[] = {0, 0, 0.999, 0, 0.999, 1, 1, 1};
    assert_ok(rareprob_problem_add_input(problem, "occurs", "table(probability,value)", rows, 8));
    assert_ok(rareprob_problem_add_input(problem, "size", "exponential(rate)", (double[]){1 / 1.5}, 1));
    return problem;
}

static void a_jump_at_the_end_of_a_flat_part_is_named(void **state) {
    for (int i = 0; i < 2; ++i)
        assert_warns(ran(event_study(switched_load(), both[i]), less_product), "'occurs' is flat");
}

static rareprob_study *study_with_leads(int which) {
    return event_study(which == 0   ? switched_load()
                       : which == 1 ? with_rare_relief(strength())
                                    : normal_inputs(4),
                       "sorm");
}

static void the_leads_survive_a_save_and_load(void **state) {
    const rareprob_model_fn models[] = {less_product, plus_second, band_before_the_rest, dipped, dipped};
    is_reflected = 1;
    for (int i = 0; i < COUNT_OF(models); ++i) {
        dip = i == 3 ? crossed : twice_creased;
        rareprob_study *whole = ran(study_with_leads(i), models[i]);
        rareprob_study *study = study_with_leads(i);
        while (step(study, models[i], 2, 0) > 0) {
            assert_ok(rareprob_study_save(study, "form_leads.saved"));
            rareprob_study_free(study);
            assert_ok(rareprob_study_load("form_leads.saved", &study));
        }
        assert_int_equal(fingerprint(study), fingerprint(whole));
        rareprob_study_free(whole);
        rareprob_study_free(study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_sides_of_a_saddle_count),
        cmocka_unit_test(twins_are_found_on_any_axes),
        cmocka_unit_test(a_model_that_is_nearly_level_at_the_origin_is_tried_on_both_sides),
        cmocka_unit_test(many_points_and_rings_are_named),
        cmocka_unit_test(an_event_that_ends_behind_its_design_point_is_named),
        cmocka_unit_test(the_design_point_is_found_past_a_flat_part),
        cmocka_unit_test(so_is_one_past_a_part_that_is_nearly_flat),
        cmocka_unit_test(a_flat_input_that_does_no_harm_is_not_named),
        cmocka_unit_test(a_jump_at_the_end_of_a_flat_part_is_named),
        cmocka_unit_test(the_leads_survive_a_save_and_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
