/* A program of someone who has only the installed library. It succeeds if the answer is right. */
#include <rareprob.h>
#include <stdio.h>

static int32_t identity(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    (void)user;
    for (int64_t i = 0; i < count; ++i) y[i] = x[i * point_size];
    return 0;
}

int main(void) {
    rareprob_problem *problem = NULL;
    rareprob_study *study = NULL;
    double probability = 0;
    if (rareprob_problem_create(&problem) ||
        rareprob_problem_add_input(problem, "load", "gamma(shape,scale)", (double[]){2, 1}, 2) ||
        rareprob_problem_set_event(problem, ">", 5) ||
        rareprob_study_create(problem, "monte_carlo", &study) ||
        rareprob_study_set_int(study, "max_calls", 100000) || rareprob_study_run(study, identity, NULL) ||
        rareprob_study_get_real(study, "probability", &probability)) {
        fprintf(stderr, "%s\n", rareprob_last_error());
    }
    rareprob_study_free(study);
    rareprob_problem_free(problem);

    printf("%s\n", rareprob_version());
    /* 6 exp(-5) = 0.0404, within five standard errors. */
    return probability > 0.0373 && probability < 0.0435 ? 0 : 1;
}
