/* Published problems that several tests share. */
#ifndef RAREPROB_TESTS_PUBLISHED_H
#define RAREPROB_TESTS_PUBLISHED_H

#include "studies.h"

/* Auffray, Barbillon and Marin. */
#define SINC_TRUTH 4.72303e-4
rareprob_problem *sinc_problem(void);
int32_t sinc_toy(int64_t count, int64_t point_size, const double *x, double *y, void *user);

/* After Bernard, Cohen, Guyader and Malrieu: the input is normal(0.2, 0.2) on [0, 1], the event is > 1.3. */
#define LINE_TRUTH 2.0809316e-3
rareprob_problem *line_problem(void);
int32_t wavy_line(int64_t count, int64_t point_size, const double *x, double *y, void *user);

#endif
