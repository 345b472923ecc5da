#include "bystander.h"

#include <stdlib.h>

int32_t bystander_model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i) y[i] = x[i * point_size] - x[i * point_size + 1];
    return 0;
}

static rareprob_study *study_of(const rareprob_problem *problem) {
    rareprob_study *study = NULL;
    assert_ok(rareprob_study_create(problem, "subset", &study));
    assert_ok(rareprob_study_set_int(study, "max_calls", 2000));
    return study;
}

static struct bystander make(void) {
    struct bystander made = {0};
    assert_ok(rareprob_problem_create(&made.problem));
    assert_ok(
        rareprob_problem_add_input(made.problem, "strength", "lognormal(mean,sd)", (double[]){300, 30}, 2));
    assert_ok(rareprob_problem_add_input(made.problem, "load", "gumbel(mean,sd)", (double[]){150, 20}, 2));
    assert_ok(rareprob_problem_set_correlation(made.problem, (double[]){1, -0.2, -0.2, 1}, 2));
    assert_ok(rareprob_problem_set_event(made.problem, "<=", 0));
    made.study = study_of(made.problem);

    double x[BYSTANDER_OPEN * BYSTANDER_POINT_SIZE];
    double y = 0;
    int64_t count = 0;
    assert_ok(rareprob_study_ask(made.study, 1, x, &made.answered_id, &count));
    bystander_model(count, BYSTANDER_POINT_SIZE, x, &y, NULL);
    assert_ok(rareprob_study_tell(made.study, count, &made.answered_id, &y));
    assert_ok(rareprob_study_ask(made.study, BYSTANDER_OPEN, x, made.open_ids, &count));
    assert_int_equal(count, BYSTANDER_OPEN);
    return made;
}

/* The JSON holds the problem, the options and the results. */
static void assert_same_json(const rareprob_study *study, const rareprob_study *twin) {
    char *texts[] = {text_of(study, "json"), text_of(twin, "json")};
    assert_string_equal(texts[0], texts[1]);
    free(texts[0]);
    free(texts[1]);
}

static void assert_same_array(const rareprob_study *study, const rareprob_study *twin, const char *name) {
    int64_t counts[2];
    double *arrays[] = {array_of(study, name, &counts[0]), array_of(twin, name, &counts[1])};
    assert_int_equal(counts[0], counts[1]);
    assert_memory_equal(arrays[0], arrays[1], (size_t)counts[0] * sizeof(double));
    free(arrays[0]);
    free(arrays[1]);
}

/* Frees both. */
static void assert_same_course(rareprob_study *study, rareprob_study *twin) {
    assert_same_json(study, twin);
    assert_same_array(study, twin, "open_ids");

    /* Neither has a point waiting to be handed out again. */
    double x[BYSTANDER_POINT_SIZE];
    int64_t ids[2];
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, 1, x, &ids[0], &count));
    assert_ok(rareprob_study_ask(twin, 1, x, &ids[1], &count));
    assert_int_equal(ids[0], ids[1]);

    assert_ok(rareprob_study_run(study, bystander_model, NULL));
    assert_ok(rareprob_study_run(twin, bystander_model, NULL));
    assert_same_json(study, twin);
    assert_same_array(study, twin, "points");
    rareprob_study_free(study);
    rareprob_study_free(twin);
}

int bystander_set_up(void **state) {
    static struct bystander bystander;
    bystander = make();
    *state = &bystander;
    return 0;
}

int bystander_check_and_free(void **state) {
    const struct bystander *bystander = *state;
    const struct bystander twin = make();
    assert_same_course(bystander->study, twin.study);
    assert_same_course(study_of(bystander->problem), study_of(twin.problem));
    rareprob_problem_free(bystander->problem);
    rareprob_problem_free(twin.problem);
    return 0;
}
