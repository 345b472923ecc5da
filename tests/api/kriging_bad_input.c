/* Each bad call of a kriging is refused with a clear message, and changes nothing. */
#include "krigings.h"
#include "refusals.h"
#include "studies.h"

/* The limits that the manual states. */
enum { MOST_POINTS = 5000, MOST_INPUTS = 1000, MOST_JOINT_POINTS = 10000 };

static Runs data;
static double out[MOST_RUNS * PLANE];
static const double zeros[PLANE] = {0, 0};
static const double ones[PLANE] = {1, 1};

static int set_up(void **state) {
    data = hill_runs(12, 1);
    *state = fitted_to(new_kriging(PLANE), &data);
    return 0;
}

/* Its fit, its options and its random stream are those of a kriging that met no bad call. */
static int check_and_free(void **state) {
    rareprob_kriging *both[] = {*state, fitted_to(new_kriging(PLANE), &data)};
    assert_same_kriging(both[0], both[1]);
    double draws[2];
    for (int i = 0; i < 2; ++i) {
        assert_ok(rareprob_kriging_simulate(fitted_to(both[i], &data), 1, ones, 1, &draws[i]));
        rareprob_kriging_free(both[i]);
    }
    assert_near(draws[0], draws[1], 0);
    return 0;
}

#define kriging_test(test) cmocka_unit_test_setup_teardown(test, set_up, check_and_free)

static void a_bad_dimension(void **state) {
    rareprob_kriging *made = *state;
    assert_invalid(rareprob_kriging_create(0, &made), "dimension is 0", "1 or more");
    assert_null(made);
    assert_invalid(rareprob_kriging_create(INT64_MIN, &made), "dimension is -");
    assert_past_limit(rareprob_kriging_create(MOST_INPUTS + 1, &made), "dimension is 1001", "1000");
    rareprob_kriging_free(new_kriging(MOST_INPUTS));
}

static void a_null_handle(void **state) {
    int64_t integer = 0;
    rareprob_kriging *made = *state;
    rareprob_kriging_free(NULL);
    assert_null_refused(rareprob_kriging_create(1, NULL), "kriging");
    assert_null_refused(rareprob_kriging_from_study(NULL, NULL), "kriging");
    assert_null_refused(rareprob_kriging_from_study(NULL, &made), "study");
    assert_null(made);
    assert_invalid(rareprob_kriging_set_int(NULL, "seed", 1), "kriging is NULL", "rareprob_kriging_create");
    assert_null_refused(rareprob_kriging_set_real(NULL, "nugget", 1), "kriging");
    assert_null_refused(rareprob_kriging_set_text(NULL, "kernel", "auto"), "kriging");
    assert_null_refused(rareprob_kriging_set_array(NULL, "ranges", ones, PLANE), "kriging");
    assert_null_refused(rareprob_kriging_set_rng(NULL, NULL, NULL), "kriging");
    assert_null_refused(rareprob_kriging_get_int(NULL, "size", &integer), "kriging");
    assert_null_refused(rareprob_kriging_get_real(NULL, "size", out), "kriging");
    assert_null_refused(rareprob_kriging_get_text(NULL, "json", 0, NULL, &integer), "kriging");
    assert_null_refused(rareprob_kriging_get_array(NULL, "points", 0, NULL, &integer), "kriging");
    assert_null_refused(rareprob_kriging_fit(NULL, data.count, data.x, data.y), "kriging");
    assert_null_refused(rareprob_kriging_add(NULL, 1, ones, ones), "kriging");
    assert_null_refused(rareprob_kriging_predict(NULL, 1, ones, out, NULL), "kriging");
    assert_null_refused(rareprob_kriging_covariance(NULL, 1, ones, 1, ones, out), "kriging");
    assert_null_refused(rareprob_kriging_simulate(NULL, 1, ones, 1, out), "kriging");
    assert_null_refused(rareprob_kriging_latin_hypercube(NULL, 1, zeros, ones, out), "kriging");
}

static void a_null_array(void **state) {
    assert_null_refused(rareprob_kriging_fit(*state, data.count, NULL, data.y), "x");
    assert_null_refused(rareprob_kriging_fit(*state, data.count, data.x, NULL), "y");
    assert_null_refused(rareprob_kriging_add(*state, 1, NULL, ones), "x");
    assert_null_refused(rareprob_kriging_add(*state, 1, ones, NULL), "y");
    assert_null_refused(rareprob_kriging_predict(*state, 1, NULL, out, NULL), "x");
    assert_null_refused(rareprob_kriging_predict(*state, 1, ones, NULL, out), "mean");
    assert_null_refused(rareprob_kriging_covariance(*state, 1, NULL, 1, ones, out), "a");
    assert_null_refused(rareprob_kriging_covariance(*state, 1, ones, 1, NULL, out), "b");
    assert_null_refused(rareprob_kriging_covariance(*state, 1, ones, 1, ones, NULL), "matrix");
    assert_null_refused(rareprob_kriging_simulate(*state, 1, NULL, 1, out), "x");
    assert_null_refused(rareprob_kriging_simulate(*state, 1, ones, 1, NULL), "paths");
    assert_null_refused(rareprob_kriging_latin_hypercube(*state, 1, NULL, ones, out), "lower");
    assert_null_refused(rareprob_kriging_latin_hypercube(*state, 1, zeros, NULL, out), "upper");
    assert_null_refused(rareprob_kriging_latin_hypercube(*state, 1, zeros, ones, NULL), "x");
}

static void an_empty_call_is_accepted_and_does_nothing(void **state) {
    assert_ok(rareprob_kriging_add(*state, 0, NULL, NULL));
    assert_ok(rareprob_kriging_predict(*state, 0, NULL, NULL, NULL));
    assert_ok(rareprob_kriging_covariance(*state, 0, NULL, 1, ones, NULL));
    assert_ok(rareprob_kriging_covariance(*state, 1, ones, 0, NULL, NULL));
    assert_ok(rareprob_kriging_simulate(*state, 0, NULL, 5, NULL));
    assert_ok(rareprob_kriging_simulate(*state, 1, ones, 0, NULL));
    assert_ok(rareprob_kriging_latin_hypercube(*state, 0, zeros, ones, NULL));
}

static void a_negative_count(void **state) {
    assert_negative_refused(rareprob_kriging_fit(*state, -1, ones, ones), "count");
    assert_negative_refused(rareprob_kriging_add(*state, -1, ones, ones), "count");
    assert_negative_refused(rareprob_kriging_predict(*state, -1, ones, out, NULL), "count");
    assert_negative_refused(rareprob_kriging_covariance(*state, -1, ones, -1, ones, out), "count_a");
    assert_negative_refused(rareprob_kriging_covariance(*state, 1, ones, -1, ones, out), "count_b");
    assert_negative_refused(rareprob_kriging_simulate(*state, -1, ones, 1, out), "count");
    assert_negative_refused(rareprob_kriging_simulate(*state, 1, ones, -1, out), "path_count");
    assert_negative_refused(rareprob_kriging_latin_hypercube(*state, -1, zeros, ones, out), "count");
}

static void a_count_past_its_limit(void **state) {
    static const double many[MOST_POINTS * PLANE];
    const int64_t joint = MOST_JOINT_POINTS + 1;
    assert_past_limit(rareprob_kriging_fit(*state, MOST_POINTS + 1, ones, ones), "count is 5001", "5000");
    assert_past_limit(rareprob_kriging_add(*state, MOST_POINTS - 11, many, many), "count is 4989", "12",
                      "5000");
    assert_past_limit(rareprob_kriging_add(*state, INT64_MAX, ones, ones), "count is 9");
    assert_past_limit(rareprob_kriging_predict(*state, INT64_MAX, ones, out, NULL), "count is 9");
    assert_past_limit(rareprob_kriging_covariance(*state, joint, ones, 1, ones, out), "count_a is 10001",
                      "10000");
    assert_past_limit(rareprob_kriging_covariance(*state, 1, ones, joint, ones, out), "count_b is 10001");
    assert_past_limit(rareprob_kriging_simulate(*state, joint, ones, 1, out), "count is 10001", "10000");
    assert_past_limit(rareprob_kriging_simulate(*state, 4, data.x, INT64_C(1) << 62, out), "path_count is 4");
    assert_past_limit(rareprob_kriging_latin_hypercube(*state, MOST_POINTS + 1, zeros, ones, out),
                      "count is 5001");
}

static void a_number_that_is_not_finite(void **state) {
    Runs bad = data;
    bad.y[0] = INFINITY; /* good, but it must leave no warning behind */
    bad.y[4] = NAN;
    assert_invalid(rareprob_kriging_fit(*state, bad.count, bad.x, bad.y), "y holds NaN for point 5", "leave");
    assert_invalid(rareprob_kriging_add(*state, bad.count, bad.x, bad.y), "y holds NaN for point 5");
    bad.x[5] = -INFINITY;
    const char *message = "x holds -inf for input 2 of point 3; give finite";
    assert_invalid(rareprob_kriging_fit(*state, bad.count, bad.x, data.y), message);
    assert_invalid(rareprob_kriging_add(*state, bad.count, bad.x, data.y), message);
    assert_invalid(rareprob_kriging_predict(*state, bad.count, bad.x, out, NULL), message);
    assert_invalid(rareprob_kriging_simulate(*state, bad.count, bad.x, 1, out), message);
    bad.x[5] = NAN;
    assert_invalid(rareprob_kriging_covariance(*state, 3, bad.x, 1, ones, out), "a holds NaN");
    assert_invalid(rareprob_kriging_covariance(*state, 1, ones, 3, bad.x, out), "b holds NaN");
}

static void a_bad_box(void **state) {
    assert_invalid(rareprob_kriging_latin_hypercube(*state, 3, (double[]){0, 2}, ones, out),
                   "lower is 2 and upper is 1 for input 2", "lower <= upper");
    assert_invalid(rareprob_kriging_latin_hypercube(*state, 3, (double[]){NAN, 0}, ones, out),
                   "lower is NaN");
    assert_invalid(rareprob_kriging_latin_hypercube(*state, 3, zeros, (double[]){INFINITY, 1}, out),
                   "upper is inf");
}

static void too_few_points(void **state) {
    static const double one_point[10 * PLANE];
    assert_invalid(rareprob_kriging_fit(*state, 0, NULL, NULL), "count is 0", "at least");
    assert_invalid(rareprob_kriging_fit(*state, 1, data.x, data.y), "count is 1", "at least");
    assert_invalid(rareprob_kriging_fit(*state, 10, one_point, data.y), "count is 10, of which 1 distinct");
    assert_ok(rareprob_kriging_set_text(*state, "trend", "quadratic"));
    assert_invalid(rareprob_kriging_fit(*state, 6, data.x, data.y), "count is 6", "quadratic trend");
    assert_ok(rareprob_kriging_set_text(*state, "trend", "constant"));
}

static void a_call_before_the_fit(void **state) {
    rareprob_kriging *empty = new_kriging(PLANE);
    assert_out_of_order(rareprob_kriging_predict(empty, 1, ones, out, NULL), "rareprob_kriging_fit");
    assert_out_of_order(rareprob_kriging_covariance(empty, 1, ones, 1, ones, out), "rareprob_kriging_fit");
    assert_out_of_order(rareprob_kriging_simulate(empty, 1, ones, 1, out), "rareprob_kriging_fit");
    assert_out_of_order(rareprob_kriging_add(empty, 1, ones, ones), "rareprob_kriging_fit");
    assert_near(kriging_number(empty, "fitted") + kriging_number(empty, "validated"), 0, 0);
    assert_true(isnan(kriging_number(empty, "log_likelihood")));
    assert_contains(kriging_text(empty, "report").letters, "not yet fitted");
    rareprob_kriging_free(empty);
}

static void a_bad_option_or_result(void **state) {
    int64_t count = 0;
    assert_offers(rareprob_kriging_set_real(*state, "nuget", 1), "nuget", "nugget");
    assert_offers(rareprob_kriging_set_text(*state, "kernel", "matern5/2"), "matern5/2", "matern52");
    assert_offers(rareprob_kriging_get_real(*state, "loglikelihood", out), "loglikelihood", "log_likelihood");
    assert_offers(rareprob_kriging_get_array(*state, "range", 0, NULL, &count), "range", "ranges");
    assert_invalid(rareprob_kriging_set_real(*state, "ranges", 1), "rareprob_kriging_set_array");
    assert_invalid(rareprob_kriging_get_int(*state, "kernel", &count), "rareprob_kriging_get_text");
    assert_invalid(rareprob_kriging_set_real(*state, "nugget", -1), "nugget is -1", "from 0");
    assert_invalid(rareprob_kriging_set_real(*state, "process_variance", NAN), "process_variance is NaN");
    assert_invalid(rareprob_kriging_set_array(*state, "ranges", ones, 1), "ranges has 1", "each input");
    assert_invalid(rareprob_kriging_set_array(*state, "ranges", (double[]){1, -1}, 2), "-1 for input 2");
    assert_invalid(rareprob_kriging_set_array(*state, "ranges", (double[]){INFINITY, 1}, 2),
                   "inf for input 1");
    assert_null_refused(rareprob_kriging_set_int(*state, NULL, 1), "name");
    assert_null_refused(rareprob_kriging_get_int(*state, "size", NULL), "value");
    assert_refused(rareprob_kriging_get_array(*state, "points", 3, out, &count), RAREPROB_ERROR_BUFFER, "24");
}

static void a_study_with_too_little_or_too_much(void **state) {
    rareprob_kriging *made = *state;
    rareprob_study *study = study_of(with_expectation(normal_inputs(1)), "monte_carlo", MOST_POINTS + 1, 1);
    assert_out_of_order(rareprob_kriging_from_study(study, &made), "0 distinct points", "run it further");
    assert_null(made);
    assert_ok(rareprob_study_run(study, first_input, NULL));
    assert_past_limit(rareprob_kriging_from_study(study, &made), "5001 evaluations", "max_kept_points");
    rareprob_study_free(study);
    study = study_of(with_expectation(normal_inputs(MOST_INPUTS + 1)), "monte_carlo", 10, 1);
    assert_past_limit(rareprob_kriging_from_study(study, &made), "dimension is 1001");
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        kriging_test(a_bad_dimension),
        kriging_test(a_null_handle),
        kriging_test(a_null_array),
        kriging_test(an_empty_call_is_accepted_and_does_nothing),
        kriging_test(a_negative_count),
        kriging_test(a_count_past_its_limit),
        kriging_test(a_number_that_is_not_finite),
        kriging_test(a_bad_box),
        kriging_test(too_few_points),
        kriging_test(a_call_before_the_fit),
        kriging_test(a_bad_option_or_result),
        kriging_test(a_study_with_too_little_or_too_much),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
