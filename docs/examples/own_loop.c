/* The host keeps its own loop: it asks for points and tells their values. Halfway it saves the study
 * and loads it again, as a job that ran out of time would.
 *
 * The event is that a load exceeds a strength. Its probability is 3.17e-5.
 */
#include <rareprob.h>
#include <stdio.h>

#include "example.h"

enum { STRENGTH, LOAD, POINT_SIZE };
enum { BATCH = 16 };

static rareprob_study *create_study(void) {
    rareprob_problem *problem = NULL;
    check(rareprob_problem_create(&problem));
    check(rareprob_problem_add_input(problem, "strength", "normal(mean,sd)", (double[]){400, 40}, 2));
    check(rareprob_problem_add_input(problem, "load", "normal(mean,sd)", (double[]){200, 30}, 2));
    check(rareprob_problem_set_event(problem, "<", 0.0));

    rareprob_study *study = NULL;
    check(rareprob_study_create(problem, "subset", &study));
    rareprob_problem_free(problem);
    check(rareprob_study_set_int(study, "max_calls", 40000));
    check(rareprob_study_set_int(study, "batch", BATCH)); /* how many points we can evaluate at once */
    return study;
}

/* Evaluates one batch. Returns its size, which is 0 once the study is done. */
static int64_t step(rareprob_study *study) {
    double x[BATCH * POINT_SIZE];
    double margin[BATCH];
    int64_t ids[BATCH];
    int64_t count = 0;
    check(rareprob_study_ask(study, BATCH, x, ids, &count));
    for (int64_t i = 0; i < count; ++i) margin[i] = x[i * POINT_SIZE + STRENGTH] - x[i * POINT_SIZE + LOAD];
    check(rareprob_study_tell(study, count, ids, margin));
    return count;
}

int main(void) {
    const char *path = "own_loop.rareprob";
    long long calls = 0;

    rareprob_study *study = create_study();
    for (int i = 0; i < 1000; ++i) calls += step(study);
    check(rareprob_study_save(study, path));
    rareprob_study_free(study);
    printf("Saved after %lld calls.\n", calls);

    /* The result is the same, to the last bit, as without the break. */
    check(rareprob_study_load(path, &study));
    remove(path);
    for (int64_t count = step(study); count > 0; count = step(study)) calls += count;

    double probability = 0;
    check(rareprob_study_get_real(study, "probability", &probability));
    printf("Done after %lld calls: the probability is %.2e.\n", calls, probability);
    rareprob_study_free(study);
    return 0;
}
