#include "studies.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int32_t first_input(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i) y[i] = x[i * point_size];
    return 0;
}

int32_t scaled_sum(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i) {
        double sum = 0;
        for (int64_t j = 0; j < point_size; ++j) sum += x[i * point_size + j];
        y[i] = sum / sqrt((double)point_size);
    }
    return 0;
}

double normal_tail(double x) { return erfc(x / sqrt(2)) / 2; }

void for_each_case(const char *only_goal, void (*check)(Case)) {
    const char *const goals[] = {"event", "quantile", "expectation"};
    char methods[1000];
    int cases = 0;
    assert_ok(rareprob_list("methods", NULL, sizeof methods, methods, NULL));
    char *rest = NULL;
    for (char *method = strtok_r(methods, "\n", &rest); method; method = strtok_r(NULL, "\n", &rest)) {
        char answered[100];
        assert_ok(rareprob_describe("methods", NULL, method, "range", sizeof answered, answered, NULL));
        for (int i = 0; i < COUNT_OF(goals); ++i) {
            if (!strstr(answered, goals[i]) || (only_goal && strcmp(only_goal, goals[i]) != 0)) continue;
            print_message("    %s, %s\n", method, goals[i]);
            check((Case){method, goals[i], 0});
            ++cases;
        }
    }
    assert_true(cases > 0);
}

int is_auto(Case which) { return strcmp(which.method, "auto") == 0; }

int is_frugal(Case which) {
    return strncmp(which.method, "kriging", 7) == 0 || (is_auto(which) && !which.is_lavish);
}

int64_t calls_for(Case which, int64_t calls) { return is_frugal(which) ? (calls + 99) / 100 : calls; }

rareprob_problem *normal_inputs(int count) {
    rareprob_problem *problem = NULL;
    assert_ok(rareprob_problem_create(&problem));
    for (int i = 0; i < count; ++i) {
        char name[20];
        snprintf(name, sizeof name, "u%d", i + 1);
        assert_ok(rareprob_problem_add_input(problem, name, "normal(mean,sd)", (double[]){0, 1}, 2));
    }
    return problem;
}

rareprob_problem *one_input(const char *law, const double *parameters, int64_t count) {
    rareprob_problem *problem = normal_inputs(0);
    assert_ok(rareprob_problem_add_input(problem, "x", law, parameters, count));
    return problem;
}

rareprob_problem *with_event(rareprob_problem *problem, const char *relation, double threshold) {
    assert_ok(rareprob_problem_set_event(problem, relation, threshold));
    return problem;
}

rareprob_problem *with_quantile(rareprob_problem *problem, const char *relation, double probability) {
    assert_ok(rareprob_problem_set_quantile(problem, relation, probability));
    return problem;
}

rareprob_problem *with_expectation(rareprob_problem *problem) {
    assert_ok(rareprob_problem_set_expectation(problem));
    return problem;
}

rareprob_study *study_of(rareprob_problem *problem, const char *method, int64_t max_calls, int64_t seed) {
    rareprob_study *study = NULL;
    assert_ok(rareprob_study_create(problem, method, &study));
    rareprob_problem_free(problem);
    if (max_calls > 0) assert_ok(rareprob_study_set_int(study, "max_calls", max_calls));
    assert_ok(rareprob_study_set_int(study, "seed", seed));
    return study;
}

rareprob_study *ran(rareprob_study *study, rareprob_model_fn model) {
    assert_ok(rareprob_study_run(study, model, NULL));
    return study;
}

rareprob_study *finished_study(rareprob_problem *problem, const char *method, int64_t max_calls, int64_t seed,
                               rareprob_model_fn model) {
    rareprob_study *study = study_of(problem, method, max_calls, seed);
    assert_ok(rareprob_study_run(study, model, NULL));
    assert_int_equal(int_of(study, "done"), 1);
    return study;
}

rareprob_study *margin_study(Case which, int64_t max_calls) {
    const double correlation[] = {1, 0, 0, 0, 0, 1, 0, 0.4, 0, 0, 1, 0, 0, 0.4, 0, 1};
    rareprob_problem *problem = one_input("lognormal(mean,sd)", (double[]){300, 30}, 2);
    assert_ok(rareprob_problem_add_input(problem, "load", "gumbel(mean,sd)", (double[]){120, 20}, 2));
    assert_ok(rareprob_problem_add_input(problem, "factor", "normal(mean,sd)", (double[]){1.1, 0}, 2));
    assert_ok(rareprob_problem_add_input(problem, "wind", "uniform(lower,upper)", (double[]){0, 40}, 2));
    assert_ok(rareprob_problem_set_correlation(problem, correlation, MARGIN_INPUTS));
    with_event(problem, "<=", 0);
    if (strcmp(which.goal, "quantile") == 0) with_quantile(problem, "<=", 0.003);
    if (strcmp(which.goal, "expectation") == 0) with_expectation(problem);
    rareprob_study *study = study_of(problem, which.method, max_calls, 7);
    if (is_frugal(which) && !is_auto(which))
        assert_ok(rareprob_study_set_int(study, "surrogate_calls", 5000));
    if (strcmp(which.method, "kriging_posterior") == 0) {
        assert_ok(rareprob_study_set_int(study, "paths", 100));
        assert_ok(rareprob_study_set_text(study, "design", "adaptive")); /* the others test the default */
    }
    return study;
}

int32_t margin(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size) y[i] = x[0] - x[2] * x[1] - x[3];
    return 0;
}

int64_t step(rareprob_study *study, rareprob_model_fn model, int64_t capacity, int backwards) {
    const int64_t point_size = int_of(study, "point_size");
    double *x = test_malloc((size_t)(capacity * (point_size + 1)) * sizeof *x);
    double *y = x + capacity * point_size;
    int64_t *ids = test_malloc((size_t)capacity * sizeof *ids);
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, capacity, x, ids, &count));
    assert_int_equal(model(count, point_size, x, y, NULL), 0);
    if (!backwards) assert_ok(rareprob_study_tell(study, count, ids, y));
    for (int64_t i = count - 1; backwards && i >= 0; --i)
        assert_ok(rareprob_study_tell(study, 1, &ids[i], &y[i]));
    test_free(x);
    test_free(ids);
    return count;
}

int64_t drive(rareprob_study *study, rareprob_model_fn model, int64_t capacity, int backwards) {
    int64_t calls = 0;
    while (!int_of(study, "done")) {
        const int64_t count = step(study, model, capacity, backwards);
        assert_true(count > 0);
        calls += count;
    }
    return calls;
}

/* FNV-1a; it frees the bytes. */
static uint64_t hash_in(uint64_t hash, void *bytes, size_t size) {
    for (size_t i = 0; i < size; ++i) hash = (hash ^ ((unsigned char *)bytes)[i]) * 0x100000001B3U;
    free(bytes);
    return hash;
}

uint64_t fingerprint(const rareprob_study *study) {
    char *method = text_of(study, "method");
    char names[4000];
    assert_ok(rareprob_list("results", method, sizeof names, names, NULL));
    uint64_t hash = 0xCBF29CE484222325U;
    char *rest = NULL;
    for (char *name = strtok_r(names, "\n", &rest); name; name = strtok_r(NULL, "\n", &rest)) {
        int64_t count = 0;
        if (rareprob_study_get_array(study, name, 0, NULL, &count) == RAREPROB_OK) {
            hash = hash_in(hash, array_of(study, name, &count), (size_t)count * sizeof(double));
        } else if (rareprob_study_get_text(study, name, 0, NULL, &count) == RAREPROB_OK) {
            hash = hash_in(hash, text_of(study, name), (size_t)count);
        }
    }
    free(method);
    return hash;
}

int text_is(const rareprob_study *study, const char *name, const char *expected) {
    char *text = text_of(study, name);
    const int is_equal = strcmp(text, expected) == 0;
    free(text);
    return is_equal;
}

int text_has(const rareprob_study *study, const char *name, const char *part) {
    char *text = text_of(study, name);
    const int has = strstr(text, part) != NULL;
    free(text);
    return has;
}

/* SplitMix64. */
int32_t host_generator(int64_t count, double *uniform, void *user) {
    uint64_t *state = user;
    for (int64_t i = 0; i < count; ++i) {
        uint64_t z = *state += 0x9E3779B97F4A7C15U;
        z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
        z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
        uniform[i] = (double)((z ^ (z >> 31U)) >> 11U) * 0x1p-53;
    }
    return 0;
}
