/* The problem that both libraries are timed on: the sum of the inputs exceeds a threshold. */
#ifndef RAREPROB_BENCH_WORKLOAD_H
#define RAREPROB_BENCH_WORKLOAD_H

#include <stdint.h>

/* Mixed inputs take these three laws in turn. The shape is one with no shortcut such as a square root. */
#define LOGNORMAL_MEANLOG 0.0
#define LOGNORMAL_SDLOG 0.25
#define GUMBEL_LOCATION 1.0
#define GUMBEL_SCALE 0.3
#define WEIBULL_SHAPE 1.7
#define WEIBULL_SCALE 1.2

static inline void sum_each_point(int64_t count, int64_t point_size, const double *x, double *y) {
    for (int64_t i = 0; i < count; ++i) {
        double sum = 0;
        for (int64_t j = 0; j < point_size; ++j) sum += x[i * point_size + j];
        y[i] = sum;
    }
}

#endif
