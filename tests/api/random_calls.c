/* Calls in random orders, with good and bad arguments. Each gives a status and a message, and one that is
 * refused leaves its study as it was. The sanitizers watch the rest. RAREPROB_FUZZ_ROUNDS multiplies the
 * seeds. */
#include <stdlib.h>
#include <string.h>

#include "studies.h"

enum { SEEDS = 60, CALLS = 150, ROOM = 4096 };

static struct {
    uint64_t dice;
    rareprob_problem *problem;
    rareprob_study *study;
    rareprob_kriging *kriging;
    double in[ROOM], out[ROOM], more_out[ROOM];
    int64_t ids[ROOM];
    int64_t asked;
    char text[ROOM];
} host;

static int64_t below(int64_t count) {
    double uniform = 0;
    host_generator(1, &uniform, &host.dice);
    return (int64_t)(uniform * (double)count);
}

#define ONE_OF(type, ...) (((type[]){__VA_ARGS__})[below(COUNT_OF(((type[]){__VA_ARGS__})))])
#define OR_NULL(pointer) (below(25) ? (pointer) : NULL)

static int64_t any_count(void) { return below(8) ? 1 + below(4) : ONE_OF(int64_t, 0, -1, 30, INT64_MIN); }

static int64_t any_int(void) { return ONE_OF(int64_t, 0, 1, 2, 3, 5, 20, 70, -1, INT64_MAX, INT64_MIN); }

static double any_real(void) {
    if (below(12)) return (double)(1 + below(30)) / 10;
    return ONE_OF(double, 0, -1, 1e-300, 1e300, -1e300, INFINITY, -INFINITY, NAN);
}

static const double *any_numbers(void) {
    const int is_plain = below(4) != 0;
    for (int i = 0; i < 500; ++i) host.in[i] = is_plain ? (double)(1 + below(990)) / 1000 : any_real();
    return OR_NULL(host.in);
}

static const char *any_word(void) {
    return ONE_OF(const char *, "a", "b", "c", "d", "", "safe", "event", "sobol", "stratified", "adaptive",
                  "any_step", "gaussian", "linear", "help", "\xFF%n", NULL);
}

static const char *any_relation(void) { return ONE_OF(const char *, "<", "<=", ">", ">=", "=", NULL); }

/* Valid until the next call. */
static const char *any_listed(const char *kind, const char *method) {
    static char names[ROOM];
    if (below(15) == 0) return any_word();
    assert_ok(rareprob_list(kind, method, sizeof names, names, NULL));
    char *rest = NULL;
    const char *chosen = NULL;
    int64_t seen = 0;
    for (char *name = strtok_r(names, "\n", &rest); name; name = strtok_r(NULL, "\n", &rest)) {
        if (strcmp(name, "verbose") != 0 && below(++seen) == 0) chosen = name;
    }
    return chosen;
}

static const char *any_of_study(const char *kind) {
    char method[100] = "";
    rareprob_study_get_text(host.study, "method", sizeof method, method, NULL);
    return any_listed(kind, method);
}

/* It soon stops, so that no run is long. */
static int32_t moody_model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    const int64_t size = int_of(host.study, "answer_size");
    for (int64_t i = 0; i < count * size; ++i) y[i] = below(200) ? x[i / size * point_size] : any_real();
    return below(6) == 0;
}

static int32_t uniform_quantile(int64_t count, const double *low, const double *high, double *x, void *user) {
    for (int64_t i = 0; i < count; ++i) x[i] = user ? low[i] : high[i];
    return 0;
}

static int32_t read_progress(const rareprob_study *study, void *user) { return int_of(study, "calls") < 0; }

static rareprob_status add_listed_input(rareprob_problem *problem) {
    const char *law = any_listed("laws", NULL);
    int64_t count = 1;
    for (const char *letter = law; letter && *letter; ++letter) count += *letter == ',';
    return rareprob_problem_add_input(problem, any_word(), law, any_numbers(),
                                      below(9) ? count : any_count());
}

static rareprob_status change_kind(rareprob_problem *problem) {
    switch (below(8)) {
        case 0:
            return rareprob_problem_set_correlation(problem, (double[]){1, 0.5, 0.5, 1}, below(3));
        case 1:
            return rareprob_problem_set_spearman(problem, any_numbers(), any_count());
        case 2:
            return rareprob_problem_set_log_weight(problem, OR_NULL(first_input), NULL);
        case 3:
            return rareprob_problem_set_sampler(problem, any_count(), OR_NULL(draw_normals),
                                                OR_NULL(move_normals), NULL);
        case 4:
            return rareprob_problem_set_chain(problem, any_count(), any_numbers(), any_count());
        case 5:
            return rareprob_problem_set_chain_watch(problem, any_word());
        case 6:
            return rareprob_problem_set_levels(problem, (double[]){1, 10 * any_real(), 40}, below(4));
        default:
            return rareprob_problem_add_custom_input(problem, any_word(), OR_NULL(uniform_quantile),
                                                     OR_NULL(&host));
    }
}

static rareprob_status call_problem(void) {
    rareprob_problem *problem = OR_NULL(host.problem);
    switch (below(12)) {
        case 0:
            return change_kind(problem);
        case 1:
            return rareprob_problem_set_quantile(problem, any_relation(), any_real() / 10);
        case 2:
            return rareprob_problem_set_expectation(problem);
        case 3:
            return rareprob_problem_input_cdf(problem, any_word(), any_relation(), any_count(), any_numbers(),
                                              OR_NULL(host.out));
        case 4:
            return rareprob_problem_input_quantile(problem, any_word(), any_relation(), any_count(),
                                                   any_numbers(), OR_NULL(host.out));
        case 5:
            return rareprob_problem_input_moments(problem, any_word(), OR_NULL(host.out),
                                                  OR_NULL(host.more_out));
        case 6:
        case 7:
            return add_listed_input(problem);
        default:
            return rareprob_problem_set_event(problem, any_relation(), any_real());
    }
}

static rareprob_status replace_study(void) {
    rareprob_study *study = NULL;
    const rareprob_status status =
        below(4) ? rareprob_study_create(OR_NULL(host.problem), any_listed("methods", NULL), OR_NULL(&study))
                 : rareprob_study_load(any_word(), OR_NULL(&study));
    assert_true((status == RAREPROB_OK) == (study != NULL));
    if (study == NULL) return status;
    rareprob_study_free(host.study);
    host.study = study;
    /* Where the method has them, these keep it quick. */
    rareprob_study_set_int(study, "max_calls", 10 + below(60));
    rareprob_study_set_int(study, "surrogate_calls", 1000);
    rareprob_study_set_int(study, "paths", 100);
    return status;
}

static rareprob_status set_study(void) {
    rareprob_study *study = OR_NULL(host.study);
    switch (below(10)) {
        case 0:
            return rareprob_study_set_rng(study, OR_NULL(host_generator), &host.dice);
        case 1:
            return rareprob_study_set_progress(study, OR_NULL(read_progress), NULL);
        case 2:
            return rareprob_study_set_log_weight(study, OR_NULL(first_input), NULL);
        case 3:
            return rareprob_study_set_sampler(study, OR_NULL(draw_normals), OR_NULL(move_normals), NULL);
        case 4:
            return rareprob_study_add_evaluations(study, any_count(), any_numbers(), any_numbers());
        case 5:
            return rareprob_study_set_real(study, any_of_study("options"), any_real());
        case 6:
            return rareprob_study_set_text(study, any_of_study("options"), any_word());
        case 7:
            return rareprob_study_set_array(study, any_of_study("options"), any_numbers(), any_count());
        default:
            return rareprob_study_set_int(study, any_of_study("options"), any_int());
    }
}

static rareprob_status read_study(void) {
    const rareprob_study *study = OR_NULL(host.study);
    const char *name = any_of_study(below(4) ? "results" : "options");
    const int64_t capacity = below(2) ? ROOM : any_count();
    int64_t length = 0;
    switch (below(6)) {
        case 0:
            return rareprob_study_get_int(study, name, OR_NULL(&length));
        case 1:
            return rareprob_study_get_real(study, name, OR_NULL(host.out));
        case 2:
            return rareprob_study_get_text(study, name, capacity, OR_NULL(host.text), OR_NULL(&length));
        case 3:
            return rareprob_study_get_array(study, name, capacity, OR_NULL(host.out), OR_NULL(&length));
        case 4:
            return rareprob_describe("results", any_word(), name, "help", capacity, OR_NULL(host.text),
                                     OR_NULL(&length));
        default:
            return rareprob_study_save(study, any_word());
    }
}

static rareprob_status drive_study(void) {
    rareprob_study *study = OR_NULL(host.study);
    if (below(10) == 0) host.ids[0] = any_int();
    const int64_t count = below(5) ? host.asked : any_count();
    switch (below(6)) {
        case 0:
            return rareprob_study_release(study, count, OR_NULL(host.ids));
        case 1:
        case 2:
            return rareprob_study_tell(study, count, OR_NULL(host.ids), any_numbers());
        case 3:
            rareprob_study_set_int(study, "model_threads", 1); /* the model throws the host's dice */
            return rareprob_study_run(study, OR_NULL(moody_model), NULL);
        default:
            return rareprob_study_ask(study, any_count(), OR_NULL(host.out), OR_NULL(host.ids),
                                      OR_NULL(&host.asked));
    }
}

static rareprob_status replace_kriging(void) {
    rareprob_kriging *kriging = NULL;
    const rareprob_status status = below(2)
                                       ? rareprob_kriging_create(below(5) - 1, OR_NULL(&kriging))
                                       : rareprob_kriging_from_study(OR_NULL(host.study), OR_NULL(&kriging));
    if (status != RAREPROB_OK) return status;
    rareprob_kriging_free(host.kriging);
    host.kriging = kriging;
    return status;
}

static rareprob_status call_kriging(void) {
    rareprob_kriging *kriging = OR_NULL(host.kriging);
    const char *option = any_listed("options", "kriging");
    double *out = OR_NULL(host.out);
    int64_t length = 0;
    switch (host.kriging ? below(16) : 0) {
        case 0:
            return replace_kriging();
        case 1:
            return rareprob_kriging_set_int(kriging, option, any_int());
        case 2:
            return rareprob_kriging_set_real(kriging, option, any_real());
        case 3:
            return rareprob_kriging_set_text(kriging, option, any_word());
        case 4:
            return rareprob_kriging_set_array(kriging, option, any_numbers(), any_count());
        case 5:
            return rareprob_kriging_set_rng(kriging, OR_NULL(host_generator), &host.dice);
        case 6:
            return rareprob_kriging_latin_hypercube(kriging, any_count(), (double[20]){0}, any_numbers(),
                                                    out);
        case 7:
            return rareprob_kriging_add(kriging, any_count(), any_numbers(), any_numbers());
        case 8:
            return rareprob_kriging_predict(kriging, any_count(), any_numbers(), out, OR_NULL(host.more_out));
        case 9:
            return rareprob_kriging_covariance(kriging, any_count(), any_numbers(), any_count(),
                                               any_numbers(), out);
        case 10:
            return rareprob_kriging_simulate(kriging, any_count(), any_numbers(), any_count(), out);
        case 11:
            return rareprob_kriging_get_real(kriging, any_listed("results", "kriging"), out);
        case 12:
            return rareprob_kriging_get_int(kriging, option, OR_NULL(&length));
        case 13:
            return rareprob_kriging_get_array(kriging, any_listed("results", "kriging"), ROOM, out,
                                              OR_NULL(&length));
        case 14:
            return rareprob_kriging_get_text(kriging, "report", ROOM, OR_NULL(host.text), OR_NULL(&length));
        default:
            return rareprob_kriging_fit(kriging, 2 + any_count(), any_numbers(), any_numbers());
    }
}

static rareprob_status (*const kinds_of_call[])(void) = {call_problem, replace_study, set_study,   read_study,
                                                         drive_study,  drive_study,   call_kriging};

static uint64_t hash_of_study(void) {
    if (host.study == NULL) return 0;
    char *json = text_of(host.study, "json");
    const uint64_t hash = hash_of(0, json, strlen(json));
    free(json);
    return hash;
}

static rareprob_status checked_call(rareprob_status (*call)(void)) {
    const uint64_t before = call == set_study ? hash_of_study() : 0;
    const rareprob_status status = call();
    if (status == RAREPROB_OK) return status;
    if (status == RAREPROB_ERROR_INTERNAL) fail_msg("%s", rareprob_last_error());
    assert_in_range(status, RAREPROB_ERROR_ARGUMENT, RAREPROB_ERROR_UNSUPPORTED);
    assert_true(strlen(rareprob_last_error()) > 10);
    if (call == set_study && status != RAREPROB_ERROR_FILE) assert_int_equal(hash_of_study(), before);
    return status;
}

static void every_call_gives_a_status(void **state) {
    const char *rounds = getenv("RAREPROB_FUZZ_ROUNDS");
    const int64_t seeds = SEEDS * (rounds ? strtoll(rounds, NULL, 10) : 1);
    double outcomes[COUNT_OF(kinds_of_call)][2] = {{0}};
    for (int64_t seed = 0; seed < seeds; ++seed) {
        host.dice = (uint64_t)seed;
        host.problem = normal_inputs((int)below(3));
        for (int i = 0; i < CALLS; ++i) {
            const int64_t kind = i < 5 ? 0 : host.study ? below(COUNT_OF(kinds_of_call)) : below(2);
            /* A study should live for more than a few calls. */
            if (host.study && kinds_of_call[kind] == replace_study && below(4)) continue;
            ++outcomes[kind][checked_call(kinds_of_call[kind]) == RAREPROB_OK];
        }
        rareprob_problem_free(host.problem);
        rareprob_study_free(host.study);
        rareprob_kriging_free(host.kriging);
        memset(&host, 0, sizeof host);
    }
    for (int kind = 0; kind < COUNT_OF(kinds_of_call); ++kind)
        assert_between(outcomes[kind][1] / (outcomes[kind][0] + outcomes[kind][1]), 0.1, 0.9);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_call_gives_a_status)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
