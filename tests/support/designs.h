/* The ways in which monte_carlo lays out its draws. */
#ifndef RAREPROB_TESTS_DESIGNS_H
#define RAREPROB_TESTS_DESIGNS_H

#include <stdio.h>

#include "studies.h"

enum { ANTITHETIC, PROPORTIONAL, OPTIMAL, LATIN, SOBOL, DESIGNS, INDEPENDENT = DESIGNS };

static inline rareprob_study *with_design(rareprob_study *study, int design) {
    const char *const names[] = {"antithetic",      "stratified", "stratified",
                                 "latin_hypercube", "sobol",      "independent"};
    assert_ok(rareprob_study_set_text(study, "sampling", names[design]));
    if (design == OPTIMAL) assert_ok(rareprob_study_set_text(study, "allocation", "optimal"));
    return study;
}

/* Frees the problem. */
static inline rareprob_study *designed(rareprob_problem *problem, int design, int64_t max_calls,
                                       int64_t seed) {
    return with_design(study_of(problem, "monte_carlo", max_calls, seed), design);
}

static inline rareprob_study *with_output_bounds(rareprob_study *study, double least, double most) {
    assert_ok(rareprob_study_set_array(study, "output_bounds", (double[]){least, most}, 2));
    return study;
}

/* On (0, 1). */
static inline rareprob_problem *uniform_inputs(int count) {
    rareprob_problem *problem = normal_inputs(0);
    for (int i = 0; i < count; ++i) {
        char name[20];
        snprintf(name, sizeof name, "x%d", i + 1);
        assert_ok(rareprob_problem_add_input(problem, name, "uniform(lower,upper)", (double[]){0, 1}, 2));
    }
    return problem;
}

#endif
