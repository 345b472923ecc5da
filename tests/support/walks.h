/* Chains whose state is one number, and is their value. */
#ifndef RAREPROB_TESTS_WALKS_H
#define RAREPROB_TESTS_WALKS_H

#include "studies.h"

/* Defines a step from an expression in `noise` and `state`. */
#define STEP(name, expression)                                                                       \
    static int32_t name(int64_t count, int64_t point_size, const double *x, double *y, void *user) { \
        for (int64_t i = 0; i < count; ++i, x += point_size) {                                       \
            const double noise = x[0];                                                               \
            const double state = x[point_size - 1];                                                  \
            y[2 * i] = y[2 * i + 1] = (expression);                                                  \
        }                                                                                            \
        return 0;                                                                                    \
    }

/* Makes the problem a chain from 0, and gives it back. */
static inline rareprob_problem *with_steps(rareprob_problem *problem, int64_t steps) {
    assert_ok(rareprob_problem_set_chain(problem, steps, (double[]){0}, 1));
    return problem;
}

static inline rareprob_problem *with_any_step(rareprob_problem *problem) {
    assert_ok(rareprob_problem_set_chain_watch(problem, "any_step"));
    return problem;
}

/* With standard normal noise, and the event value >= level. */
static inline rareprob_problem *normal_chain(int64_t steps, double level) {
    return with_event(with_steps(normal_inputs(1), steps), ">=", level);
}

#endif
