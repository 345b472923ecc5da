/* rareprob: the probability of a rare failure, from few runs of a costly model.
 *
 * A problem says what is random and what is asked. A study applies one method to it: it hands out
 * points and takes back the model's values. A kriging predicts a model from some of its runs.
 *
 * - A function returns RAREPROB_OK, or a status and a message in rareprob_last_error().
 * - The caller owns all buffers. Points lie one after another, `point_size` doubles each.
 * - Letter case and blanks do not matter in the names of laws, methods, options and results.
 * - One handle is used by one thread at a time; different handles share nothing.
 */
#ifndef RAREPROB_H
#define RAREPROB_H

#include <stdint.h>

#define RAREPROB_VERSION_MAJOR 0
#define RAREPROB_VERSION_MINOR 1
#define RAREPROB_VERSION_PATCH 0

#ifdef __cplusplus
extern "C" {
#endif

typedef int32_t rareprob_status;

#define RAREPROB_OK 0
#define RAREPROB_ERROR_ARGUMENT 1     /* a null pointer, a negative count, a value out of range */
#define RAREPROB_ERROR_NAME 2         /* no such law, method, option, result or input */
#define RAREPROB_ERROR_BUFFER 3       /* the buffer is too small; the length needed is written */
#define RAREPROB_ERROR_ORDER 4        /* the call does not fit the handle's present state */
#define RAREPROB_ERROR_LIMIT 5        /* a size is past the library's stated limits */
#define RAREPROB_ERROR_MEMORY 6       /* out of memory */
#define RAREPROB_ERROR_FAILED_CALL 7  /* the model gave NaN; the other values were kept */
#define RAREPROB_ERROR_CALLBACK 8     /* a callback returned non-zero: see the result `callback_code` */
#define RAREPROB_ERROR_FILE 9         /* a file could not be read or written */
#define RAREPROB_ERROR_FORMAT 10      /* not a saved study, a damaged one, or one from a later release */
#define RAREPROB_ERROR_UNSUPPORTED 11 /* the method cannot answer this problem */
#define RAREPROB_ERROR_INTERNAL 12    /* a fault of the library */

typedef struct rareprob_problem rareprob_problem;
typedef struct rareprob_study rareprob_study;
typedef struct rareprob_kriging rareprob_kriging;

/* Callbacks return 0 to go on; any other code ends the call with RAREPROB_ERROR_CALLBACK. */

/* Writes the answer to each of `count` points to `y`, which arrives filled with NaN. An answer is one
 * value, unless the result `answer_size` says more. */
typedef int32_t (*rareprob_model_fn)(int64_t count, int64_t point_size, const double *x, double *y,
                                     void *user);
/* Writes `count` independent uniform numbers of [0, 1]. */
typedef int32_t (*rareprob_rng_fn)(int64_t count, double *uniform, void *user);
/* Called when new values have been taken in. It may read the study and save it. */
typedef int32_t (*rareprob_progress_fn)(const rareprob_study *study, void *user);
/* Writes each x with P(input <= x) = below. `above` is 1 - below, with all its digits where it is small. */
typedef int32_t (*rareprob_quantile_fn)(int64_t count, const double *below, const double *above, double *x,
                                        void *user);
/* Writes `count` independent draws of a law. `seed`, from 1 to 2^31 - 2, is new at each call: with a
 * generator started from it, a study repeats. */
typedef int32_t (*rareprob_draw_fn)(int64_t count, int64_t point_size, int64_t seed, double *x, void *user);
/* Moves each point in place, at random, by a kernel that is reversible for that law. `step`, in (0, 1],
 * says how bold a move should be; it may be ignored. */
typedef int32_t (*rareprob_move_fn)(int64_t count, int64_t point_size, int64_t seed, double step, double *x,
                                    void *user);

/* ---- The library ---------------------------------------------------------------------------- */

/* "major.minor.patch" of the library in use. */
const char *rareprob_version(void);

/* The message of this thread's latest failed call; "" before any. Never NULL. */
const char *rareprob_last_error(void);

/* The names of a `kind` ("laws", "methods", "options" or "results"), one a line. For options and
 * results, `method` adds its own to those of every method; it may be NULL or "". With "kriging" in its
 * place, they are those of a rareprob_kriging.
 *
 * Every function that gives text writes the full length, without the NUL, to `length`. With
 * `capacity` 0 it gives only that; otherwise `capacity` must exceed the length, and `length` may be NULL. */
rareprob_status rareprob_list(const char *kind, const char *method, int64_t capacity, char *buffer,
                              int64_t *length);

/* One `field` ("type", "default", "range" or "help") of a name that rareprob_list gives. A method also
 * has "problems": the kinds that it takes. */
rareprob_status rareprob_describe(const char *kind, const char *method, const char *name, const char *field,
                                  int64_t capacity, char *buffer, int64_t *length);

/* ---- Problems ------------------------------------------------------------------------------- */

rareprob_status rareprob_problem_create(rareprob_problem **problem);

/* Accepts NULL. */
void rareprob_problem_free(rareprob_problem *problem);

/* Adds the next coordinate of a point. `law` names its parameters in the order in which they are
 * given, as in "lognormal(mean,sd)"; a further `lower` or `upper` truncates it. */
rareprob_status rareprob_problem_add_input(rareprob_problem *problem, const char *name, const char *law,
                                           const double *parameters, int64_t count);

/* Adds an input whose law is the host's own. `quantile` is tabulated during this call, and is not kept. */
rareprob_status rareprob_problem_add_custom_input(rareprob_problem *problem, const char *name,
                                                  rareprob_quantile_fn quantile, void *user);

/* Joins the inputs by a Gaussian copula with this `dimension` x `dimension` correlation matrix. */
rareprob_status rareprob_problem_set_correlation(rareprob_problem *problem, const double *matrix,
                                                 int64_t dimension);

/* The same, from Spearman's rank correlations. */
rareprob_status rareprob_problem_set_spearman(rareprob_problem *problem, const double *matrix,
                                              int64_t dimension);

/* Makes the law that of the inputs times exp(log_weight), up to a constant. It is called very often, and
 * may give -infinity. NULL removes it. */
rareprob_status rareprob_problem_set_log_weight(rareprob_problem *problem, rareprob_model_fn log_weight,
                                                void *user);

/* In place of inputs: a law of points of `point_size` numbers that only the host can draw from and move in.
 * `move` may be NULL for monte_carlo. */
rareprob_status rareprob_problem_set_sampler(rareprob_problem *problem, int64_t point_size,
                                             rareprob_draw_fn draw, rareprob_move_fn move, void *user);

/* Makes the model one step of a Markov chain, whose noise the inputs are. A point is the inputs, the step
 * (from 1) and the state; an answer is the value of the new state, then that state. */
rareprob_status rareprob_problem_set_chain(rareprob_problem *problem, int64_t steps, const double *start,
                                           int64_t state_size);

/* Which value of a chain the goal is about: that at the "last_step", the default; or, with "any_step", the
 * one that goes furthest towards the event. */
rareprob_status rareprob_problem_set_chain_watch(rareprob_problem *problem, const char *watch);

/* Makes the model one of `count` levels of fidelity, from the coarsest to the one that the goal is about. A
 * call of each has that cost, in any unit. A point is the inputs, then the level (from 0). */
rareprob_status rareprob_problem_set_levels(rareprob_problem *problem, const double *costs, int64_t count);

/* What is asked of the model g; the latest of these three calls holds. A `relation` is "<", "<=",
 * ">" or ">=". */

/* P(g relation threshold). */
rareprob_status rareprob_problem_set_event(rareprob_problem *problem, const char *relation, double threshold);

/* The q with P(g relation q) = probability. */
rareprob_status rareprob_problem_set_quantile(rareprob_problem *problem, const char *relation,
                                              double probability);

/* The mean and variance of g. */
rareprob_status rareprob_problem_set_expectation(rareprob_problem *problem);

/* P(input relation x) for `count` values of x: "<=" is the CDF, ">" the upper tail. */
rareprob_status rareprob_problem_input_cdf(const rareprob_problem *problem, const char *name,
                                           const char *relation, int64_t count, const double *x,
                                           double *probability);

/* The x with P(input relation x) = probability, for `count` probabilities. */
rareprob_status rareprob_problem_input_quantile(const rareprob_problem *problem, const char *name,
                                                const char *relation, int64_t count,
                                                const double *probability, double *x);

/* An input's mean and standard deviation, after truncation: infinite or NaN where the law has none. */
rareprob_status rareprob_problem_input_moments(const rareprob_problem *problem, const char *name,
                                               double *mean, double *sd);

/* ---- Studies -------------------------------------------------------------------------------- */

/* Copies the problem, which may then be changed or freed. */
rareprob_status rareprob_study_create(const rareprob_problem *problem, const char *method,
                                      rareprob_study **study);

/* Accepts NULL. */
void rareprob_study_free(rareprob_study *study);

/* Set an option. An integer and a real stand for each other where nothing is lost. */
rareprob_status rareprob_study_set_int(rareprob_study *study, const char *name, int64_t value);
rareprob_status rareprob_study_set_real(rareprob_study *study, const char *name, double value);
rareprob_status rareprob_study_set_text(rareprob_study *study, const char *name, const char *value);
rareprob_status rareprob_study_set_array(rareprob_study *study, const char *name, const double *values,
                                         int64_t count);

/* Every random number then comes from `rng`, on the caller's thread. NULL, before the first point is
 * drawn, goes back to the library's own generator. */
rareprob_status rareprob_study_set_rng(rareprob_study *study, rareprob_rng_fn rng, void *user);

/* NULL removes the callback. */
rareprob_status rareprob_study_set_progress(rareprob_study *study, rareprob_progress_fn progress, void *user);

/* Give a loaded study the callbacks of its problem again. */
rareprob_status rareprob_study_set_log_weight(rareprob_study *study, rareprob_model_fn log_weight,
                                              void *user);
rareprob_status rareprob_study_set_sampler(rareprob_study *study, rareprob_draw_fn draw,
                                           rareprob_move_fn move, void *user);

/* Keeps runs that are already paid for with the study. They do not count as calls. */
rareprob_status rareprob_study_add_evaluations(rareprob_study *study, int64_t count, const double *x,
                                               const double *y);

/* Hands out up to `capacity` points, each with an id. `count` is 0 when the study is done or must
 * wait for answers. */
rareprob_status rareprob_study_ask(rareprob_study *study, int64_t capacity, double *x, int64_t *ids,
                                   int64_t *count);

/* Takes answers, `answer_size` doubles each, in any order and grouping. One that holds NaN is a failed call:
 * see the option `on_failed_call`. */
rareprob_status rareprob_study_tell(rareprob_study *study, int64_t count, const int64_t *ids,
                                    const double *y);

/* For lost jobs: rareprob_study_ask will hand these open points out again. */
rareprob_status rareprob_study_release(rareprob_study *study, int64_t count, const int64_t *ids);

/* Asks, calls `model` and tells until the study is done, starting with any points still open. */
rareprob_status rareprob_study_run(rareprob_study *study, rareprob_model_fn model, void *user);

/* Read a result or an option, at any time. `count` is to an array what `length` is to a text; the
 * integer result `<name>_row_size` gives the length of an array's rows. */
rareprob_status rareprob_study_get_int(const rareprob_study *study, const char *name, int64_t *value);
rareprob_status rareprob_study_get_real(const rareprob_study *study, const char *name, double *value);
rareprob_status rareprob_study_get_text(const rareprob_study *study, const char *name, int64_t capacity,
                                        char *buffer, int64_t *length);
rareprob_status rareprob_study_get_array(const rareprob_study *study, const char *name, int64_t capacity,
                                         double *values, int64_t *count);

/* Writes the whole study but its callbacks. A file already at `path` stays whole if this fails. */
rareprob_status rareprob_study_save(const rareprob_study *study, const char *path);

/* Opens a saved study or a checkpoint. It goes on as the original would have. */
rareprob_status rareprob_study_load(const char *path, rareprob_study **study);

/* ---- Kriging -------------------------------------------------------------------------------- */

/* A surrogate of a model with `dimension` inputs. Its points have that many numbers. */
rareprob_status rareprob_kriging_create(int64_t dimension, rareprob_kriging **kriging);

/* The surrogate that the study's method has built; failing that, the default kriging fitted to the
 * evaluations that the study keeps. The study may then go on, or be freed. */
rareprob_status rareprob_kriging_from_study(const rareprob_study *study, rareprob_kriging **kriging);

/* Accepts NULL. */
void rareprob_kriging_free(rareprob_kriging *kriging);

/* Set an option, as for a study. `seed` and `threads` take effect at once, the others at the next fit. */
rareprob_status rareprob_kriging_set_int(rareprob_kriging *kriging, const char *name, int64_t value);
rareprob_status rareprob_kriging_set_real(rareprob_kriging *kriging, const char *name, double value);
rareprob_status rareprob_kriging_set_text(rareprob_kriging *kriging, const char *name, const char *value);
rareprob_status rareprob_kriging_set_array(rareprob_kriging *kriging, const char *name, const double *values,
                                           int64_t count);

/* Paths and designs then draw from `rng`, on the caller's thread. NULL goes back to the library's own
 * generator. */
rareprob_status rareprob_kriging_set_rng(rareprob_kriging *kriging, rareprob_rng_fn rng, void *user);

/* Writes `count` points of a maximin Latin hypercube in the box from `lower` to `upper`, which have a
 * number for each input. It needs no fit. */
rareprob_status rareprob_kriging_latin_hypercube(rareprob_kriging *kriging, int64_t count,
                                                 const double *lower, const double *upper, double *x);

/* Replaces the data by these runs, and estimates the hyperparameters that the options leave free. */
rareprob_status rareprob_kriging_fit(rareprob_kriging *kriging, int64_t count, const double *x,
                                     const double *y);

/* Adds runs to the data, and keeps the hyperparameters. */
rareprob_status rareprob_kriging_add(rareprob_kriging *kriging, int64_t count, const double *x,
                                     const double *y);

/* The mean and variance of the model's value at each point, given the data. `variance` may be NULL. */
rareprob_status rareprob_kriging_predict(const rareprob_kriging *kriging, int64_t count, const double *x,
                                         double *mean, double *variance);

/* matrix[i * count_b + j] is the covariance of the values at point i of `a` and point j of `b`. */
rareprob_status rareprob_kriging_covariance(const rareprob_kriging *kriging, int64_t count_a, const double *a,
                                            int64_t count_b, const double *b, double *matrix);

/* Draws the model given the data: paths[p * count + i] is the value of path p at point i. */
rareprob_status rareprob_kriging_simulate(rareprob_kriging *kriging, int64_t count, const double *x,
                                          int64_t path_count, double *paths);

/* Read a result or an option, as for a study. After a fit, a hyperparameter gives the value in use. */
rareprob_status rareprob_kriging_get_int(const rareprob_kriging *kriging, const char *name, int64_t *value);
rareprob_status rareprob_kriging_get_real(const rareprob_kriging *kriging, const char *name, double *value);
rareprob_status rareprob_kriging_get_text(const rareprob_kriging *kriging, const char *name, int64_t capacity,
                                          char *buffer, int64_t *length);
rareprob_status rareprob_kriging_get_array(const rareprob_kriging *kriging, const char *name,
                                           int64_t capacity, double *values, int64_t *count);

#ifdef __cplusplus
}
#endif

#endif /* RAREPROB_H */
