/* Laws that the host computes: a quantile function, a log-weight, or a sampler. */
#include <stdlib.h>

#include "refusals.h"
#include "studies.h"

/* Defines a quantile function from an expression in `below` and `above`. */
#define QUANTILE(name, expression)                                                                          \
    static int32_t name(int64_t count, const double *belows, const double *aboves, double *x, void *user) { \
        for (int64_t i = 0; i < count; ++i) {                                                               \
            const double below = belows[i];                                                                 \
            const double above = aboves[i];                                                                 \
            (void)below, (void)above;                                                                       \
            x[i] = (expression);                                                                            \
        }                                                                                                   \
        return 0;                                                                                           \
    }

QUANTILE(logistic, log(below) - log(above))
QUANTILE(careless_exponential, -log(1 - below))
QUANTILE(pareto, pow(above, -1 / 2.5))
QUANTILE(geometric, floor(-log2(above)))

static rareprob_problem *custom_problem(rareprob_quantile_fn quantile) {
    rareprob_problem *problem = normal_inputs(0);
    assert_ok(rareprob_problem_add_custom_input(problem, "x", quantile, NULL));
    return problem;
}

static void assert_tail(rareprob_quantile_fn quantile, const char *relation, double x, double expected,
                        double error) {
    rareprob_problem *problem = custom_problem(quantile);
    double tail = 0;
    assert_ok(rareprob_problem_input_cdf(problem, "x", relation, 1, &x, &tail));
    assert_near(tail / expected, 1, error);
    rareprob_problem_free(problem);
}

static void a_custom_input_follows_its_function_far_into_both_tails(void **state) {
    for (int i = 0; i < 12; ++i) {
        const double x = 0.1 * pow(2, i);
        const double error = x < 20 ? 1e-4 : 3e-3;
        assert_tail(logistic, ">", x, 1 / (1 + exp(x)), error);
        assert_tail(logistic, "<=", -x, 1 / (1 + exp(x)), error);
        assert_tail(pareto, ">", 1 + x * x * x, pow(1 + x * x * x, -2.5), 3e-3);
        if (x < 20) assert_tail(careless_exponential, ">", x, exp(-x), error);
        assert_tail(geometric, ">=", 2 * i, pow(0.25, i), 1e-7);
        assert_tail(geometric, ">", 2 * i, pow(0.25, i) / 2, 1e-7);
    }
    rareprob_problem *problem = custom_problem(logistic);
    double mean = 1;
    double sd = 0;
    assert_ok(rareprob_problem_input_moments(problem, "x", &mean, &sd));
    assert_near(mean, 0, 1e-4);
    assert_near(sd, M_PI / sqrt(3), 1e-4);
    rareprob_problem_free(problem);
}

static int32_t noise_as_value(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < 2 * count; ++i) y[i] = x[i / 2 * point_size];
    return 0;
}

/* The function is not needed again, even after a load. */
static void check_custom_input(Case which) {
    const int is_chain = has_kind(which, "chain");
    if (!is_chain && !has_kind(which, "ordinary")) return;
    rareprob_problem *problem = with_event(custom_problem(logistic), ">", 4);
    if (is_chain) assert_ok(rareprob_problem_set_chain(problem, 1, (double[]){0}, 1));
    rareprob_study *study = study_of(problem, which.method, calls_for(which, 10000), 1);
    if (is_lipschitz(which)) assert_ok(rareprob_study_set_real(study, "lipschitz_constant", 2));
    assert_ok(rareprob_study_save(study, "custom.rareprob"));
    rareprob_study_free(study);
    assert_ok(rareprob_study_load("custom.rareprob", &study));
    ran(study, is_chain ? noise_as_value : first_input);
    assert_near(real_of(study, "probability") * (1 + exp(4)), 1, 0.5);
    rareprob_study_free(study);
}

static void every_method_takes_a_custom_input(void **state) { for_each_case("event", check_custom_input); }

static void bounds_allow_for_the_table_of_a_custom_input(void **state) {
    for (int threshold = 1; threshold < 100; threshold *= 3) {
        rareprob_study *study =
            study_of(with_event(custom_problem(logistic), ">", threshold), "lipschitz", 200, 0);
        assert_ok(rareprob_study_set_real(study, "lipschitz_constant", 1.5));
        const double truth = 1 / (1 + exp(threshold));
        assert_between(real_of(ran(study, first_input), "lower"), 0.98 * truth, truth);
        assert_between(real_of(study, "upper"), truth, 1.02 * truth);
        rareprob_study_free(study);
    }
}

QUANTILE(falling, above)
QUANTILE(holed, below < 0.7 ? below : NAN)

static int32_t refusing_quantile(int64_t count, const double *below, const double *above, double *x,
                                 void *user) {
    *x = 0;
    return 4;
}

static void a_bad_quantile_function_adds_no_input(void **state) {
    rareprob_problem *problem = normal_inputs(0);
    assert_null_refused(rareprob_problem_add_custom_input(NULL, "x", logistic, NULL), "problem");
    assert_null_refused(rareprob_problem_add_custom_input(problem, NULL, logistic, NULL), "name");
    assert_null_refused(rareprob_problem_add_custom_input(problem, "x", NULL, NULL), "quantile");
    assert_invalid(rareprob_problem_add_custom_input(problem, "x", falling, NULL), "'x'", "must not fall");
    assert_invalid(rareprob_problem_add_custom_input(problem, "x", holed, NULL), "'x'", "probability 0.7");
    assert_refused(rareprob_problem_add_custom_input(problem, "x", refusing_quantile, NULL),
                   RAREPROB_ERROR_CALLBACK, "returned 4");
    assert_ok(rareprob_problem_add_custom_input(problem, "x", logistic, NULL));
    rareprob_problem_free(problem);
}

static rareprob_problem *weighted(int inputs, rareprob_model_fn log_weight, void *user) {
    rareprob_problem *problem = with_event(normal_inputs(inputs), ">", 3);
    assert_ok(rareprob_problem_set_log_weight(problem, log_weight, user));
    return problem;
}

static rareprob_problem *sampled(rareprob_draw_fn draw, rareprob_move_fn move) {
    rareprob_problem *problem = with_event(normal_inputs(0), ">", 3);
    assert_ok(rareprob_problem_set_sampler(problem, 2, draw, move, NULL));
    return problem;
}

/* Frees the problem. */
static void assert_turned_away(rareprob_problem *problem, const char *method, const char *reason,
                               const char *others) {
    rareprob_study *study = NULL;
    assert_refused(rareprob_study_create(problem, method, &study), RAREPROB_ERROR_UNSUPPORTED, reason,
                   others);
    assert_null(study);
    rareprob_problem_free(problem);
}

static void a_method_that_cannot_use_the_kind_names_those_that_can(void **state) {
    assert_turned_away(weighted(1, first_input, NULL), "monte_carlo", "set_log_weight",
                       "use auto, subset, last_particle or lipschitz");
    assert_turned_away(with_quantile(weighted(1, first_input, NULL), ">", 0.1), "kriging_region",
                       "set_log_weight", "use auto, subset or last_particle");
    assert_turned_away(with_expectation(weighted(1, first_input, NULL)), "auto", "expectation", "sampler");
    assert_turned_away(sampled(draw_normals, move_normals), "lipschitz", "set_sampler",
                       "use auto, monte_carlo, subset or last_particle");
    rareprob_problem *chain = with_event(normal_inputs(1), ">", 3);
    assert_ok(rareprob_problem_set_chain(chain, 3, (double[]){0}, 1));
    assert_turned_away(chain, "subset", "set_chain", "use auto, monte_carlo or particle_system");
    assert_turned_away(with_event(normal_inputs(1), ">", 3), "particle_system",
                       "needs a problem made with rareprob_problem_set_chain", "subset");
}

static void a_problem_has_one_kind(void **state) {
    rareprob_problem *problem = sampled(draw_normals, move_normals);
    assert_out_of_order(rareprob_problem_add_input(problem, "x", "constant(value)", (double[]){1}, 1),
                        "sampler");
    assert_refused(rareprob_problem_set_log_weight(problem, first_input, NULL), RAREPROB_ERROR_UNSUPPORTED,
                   "already has a sampler");
    assert_null_refused(rareprob_problem_set_sampler(problem, 2, NULL, move_normals, NULL), "draw");
    assert_invalid(rareprob_problem_set_sampler(problem, 0, draw_normals, NULL, NULL), "point_size is 0");
    rareprob_problem_free(problem);
    problem = weighted(1, first_input, NULL);
    assert_ok(rareprob_problem_set_log_weight(problem, NULL, NULL));
    assert_out_of_order(rareprob_problem_set_sampler(problem, 2, draw_normals, NULL, NULL), "input 'u1'");
    rareprob_study *study = study_of(problem, "monte_carlo", 10, 0);
    assert_out_of_order(rareprob_study_set_log_weight(study, first_input, NULL), "no log_weight");
    assert_out_of_order(rareprob_study_set_sampler(study, draw_normals, NULL, NULL), "no sampler");
    rareprob_study_free(study);
}

static void a_loaded_study_asks_for_its_callbacks(void **state) {
    rareprob_problem *const problems[] = {weighted(1, first_input, NULL),
                                          sampled(draw_normals, move_normals)};
    const char *const remedies[] = {"rareprob_study_set_log_weight", "rareprob_study_set_sampler"};
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study = finished_study(problems[i], "subset", 1000, 0, first_input);
        const uint64_t before = fingerprint(study);
        assert_ok(rareprob_study_save(study, "law.rareprob"));
        rareprob_study_free(study);
        assert_ok(rareprob_study_load("law.rareprob", &study));
        assert_int_equal(fingerprint(study), before);
        assert_ok(rareprob_study_set_int(study, "max_calls", 5000));
        assert_out_of_order(rareprob_study_run(study, first_input, NULL), remedies[i]);
        rareprob_study_free(study);
    }
}

MODEL(no_number, x[0] > 1 ? NAN : 0)
MODEL(nowhere, -INFINITY)

static int32_t draw_nothing(int64_t count, int64_t point_size, int64_t seed, double *x, void *user) {
    *x = 0;
    return 0;
}

static void a_bad_law_is_refused_before_a_call_is_paid_for(void **state) {
    const struct {
        rareprob_problem *problem;
        rareprob_status status;
        const char *text;
    } cases[] = {{weighted(1, no_number, NULL), RAREPROB_ERROR_ARGUMENT, "at (u1 = "},
                 {weighted(8, nowhere, NULL), RAREPROB_ERROR_ARGUMENT, "narrow their laws"},
                 {sampled(draw_nothing, move_normals), RAREPROB_ERROR_ARGUMENT, "place 2 of point 1"},
                 {sampled(draw_normals, NULL), RAREPROB_ERROR_ORDER, "monte_carlo"}};
    for (int i = 0; i < COUNT_OF(cases); ++i) {
        rareprob_study *study = study_of(cases[i].problem, "subset", 1000, 0);
        assert_refused(rareprob_study_run(study, first_input, NULL), cases[i].status, cases[i].text);
        assert_int_equal(int_of(study, "calls"), 0);
        rareprob_study_free(study);
    }
}

/* The weight exp(x) moves a standard normal law by 1. */
static int32_t fitful_weight(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    const int64_t calls = ++*(int64_t *)user;
    return ((uint64_t)calls & (uint64_t)(calls - 1)) == 0 ? 6 : first_input(count, point_size, x, y, NULL);
}

static void a_callback_that_fails_now_and_then_loses_nothing(void **state) {
    const char *const methods[] = {"subset", "last_particle", "lipschitz"};
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        int64_t weighings = 0;
        rareprob_study *study = study_of(weighted(1, fitful_weight, &weighings), methods[i], 4000, 1);
        if (i == 2) assert_ok(rareprob_study_set_real(study, "lipschitz_constant", 2));
        assert_ok(rareprob_study_set_real(study, "confidence", 0.9999));
        while (rareprob_study_run(study, first_input, NULL) != RAREPROB_OK)
            assert_int_equal(int_of(study, "callback_code"), 6);
        assert_between(normal_tail(2), real_of(study, "lower"), real_of(study, "upper"));
        assert_between(real_of(study, "cov"), 0, 0.3);
        rareprob_study_free(study);
    }
}

static int32_t stay(int64_t count, int64_t point_size, int64_t seed, double step, double *x, void *user) {
    *x += 0;
    return 0;
}

MODEL(thin_curve, -pow((x[1] - 2 * sin(3 * x[0])) / 1e-4, 2))

static void a_law_that_cannot_be_moved_in_is_not_trusted(void **state) {
    rareprob_study *study = finished_study(weighted(2, thin_curve, NULL), "subset", 500, 1, first_input);
    assert_true(text_is(study, "interval", "none") && text_has(study, "warnings", "do not mix"));
    rareprob_study_free(study);
    for (int i = 0; i < 2; ++i) {
        study = finished_study(with_event(sampled(draw_normals, stay), ">", 5),
                               i ? "subset" : "last_particle", 2000, 1, first_input);
        assert_between(normal_tail(5), real_of(study, "lower"), real_of(study, "upper"));
        assert_false(text_is(study, "warnings", ""));
        rareprob_study_free(study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_custom_input_follows_its_function_far_into_both_tails),
        cmocka_unit_test(every_method_takes_a_custom_input),
        cmocka_unit_test(bounds_allow_for_the_table_of_a_custom_input),
        cmocka_unit_test(a_bad_quantile_function_adds_no_input),
        cmocka_unit_test(a_method_that_cannot_use_the_kind_names_those_that_can),
        cmocka_unit_test(a_problem_has_one_kind),
        cmocka_unit_test(a_loaded_study_asks_for_its_callbacks),
        cmocka_unit_test(a_bad_law_is_refused_before_a_call_is_paid_for),
        cmocka_unit_test(a_callback_that_fails_now_and_then_loses_nothing),
        cmocka_unit_test(a_law_that_cannot_be_moved_in_is_not_trusted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
