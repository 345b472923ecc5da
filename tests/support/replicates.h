/* An estimator over many seeds, against the exact answer. Each tolerance is 3.5 standard errors. */
#ifndef RAREPROB_TESTS_REPLICATES_H
#define RAREPROB_TESTS_REPLICATES_H

#include "studies.h"

typedef struct {
    double runs;
    double covered;
    double sum; /* of the errors; for a probability, relative ones */
    double squares;
    double fourth_powers;
    double claimed_squares; /* of the result `cov` */
    double calls;
    double warned;
} Replicates;

/* How many seeds a test takes: `quick`, or in the long checks `full`. That is at least 200, with which
 * `assert_covers` fails below 89.6%. */
int seed_count(int quick, int full);
/* For a costly test that was designed for `seeds`: a third of them but at least 10, and in the long checks
 * all of them but at least 200. */
int enough_seeds(int seeds);

/* Counts a finished study, and frees it. */
void add_replicate(Replicates *all, rareprob_study *study, double truth);

double root_mean_square(const Replicates *all);

/* `allowed` is a bias that the method is known to have. */
void assert_unbiased(const Replicates *all, double allowed);
/* The root mean square error is `expected`, within a share `slack` of it. */
void assert_spread(const Replicates *all, double expected, double slack);
void assert_spread_at_most(const Replicates *all, double most);
/* The result `cov` tells the true spread, within a share `slack` of it. */
void assert_cov_is_true(const Replicates *all, double slack);
/* The true coverage is at least 95% and at most `most`. */
void assert_covers(const Replicates *all, double most);

#endif
