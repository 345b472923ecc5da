/* form, sorm, taylor and the search of importance_sampling, on a model whose values are rounded or noisy. */
#include <stdio.h>
#include <stdlib.h>

#include "studies.h"

typedef struct {
    int digits;   /* significant, or 0 */
    int decimals; /* or 0 */
    int is_single;
    double noise; /* its half width */
} Solver;

static const Solver solvers[] = {{.digits = 3},    {.digits = 4},   {.digits = 5},   {.digits = 6},
                                 {.digits = 7},    {.digits = 8},   {.decimals = 3}, {.decimals = 5},
                                 {.is_single = 1}, {.noise = 1e-4}, {.noise = 1e-6}, {.noise = 1e-8}};
static Solver solver;

static double solved(const double *x) {
    double ratio = x[0] / x[1];
    uint64_t dice = hash_of(0, x, 2 * sizeof *x);
    double uniform = 0;
    host_generator(1, &uniform, &dice);
    ratio += solver.noise * (2 * uniform - 1);
    if (solver.is_single) return (double)(float)ratio;
    char text[400];
    if (solver.decimals > 0) {
        snprintf(text, sizeof text, "%.*f", solver.decimals, ratio);
    } else {
        snprintf(text, sizeof text, "%.*g", solver.digits > 0 ? solver.digits : 17, ratio);
    }
    return strtod(text, NULL);
}

MODEL(load_ratio, solved(x))

static const double truth = 2.604e-5;

static rareprob_problem *load_and_strength(void) {
    rareprob_problem *problem = one_input("gumbel(mean,sd)", (double[]){120, 20}, 2);
    assert_ok(rareprob_problem_add_input(problem, "strength", "lognormal(mean,sd)", (double[]){300, 30}, 2));
    return problem;
}

static rareprob_study *event_study(const char *method) {
    return study_of(with_event(load_and_strength(), ">", 1), method, 0, 0);
}

static rareprob_study *taylor_study(int64_t order) {
    rareprob_study *study = study_of(with_expectation(load_and_strength()), "taylor", 0, 0);
    assert_ok(rareprob_study_set_int(study, "order", order));
    return study;
}

/* Frees the study. */
static void assert_quietly_gives(rareprob_study *study, const char *name, double expected, double share) {
    assert_near(real_of(study, name), expected, share * expected);
    assert_true(text_is(study, "warnings", "") && text_is(study, "stop_reason", "complete"));
    assert_in_range(int_of(study, "calls"), 1, 80);
    rareprob_study_free(study);
}

/* Three digits move the threshold itself to 1.005, and the probability by 6%. */
static void form_and_sorm_find_their_step(void **state) {
    for (int i = 0; i < 2 * COUNT_OF(solvers); ++i) {
        solver = solvers[i / 2];
        const char *method = i % 2 == 0 ? "form" : "sorm";
        const double share = solver.digits == 3 ? 0.12 : 0.05;
        assert_quietly_gives(ran(event_study(method), load_ratio), "probability", truth, share);
        rareprob_problem *problem = with_quantile(load_and_strength(), ">", truth);
        assert_quietly_gives(finished_study(problem, method, 0, 0, load_ratio), "quantile", 1, share / 10);
    }
}

/* The ratio's slopes at the means are 20/300 and -0.04 for one sd, and its mean to the second order 0.404. */
static void taylor_finds_its_step(void **state) {
    for (int i = 0; i < COUNT_OF(solvers); ++i) {
        solver = solvers[i];
        assert_quietly_gives(ran(taylor_study(1), load_ratio), "variance", 1.0 / 225 + 0.0016, 0.05);
        assert_quietly_gives(ran(taylor_study(2), load_ratio), "mean", 0.404, 0.003);
    }
}

static void a_smooth_model_keeps_its_step_and_its_calls(void **state) {
    solver = (Solver){.digits = 0};
    rareprob_study *study = ran(event_study("form"), load_ratio);
    assert_false(text_has(study, "report", "noise"));
    assert_in_range(int_of(study, "calls"), 1, 17);
    assert_quietly_gives(study, "probability", truth, 0.002);
}

static int32_t ratio_with_gradient(int64_t count, int64_t size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += size, y += size + 1) {
        y[0] = solved(x);
        y[1] = 1 / x[1];
        y[2] = -x[0] / (x[1] * x[1]);
    }
    return 0;
}

static void the_hosts_gradients_may_come_with_rounded_values(void **state) {
    for (int i = 0; i < COUNT_OF(solvers); ++i) {
        solver = solvers[i];
        rareprob_study *study = event_study("sorm");
        assert_ok(rareprob_study_set_int(study, "gradient", 1));
        assert_int_equal(int_of(ran(study, ratio_with_gradient), "converged"), 1);
        assert_near(real_of(study, "probability"), truth, 0.12 * truth);
        rareprob_study_free(study);
    }
}

/* A law centred at the design point has a relative variance of about 4.5 a draw: a cov of 0.07 here. */
static void importance_sampling_finds_the_design_point(void **state) {
    for (int i = 0; i < COUNT_OF(solvers); ++i) {
        solver = solvers[i];
        rareprob_problem *problem = with_event(load_and_strength(), ">", 1);
        rareprob_study *study = finished_study(problem, "importance_sampling", 1000, i + 1, load_ratio);
        assert_between(real_of(study, "cov"), 0, 0.1);
        assert_near(real_of(study, "probability"), truth, 0.35 * truth);
        rareprob_study_free(study);
    }
}

static void too_few_digits_are_named(void **state) {
    solver = (Solver){.decimals = 1};
    rareprob_study *studies[] = {event_study("form"), event_study("sorm"), taylor_study(1), taylor_study(2)};
    for (int i = 0; i < COUNT_OF(studies); ++i) {
        assert_true(text_has(ran(studies[i], load_ratio), "warnings", "difference_step"));
        rareprob_study_free(studies[i]);
    }
}

static void the_search_for_a_step_survives_a_save_and_load(void **state) {
    for (int i = 0; i < 6; ++i) {
        solver = (Solver){.digits = i < 3 ? 3 : 6};
        rareprob_study *whole = ran(i % 3 == 0 ? event_study("sorm") : taylor_study(i % 3), load_ratio);
        rareprob_study *study = i % 3 == 0 ? event_study("sorm") : taylor_study(i % 3);
        while (step(study, load_ratio, 2, 0) > 0) {
            assert_ok(rareprob_study_save(study, "local_noise.saved"));
            rareprob_study_free(study);
            assert_ok(rareprob_study_load("local_noise.saved", &study));
        }
        assert_int_equal(fingerprint(study), fingerprint(whole));
        rareprob_study_free(whole);
        rareprob_study_free(study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(form_and_sorm_find_their_step),
        cmocka_unit_test(taylor_finds_its_step),
        cmocka_unit_test(a_smooth_model_keeps_its_step_and_its_calls),
        cmocka_unit_test(the_hosts_gradients_may_come_with_rounded_values),
        cmocka_unit_test(importance_sampling_finds_the_design_point),
        cmocka_unit_test(too_few_digits_are_named),
        cmocka_unit_test(the_search_for_a_step_survives_a_save_and_load),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
