/* The problem that the contract is tested on, in a form for each kind: a margin that falls to 0 with a
 * probability of 0.001 to 0.003, or 0.02 with levels. */
#ifndef RAREPROB_TESTS_MARGINS_H
#define RAREPROB_TESTS_MARGINS_H

#include "studies.h"

/* That of the ordinary problem, whose inputs have different laws: one is a constant and two are correlated.
 */
enum { MARGIN_INPUTS = 4 };
enum { MOST_MARGIN_POINT = 6, MOST_MARGIN_ANSWER = 3, MARGIN_STEPS = 5 };

/* A frugal method is set to work less on its surrogate. */
rareprob_study *margin_study(Case which, int64_t max_calls);
/* The model of any such study. */
int32_t margin(int64_t count, int64_t point_size, const double *x, double *y, void *user);
int64_t margin_answer_size(int64_t point_size);
/* Gives a loaded study the callbacks of its problem. */
void restore_margin_law(Case which, rareprob_study *study);

#endif
