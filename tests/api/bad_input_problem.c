/* Bad calls of the rareprob_problem_* functions. Bad matrices are in problem.c. */
#include <math.h>
#include <stdio.h>

#include "bystander.h"
#include "refusals.h"

static const char normal[] = "normal(mean,sd)";
static const double standard[] = {0, 1};
static const double identity[] = {1, 0, 0, 1};

typedef rareprob_status (*matrix_setter)(rareprob_problem *, const double *, int64_t);
static const matrix_setter matrix_setters[] = {rareprob_problem_set_correlation,
                                               rareprob_problem_set_spearman};

typedef rareprob_status (*input_function)(const rareprob_problem *, const char *, const char *, int64_t,
                                          const double *, double *);
static const input_function input_functions[] = {rareprob_problem_input_cdf, rareprob_problem_input_quantile};

static rareprob_problem *problem_in(void **state) { return ((struct bystander *)*state)->problem; }

static void a_null_problem(void **state) {
    double out[2];
    assert_null_refused(rareprob_problem_create(NULL), "problem");
    assert_null_refused(rareprob_problem_add_input(NULL, "wind", normal, standard, 2), "problem");
    assert_null_refused(rareprob_problem_set_correlation(NULL, identity, 2), "problem");
    assert_null_refused(rareprob_problem_set_spearman(NULL, identity, 2), "problem");
    assert_null_refused(rareprob_problem_set_event(NULL, "<", 0), "problem");
    assert_null_refused(rareprob_problem_set_quantile(NULL, "<", 0.1), "problem");
    assert_null_refused(rareprob_problem_set_expectation(NULL), "problem");
    assert_null_refused(rareprob_problem_input_cdf(NULL, "load", "<", 2, standard, out), "problem");
    assert_null_refused(rareprob_problem_input_quantile(NULL, "load", "<", 2, standard, out), "problem");
    assert_null_refused(rareprob_problem_input_moments(NULL, "load", &out[0], &out[1]), "problem");
    rareprob_problem_free(NULL);
}

static void an_input_with_a_bad_name(void **state) {
    rareprob_problem *problem = problem_in(state);
    assert_null_refused(rareprob_problem_add_input(problem, NULL, normal, standard, 2), "name");
    assert_invalid(rareprob_problem_add_input(problem, "", normal, standard, 2), "name", "blank");
    assert_invalid(rareprob_problem_add_input(problem, " \t", normal, standard, 2), "name", "blank");
    assert_invalid(rareprob_problem_add_input(problem, "load", normal, standard, 2), "'load'", "already");
    assert_past_limit(
        rareprob_problem_add_input(problem, text_of_length(MOST_NAME_BYTES + 1), normal, standard, 2), "name",
        "1000");
}

static void an_input_with_a_bad_law(void **state) {
    rareprob_problem *problem = problem_in(state);
    assert_null_refused(rareprob_problem_add_input(problem, "wind", NULL, standard, 2), "law");
    assert_offers(rareprob_problem_add_input(problem, "wind", "weibul(shape,scale)", standard, 2), "weibul",
                  "weibull");
    assert_offers(rareprob_problem_add_input(problem, "wind", "normal(maen,sd)", standard, 2), "maen",
                  "mean");
    assert_invalid(rareprob_problem_add_input(problem, "wind", "normal", standard, 2), "'wind'", normal);
    assert_invalid(rareprob_problem_add_input(problem, "wind", "normal(mean,sd", standard, 2), "'wind'",
                   normal);
    assert_past_limit(
        rareprob_problem_add_input(problem, "wind", text_of_length(MOST_TEXT_BYTES + 1), standard, 2), "law",
        "4096");
}

static void an_input_with_bad_parameters(void **state) {
    rareprob_problem *problem = problem_in(state);
    assert_null_refused(rareprob_problem_add_input(problem, "wind", normal, NULL, 2), "parameters");
    assert_negative_refused(rareprob_problem_add_input(problem, "wind", normal, standard, -2), "count");
    assert_invalid(rareprob_problem_add_input(problem, "wind", normal, standard, 1), "2 parameters",
                   "count is 1");
    assert_invalid(rareprob_problem_add_input(problem, "wind", normal, NULL, 0), "2 parameters",
                   "count is 0");
    assert_past_limit(rareprob_problem_add_input(problem, "wind", normal, standard, INT64_MAX), "count",
                      "2000000");
    assert_invalid(rareprob_problem_add_input(problem, "wind", normal, (double[]){0, -1}, 2), "'wind'",
                   "sd is -1");
    assert_invalid(rareprob_problem_add_input(problem, "wind", normal, (double[]){NAN, 1}, 2), "'wind'",
                   "mean is NaN");
    assert_invalid(rareprob_problem_add_input(problem, "wind", normal, (double[]){0, INFINITY}, 2), "'wind'",
                   "sd is inf");
}

static void a_matrix_of_the_wrong_size(void **state) {
    rareprob_problem *problem = problem_in(state);
    for (int i = 0; i < COUNT_OF(matrix_setters); ++i) {
        const matrix_setter set = matrix_setters[i];
        assert_null_refused(set(problem, NULL, 2), "matrix");
        assert_negative_refused(set(problem, identity, -2), "dimension");
        assert_invalid(set(problem, identity, 0), "dimension is 0", "2 inputs");
        assert_invalid(set(problem, identity, 4), "dimension is 4", "2 inputs");
        assert_past_limit(set(problem, identity, 10001), "dimension", "10000");
        assert_past_limit(set(problem, identity, INT64_C(1) << 32), "dimension",
                          "10000"); /* its square is 0 */
    }
}

static void a_bad_goal(void **state) {
    rareprob_problem *problem = problem_in(state);
    assert_null_refused(rareprob_problem_set_event(problem, NULL, 1), "relation");
    assert_null_refused(rareprob_problem_set_quantile(problem, NULL, 0.1), "relation");
    assert_invalid(rareprob_problem_set_event(problem, "=>", 1), "'=>'", "'>='");
    assert_invalid(rareprob_problem_set_quantile(problem, "", 0.1), "relation", "'<='");
    assert_invalid(rareprob_problem_set_event(problem, ">", NAN), "threshold is NaN", "finite");
    assert_invalid(rareprob_problem_set_event(problem, ">", -INFINITY), "threshold is -inf", "finite");
    const double not_probabilities[] = {NAN, -0.1, 0, 1, 95, INFINITY};
    for (int i = 0; i < COUNT_OF(not_probabilities); ++i) {
        assert_invalid(rareprob_problem_set_quantile(problem, ">", not_probabilities[i]), "probability is",
                       "between 0 and 1");
    }
}

static void a_bad_question_to_an_input_writes_nothing(void **state) {
    const rareprob_problem *problem = problem_in(state);
    const double good[] = {0.5, 0.5};
    double out[] = {-7, -7};
    for (int i = 0; i < COUNT_OF(input_functions); ++i) {
        const input_function ask = input_functions[i];
        assert_null_refused(ask(problem, NULL, "<", 2, good, out), "name");
        assert_null_refused(ask(problem, "load", NULL, 2, good, out), "relation");
        assert_invalid(ask(problem, "load", "<", 2, NULL, out), i == 0 ? "x is NULL" : "probability is NULL");
        assert_invalid(ask(problem, "load", "<", 2, good, NULL),
                       i == 0 ? "probability is NULL" : "x is NULL");
        assert_offers(ask(problem, "strenght", "<", 2, good, out), "strenght", "strength");
        assert_invalid(ask(problem, "load", "=", 2, good, out), "relation is '='");
        assert_negative_refused(ask(problem, "load", "<", -1, good, out), "count");
        assert_past_limit(ask(problem, "load", "<", INT64_MAX, good, out), "count");
        assert_invalid(ask(problem, "load", "<", 2, (double[]){0.5, NAN}, out), "NaN");
        assert_ok(ask(problem, "load", "<", 0, NULL, NULL));
    }
    assert_invalid(rareprob_problem_input_quantile(problem, "load", "<", 2, (double[]){0.5, 1.5}, out), "1.5",
                   "0 to 1");
    assert_null_refused(rareprob_problem_input_moments(problem, NULL, &out[0], &out[1]), "name");
    assert_null_refused(rareprob_problem_input_moments(problem, "load", NULL, &out[1]), "mean");
    assert_null_refused(rareprob_problem_input_moments(problem, "load", &out[0], NULL), "sd");
    assert_offers(rareprob_problem_input_moments(problem, "lode", &out[0], &out[1]), "lode", "load");
    assert_true(out[0] == -7 && out[1] == -7);
}

static void an_unfinished_problem_says_what_comes_next(void **state) {
    rareprob_problem *problem = NULL;
    rareprob_study *study = NULL;
    double moments[2];
    assert_ok(rareprob_problem_create(&problem));
    assert_out_of_order(rareprob_study_create(problem, "auto", &study), "rareprob_problem_add_input");
    assert_out_of_order(rareprob_problem_set_correlation(problem, identity, 2), "rareprob_problem_add_input");
    assert_refused(rareprob_problem_input_moments(problem, "wind", &moments[0], &moments[1]),
                   RAREPROB_ERROR_NAME, "'wind'", "none yet");

    assert_ok(rareprob_problem_add_input(problem, "wind", normal, standard, 2));
    assert_out_of_order(rareprob_study_create(problem, "auto", &study), "rareprob_problem_set_event");

    assert_ok(rareprob_problem_set_event(problem, ">", 3));
    assert_ok(rareprob_problem_set_correlation(problem, identity, 1));
    assert_ok(rareprob_problem_add_input(problem, text_of_length(MOST_NAME_BYTES), normal, standard, 2));
    assert_out_of_order(rareprob_study_create(problem, "auto", &study), "correlation", "set it again");
    assert_null(study);

    assert_ok(rareprob_problem_set_correlation(problem, identity, 2));
    assert_ok(rareprob_study_create(problem, "auto", &study));
    rareprob_study_free(study);
    rareprob_problem_free(problem);
}

static void a_million_inputs_are_the_limit(void **state) {
    rareprob_problem *problem = NULL;
    assert_ok(rareprob_problem_create(&problem));
    for (int j = 0; j < 1000000; ++j) {
        char name[16];
        snprintf(name, sizeof name, "x%d", j);
        assert_ok(rareprob_problem_add_input(problem, name, normal, standard, 2));
    }
    assert_past_limit(rareprob_problem_add_input(problem, "one more", normal, standard, 2), "'one more'",
                      "1000000");

    /* Neither the search for the nearest name nor the message grows out of hand. */
    double moments[2];
    assert_offers(rareprob_problem_input_moments(problem, "y999999", &moments[0], &moments[1]), "y999999",
                  "x999999");
    assert_true(strlen(rareprob_last_error()) < 200);
    rareprob_problem_free(problem);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_null_problem),
        bystander_test(an_input_with_a_bad_name),
        bystander_test(an_input_with_a_bad_law),
        bystander_test(an_input_with_bad_parameters),
        bystander_test(a_matrix_of_the_wrong_size),
        bystander_test(a_bad_goal),
        bystander_test(a_bad_question_to_an_input_writes_nothing),
        cmocka_unit_test(an_unfinished_problem_says_what_comes_next),
        cmocka_unit_test(a_million_inputs_are_the_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
