/* How likely is a river to top its dyke in a given year? The answer is 7.41e-4.
 *
 * The model is the flood case of OpenTURNS' use cases, with a low dyke. Outside this tree:
 *     cc flood.c $(pkg-config --cflags --libs rareprob) -lm
 */
#include <math.h>
#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>

#include "example.h"

/* A point holds the inputs in the order in which they were added. */
enum { FLOW, STRICKLER, BED_DOWNSTREAM, BED_UPSTREAM, WIDTH, LENGTH, BANK_LEVEL, DYKE_HEIGHT };

static rareprob_problem *describe_river(void) {
    const char *uniform = "uniform(lower,upper)";
    const char *triangular = "triangular(lower,mode,upper)";
    rareprob_problem *river = NULL;
    check(rareprob_problem_create(&river));

    /* The year's greatest flow, in m^3/s. A further `lower` truncates a law: no flow is negative. */
    check(rareprob_problem_add_input(river, "flow", "gumbel(location,scale,lower)", (double[]){1013, 558, 0},
                                     3));
    /* The smoothness of the bed, in m^(1/3)/s. */
    check(rareprob_problem_add_input(river, "strickler", "normal(mean,sd,lower)", (double[]){30, 7.5, 0}, 3));
    /* Levels and sizes, in m. */
    check(rareprob_problem_add_input(river, "bed_downstream", uniform, (double[]){49, 51}, 2));
    check(rareprob_problem_add_input(river, "bed_upstream", uniform, (double[]){54, 56}, 2));
    check(rareprob_problem_add_input(river, "width", triangular, (double[]){295, 300, 305}, 3));
    check(rareprob_problem_add_input(river, "length", triangular, (double[]){4990, 5000, 5010}, 3));
    check(rareprob_problem_add_input(river, "bank_level", triangular, (double[]){55, 55.5, 56}, 3));
    check(rareprob_problem_add_input(river, "dyke_height", uniform, (double[]){2, 4}, 2));

    /* The event: no freeboard is left. */
    check(rareprob_problem_set_event(river, "<=", 0.0));
    return river;
}

/* The model: the height of the dyke's crest above the water, in m, at each of `count` points. */
static int32_t freeboard(int64_t count, int64_t point_size, const double *points, double *values,
                         void *user) {
    (void)user; /* the last argument of rareprob_study_run, for the model's own data */
    for (int64_t i = 0; i < count; ++i) {
        const double *x = points + i * point_size;
        const double slope = (x[BED_UPSTREAM] - x[BED_DOWNSTREAM]) / x[LENGTH];
        const double depth = pow(x[FLOW] / (x[STRICKLER] * x[WIDTH] * sqrt(slope)), 0.6);
        values[i] = x[BANK_LEVEL] + x[DYKE_HEIGHT] - (x[BED_DOWNSTREAM] + depth);
    }
    return 0; /* anything else stops the run */
}

static void print_report(const rareprob_study *study) {
    int64_t length = 0;
    check(rareprob_study_get_text(study, "report", 0, NULL, &length)); /* capacity 0 asks for the length */
    char *report = malloc((size_t)length + 1);
    check(rareprob_study_get_text(study, "report", length + 1, report, NULL));
    puts(report);
    free(report);
}

int main(void) {
    rareprob_problem *river = describe_river();
    rareprob_study *study = NULL;
    check(rareprob_study_create(river, "auto", &study));
    rareprob_problem_free(river); /* the study has its own copy */

    check(rareprob_study_set_int(study, "max_calls", 200)); /* all the runs that we can afford */
    check(rareprob_study_set_int(study, "verbose", 1));     /* draw progress on stderr */
    check(rareprob_study_run(study, freeboard, NULL));
    print_report(study);

    /* Each figure of the report can be read by its name. */
    double probability = 0;
    double lower = 0;
    double upper = 0;
    check(rareprob_study_get_real(study, "probability", &probability));
    check(rareprob_study_get_real(study, "lower", &lower));
    check(rareprob_study_get_real(study, "upper", &upper));
    printf("The river tops its dyke once in %.0f years (95%% interval: %.0f to %.0f).\n", 1 / probability,
           1 / upper, 1 / lower);

    rareprob_study_free(study);
    return 0;
}
