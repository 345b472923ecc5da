/* A model with levels: a stochastic differential equation on finer and finer steps. A crack grows as
 *
 *     da = 0.3 a^1.5 / (1 + a) dt + 0.2 a dW,    a(0) = 1 mm.
 *
 * What is its mean size at t = 1? Level l takes 2^l steps of Milstein's scheme. The inputs are the 64 finest
 * increments of W, and a coarser level adds them up: so all levels follow the same path.
 */
#include <math.h>
#include <rareprob.h>
#include <stdio.h>

#include "example.h"

enum { LEVELS = 7, FINEST_STEPS = 64 };

/* A point is the inputs, then the level. */
static int32_t crack_size(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    (void)user;
    for (int64_t i = 0; i < count; ++i, x += point_size) {
        const int steps = (int)pow(2, x[FINEST_STEPS]);
        const int merged = FINEST_STEPS / steps;
        double a = 1;
        for (int step = 0; step < steps; ++step) {
            double dw = 0;
            for (int j = 0; j < merged; ++j) dw += x[step * merged + j];
            a +=
                0.3 * a * sqrt(fabs(a)) / (1 + a) / steps + 0.2 * a * dw + 0.02 * a * (dw * dw - 1.0 / steps);
        }
        y[i] = a;
    }
    return 0;
}

/* Gives the cost of a mean to 0.05%. */
static double solve(const rareprob_problem *problem, const char *method) {
    rareprob_study *study = NULL;
    check(rareprob_study_create(problem, method, &study));
    check(rareprob_study_set_real(study, "target_cov", 5e-4));
    check(rareprob_study_run(study, crack_size, NULL));
    char report[2000];
    double cost = 0;
    check(rareprob_study_get_text(study, "report", sizeof report, report, NULL));
    check(rareprob_study_get_real(study, "cost", &cost));
    puts(report);
    rareprob_study_free(study);
    return cost;
}

int main(void) {
    rareprob_problem *problem = NULL;
    check(rareprob_problem_create(&problem));
    for (int j = 1; j <= FINEST_STEPS; ++j) {
        char name[16];
        snprintf(name, sizeof name, "dw%d", j);
        check(rareprob_problem_add_input(problem, name, "normal(mean,sd)",
                                         (double[]){0, 1 / sqrt(FINEST_STEPS)}, 2));
    }
    double costs[LEVELS];
    for (int level = 0; level < LEVELS; ++level) costs[level] = pow(2, level); /* in steps */
    check(rareprob_problem_set_levels(problem, costs, LEVELS));
    check(rareprob_problem_set_expectation(problem));

    const double plain = solve(problem, "monte_carlo");
    const double multilevel = solve(problem, "multilevel");
    printf("For the same precision, monte_carlo costs %.0f times as much as multilevel.\n",
           plain / multilevel);
    rareprob_problem_free(problem);
    return 0;
}
