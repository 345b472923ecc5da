/* Problems, models and ways to drive a study that many tests share. */
#ifndef RAREPROB_TESTS_STUDIES_H
#define RAREPROB_TESTS_STUDIES_H

#include <math.h>

#include "check.h"

/* Defines a model from an expression in the point `x` and its size `n`. */
#define MODEL(name, expression)                                                                  \
    static int32_t name(int64_t count, int64_t n, const double *points, double *y, void *user) { \
        for (int64_t i = 0; i < count; ++i) {                                                    \
            const double *x = points + i * n;                                                    \
            (void)x;                                                                             \
            y[i] = (expression);                                                                 \
        }                                                                                        \
        return 0;                                                                                \
    }

int32_t first_input(int64_t count, int64_t point_size, const double *x, double *y, void *user);
/* The sum over sqrt(point_size): standard normal if the inputs are. */
int32_t scaled_sum(int64_t count, int64_t point_size, const double *x, double *y, void *user);

/* P(U > x) for a standard normal U. */
double normal_tail(double x);

typedef struct {
    const char *method;
    const char *goal;     /* "event", "quantile" or "expectation" */
    const char *kind;     /* of the problem: "ordinary", "log_weight", "sampler", "chain" or "levels" */
    int is_lavish;        /* auto, with so many calls that it builds no surrogate */
    const char *sampling; /* of monte_carlo, if not the default */
} Case;

/* Calls `check` for each method in the library's list, with each kind of problem that it takes and each goal
 * that it answers, or with `only_goal` if that is not NULL. The environment variable RAREPROB_TEST_METHOD
 * narrows that to one method. */
void for_each_case(const char *only_goal, void (*check)(Case));

/* The same for a pairwise sample: `check` meets each method, each goal, each kind of problem and each design,
 * but not each combination of them. Which it meets depends on its name. The long checks take all cases. */
#define for_sampled_cases(only_goal, check) sample_cases(#check, only_goal, check)
void sample_cases(const char *name, const char *only_goal, void (*check)(Case));

int is_auto(Case which);
/* Whether it follows a plan that has an end, and draws no random number. */
int has_fixed_plan(Case which);
int is_lipschitz(Case which);
int has_kind(Case which, const char *kind);
/* Whether the method builds a surrogate, and so is made for a hundredth of the calls of the others. */
int is_frugal(Case which);
/* `calls`, or that share of them. */
int64_t calls_for(Case which, int64_t calls);

rareprob_problem *normal_inputs(int count);
rareprob_problem *one_input(const char *law, const double *parameters, int64_t count);
/* These three set the goal and give the problem back. */
rareprob_problem *with_event(rareprob_problem *problem, const char *relation, double threshold);
rareprob_problem *with_quantile(rareprob_problem *problem, const char *relation, double probability);
rareprob_problem *with_expectation(rareprob_problem *problem);

/* Frees the problem. A `max_calls` of 0 is left unset. */
rareprob_study *study_of(rareprob_problem *problem, const char *method, int64_t max_calls, int64_t seed);
/* Runs the study to its end, and gives it back. */
rareprob_study *ran(rareprob_study *study, rareprob_model_fn model);
/* Both in one. */
rareprob_study *finished_study(rareprob_problem *problem, const char *method, int64_t max_calls, int64_t seed,
                               rareprob_model_fn model);

/* A sampler of independent standard normal numbers. */
int32_t draw_normals(int64_t count, int64_t point_size, int64_t seed, double *x, void *user);
int32_t move_normals(int64_t count, int64_t point_size, int64_t seed, double step, double *x, void *user);

/* One round of ask and tell; gives the number of points. The answers go back one at a time from the
 * last if `backwards`, and otherwise all at once. */
int64_t step(rareprob_study *study, rareprob_model_fn model, int64_t capacity, int backwards);
/* Rounds until the study is done; gives the number of points. */
int64_t drive(rareprob_study *study, rareprob_model_fn model, int64_t capacity, int backwards);

/* Adds bytes to a hash. */
uint64_t hash_of(uint64_t hash, const void *bytes, size_t size);
/* A hash of every bit of the JSON, the report and all arrays. */
uint64_t fingerprint(const rareprob_study *study);

/* Whether a text result is `expected`, or holds `part`. */
int text_is(const rareprob_study *study, const char *name, const char *expected);
int text_has(const rareprob_study *study, const char *name, const char *part);

/* A host's generator; `user` points to its uint64_t state. */
int32_t host_generator(int64_t count, double *uniform, void *user);

#endif
