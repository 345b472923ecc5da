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

static int takes(const char *method, const char *field, const char *word) {
    char words[100];
    assert_ok(rareprob_describe("methods", NULL, method, field, sizeof words, words, NULL));
    return strstr(words, word) != NULL;
}

/* Other kinds change how points are drawn, whatever the goal: only the methods of chains and levels have each
 * goal tried. */
static int is_worth_trying(Case which) {
    const char *only_method = getenv("RAREPROB_TEST_METHOD");
    if (only_method && strcmp(only_method, which.method) != 0) return 0;
    if (!takes(which.method, "range", which.goal) || !takes(which.method, "problems", which.kind)) return 0;
    return has_kind(which, "ordinary") || strcmp(which.goal, "event") == 0 ||
           (has_kind(which, "chain") && !is_auto(which)) || has_kind(which, "levels");
}

enum { MOST_CASES = 200 };

typedef struct {
    char methods[1000]; /* what the cases point to */
    Case at[MOST_CASES];
    int count;
} Cases;

static void add_case(Cases *cases, Case which) {
    assert_true(cases->count < MOST_CASES);
    cases->at[cases->count++] = which;
}

/* Those of one method stand together. */
static void list_cases(const char *only_goal, Cases *cases) {
    const char *const goals[] = {"event", "quantile", "expectation"};
    const char *const kinds[] = {"ordinary", "log_weight", "sampler", "chain", "levels"};
    const char *const designs[] = {"antithetic", "stratified", "latin_hypercube", "sobol"};
    cases->count = 0;
    assert_ok(rareprob_list("methods", NULL, sizeof cases->methods, cases->methods, NULL));
    char *rest = NULL;
    for (char *method = strtok_r(cases->methods, "\n", &rest); method; method = strtok_r(NULL, "\n", &rest)) {
        for (int i = 0; i < COUNT_OF(kinds) * COUNT_OF(goals); ++i) {
            Case which = {method, goals[i % COUNT_OF(goals)], kinds[i / COUNT_OF(goals)], 0, NULL};
            if (!is_worth_trying(which) || (only_goal && strcmp(only_goal, which.goal) != 0)) continue;
            add_case(cases, which);
            if (strcmp(method, "monte_carlo") != 0 || !has_kind(which, "ordinary")) continue;
            for (int j = 0; j < COUNT_OF(designs); ++j) {
                which.sampling = designs[j];
                add_case(cases, which);
            }
        }
    }
    assert_true(cases->count > 0 || getenv("RAREPROB_TEST_METHOD"));
}

static void run_case(Case which, void (*check)(Case)) {
    print_message("    %s, %s, %s\n", which.method, which.goal, which.sampling ? which.sampling : which.kind);
    check(which);
}

void for_each_case(const char *only_goal, void (*check)(Case)) {
    Cases cases;
    list_cases(only_goal, &cases);
    for (int i = 0; i < cases.count; ++i) run_case(cases.at[i], check);
}

/* Whether the case has a goal, a kind of problem or a design that no chosen case has. The texts of
 * `list_cases` are equal only if they are the same. */
static int adds_to(const Cases *chosen, Case which) {
    int has_goal = 0;
    int has_problem = 0;
    int has_design = 0;
    for (int i = 0; i < chosen->count; ++i) {
        has_goal += chosen->at[i].goal == which.goal;
        has_problem += chosen->at[i].kind == which.kind;
        has_design += chosen->at[i].sampling == which.sampling;
    }
    return !has_goal || !has_problem || !has_design;
}

void sample_cases(const char *name, const char *only_goal, void (*check)(Case)) {
    if (is_long_check() || getenv("RAREPROB_TEST_METHOD")) {
        for_each_case(only_goal, check);
        return;
    }
    Cases cases;
    Cases chosen = {.count = 0};
    list_cases(only_goal, &cases);
    const int turn = (int)(hash_of(0, name, strlen(name)) % 100003);
    for (int first = 0, end = 0; first < cases.count; first = end) {
        while (end < cases.count && cases.at[end].method == cases.at[first].method) ++end;
        add_case(&chosen, cases.at[first + turn % (end - first)]);
    }
    for (int i = 0; i < cases.count; ++i) {
        const Case which = cases.at[(turn + i) % cases.count];
        if (adds_to(&chosen, which)) add_case(&chosen, which);
    }
    for (int i = 0; i < chosen.count; ++i) run_case(chosen.at[i], check);
}

int is_auto(Case which) { return strcmp(which.method, "auto") == 0; }

int has_fixed_plan(Case which) {
    const char *const methods[] = {"quadrature", "taylor", "form", "sorm"};
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        if (strcmp(which.method, methods[i]) == 0) return 1;
    }
    return 0;
}

int is_lipschitz(Case which) { return strcmp(which.method, "lipschitz") == 0; }

int has_kind(Case which, const char *kind) { return strcmp(which.kind, kind) == 0; }

int is_frugal(Case which) {
    return strncmp(which.method, "kriging", 7) == 0 ||
           (is_auto(which) && !which.is_lavish && has_kind(which, "ordinary"));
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

/* Box and Muller. */
static double next_normal(uint64_t *state) {
    double uniforms[2];
    host_generator(2, uniforms, state);
    return sqrt(-2 * log(1 - uniforms[0])) * cos(2 * M_PI * uniforms[1]);
}

int32_t draw_normals(int64_t count, int64_t point_size, int64_t seed, double *x, void *user) {
    uint64_t state = (uint64_t)seed;
    for (int64_t i = 0; i < count * point_size; ++i) x[i] = next_normal(&state);
    return 0;
}

int32_t move_normals(int64_t count, int64_t point_size, int64_t seed, double step, double *x, void *user) {
    uint64_t state = (uint64_t)seed;
    for (int64_t i = 0; i < count * point_size; ++i)
        x[i] = sqrt(1 - step * step) * x[i] + step * next_normal(&state);
    return 0;
}

int64_t step(rareprob_study *study, rareprob_model_fn model, int64_t capacity, int backwards) {
    const int64_t point_size = int_of(study, "point_size");
    const int64_t answer_size = int_of(study, "answer_size");
    double *x = test_malloc((size_t)(capacity * (point_size + answer_size)) * sizeof *x);
    double *y = x + capacity * point_size;
    int64_t *ids = test_malloc((size_t)capacity * sizeof *ids);
    int64_t count = 0;
    assert_ok(rareprob_study_ask(study, capacity, x, ids, &count));
    assert_int_equal(model(count, point_size, x, y, NULL), 0);
    if (!backwards) assert_ok(rareprob_study_tell(study, count, ids, y));
    for (int64_t i = count - 1; backwards && i >= 0; --i)
        assert_ok(rareprob_study_tell(study, 1, &ids[i], &y[i * answer_size]));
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

/* FNV-1a. */
uint64_t hash_of(uint64_t hash, const void *bytes, size_t size) {
    for (size_t i = 0; i < size; ++i) hash = (hash ^ ((const unsigned char *)bytes)[i]) * 0x100000001B3U;
    return hash;
}

/* It frees the bytes. */
static uint64_t hash_in(uint64_t hash, void *bytes, size_t size) {
    hash = hash_of(hash, bytes, size);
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
            double *numbers = array_of(study, name, &count);
            /* A file does not keep the sign of a NaN. */
            for (int64_t i = 0; i < count; ++i) numbers[i] = isnan(numbers[i]) ? (double)NAN : numbers[i];
            hash = hash_in(hash, numbers, (size_t)count * sizeof *numbers);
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
