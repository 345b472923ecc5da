/* Bias, spread and coverage of last_particle on `watermark` (Guyader, Hengartner and Matzner-Lober):
 * P(|x1| / |x| > 0.95) for 20 normal inputs. In C, since it makes 40 million calls one at a time. */
#include <math.h>
#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>

#include "example.h"
#include "targets.h"

enum { INPUTS = 20, PARTICLES = 100, MAX_CALLS = 100000 };
static const double threshold = 0.95;
static const double truth = 4.70395e-11;

static int32_t cosine(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size) {
        double squares = 0;
        for (int64_t j = 0; j < point_size; ++j) squares += x[j] * x[j];
        y[i] = fabs(x[0]) / sqrt(squares);
    }
    return 0;
}

struct answer {
    double estimate, lower, upper;
};

static struct answer solve(const rareprob_problem *problem, long seed, const char *const names[3]) {
    rareprob_study *study = NULL;
    check(rareprob_study_create(problem, "last_particle", &study));
    check(rareprob_study_set_int(study, "particles", PARTICLES));
    check(rareprob_study_set_int(study, "max_calls", MAX_CALLS));
    check(rareprob_study_set_int(study, "seed", seed));
    check(rareprob_study_run(study, cosine, NULL));
    struct answer answer;
    check(rareprob_study_get_real(study, names[0], &answer.estimate));
    check(rareprob_study_get_real(study, names[1], &answer.lower));
    check(rareprob_study_get_real(study, names[2], &answer.upper));
    rareprob_study_free(study);
    return answer;
}

/* Bounds without an estimate are true but wide, and do not count. */
static int covers(struct answer answer, double value) {
    return !isnan(answer.estimate) && answer.lower <= value && value <= answer.upper;
}

int main(int argc, char **argv) {
    const long seeds = argc > 1 ? strtol(argv[1], NULL, 10) : 200;
    if (argc > 2 || seeds < 2) {
        fputs("usage: watermark [SEEDS]\n", stderr);
        return 2;
    }
    rareprob_problem *problem = NULL;
    check(rareprob_problem_create(&problem));
    for (int j = 1; j <= INPUTS; ++j) {
        char name[16];
        snprintf(name, sizeof name, "x%d", j);
        check(rareprob_problem_add_input(problem, name, "normal(mean,sd)", (double[]){0, 1}, 2));
    }

    double errors = 0;
    double squared_errors = 0;
    int covered = 0;
    int quantiles_covered = 0;
    for (long seed = 1; seed <= seeds; ++seed) {
        check(rareprob_problem_set_event(problem, ">", threshold));
        const struct answer event = solve(problem, seed, (const char *[]){"probability", "lower", "upper"});
        const double error = event.estimate / truth - 1;
        errors += error;
        squared_errors += error * error;
        covered += covers(event, truth);

        check(rareprob_problem_set_quantile(problem, ">", truth));
        const char *names[] = {"quantile", "quantile_lower", "quantile_upper"};
        quantiles_covered += covers(solve(problem, seed, names), threshold);
    }
    rareprob_problem_free(problem);

    const double runs = (double)seeds;
    const double bias = errors / runs;
    const double spread = sqrt((squared_errors - runs * bias * bias) / (runs - 1));
    printf("last_particle on watermark, %d particles, %ld seeds: bias %+.1f%%, ideal spread %.3f\n",
           PARTICLES, seeds, 100 * bias, sqrt(pow(truth, -1.0 / PARTICLES) - 1));
    int missed = report("bias in standard errors", bias / spread * sqrt(runs), -3, 3);
    missed += report("relative spread", spread, 0, 0.62);
    missed += report("coverage", covered / runs, 0.92, 1);
    missed += report("coverage of the quantile", quantiles_covered / runs, 0.92, 1);
    return missed > 0;
}
