/* Data and getters that the tests of rareprob_kriging share. */
#ifndef RAREPROB_TESTS_KRIGINGS_H
#define RAREPROB_TESTS_KRIGINGS_H

#include "check.h"

enum { PLANE = 2, MOST_RUNS = 200 };

/* Runs of a model of two inputs. */
typedef struct {
    int64_t count;
    double x[MOST_RUNS * PLANE];
    double y[MOST_RUNS];
} Runs;

/* Smooth, and of size 1 on the unit square. */
double hill(const double *x);
/* `hill` on a Latin hypercube of the unit square. */
Runs hill_runs(int64_t count, int64_t seed);

rareprob_kriging *new_kriging(int64_t dimension);
/* With the ranges 0.3 and 0.5, and a process variance of 4. */
rareprob_kriging *fixed_kriging(const char *kernel);
/* Gives the kriging back. */
rareprob_kriging *fitted_to(rareprob_kriging *kriging, const Runs *runs);

typedef struct {
    double mean[MOST_RUNS];
    double variance[MOST_RUNS];
} Prediction;

Prediction predicted_at(const rareprob_kriging *kriging, const Runs *runs);
/* The largest error of the mean. */
double worst_error(const rareprob_kriging *kriging, const Runs *runs);

typedef struct {
    char letters[2000];
} KrigingText;

typedef struct {
    int64_t count;
    double at[MOST_RUNS * PLANE];
} KrigingArray;

/* A result or an option; the test fails if it cannot be read. */
double kriging_number(const rareprob_kriging *kriging, const char *name);
KrigingText kriging_text(const rareprob_kriging *kriging, const char *name);
KrigingArray kriging_array(const rareprob_kriging *kriging, const char *name);

/* Both have the same options, results and predictions, to the bit. */
void assert_same_kriging(const rareprob_kriging *first, const rareprob_kriging *second);

#endif
