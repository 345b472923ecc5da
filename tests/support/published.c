#include "published.h"

static double sinc(double x) { return x == 0 ? 1 : sin(x) / x; }

rareprob_problem *sinc_problem(void) {
    rareprob_problem *problem = one_input("uniform(lower,upper)", (double[]){-10, 10}, 2);
    assert_ok(rareprob_problem_add_input(problem, "x2", "uniform(lower,upper)", (double[]){-10, 10}, 2));
    return with_event(problem, "<=", 0);
}

int32_t sinc_toy(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size) y[i] = 2 - sinc(x[0]) - sinc(x[1] + 2) - 0.01;
    return 0;
}

rareprob_problem *line_problem(void) {
    return with_event(one_input("normal(mean,sd,lower,upper)", (double[]){0.2, 0.2, 0, 1}, 4), ">", 1.3);
}

int32_t wavy_line(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i)
        y[i] = 0.8 * x[i] - 0.3 + exp(-11.534 * pow(x[i], 1.95)) + exp(-2 * pow(x[i] - 0.9, 2));
    return 0;
}
