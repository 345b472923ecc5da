/* Tickets, failed calls, callbacks and results: what a study does whatever its method. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "studies.h"

enum { ASKED = 6 };

typedef struct {
    double x[ASKED];
    int64_t ids[ASKED];
    int64_t count;
} Asked;

static rareprob_study *small_study(int64_t max_calls) {
    return study_of(with_event(normal_inputs(1), ">", 1), "monte_carlo", max_calls, 0);
}

static Asked ask(rareprob_study *study) {
    Asked asked = {0};
    assert_ok(rareprob_study_ask(study, ASKED, asked.x, asked.ids, &asked.count));
    return asked;
}

static void assert_array(const rareprob_study *study, const char *name, const double *expected,
                         int64_t size) {
    int64_t count = 0;
    double *array = array_of(study, name, &count);
    assert_int_equal(count, size);
    if (size > 0) assert_memory_equal(array, expected, (size_t)size * sizeof *array);
    free(array);
}

static void a_study_waits_for_its_open_points(void **state) {
    rareprob_study *study = small_study(ASKED);
    assert_true(isnan(real_of(study, "probability")) && text_is(study, "interval", "none"));
    assert_near(real_of(study, "upper") - real_of(study, "lower"), 1, 0);
    const Asked asked = ask(study);
    assert_int_equal(ask(study).count, 0);
    assert_ok(rareprob_study_tell(study, ASKED - 1, asked.ids + 1, asked.x + 1));
    assert_int_equal(int_of(study, "done"), 0);
    assert_true(text_is(study, "stop_reason", "running"));
    assert_array(study, "open_ids", (double[]){(double)asked.ids[0]}, 1);
    assert_array(study, "open_points", asked.x, 1);
    assert_array(study, "values", asked.x + 1, ASKED - 1);
    assert_ok(rareprob_study_tell(study, 1, asked.ids, asked.x));
    assert_int_equal(int_of(study, "done"), 1);
    assert_array(study, "values", asked.x, ASKED);
    rareprob_study_free(study);
}

static void independent_points_come_in_any_number(void **state) {
    rareprob_study *study = small_study(50000);
    assert_int_equal(step(study, first_input, 60000, 0), 50000);
    rareprob_study_free(study);
}

static void a_released_point_comes_again_and_may_still_be_answered_late(void **state) {
    rareprob_study *study = small_study(ASKED + 1);
    const Asked first = ask(study);
    assert_ok(rareprob_study_release(study, 3, (int64_t[]){first.ids[4], first.ids[1], first.ids[2]}));
    assert_ok(rareprob_study_tell(study, 1, &first.ids[2], &first.x[2]));
    const Asked second = ask(study);
    assert_int_equal(second.count, 3);
    assert_memory_equal(second.ids, ((int64_t[]){first.ids[1], first.ids[4], first.ids[5] + 1}),
                        3 * sizeof(int64_t));
    assert_memory_equal(second.x, ((double[]){first.x[1], first.x[4]}), 2 * sizeof(double));
    assert_ok(rareprob_study_run(study, first_input, NULL));
    assert_int_equal(int_of(study, "calls"), ASKED + 1);
    rareprob_study_free(study);
}

static void a_failed_point_stays_open_and_its_retry_is_free(void **state) {
    rareprob_study *study = small_study(ASKED);
    const Asked asked = ask(study);
    double y[ASKED];
    memcpy(y, asked.x, sizeof y);
    y[2] = NAN;
    assert_refused(rareprob_study_tell(study, ASKED, asked.ids, y), RAREPROB_ERROR_FAILED_CALL, "id 3",
                   "u1 = ");
    assert_int_equal(int_of(study, "calls"), ASKED - 1);
    assert_refused(rareprob_study_tell(study, 1, &asked.ids[2], &y[2]), RAREPROB_ERROR_FAILED_CALL, "id 3");
    assert_ok(rareprob_study_tell(study, 1, &asked.ids[2], &asked.x[2]));
    assert_int_equal(int_of(study, "calls"), ASKED);
    assert_int_equal(int_of(study, "failed_calls"), 1);
    assert_array(study, "values", asked.x, ASKED);
    rareprob_study_free(study);
}

MODEL(never_succeeds, NAN)

static void a_failed_call_counts_on_the_chosen_side_of_any_relation(void **state) {
    const char *const relations[] = {"<", "<=", ">", ">="};
    for (int i = 0; i < 8; ++i) {
        rareprob_study *study =
            study_of(with_event(normal_inputs(1), relations[i / 2], 0), "monte_carlo", 10, 0);
        assert_ok(rareprob_study_set_text(study, "on_failed_call", i % 2 ? "event" : "safe"));
        assert_ok(rareprob_study_run(study, never_succeeds, NULL));
        assert_near(real_of(study, "probability"), i % 2, 0);
        assert_true(text_has(study, "warnings", "10 failed calls"));
        rareprob_study_free(study);
    }
}

static void for_a_quantile_the_event_is_the_side_of_its_relation(void **state) {
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study =
            study_of(with_quantile(normal_inputs(1), "<", i ? 0.7 : 0.3), "monte_carlo", 10, 0);
        assert_ok(rareprob_study_set_text(study, "on_failed_call", "event"));
        assert_ok(rareprob_study_run(study, never_succeeds, NULL));
        assert_near(real_of(study, "quantile"), -INFINITY, 0);
        rareprob_study_free(study);
    }
}

static void added_evaluations_are_kept_but_neither_counted_nor_mixed_in(void **state) {
    rareprob_study *study = small_study(200);
    rareprob_study *plain = small_study(200);
    assert_ok(rareprob_study_set_int(study, "max_kept_points", 0));
    assert_ok(rareprob_study_add_evaluations(study, 2, (double[]){5, 6}, (double[]){50, 60}));
    assert_ok(rareprob_study_run(study, first_input, NULL));
    assert_ok(rareprob_study_run(plain, first_input, NULL));
    assert_int_equal(int_of(study, "calls"), 200);
    assert_near(real_of(study, "probability"), real_of(plain, "probability"), 0);
    assert_array(study, "points", (double[]){5, 6}, 2);
    assert_array(study, "values", (double[]){50, 60}, 2);
    assert_true(text_has(study, "warnings", "2 added evaluations"));
    rareprob_study_free(study);
    rareprob_study_free(plain);
}

static void the_kept_arrays_stop_at_their_limits(void **state) {
    rareprob_study *study = small_study(1000);
    assert_ok(rareprob_study_set_int(study, "max_kept_points", 30));
    assert_ok(rareprob_study_set_int(study, "max_event_points", 20));
    assert_ok(rareprob_study_run(study, first_input, NULL));
    int64_t count = 0;
    assert_ok(rareprob_study_get_array(study, "points", 0, NULL, &count));
    assert_int_equal(count, 30);
    assert_ok(rareprob_study_get_array(study, "event_points", 0, NULL, &count));
    assert_int_equal(count, 20);
    rareprob_study_free(study);
}

static void setting_the_budget_drops_the_default_target_only(void **state) {
    rareprob_study *study = small_study(0);
    assert_near(real_of(study, "target_cov"), 0.05, 0);
    assert_ok(rareprob_study_set_real(study, " Max_Calls", 1e4));
    assert_near(real_of(study, "target_cov"), 0, 0);
    assert_ok(rareprob_study_set_real(study, "target_cov", 0.1));
    assert_ok(rareprob_study_set_int(study, "max_calls", 20000));
    assert_ok(rareprob_study_run(study, first_input, NULL));
    assert_true(text_is(study, "stop_reason", "target"));
    /* A finished study goes on towards a finer target. */
    assert_ok(rareprob_study_set_real(study, "target_cov", 0.03));
    assert_ok(rareprob_study_run(study, first_input, NULL));
    assert_between(real_of(study, "cov"), 0.027, 0.03);
    rareprob_study_free(study);
}

static int32_t stop_past_100(const rareprob_study *study, void *user) {
    *(double *)user = real_of(study, "probability");
    return int_of(study, "calls") > 100 ? 42 : 0;
}

static void progress_sees_the_running_estimate_and_can_stop_the_run(void **state) {
    rareprob_study *study = small_study(100000);
    double seen = NAN;
    assert_ok(rareprob_study_set_progress(study, stop_past_100, &seen));
    assert_refused(rareprob_study_run(study, first_input, NULL), RAREPROB_ERROR_CALLBACK, "progress", "42");
    assert_int_equal(int_of(study, "callback_code"), 42);
    assert_in_range(int_of(study, "calls"), 101, 300);
    assert_between(seen, 0.03, 0.3);
    assert_ok(rareprob_study_set_progress(study, NULL, NULL));
    assert_ok(rareprob_study_run(study, first_input, NULL));
    assert_int_equal(int_of(study, "callback_code"), 0);
    rareprob_study_free(study);
}

static int32_t free_own_study(const rareprob_study *study, void *user) {
    rareprob_study_free(user);
    return 1;
}

static void a_study_freed_by_its_callback_lasts_until_the_run_returns(void **state) {
    rareprob_study *study = small_study(100);
    assert_ok(rareprob_study_set_progress(study, free_own_study, study));
    assert_refused(rareprob_study_run(study, first_input, NULL), RAREPROB_ERROR_CALLBACK, "progress");
}

/* What a run writes to stdout and stderr. */
static void capture_run(int64_t verbose, char *text, size_t capacity) {
    rareprob_study *study = small_study(5000);
    assert_ok(rareprob_study_set_int(study, "verbose", verbose));
    FILE *file = tmpfile();
    assert_non_null(file);
    fflush(NULL);
    const int saved[] = {dup(STDOUT_FILENO), dup(STDERR_FILENO)};
    for (int i = 0; i < 2; ++i) dup2(fileno(file), STDOUT_FILENO + i);
    const rareprob_status status = rareprob_study_run(study, first_input, NULL);
    fflush(NULL);
    for (int i = 0; i < 2; ++i) {
        dup2(saved[i], STDOUT_FILENO + i);
        close(saved[i]);
    }
    assert_ok(status);
    const ssize_t length = pread(fileno(file), text, capacity - 1, 0);
    text[length > 0 ? length : 0] = '\0';
    fclose(file);
    rareprob_study_free(study);
}

static void nothing_is_printed_unless_asked(void **state) {
    char text[4000];
    capture_run(0, text, sizeof text);
    assert_string_equal(text, "");
    capture_run(1, text, sizeof text);
    assert_contains(text, "rareprob: 5000 calls, probability 0.1");
}

static void the_json_holds_the_results_in_full_and_names_as_text(void **state) {
    rareprob_problem *problem = normal_inputs(0);
    assert_ok(rareprob_problem_add_input(problem, "a\"b\n\xff", "normal(mean,sd)", (double[]){0, 1}, 2));
    rareprob_study *study = finished_study(with_event(problem, ">", 1), "auto", 60, 0, first_input);
    char *json = text_of(study, "json");
    assert_contains(json, "\"name\":\"a\\\"b\\n\xef\xbf\xbd\"");
    assert_contains(json, "\"quantile\":null");
    const char *probability = strstr(json, "\"probability\":");
    assert_non_null(probability);
    assert_near(strtod(strchr(probability, ':') + 1, NULL), real_of(study, "probability"), 0);
    free(json);
    rareprob_study_free(study);
}

static void names_stay_text_in_the_report(void **state) {
    rareprob_problem *problem = normal_inputs(0);
    const char *name = "%s%n\x1b[2J\n  warning";
    assert_ok(rareprob_problem_add_input(problem, name, "normal(mean,sd)", (double[]){0, 1}, 2));
    assert_ok(rareprob_problem_add_input(problem, "null", "normal(mean,sd)", (double[]){0, 1}, 2));
    with_event(problem, ">", 2);
    const char *const methods[] = {"auto", "form", "taylor"};
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        rareprob_study *study = NULL;
        if (strcmp(methods[i], "taylor") == 0) with_expectation(problem);
        assert_ok(rareprob_study_create(problem, methods[i], &study));
        assert_ok(rareprob_study_set_int(study, "max_calls", 40));
        ran(study, first_input);
        assert_true(text_has(study, "report", "%s%n\\x1b[2J\\x0a"));
        assert_false(text_has(study, "report", "\x1b"));
        assert_true(text_has(study, "json", "\"name\":\"%s%n\\u001b[2J\\n  warning\""));
        assert_true(text_has(study, "json", "\"name\":\"null\""));
        rareprob_study_free(study);
    }
    rareprob_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_study_waits_for_its_open_points),
        cmocka_unit_test(independent_points_come_in_any_number),
        cmocka_unit_test(a_released_point_comes_again_and_may_still_be_answered_late),
        cmocka_unit_test(a_failed_point_stays_open_and_its_retry_is_free),
        cmocka_unit_test(a_failed_call_counts_on_the_chosen_side_of_any_relation),
        cmocka_unit_test(for_a_quantile_the_event_is_the_side_of_its_relation),
        cmocka_unit_test(added_evaluations_are_kept_but_neither_counted_nor_mixed_in),
        cmocka_unit_test(the_kept_arrays_stop_at_their_limits),
        cmocka_unit_test(setting_the_budget_drops_the_default_target_only),
        cmocka_unit_test(progress_sees_the_running_estimate_and_can_stop_the_run),
        cmocka_unit_test(a_study_freed_by_its_callback_lasts_until_the_run_returns),
        cmocka_unit_test(nothing_is_printed_unless_asked),
        cmocka_unit_test(the_json_holds_the_results_in_full_and_names_as_text),
        cmocka_unit_test(names_stay_text_in_the_report),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
