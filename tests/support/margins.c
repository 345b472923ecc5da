#include "margins.h"

#include <string.h>

/* The forms differ in the size of their points. */
enum { SAMPLER_POINT = 3, LEVELS_POINT = MARGIN_INPUTS + 1, CHAIN_POINT = MOST_MARGIN_POINT };

/* An inspection of the strength. It needs no rounding, so it is the same in any floating-point environment.
 */
MODEL(measured_strength, x[0] < 280 ? -0.5 : 0)

static rareprob_problem *listed_inputs(Case which) {
    const double correlation[] = {1, 0, 0, 0, 0, 1, 0, 0.4, 0, 0, 1, 0, 0, 0.4, 0, 1};
    rareprob_problem *problem = one_input("lognormal(mean,sd)", (double[]){300, 30}, 2);
    assert_ok(rareprob_problem_add_input(problem, "load", "gumbel(mean,sd)", (double[]){120, 20}, 2));
    assert_ok(rareprob_problem_add_input(problem, "factor", "normal(mean,sd)", (double[]){1.1, 0}, 2));
    /* Bounds are for few inputs. */
    const double wind[] = {is_lipschitz(which) ? 40 : 0, 40};
    assert_ok(rareprob_problem_add_input(problem, "wind", "uniform(lower,upper)", wind, 2));
    if (!is_lipschitz(which))
        assert_ok(rareprob_problem_set_correlation(problem, correlation, MARGIN_INPUTS));
    if (has_kind(which, "levels")) assert_ok(rareprob_problem_set_levels(problem, (double[]){1, 8, 50}, 3));
    if (has_kind(which, "log_weight"))
        assert_ok(rareprob_problem_set_log_weight(problem, measured_strength, NULL));
    return problem;
}

static rareprob_problem *margin_problem(Case which) {
    if (has_kind(which, "sampler")) {
        rareprob_problem *problem = normal_inputs(0);
        assert_ok(rareprob_problem_set_sampler(problem, SAMPLER_POINT, draw_normals, move_normals, NULL));
        return problem;
    }
    if (!has_kind(which, "chain")) return listed_inputs(which);
    rareprob_problem *problem = one_input("gumbel(mean,sd)", (double[]){10, 2}, 2);
    assert_ok(rareprob_problem_add_input(problem, "repair", "normal(mean,sd)", (double[]){0, 6}, 2));
    assert_ok(rareprob_problem_add_input(problem, "factor", "constant(value)", (double[]){1.1}, 1));
    assert_ok(rareprob_problem_set_chain(problem, MARGIN_STEPS, (double[]){94, 0}, 2));
    return problem;
}

rareprob_study *margin_study(Case which, int64_t max_calls) {
    rareprob_problem *problem = with_event(margin_problem(which), "<=", 0);
    if (strcmp(which.goal, "quantile") == 0) with_quantile(problem, "<=", 0.003);
    if (strcmp(which.goal, "expectation") == 0) with_expectation(problem);
    rareprob_study *study = study_of(problem, which.method, max_calls, 7);
    if (is_frugal(which) && !is_auto(which))
        assert_ok(rareprob_study_set_int(study, "surrogate_calls", 5000));
    if (strcmp(which.method, "kriging_posterior") == 0) {
        assert_ok(rareprob_study_set_int(study, "paths", 100));
        assert_ok(rareprob_study_set_text(study, "design", "adaptive")); /* the others test the default */
    }
    if (strcmp(which.method, "particle_system") == 0)
        assert_ok(rareprob_study_set_int(study, "max_event_paths", 20));
    if (which.sampling) assert_ok(rareprob_study_set_text(study, "sampling", which.sampling));
    if (is_lipschitz(which)) {
        assert_ok(rareprob_study_set_array(study, "lipschitz_constant", (double[]){2, 2.2, 0, 0}, 4));
        assert_ok(rareprob_study_set_int(study, "particles", 4000));
    }
    return study;
}

int64_t margin_answer_size(int64_t point_size) { return point_size == CHAIN_POINT ? MOST_MARGIN_ANSWER : 1; }

int32_t margin(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size, y += margin_answer_size(point_size)) {
        if (point_size == MARGIN_INPUTS) {
            y[0] = x[0] - x[2] * x[1] - x[3];
        } else if (point_size == LEVELS_POINT) {
            y[0] = x[0] - x[2] * x[1] - x[3] * (x[4] == 0 ? 0.9 : x[4] == 1 ? 0.98 : 1) - 60;
        } else if (point_size == SAMPLER_POINT) {
            y[0] = 4.4 - x[0] - x[1];
        } else {
            /* The state also counts the steps: one that came from another step is a failed call. */
            y[0] = y[1] = x[5] == x[3] - 1 ? x[4] - x[2] * x[0] + x[1] : (double)NAN;
            y[2] = x[3];
        }
    }
    return 0;
}

void restore_margin_law(Case which, rareprob_study *study) {
    if (has_kind(which, "log_weight"))
        assert_ok(rareprob_study_set_log_weight(study, measured_strength, NULL));
    if (has_kind(which, "sampler"))
        assert_ok(rareprob_study_set_sampler(study, draw_normals, move_normals, NULL));
}
