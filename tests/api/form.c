/* The methods form and sorm, on boundaries whose design points are known. The event is g <= 0 unless it says
 * otherwise. The tolerances follow from the search's own, 1e-3 in direction. */
#include <stdlib.h>

#include "refusals.h"
#include "studies.h"

static const char *const both[] = {"form", "sorm"};

static rareprob_study *local_study(const char *method, int inputs) {
    return study_of(with_event(normal_inputs(inputs), "<=", 0), method, 0, 0);
}

static rareprob_study *with_option(rareprob_study *study, const char *name, double value) {
    assert_ok(rareprob_study_set_real(study, name, value));
    return study;
}

static void assert_array(const rareprob_study *study, const char *name, const double *expected, int64_t count,
                         double tolerance) {
    int64_t size = 0;
    double *values = array_of(study, name, &size);
    assert_int_equal(size, count);
    for (int64_t i = 0; i < count; ++i) assert_near(values[i], expected[i], tolerance);
    free(values);
}

static void assert_probability(const rareprob_study *study, const char *name, double expected, double share) {
    assert_near(real_of(study, name), expected, share * expected);
}

static void assert_no_bounds(const rareprob_study *study) {
    assert_true(text_is(study, "interval", "none"));
    if (text_is(study, "goal", "quantile")) {
        assert_near(real_of(study, "quantile_lower"), -INFINITY, 0);
        assert_near(real_of(study, "quantile_upper"), INFINITY, 0);
        return;
    }
    assert_near(real_of(study, "lower"), 0, 0);
    assert_near(real_of(study, "upper"), 1, 0);
    assert_near(real_of(study, "upper_bound"), 1, 0);
    assert_near(real_of(study, "cov"), INFINITY, 0);
}

/* These three free the study. */
static void assert_converged(rareprob_study *study, double beta) {
    assert_array(study, "design_betas", &beta, 1, 1e-3);
    assert_int_equal(int_of(study, "converged"), 1);
    assert_true(text_is(study, "stop_reason", "complete"));
    assert_no_bounds(study);
    rareprob_study_free(study);
}

static void assert_warns(rareprob_study *study, const char *part) {
    char *warnings = text_of(study, "warnings");
    assert_contains(warnings, part);
    free(warnings);
    assert_no_bounds(study);
    rareprob_study_free(study);
}

static void assert_stalled(rareprob_study *study) {
    assert_int_equal(int_of(study, "converged"), 0);
    assert_true(text_is(study, "stop_reason", "stalled"));
    assert_warns(study, "did not converge");
}

/* A strength, a constant and a load. */
static rareprob_problem *beam(const char *law, double correlation) {
    rareprob_problem *problem = one_input(law, (double[]){200, 20}, 2);
    assert_ok(rareprob_problem_add_input(problem, "factor", "constant(value)", (double[]){1.5}, 1));
    assert_ok(rareprob_problem_add_input(problem, "load", law, (double[]){80, 10}, 2));
    const double matrix[] = {1, 0, correlation, 0, 1, 0, correlation, 0, 1};
    if (correlation != 0) assert_ok(rareprob_problem_set_correlation(problem, matrix, 3));
    return with_event(problem, "<=", 0);
}

MODEL(beam_margin, x[0] - x[1] * x[2])

/* The margin has the mean 80 and the sd 25. */
static void a_plane_is_exact(void **state) {
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study = finished_study(beam("normal(mean,sd)", 0), both[i], 0, 0, beam_margin);
        assert_probability(study, "probability", normal_tail(3.2), 1e-7);
        assert_near(real_of(study, "beta"), 3.2, 1e-8);
        assert_array(study, "design_points", (double[]){148.8, 1.5, 99.2}, 3, 1e-6);
        assert_array(study, "standard_design_points", (double[]){-2.56, 0, 1.92}, 3, 1e-7);
        assert_array(study, "importance_factors", (double[]){0.64, 0, 0.36}, 3, 1e-7);
        assert_int_equal(int_of(study, "design_points_row_size"), 3);
        assert_true(text_has(study, "report", "x low (64%) and load high (36%)"));
        assert_true(text_is(study, "warnings", ""));
        if (i == 1) assert_array(study, "curvatures", (double[]){0}, 1, 1e-7);
        assert_converged(study, 3.2);
    }
}

/* In their normal scores the boundary of lognormal inputs is a plane too. */
static void laws_and_a_copula_are_followed(void **state) {
    const double rho = 0.4;
    const double a = sqrt(log(1 + 0.1 * 0.1));
    const double b = sqrt(log(1 + 0.125 * 0.125));
    const double beta = (log(200.0 / 120) - (a * a - b * b) / 2) / sqrt(a * a + b * b - 2 * rho * a * b);
    const double share = pow(a - rho * b, 2) / (pow(a - rho * b, 2) + pow(b - rho * a, 2));
    rareprob_study *study = finished_study(beam("lognormal(mean,sd)", rho), "sorm", 0, 0, beam_margin);
    assert_probability(study, "probability", normal_tail(beta), 1e-3);
    assert_array(study, "importance_factors", (double[]){share, 0, 1 - share}, 3, 2e-3);
    assert_converged(study, beta);
}

MODEL(rp22, 2.5 - (x[0] + x[1]) / sqrt(2) + 0.1 * pow(x[0] - x[1], 2))

static void the_three_formulas_give_the_published_values(void **state) {
    rareprob_study *study = ran(local_study("form", 2), rp22);
    assert_probability(study, "probability", normal_tail(2.5), 1e-5);
    assert_converged(study, 2.5);

    study = ran(local_study("sorm", 2), rp22);
    assert_array(study, "curvatures", (double[]){0.4}, 1, 1e-5);
    assert_probability(study, "probability", 4.3909e-3, 2e-5);
    assert_probability(study, "breitung", 4.3909e-3, 2e-5);
    const double tail = normal_tail(2.5);
    const double density = exp(-2.5 * 2.5 / 2) / sqrt(2 * M_PI);
    assert_probability(study, "hohenbichler", tail / sqrt(1 + 0.4 * density / tail), 2e-5);
    const double first = 1 / sqrt(2);
    const double turned = cos(atan2(0.4, 2) / 2) / sqrt(hypot(2, 0.4)); /* Re (2 + 0.4 i)^(-1/2) */
    const double rest = (2.5 * tail - density) * (first - 1 / sqrt(2.4) + 3.5 * (first - turned));
    assert_probability(study, "tvedt", tail * first + rest, 2e-5);
    assert_converged(study, 2.5);
}

/* Its axes are those of a reflection, and the factor turns the first gradient away from the design point. */
static double paraboloid(const double *x, double sharpest) {
    const double half = (x[0] + x[1] + x[2] + x[3]) / 2;
    const double bend =
        -0.15 * pow(x[1] - half, 2) + 0.3 * pow(x[2] - half, 2) + sharpest * pow(x[3] - half, 2);
    return (3 - (x[0] - half) + bend / 2) * exp(0.1 * x[1] - 0.05 * x[3]);
}

static double sharpest;
MODEL(tilted_paraboloid, paraboloid(x, sharpest))

static void principal_curvatures_are_found_off_the_axes(void **state) {
    for (int i = 1; i <= 5; ++i) {
        sharpest = i;
        rareprob_study *study = ran(local_study("sorm", 4), tilted_paraboloid);
        assert_array(study, "standard_design_points", (double[]){1.5, -1.5, -1.5, -1.5}, 4, 6e-3);
        assert_array(study, "curvatures", (double[]){-0.15, 0.3, sharpest}, 3, 5e-3);
        assert_probability(study, "breitung", normal_tail(3) / sqrt(0.55 * 1.9 * (1 + 3 * sharpest)), 5e-3);
        assert_converged(study, 3);
    }
}

static void a_gradient_is_one_batch_with_the_step_asked_for(void **state) {
    rareprob_study *study = with_option(local_study("form", 5), "difference_step", 0.25);
    assert_int_equal(step(study, scaled_sum, 64, 0), 1);
    double x[64 * 5];
    int64_t ids[64];
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, 64, x, ids, &count));
    assert_int_equal(count, 5);
    for (int i = 0; i < 25; ++i) assert_near(x[i], i / 5 == i % 5 ? 0.25 : 0, 0);
    rareprob_study_free(study);
}

/* A solver that gives three decimals. */
MODEL(coarse_rp22, round(1e3 * (2.5 - (x[0] + x[1]) / sqrt(2) + 0.1 * pow(x[0] - x[1], 2))) / 1e3)

static void a_noisy_model_gets_a_longer_step(void **state) {
    rareprob_study *study = ran(local_study("sorm", 2), coarse_rp22);
    assert_true(text_is(study, "warnings", "") && text_is(study, "stop_reason", "complete"));
    assert_probability(study, "probability", 4.3909e-3, 0.03);
    rareprob_study_free(study);
    study = ran(with_option(local_study("sorm", 2), "difference_step", 0.1), coarse_rp22);
    assert_int_equal(int_of(study, "converged"), 1);
    assert_probability(study, "probability", 4.3909e-3, 0.03);
    rareprob_study_free(study);
}

static double load_factor = 1; /* of a wrong derivative */

static int32_t beam_with_gradient(int64_t count, int64_t size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += size, y += size + 1) {
        y[0] = x[0] - x[1] * x[2];
        y[1] = 1;
        y[2] = -x[2];
        y[3] = -x[1] * load_factor;
    }
    return 0;
}

static rareprob_study *gumbel_beam(const char *method, int has_gradient) {
    return with_option(study_of(beam("gumbel(mean,sd)", 0.4), method, 0, 0), "gradient", has_gradient);
}

static void the_host_may_give_its_own_gradient(void **state) {
    for (int i = 0; i < 2; ++i) {
        rareprob_study *plain = ran(gumbel_beam(both[i], 0), beam_margin);
        rareprob_study *study = ran(gumbel_beam(both[i], 1), beam_with_gradient);
        assert_int_equal(int_of(study, "answer_size"), 4);
        assert_probability(study, "probability", real_of(plain, "probability"), 2e-3);
        assert_true(int_of(study, "calls") < int_of(plain, "calls") - 4);
        assert_true(text_is(study, "warnings", ""));
        rareprob_study_free(plain);
        rareprob_study_free(study);
    }
    load_factor = 2;
    rareprob_study *study = ran(gumbel_beam("form", 1), beam_with_gradient);
    load_factor = 1;
    assert_warns(study, "gradients do not match");
}

MODEL(hyperbola, 3 - x[0] * x[1])
MODEL(flat_around_origin, 2 - fmax(x[0] + x[1] - 1, 0))

static int32_t hyperbola_with_gradient(int64_t count, int64_t size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += size, y += size + 1) {
        y[0] = 3 - x[0] * x[1];
        y[1] = -x[1];
        y[2] = -x[0];
    }
    return 0;
}

static void the_gradient_may_be_zero_at_the_origin(void **state) {
    assert_converged(ran(local_study("form", 2), hyperbola), sqrt(6));
    assert_converged(ran(local_study("form", 2), flat_around_origin), 3 / sqrt(2));
    rareprob_study *study = ran(with_option(local_study("sorm", 2), "gradient", 1), hyperbola_with_gradient);
    assert_array(study, "curvatures", (double[]){1 / sqrt(6)}, 1, 2e-3);
    assert_converged(study, sqrt(6));
}

MODEL(corner, fmax(3 - x[0], 2 * (2 - x[1])))

static void a_kink_is_found_and_named(void **state) {
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study = ran(local_study(both[i], 2), corner);
        assert_array(study, "standard_design_points", (double[]){3, 2}, 2, 2e-3);
        assert_true(text_has(study, "warnings", "kink"));
        assert_probability(study, "probability", normal_tail(sqrt(13)), 5e-3);
        if (i == 1) assert_true(isnan(real_of(study, "breitung")));
        assert_converged(study, sqrt(13));
    }
}

/* On the axis, at distance 4, it is stationary; the nearest points have x[0] = 1 and x[1]^2 = 6. */
MODEL(saddle, 4 - x[0] - x[1] * x[1] / 2)

static void a_saddle_is_left(void **state) {
    assert_converged(ran(local_study("form", 2), saddle), sqrt(7));
    assert_converged(ran(local_study("form", 6), saddle), sqrt(7));
}

static double excess_over_one(const double *x, int64_t size) {
    double sum = 0;
    for (int64_t i = 0; i < size; ++i) sum += fmax(x[i] - 1, 0);
    return sum;
}

MODEL(total_excess, excess_over_one(x, n))

/* Each set of inputs that share the excess is a local design point; the nearest has them all at 3.2. */
static void inputs_that_are_idle_at_first_are_brought_in(void **state) {
    rareprob_problem *problem = normal_inputs(0);
    for (char name[] = "a"; name[0] < 'a' + 15; ++name[0])
        assert_ok(rareprob_problem_add_input(problem, name, "exponential(rate)", (double[]){1}, 1));
    rareprob_study *study = finished_study(with_event(problem, ">=", 33), "form", 0, 0, total_excess);
    assert_near(normal_tail(real_of(study, "beta") / sqrt(15)), exp(-3.2), 2e-5);
    rareprob_study_free(study);
}

static void the_origin_may_be_in_the_event_or_on_its_boundary(void **state) {
    rareprob_study *study = finished_study(with_event(normal_inputs(2), ">", 0), "sorm", 0, 0, rp22);
    assert_near(1 - real_of(study, "probability"), 4.3909e-3, 1e-7);
    assert_array(study, "curvatures", (double[]){0.4}, 1, 1e-5);
    assert_converged(study, -2.5);
    for (int i = 0; i < 4; ++i) {
        rareprob_problem *problem = with_event(normal_inputs(3), i < 2 ? "<" : "<=", 0);
        study = finished_study(problem, both[i % 2], 0, 0, scaled_sum);
        assert_near(real_of(study, "probability"), 0.5, 1e-4);
        assert_converged(study, 0);
    }
}

MODEL(three_planes, fmin(fmin(3 - x[0], 3.2 - x[1]), 3.4 + x[0]))

static void several_design_points_are_joined(void **state) {
    const double sides = normal_tail(3) + normal_tail(3.4);
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study =
            ran(with_option(local_study(both[i], 3), "max_design_points", 5), three_planes);
        assert_array(study, "design_betas", (double[]){3, 3.2, 3.4}, 3, 1e-4);
        assert_array(study, "design_points", (double[]){3, 0, 0, 0, 3.2, 0, -3.4, 0, 0}, 9, 4e-3);
        /* The overlaps are 4e-4 of it. */
        assert_probability(study, "probability", sides + (1 - sides) * normal_tail(3.2), 2e-4);
        assert_true(text_is(study, "warnings", ""));
        rareprob_study_free(study);
    }
    assert_warns(ran(with_option(local_study("form", 3), "max_design_points", 2), three_planes),
                 "may be more");
    assert_converged(ran(with_option(local_study("form", 2), "max_design_points", 5), rp22), 2.5);
}

MODEL(constant, 1)
MODEL(above_zero, 1 + x[0] * x[0] + x[1] * x[1])
MODEL(yes_or_no, x[0] > 2 ? -1 : 1)
MODEL(distant, 50 - x[0])
MODEL(sphere, 9 - x[0] * x[0] - x[1] * x[1] - x[2] * x[2])

static void it_says_when_it_has_no_answer(void **state) {
    for (int i = 0; i < 4; ++i) {
        rareprob_study *study = ran(local_study(both[i % 2], 2), i < 2 ? constant : above_zero);
        assert_true(isnan(real_of(study, "probability")));
        assert_array(study, "design_points", NULL, 0, 0);
        assert_stalled(study);
    }
    assert_stalled(ran(local_study("form", 2), yes_or_no));
    assert_warns(ran(local_study("form", 2), distant), "extrapolated");
    assert_warns(ran(local_study("sorm", 3), sphere), "formula");
}

static void a_short_budget_is_named_and_can_be_raised(void **state) {
    sharpest = 1;
    rareprob_study *whole = ran(local_study("sorm", 4), tilted_paraboloid);
    rareprob_study *study = local_study("sorm", 4);
    int64_t lacks_curvatures = 0;
    for (int64_t budget = 1; budget < int_of(whole, "calls"); ++budget) {
        ran(with_option(study, "max_calls", (double)budget), tilted_paraboloid);
        assert_true(text_is(study, "stop_reason", "budget") && text_has(study, "warnings", "max_calls"));
        assert_int_equal(text_has(study, "warnings", "did not converge"), !int_of(study, "converged"));
        lacks_curvatures += text_has(study, "warnings", "lacks corrections");
    }
    assert_true(lacks_curvatures > 0);
    ran(with_option(study, "max_calls", 1000), tilted_paraboloid);
    assert_int_equal(int_of(study, "calls"), int_of(whole, "calls"));
    assert_near(real_of(study, "probability"), real_of(whole, "probability"), 0);
    rareprob_study_free(whole);
    rareprob_study_free(study);
}

static void a_budget_lowered_within_a_gradient_loses_no_call(void **state) {
    rareprob_study *whole = ran(local_study("form", 4), tilted_paraboloid);
    rareprob_study *study = local_study("form", 4);
    step(study, tilted_paraboloid, 1, 0);
    step(study, tilted_paraboloid, 2, 0);
    assert_int_equal(int_of(with_option(study, "max_calls", 3), "done"), 1);
    ran(with_option(study, "max_calls", 1000), tilted_paraboloid);
    assert_int_equal(int_of(study, "calls"), int_of(whole, "calls"));
    rareprob_study_free(whole);
    assert_converged(study, 3);
}

static double quantile_by(rareprob_study *study, rareprob_model_fn model) {
    const double quantile = real_of(ran(study, model), "quantile");
    assert_int_equal(int_of(study, "converged"), 1);
    assert_no_bounds(study);
    rareprob_study_free(study);
    return quantile;
}

static rareprob_study *inverse_study(const char *method, const char *relation, double probability) {
    return study_of(with_quantile(normal_inputs(2), relation, probability), method, 0, 0);
}

MODEL(either_side, fabs(x[0] + x[1]) / sqrt(2))

static void a_quantile_inverts_the_probability(void **state) {
    for (int i = 0; i < 2; ++i) {
        assert_near(quantile_by(inverse_study(both[i], ">", normal_tail(4)), scaled_sum), 4, 1e-5);
        assert_near(quantile_by(inverse_study(both[i], "<", normal_tail(4)), scaled_sum), -4, 1e-5);
        assert_near(quantile_by(inverse_study(both[i], "<", normal_tail(-4)), scaled_sum), 4, 1e-5);
        assert_near(quantile_by(inverse_study(both[i], "<", 0.5), scaled_sum), 0, 0);
    }
    assert_near(quantile_by(inverse_study("form", "<=", normal_tail(2.5)), rp22), 0, 1e-5);
    assert_near(quantile_by(inverse_study("sorm", "<=", 4.3909e-3), rp22), 0, 1e-4);
    rareprob_study *study =
        with_option(inverse_study("form", ">", 2 * normal_tail(3)), "max_design_points", 3);
    assert_near(quantile_by(study, either_side), 3, 1e-4);
}

MODEL(huge, 1e300 * (3 - x[0]))
MODEL(tiny, 1e-300 * (3 - x[0]))
MODEL(infinite_beyond, x[0] > 3.2 ? -INFINITY : exp(3) - exp(x[0]))
MODEL(fails_beyond, x[0] > 2.2 ? NAN : exp(1) - exp(x[0] / 2))

static void extreme_values_failed_calls_and_far_tails_are_passed(void **state) {
    for (int i = 0; i < 2; ++i) {
        assert_converged(ran(local_study(both[i], 2), huge), 3);
        assert_converged(ran(local_study(both[i], 2), tiny), 3);
        assert_converged(ran(local_study(both[i], 2), infinite_beyond), 3);
    }
    rareprob_study *study = local_study("form", 2);
    assert_refused(rareprob_study_run(study, fails_beyond, NULL), RAREPROB_ERROR_FAILED_CALL, "NaN");
    assert_ok(rareprob_study_set_text(study, "on_failed_call", "event"));
    assert_converged(ran(study, fails_beyond), 2);
    rareprob_problem *problem = with_event(one_input("exponential(rate)", (double[]){1}, 1), ">", 40);
    study = finished_study(problem, "form", 0, 0, first_input);
    assert_probability(study, "probability", exp(-40), 1e-3);
    rareprob_study_free(study);
}

static void constants_alone_take_one_call(void **state) {
    for (int i = 0; i < 4; ++i) {
        rareprob_problem *problem =
            with_event(one_input("constant(value)", (double[]){2}, 1), ">", i < 2 ? 3 : 1);
        rareprob_study *study = finished_study(problem, both[i % 2], 0, 0, first_input);
        assert_near(real_of(study, "probability"), i < 2 ? 0 : 1, 0);
        assert_int_equal(int_of(study, "calls"), 1);
        assert_array(study, "design_points", (double[]){2}, 1, 0);
        rareprob_study_free(study);
    }
}

static rareprob_study *thorough_study(int is_quantile, int has_gradient) {
    rareprob_study *study = is_quantile ? inverse_study("sorm", "<=", 1e-3) : local_study("sorm", 2);
    return with_option(with_option(study, "max_design_points", 3), "gradient", has_gradient);
}

/* The contract's model is too smooth to reach these stages. */
static void every_stage_survives_a_save_and_load(void **state) {
    const rareprob_model_fn models[] = {hyperbola_with_gradient, corner, saddle, three_planes, yes_or_no};
    for (int i = 0; i < 2 * COUNT_OF(models); ++i) {
        rareprob_study *whole = ran(thorough_study(i % 2, i < 2), models[i / 2]);
        rareprob_study *study = thorough_study(i % 2, i < 2);
        while (step(study, models[i / 2], 2, 0) > 0) {
            assert_ok(rareprob_study_save(study, "form.saved"));
            rareprob_study_free(study);
            assert_ok(rareprob_study_load("form.saved", &study));
        }
        assert_int_equal(fingerprint(study), fingerprint(whole));
        rareprob_study_free(whole);
        rareprob_study_free(study);
    }
}

static void what_it_cannot_do_is_refused(void **state) {
    rareprob_study *study = local_study("form", 2);
    assert_invalid(rareprob_study_set_real(study, "difference_step", 0), "difference_step", "0");
    assert_invalid(rareprob_study_set_int(study, "max_design_points", 0), "max_design_points", "0");
    rareprob_study_free(study);
    rareprob_problem *problem = with_expectation(normal_inputs(1001));
    assert_refused(rareprob_study_create(problem, "form", &study), RAREPROB_ERROR_UNSUPPORTED, "taylor");
    assert_past_limit(rareprob_study_create(with_event(problem, ">", 3), "sorm", &study), "1001", "use form");
    assert_converged(finished_study(problem, "form", 0, 0, scaled_sum), 3);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_plane_is_exact),
        cmocka_unit_test(laws_and_a_copula_are_followed),
        cmocka_unit_test(the_three_formulas_give_the_published_values),
        cmocka_unit_test(principal_curvatures_are_found_off_the_axes),
        cmocka_unit_test(a_gradient_is_one_batch_with_the_step_asked_for),
        cmocka_unit_test(a_noisy_model_gets_a_longer_step),
        cmocka_unit_test(the_host_may_give_its_own_gradient),
        cmocka_unit_test(the_gradient_may_be_zero_at_the_origin),
        cmocka_unit_test(a_kink_is_found_and_named),
        cmocka_unit_test(a_saddle_is_left),
        cmocka_unit_test(inputs_that_are_idle_at_first_are_brought_in),
        cmocka_unit_test(the_origin_may_be_in_the_event_or_on_its_boundary),
        cmocka_unit_test(several_design_points_are_joined),
        cmocka_unit_test(it_says_when_it_has_no_answer),
        cmocka_unit_test(a_short_budget_is_named_and_can_be_raised),
        cmocka_unit_test(a_budget_lowered_within_a_gradient_loses_no_call),
        cmocka_unit_test(a_quantile_inverts_the_probability),
        cmocka_unit_test(extreme_values_failed_calls_and_far_tails_are_passed),
        cmocka_unit_test(constants_alone_take_one_call),
        cmocka_unit_test(every_stage_survives_a_save_and_load),
        cmocka_unit_test(what_it_cannot_do_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
