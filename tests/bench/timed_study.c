/* Times one study of the workload, from its creation to its answer, and prints a line of JSON. */
#include <math.h>
#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "example.h"
#include "workload.h"

static double now(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Not getrusage: its peak starts from that of the process that started this one. */
static long peak_kilobytes(void) {
    long peak = -1;
    FILE *status = fopen("/proc/self/status", "r");
    if (status == NULL) return peak;
    char line[256];
    while (fgets(line, sizeof line, status) != NULL) {
        if (strncmp(line, "VmHWM:", 6) == 0) peak = strtol(line + 6, NULL, 10);
    }
    fclose(status);
    return peak;
}

static int32_t linear(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    sum_each_point(count, point_size, x, y);
    return 0;
}

/* The sum, bent into a hyperboloid: no polynomial trend fits it exactly. */
static int32_t curved(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    sum_each_point(count, point_size, x, y);
    for (int64_t i = 0; i < count; ++i, x += point_size) {
        double squares = 1;
        for (int64_t j = 1; j < point_size; ++j) squares += (x[j] - x[j - 1]) * (x[j] - x[j - 1]);
        y[i] -= 0.5 * (sqrt(squares) - 1);
    }
    return 0;
}

static void add_inputs(rareprob_problem *problem, const char *laws, long count) {
    static const struct input {
        const char *law;
        double parameters[2];
    } normal = {"normal(mean,sd)", {0, 1}},
      mix[] = {{"lognormal(meanlog,sdlog)", {LOGNORMAL_MEANLOG, LOGNORMAL_SDLOG}},
               {"gumbel(location,scale)", {GUMBEL_LOCATION, GUMBEL_SCALE}},
               {"weibull(shape,scale)", {WEIBULL_SHAPE, WEIBULL_SCALE}}};
    for (long j = 0; j < count; ++j) {
        const struct input *input = strcmp(laws, "normal") == 0 ? &normal : &mix[j % 3];
        char name[32];
        snprintf(name, sizeof name, "x%ld", j + 1);
        check(rareprob_problem_add_input(problem, name, input->law, input->parameters, 2));
    }
}

/* Returns the name of the result that answers the goal. */
static const char *set_goal(rareprob_problem *problem, const char *goal, double level) {
    if (strcmp(goal, "event") == 0) {
        check(rareprob_problem_set_event(problem, ">", level));
        return "probability";
    }
    if (strcmp(goal, "quantile") == 0) {
        check(rareprob_problem_set_quantile(problem, ">", level));
        return "quantile";
    }
    check(rareprob_problem_set_expectation(problem));
    return "mean";
}

int main(int argc, char **argv) {
    if (argc < 7 || argc % 2 == 0) {
        fputs(
            "usage: timed_study METHOD normal|mixed INPUTS event|quantile|expectation LEVEL "
            "linear|curved [OPTION VALUE]...\n",
            stderr);
        return 2;
    }
    rareprob_problem *problem = NULL;
    check(rareprob_problem_create(&problem));
    add_inputs(problem, argv[2], strtol(argv[3], NULL, 10));
    const char *answer = set_goal(problem, argv[4], strtod(argv[5], NULL));

    const double start = now(CLOCK_MONOTONIC);
    const double processor_start = now(CLOCK_PROCESS_CPUTIME_ID);
    rareprob_study *study = NULL;
    check(rareprob_study_create(problem, argv[1], &study));
    for (int i = 7; i < argc; i += 2)
        check(rareprob_study_set_real(study, argv[i], strtod(argv[i + 1], NULL)));
    check(rareprob_study_run(study, strcmp(argv[6], "curved") == 0 ? curved : linear, NULL));
    double estimate = 0;
    check(rareprob_study_get_real(study, answer, &estimate));
    const double seconds = now(CLOCK_MONOTONIC) - start;
    const double processor_seconds = now(CLOCK_PROCESS_CPUTIME_ID) - processor_start;

    int64_t calls = 0;
    check(rareprob_study_get_int(study, "calls", &calls));
    /* The estimate is a text, since JSON has no NaN. */
    printf(
        "{\"seconds\": %.9g, \"calls\": %lld, \"estimate\": \"%.17g\", \"peak_kilobytes\": %ld, "
        "\"processor_seconds\": %.9g}\n",
        seconds, (long long)calls, estimate, peak_kilobytes(), processor_seconds);
    rareprob_study_free(study);
    rareprob_problem_free(problem);
    return 0;
}
