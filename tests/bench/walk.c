/* Bias, spread and coverage of particle_system on the Gaussian walk of 15 steps (Del Moral and Garnier). */
#include <math.h>
#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>

#include "example.h"
#include "targets.h"

enum { STEPS = 15, PARTICLES = 20000 };

static int32_t walk(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size) y[2 * i] = y[2 * i + 1] = x[2] + x[0];
    return 0;
}

static double real(const rareprob_study *study, const char *name) {
    double value = 0;
    check(rareprob_study_get_real(study, name, &value));
    return value;
}

/* An alpha of 0 is left to the pilot, whose calls count. */
static rareprob_study *solved(double level, double alpha, long seed) {
    rareprob_problem *problem = NULL;
    check(rareprob_problem_create(&problem));
    check(rareprob_problem_add_input(problem, "noise", "normal(mean,sd)", (double[]){0, 1}, 2));
    check(rareprob_problem_set_chain(problem, STEPS, (double[]){0}, 1));
    check(rareprob_problem_set_event(problem, ">=", level));
    rareprob_study *study = NULL;
    check(rareprob_study_create(problem, "particle_system", &study));
    rareprob_problem_free(problem);
    check(rareprob_study_set_int(study, "max_calls", (int64_t)STEPS * PARTICLES));
    check(rareprob_study_set_int(study, "particles", alpha > 0 ? PARTICLES : 0));
    check(rareprob_study_set_real(study, "alpha", alpha));
    check(rareprob_study_set_int(study, "seed", seed));
    check(rareprob_study_run(study, walk, NULL));
    return study;
}

/* Returns the number of targets missed. */
static int measure(double level, double alpha, double most_spread, long seeds) {
    const double truth = erfc(level / sqrt(2 * STEPS)) / 2;
    const double runs = (double)seeds;
    double bias = 0;
    double mean_square = 0;
    double coverage = 0;
    for (long seed = 1; seed <= seeds; ++seed) {
        rareprob_study *study = solved(level, alpha, seed);
        const double error = real(study, "probability") / truth - 1;
        bias += error / runs;
        mean_square += error * error / runs;
        coverage += (real(study, "lower") <= truth && truth <= real(study, "upper")) / runs;
        rareprob_study_free(study);
    }
    const double spread = sqrt((mean_square - bias * bias) * runs / (runs - 1));
    printf("a = %g, p = %.3g, alpha = %.3g%s, %ld seeds: bias %+.2f%%\n", level, truth, alpha,
           alpha > 0 ? "" : " (unset)", seeds, 100 * bias);
    int missed = report("bias in standard errors", bias / spread * sqrt(runs), -3, 3);
    missed += report("relative spread", spread, 0, most_spread);
    return missed + report("coverage", coverage, 0.92, 1);
}

int main(int argc, char **argv) {
    const long seeds = argc > 1 ? strtol(argv[1], NULL, 10) : 200;
    if (argc > 2 || seeds < 2) {
        fputs("usage: walk [SEEDS]\n", stderr);
        return 2;
    }
    int missed = 0;
    for (int level = 10; level <= 20; level += 5) {
        missed += measure(level, (double)level / STEPS, level == 15 ? 0.055 : (double)INFINITY, seeds);
        missed += measure(level, 0, level == 15 ? 0.08 : (double)INFINITY, seeds);
    }
    return missed > 0;
}
