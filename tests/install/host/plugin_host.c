/* Usage: plugin_host LIBRARY. Loads it as a plug-in, runs a study on a thread, unloads it; and all that
 * again. */
#include <dlfcn.h>
#include <pthread.h>
#include <rareprob.h>
#include <stdio.h>

#define CALL(function, ...) (((__typeof__(&(function)))dlsym(library, #function))(__VA_ARGS__))

static int32_t first_input(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i) y[i] = x[i * point_size];
    return 0;
}

/* Gives NULL if anything is wrong. P(U > 3) is 1.35e-3. */
static void *estimate(void *library) {
    rareprob_problem *problem = NULL;
    rareprob_study *study = NULL;
    double probability = 0;
    const int failed =
        CALL(rareprob_problem_create, &problem) ||
        CALL(rareprob_problem_add_input, problem, "u", "normal(mean,sd)", (double[]){0, 1}, 2) ||
        CALL(rareprob_problem_set_event, problem, ">", 3) ||
        CALL(rareprob_study_create, problem, "nonsense", &study) != RAREPROB_ERROR_NAME ||
        CALL(rareprob_study_create, problem, "auto", &study) ||
        CALL(rareprob_study_set_int, study, "threads", 2) ||
        CALL(rareprob_study_set_int, study, "max_calls", 40) ||
        CALL(rareprob_study_run, study, first_input, NULL) ||
        CALL(rareprob_study_get_real, study, "probability", &probability);
    CALL(rareprob_study_free, study);
    CALL(rareprob_problem_free, problem);
    return !failed && probability > 1.2e-3 && probability < 1.5e-3 ? library : NULL;
}

int main(int argc, char **argv) {
    for (int round = 0; round < 2; ++round) {
        void *library = dlopen(argv[argc - 1], RTLD_NOW | RTLD_LOCAL);
        pthread_t thread;
        void *result = NULL;
        if (library == NULL) return fprintf(stderr, "%s\n", dlerror()) != 0;
        if (pthread_create(&thread, NULL, estimate, library) || pthread_join(thread, &result)) return 2;
        if (result == NULL || dlclose(library)) return 3;
    }
    return 0;
}
