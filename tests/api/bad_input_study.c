/* Bad calls of the rareprob_study_* functions. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>

#include "bystander.h"
#include "refusals.h"

static rareprob_study *study_in(void **state) { return ((struct bystander *)*state)->study; }

static rareprob_study *new_study(void **state, const char *method) {
    rareprob_study *study = NULL;
    assert_ok(rareprob_study_create(((struct bystander *)*state)->problem, method, &study));
    return study;
}

static void a_null_study(void **state) {
    double x[BYSTANDER_POINT_SIZE] = {0};
    int64_t id = 1;
    int64_t count = 0;
    char text[8];
    assert_null_refused(rareprob_study_set_int(NULL, "seed", 1), "study");
    assert_null_refused(rareprob_study_set_real(NULL, "confidence", 0.9), "study");
    assert_null_refused(rareprob_study_set_text(NULL, "on_failed_call", "safe"), "study");
    assert_null_refused(rareprob_study_set_array(NULL, "seed", x, 1), "study");
    assert_null_refused(rareprob_study_set_rng(NULL, NULL, NULL), "study");
    assert_null_refused(rareprob_study_set_progress(NULL, NULL, NULL), "study");
    assert_null_refused(rareprob_study_add_evaluations(NULL, 1, x, x), "study");
    assert_null_refused(rareprob_study_ask(NULL, 1, x, &id, &count), "study");
    assert_null_refused(rareprob_study_tell(NULL, 1, &id, x), "study");
    assert_null_refused(rareprob_study_release(NULL, 1, &id), "study");
    assert_null_refused(rareprob_study_run(NULL, bystander_model, NULL), "study");
    assert_null_refused(rareprob_study_get_int(NULL, "calls", &count), "study");
    assert_null_refused(rareprob_study_get_real(NULL, "probability", x), "study");
    assert_null_refused(rareprob_study_get_text(NULL, "goal", sizeof text, text, &count), "study");
    assert_null_refused(rareprob_study_get_array(NULL, "values", 1, x, &count), "study");
    assert_null_refused(rareprob_study_save(NULL, "null.rareprob"), "study");
    assert_null_refused(rareprob_study_load("null.rareprob", NULL), "study");
    rareprob_study_free(NULL);
}

static void a_study_that_cannot_be_created_is_null(void **state) {
    const rareprob_problem *problem = ((struct bystander *)*state)->problem;
    rareprob_study *study = study_in(state);
    assert_null_refused(rareprob_study_create(problem, "subset", NULL), "study");
    assert_null_refused(rareprob_study_create(NULL, "subset", &study), "problem");
    assert_null(study);
    assert_null_refused(rareprob_study_create(problem, NULL, &study), "method");
    assert_offers(rareprob_study_create(problem, "montecarlo", &study), "montecarlo", "monte_carlo");
    assert_refused(rareprob_study_create(problem, "", &study), RAREPROB_ERROR_NAME, "auto", "subset");
    assert_past_limit(rareprob_study_create(problem, text_of_length(MOST_TEXT_BYTES + 1), &study), "method");
    assert_null(study);
}

static void what_an_expectation_rules_out(void **state) {
    rareprob_problem *problem = NULL;
    rareprob_study *study = NULL;
    assert_ok(rareprob_problem_create(&problem));
    assert_ok(rareprob_problem_add_input(problem, "wind", "exponential(rate)", (double[]){1}, 1));
    assert_ok(rareprob_problem_set_expectation(problem));
    assert_refused(rareprob_study_create(problem, "subset", &study), RAREPROB_ERROR_UNSUPPORTED, "'subset'",
                   "expectation", "monte_carlo");
    assert_ok(rareprob_study_create(problem, "monte_carlo", &study));
    assert_invalid(rareprob_study_set_text(study, "on_failed_call", "safe"), "on_failed_call", "expectation");
    rareprob_study_free(study);
    rareprob_problem_free(problem);
}

static void an_option_with_a_bad_name(void **state) {
    rareprob_study *study = study_in(state);
    assert_null_refused(rareprob_study_set_int(study, NULL, 1), "name");
    assert_null_refused(rareprob_study_set_real(study, NULL, 1), "name");
    assert_null_refused(rareprob_study_set_text(study, NULL, "safe"), "name");
    assert_null_refused(rareprob_study_set_array(study, NULL, (double[]){1}, 1), "name");
    assert_offers(rareprob_study_set_int(study, "max_call", 100), "max_call", "max_calls");
    assert_offers(rareprob_study_set_real(study, "target_cv", 0.1), "target_cv", "target_cov");
    assert_offers(rareprob_study_set_text(study, "check_point", "a"), "check_point", "checkpoint");
    assert_offers(rareprob_study_set_array(study, "partciles", (double[]){1}, 1), "partciles", "particles");
    assert_refused(rareprob_study_set_int(study, "moves", 5), RAREPROB_ERROR_NAME, "'subset'",
                   "last_particle");
    assert_refused(rareprob_study_set_real(study, "probability", 0.1), RAREPROB_ERROR_NAME, "is a result");
    assert_past_limit(rareprob_study_set_int(study, text_of_length(MOST_TEXT_BYTES + 1), 1), "name", "4096");
}

static void an_option_with_a_bad_value(void **state) {
    rareprob_study *study = study_in(state);
    assert_invalid(rareprob_study_set_int(study, "max_calls", -5), "max_calls is -5", "from 1");
    assert_invalid(rareprob_study_set_int(study, "max_calls", 2), "max_calls is 2", "already handed out");
    assert_invalid(rareprob_study_set_int(study, "batch", 0), "batch is 0", "from 1");
    assert_invalid(rareprob_study_set_real(study, "confidence", 95), "confidence is 95");
    assert_invalid(rareprob_study_set_real(study, "confidence", 1), "confidence is 1");
    assert_invalid(rareprob_study_set_real(study, "target_cov", NAN), "target_cov is NaN");
    assert_invalid(rareprob_study_set_real(study, "max_calls", NAN), "max_calls is NaN");
    assert_invalid(rareprob_study_set_real(study, "max_calls", 2500.5), "2500.5", "whole number");
    assert_invalid(rareprob_study_set_real(study, "max_calls", 0x1p63), "max_calls", "whole number");
    assert_invalid(rareprob_study_set_text(study, "max_calls", "100"), "rareprob_study_set_int");
    assert_invalid(rareprob_study_set_int(study, "on_failed_call", 1), "rareprob_study_set_text");
    assert_invalid(rareprob_study_set_array(study, "confidence", (double[]){0.9}, 1),
                   "rareprob_study_set_real");
    assert_offers(rareprob_study_set_text(study, "on_failed_call", "save"), "save", "safe");
    assert_null_refused(rareprob_study_set_text(study, "checkpoint", NULL), "value");
    assert_null_refused(rareprob_study_set_array(study, "confidence", NULL, 1), "values");
    assert_negative_refused(rareprob_study_set_array(study, "confidence", (double[]){0.9}, -1), "count");
    assert_past_limit(rareprob_study_set_array(study, "confidence", (double[]){0.9}, INT64_MAX), "count");
    assert_past_limit(rareprob_study_set_text(study, "checkpoint", text_of_length(MOST_TEXT_BYTES + 1)),
                      "4096");
}

static void sizes_go_up_to_their_stated_limits(void **state) {
    const struct {
        const char *name;
        int64_t most;
    } sizes[] = {{"max_calls", 1000000000000000},
                 {"batch", 10000000},
                 {"particles", 100000000},
                 {"threads", 1024},
                 {"model_threads", 1024}};
    rareprob_study *study = new_study(state, "subset");
    for (int i = 0; i < COUNT_OF(sizes); ++i) {
        char limit[32];
        snprintf(limit, sizeof limit, "to %lld", (long long)sizes[i].most);
        assert_ok(rareprob_study_set_int(study, sizes[i].name, sizes[i].most));
        assert_invalid(rareprob_study_set_int(study, sizes[i].name, sizes[i].most + 1), sizes[i].name, limit);
        assert_invalid(rareprob_study_set_int(study, sizes[i].name, INT64_MIN), sizes[i].name, limit);
        assert_int_equal(int_of(study, sizes[i].name), sizes[i].most);
    }
    rareprob_study_free(study);
}

static void sizes_whose_product_is_too_large(void **state) {
    rareprob_problem *problem = NULL;
    rareprob_study *study = NULL;
    assert_ok(rareprob_problem_create(&problem));
    for (size_t j = 1; j <= 1000; ++j) {
        assert_ok(
            rareprob_problem_add_input(problem, text_of_length(j), "exponential(rate)", (double[]){1}, 1));
    }
    assert_ok(rareprob_problem_set_event(problem, ">", 9));
    assert_ok(rareprob_study_create(problem, "last_particle", &study));
    assert_past_limit(rareprob_study_set_int(study, "particles", 100000000), "100000000", "1000 ");
    assert_past_limit(rareprob_study_set_int(study, "batch", 10000000), "10000000", "1000 ");
    assert_int_equal(int_of(study, "particles"), 0);
    assert_int_equal(int_of(study, "batch"), 1);
    rareprob_study_free(study);
    rareprob_problem_free(problem);
}

static void options_that_are_fixed_once_points_are_drawn(void **state) {
    assert_out_of_order(rareprob_study_set_int(study_in(state), "seed", 7), "seed", "before the first ask");
    assert_out_of_order(rareprob_study_set_int(study_in(state), "particles", 50), "particles",
                        "before the first ask");
}

static void a_bad_ask_hands_out_nothing(void **state) {
    rareprob_study *study = study_in(state);
    double x[BYSTANDER_POINT_SIZE];
    int64_t id = 0;
    int64_t count = 1;
    assert_null_refused(rareprob_study_ask(study, 1, NULL, &id, &count), "x");
    assert_int_equal(count, 0);
    assert_null_refused(rareprob_study_ask(study, 1, x, NULL, &count), "ids");
    assert_null_refused(rareprob_study_ask(study, 1, x, &id, NULL), "count");
    assert_negative_refused(rareprob_study_ask(study, -1, x, &id, &count), "capacity");
    assert_past_limit(rareprob_study_ask(study, INT64_MAX, x, &id, &count), "capacity");
    assert_null_refused(rareprob_study_run(study, NULL, NULL), "model");
}

static void a_bad_tell_or_release_keeps_every_point_open(void **state) {
    const struct bystander *bystander = *state;
    rareprob_study *study = bystander->study;
    const int64_t open = bystander->open_ids[0];
    const double y[] = {1, 2};
    assert_null_refused(rareprob_study_tell(study, 1, NULL, y), "ids");
    assert_null_refused(rareprob_study_tell(study, 1, &open, NULL), "y");
    assert_null_refused(rareprob_study_release(study, 1, NULL), "ids");
    assert_negative_refused(rareprob_study_tell(study, -1, &open, y), "count");
    assert_negative_refused(rareprob_study_release(study, -1, &open), "count");
    assert_past_limit(rareprob_study_tell(study, INT64_MAX, &open, y), "count");
    assert_past_limit(rareprob_study_release(study, INT64_MAX, &open), "count");

    const struct {
        int64_t id;
        const char *fault;
    } cases[] = {{bystander->open_ids[BYSTANDER_OPEN - 1] + 1, "unknown"},
                 {-1, "unknown"},
                 {INT64_MIN, "unknown"},
                 {INT64_MAX, "unknown"},
                 {bystander->answered_id, "already answered"},
                 {open, "twice"}};
    for (int i = 0; i < COUNT_OF(cases); ++i) {
        const int64_t ids[] = {open, cases[i].id};
        char named[32];
        snprintf(named, sizeof named, "holds %lld", (long long)cases[i].id);
        assert_invalid(rareprob_study_tell(study, 2, ids, y), named, cases[i].fault);
        assert_invalid(rareprob_study_release(study, 2, ids), named, cases[i].fault);
    }
}

static void a_tell_before_any_ask(void **state) {
    rareprob_study *study = new_study(state, "monte_carlo");
    assert_invalid(rareprob_study_tell(study, 1, (int64_t[]){1}, (double[]){0}), "rareprob_study_ask");
    assert_int_equal(int_of(study, "calls"), 0);
    rareprob_study_free(study);
}

static void a_count_of_zero_needs_no_arrays(void **state) {
    rareprob_study *study = study_in(state);
    int64_t count = 1;
    assert_ok(rareprob_study_ask(study, 0, NULL, NULL, &count));
    assert_int_equal(count, 0);
    assert_ok(rareprob_study_tell(study, 0, NULL, NULL));
    assert_ok(rareprob_study_release(study, 0, NULL));
    assert_ok(rareprob_study_add_evaluations(study, 0, NULL, NULL));
}

static void bad_evaluations_are_not_added(void **state) {
    rareprob_study *study = study_in(state);
    const double x[] = {300, 150, 310, 140};
    const double y[] = {150, 170};
    assert_null_refused(rareprob_study_add_evaluations(study, 2, NULL, y), "x");
    assert_null_refused(rareprob_study_add_evaluations(study, 2, x, NULL), "y");
    assert_negative_refused(rareprob_study_add_evaluations(study, -2, x, y), "count");
    assert_past_limit(rareprob_study_add_evaluations(study, INT64_MAX, x, y), "count");
    assert_invalid(rareprob_study_add_evaluations(study, 2, (double[]){300, 150, 310, NAN}, y), "NaN",
                   "'load'", "point 2");
    assert_invalid(rareprob_study_add_evaluations(study, 2, x, (double[]){150, NAN}), "NaN", "point 2");
}

static void a_bad_read_writes_nothing(void **state) {
    const rareprob_study *study = study_in(state);
    int64_t integer = -7;
    double real = -7;
    char text[16] = "untouched";
    assert_null_refused(rareprob_study_get_int(study, NULL, &integer), "name");
    assert_null_refused(rareprob_study_get_real(study, NULL, &real), "name");
    assert_null_refused(rareprob_study_get_text(study, NULL, sizeof text, text, &integer), "name");
    assert_null_refused(rareprob_study_get_array(study, NULL, 1, &real, &integer), "name");
    assert_null_refused(rareprob_study_get_int(study, "calls", NULL), "value");
    assert_null_refused(rareprob_study_get_real(study, "cov", NULL), "value");
    assert_null_refused(rareprob_study_get_text(study, "goal", sizeof text, NULL, &integer), "buffer");
    assert_null_refused(rareprob_study_get_array(study, "values", 1, NULL, &integer), "values");
    assert_negative_refused(rareprob_study_get_text(study, "goal", -1, text, &integer), "capacity");
    assert_negative_refused(rareprob_study_get_array(study, "values", -1, &real, &integer), "capacity");
    assert_offers(rareprob_study_get_int(study, "cals", &integer), "cals", "calls");
    assert_offers(rareprob_study_get_real(study, "probabilty", &real), "probabilty", "probability");
    assert_offers(rareprob_study_get_text(study, "reprot", sizeof text, text, &integer), "reprot", "report");
    assert_offers(rareprob_study_get_array(study, "tailcurve", 1, &real, &integer), "tailcurve",
                  "tail_curve");
    assert_invalid(rareprob_study_get_int(study, "confidence", &integer), "rareprob_study_get_real");
    assert_invalid(rareprob_study_get_int(study, "probability", &integer), "rareprob_study_get_real");
    assert_invalid(rareprob_study_get_real(study, "report", &real), "rareprob_study_get_text");
    assert_invalid(rareprob_study_get_text(study, "points", sizeof text, text, &integer),
                   "rareprob_study_get_array");
    assert_invalid(rareprob_study_get_array(study, "calls", 1, &real, &integer), "rareprob_study_get_int");
    assert_true(integer == -7 && real == -7);
    assert_string_equal(text, "untouched");
}

static void an_integer_is_not_rounded_to_be_read_as_a_real(void **state) {
    rareprob_study *study = new_study(state, "auto");
    double real = 0;
    assert_ok(rareprob_study_set_int(study, "seed", INT64_MAX));
    assert_invalid(rareprob_study_get_real(study, "seed", &real), "rareprob_study_get_int");
    rareprob_study_free(study);
}

static void a_small_buffer_gets_only_the_length(void **state) {
    const rareprob_study *study = study_in(state);
    char text[] = "#######";
    int64_t length = 0;
    assert_refused(rareprob_study_get_text(study, "goal", 5, text, &length), RAREPROB_ERROR_BUFFER,
                   "capacity is 5", "6 is needed");
    assert_int_equal(length, strlen("event"));
    assert_string_equal(text, "#######");
    assert_ok(rareprob_study_get_text(study, "goal", 6, text, NULL));
    assert_memory_equal(text, "event\0#", sizeof text);

    double ids[BYSTANDER_OPEN + 1] = {-7, -7, -7, -7};
    assert_refused(rareprob_study_get_array(study, "open_ids", BYSTANDER_OPEN - 1, ids, &length),
                   RAREPROB_ERROR_BUFFER, "capacity is 2", "3 is needed");
    assert_int_equal(length, BYSTANDER_OPEN);
    assert_true(ids[0] == -7);
    assert_ok(rareprob_study_get_array(study, "open_ids", BYSTANDER_OPEN, ids, NULL));
    assert_true(ids[BYSTANDER_OPEN - 1] > 0 && ids[BYSTANDER_OPEN] == -7);
}

static void a_path_that_cannot_be_written(void **state) {
    rareprob_study *study = study_in(state);
    assert_null_refused(rareprob_study_save(study, NULL), "path");
    assert_invalid(rareprob_study_save(study, ""), "path is empty");
    assert_past_limit(rareprob_study_save(study, text_of_length(MOST_TEXT_BYTES + 1)), "path");
    assert_refused(rareprob_study_save(study, "no folder/study"), RAREPROB_ERROR_FILE, "no folder/study");
    assert_refused(rareprob_study_save(study, "."), RAREPROB_ERROR_FILE, "'.'");
    assert_refused(rareprob_study_set_text(study, "checkpoint", "no folder/study"), RAREPROB_ERROR_FILE,
                   "no folder/study");
}

static void a_path_that_holds_no_study(void **state) {
    FILE *file = fopen("loads.csv", "w");
    assert_non_null(file);
    fputs("year,load\n1999,152.5\n", file);
    fclose(file);

    rareprob_study *study = study_in(state);
    assert_null_refused(rareprob_study_load(NULL, &study), "path");
    assert_null(study);
    assert_invalid(rareprob_study_load("", &study), "path is empty");
    assert_refused(rareprob_study_load("no such file", &study), RAREPROB_ERROR_FILE, "no such file");
    assert_refused(rareprob_study_load(".", &study), RAREPROB_ERROR_FILE, "'.'");
    assert_refused(rareprob_study_load("loads.csv", &study), RAREPROB_ERROR_FORMAT, "loads.csv",
                   "not a saved study");
    assert_null(study);
}

struct meddler {
    rareprob_study *study;
    rareprob_status statuses[3];
};

static int32_t meddling_model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    struct meddler *meddler = user;
    meddler->statuses[0] = rareprob_study_set_int(meddler->study, "max_calls", 5000);
    meddler->statuses[1] = rareprob_study_release(meddler->study, 0, NULL);
    meddler->statuses[2] = rareprob_study_run(meddler->study, bystander_model, NULL);
    return bystander_model(count, point_size, x, y, NULL);
}

static void a_callback_may_not_change_its_study(void **state) {
    struct meddler meddler = {.study = new_study(state, "monte_carlo")};
    assert_ok(rareprob_study_set_int(meddler.study, "max_calls", 10));
    assert_ok(rareprob_study_run(meddler.study, meddling_model, &meddler));
    for (int i = 0; i < COUNT_OF(meddler.statuses); ++i) assert_out_of_order(meddler.statuses[i], "callback");
    assert_int_equal(int_of(meddler.study, "calls"), 10);
    rareprob_study_free(meddler.study);
}

static int32_t constant_rng(int64_t count, double *uniform, void *user) {
    for (int64_t i = 0; i < count; ++i) uniform[i] = *(const double *)user;
    return 0;
}

static void a_generator_that_leaves_the_unit_interval(void **state) {
    double numbers[] = {-0.25, 1.5, NAN};
    const char *named[] = {"-0.25", "1.5", "NaN"};
    rareprob_study *study = new_study(state, "monte_carlo");
    for (int i = 0; i < COUNT_OF(numbers); ++i) {
        assert_ok(rareprob_study_set_rng(study, constant_rng, &numbers[i]));
        assert_invalid(rareprob_study_run(study, bystander_model, NULL), named[i]);
        assert_int_equal(int_of(study, "calls"), 0);
    }
    rareprob_study_free(study);
}

static void *fail_in_another_way(void *had_no_message) {
    *(int *)had_no_message = strcmp(rareprob_last_error(), "") == 0;
    rareprob_problem_create(NULL);
    return NULL;
}

static void a_message_names_the_function_and_belongs_to_its_thread(void **state) {
    assert_invalid(rareprob_study_set_int(study_in(state), "batch", -1), "rareprob_study_set_int: ");
    pthread_t thread;
    int had_no_message = 0;
    assert_int_equal(pthread_create(&thread, NULL, fail_in_another_way, &had_no_message), 0);
    assert_int_equal(pthread_join(thread, NULL), 0);
    assert_true(had_no_message);
    assert_int_equal(int_of(study_in(state), "batch"), 1);
    assert_contains(rareprob_last_error(), "batch is -1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_null_study),
        bystander_test(a_study_that_cannot_be_created_is_null),
        cmocka_unit_test(what_an_expectation_rules_out),
        bystander_test(an_option_with_a_bad_name),
        bystander_test(an_option_with_a_bad_value),
        bystander_test(sizes_go_up_to_their_stated_limits),
        cmocka_unit_test(sizes_whose_product_is_too_large),
        bystander_test(options_that_are_fixed_once_points_are_drawn),
        bystander_test(a_bad_ask_hands_out_nothing),
        bystander_test(a_bad_tell_or_release_keeps_every_point_open),
        bystander_test(a_tell_before_any_ask),
        bystander_test(a_count_of_zero_needs_no_arrays),
        bystander_test(bad_evaluations_are_not_added),
        bystander_test(a_bad_read_writes_nothing),
        bystander_test(an_integer_is_not_rounded_to_be_read_as_a_real),
        bystander_test(a_small_buffer_gets_only_the_length),
        bystander_test(a_path_that_cannot_be_written),
        bystander_test(a_path_that_holds_no_study),
        bystander_test(a_callback_may_not_change_its_study),
        bystander_test(a_generator_that_leaves_the_unit_interval),
        bystander_test(a_message_names_the_function_and_belongs_to_its_thread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
