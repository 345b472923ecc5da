/* Reaches each routine of BLAS and LAPACK that the library uses, and prints what came of it. With OWN_BLAS,
 * the host then calls its own BLAS through `multiply`. */
#include <math.h>
#include <rareprob.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_INPUTS = 200 };

double multiply(void);

static void check(rareprob_status status) {
    if (status == RAREPROB_OK) return;
    puts(rareprob_last_error());
    exit(1);
}

static int32_t sum(int64_t count, int64_t size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i) {
        y[i] = 0;
        for (int64_t j = 0; j < size; ++j) y[i] += x[i * size + j];
    }
    return 0;
}

/* That the sum of correlated normal inputs is over 2 standard deviations. */
static void estimate(const char *method, int size, int64_t calls) {
    static double correlation[MOST_INPUTS * MOST_INPUTS];
    rareprob_problem *problem = NULL;
    rareprob_study *study = NULL;
    check(rareprob_problem_create(&problem));
    for (int i = 0; i < size; ++i) {
        char name[16];
        snprintf(name, sizeof name, "x%d", i);
        check(rareprob_problem_add_input(problem, name, "normal(mean,sd)", (double[]){0, 1}, 2));
        for (int j = 0; j < size; ++j) correlation[i * size + j] = i == j ? 1 : 0.5;
    }
    check(rareprob_problem_set_correlation(problem, correlation, size));
    check(rareprob_problem_set_event(problem, ">", 2 * sqrt(size * (size + 1) / 2.0)));
    check(rareprob_study_create(problem, method, &study));
    check(rareprob_study_set_int(study, "max_calls", calls));
    check(rareprob_study_run(study, sum, NULL));
    double probability = 0;
    check(rareprob_study_get_real(study, "probability", &probability));
    printf("%s %.17g\n", method, probability);
    if (!(fabs(probability / 0.02275 - 1) < 0.2)) exit(1); /* 4 standard errors of 20,000 draws */
    rareprob_study_free(study);
    rareprob_problem_free(problem);
}

static void simulate(void) {
    rareprob_kriging *kriging = NULL;
    double path[3];
    check(rareprob_kriging_create(1, &kriging));
    check(rareprob_kriging_fit(kriging, 5, (double[]){0, 1, 2, 3, 4}, (double[]){0, 2, 1, 3, 0}));
    check(rareprob_kriging_simulate(kriging, 3, (double[]){0.5, 1.5, 5}, 1, path));
    printf("path %.17g %.17g %.17g\n", path[0], path[1], path[2]);
    rareprob_kriging_free(kriging);
}

static void print_threads(void) {
    char line[200];
    int threads = 0;
    FILE *status = fopen("/proc/self/status", "r");
    if (status == NULL) exit(1);
    while (fgets(line, sizeof line, status) != NULL) sscanf(line, "Threads: %d", &threads); /* NOLINT */
    fclose(status);
    fprintf(stderr, "threads %d\n", threads);
}

int main(void) {
    estimate("monte_carlo", MOST_INPUTS, 20000);
    estimate("sorm", 5, 1000);
    simulate();
    print_threads();
#ifdef OWN_BLAS
    if (multiply() != 6) return 1;
#endif
    return 0;
}
