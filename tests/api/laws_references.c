/* Every form of every law, against the values that data/law_references.py computes with mpmath. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "check.h"

enum { longest_line = 512, most_numbers = 16 };

static const double tolerance = 1e-10;

typedef struct {
    rareprob_problem *problem;
    char title[longest_line];
    int checks;
    int misses;
    double worst;
} Run;

static int read_numbers(char *text, double *numbers) {
    int count = 0;
    for (char *end = NULL; count < most_numbers; text = end, ++count) {
        numbers[count] = strtod(text, &end);
        if (end == text) break;
    }
    return count;
}

/* The error is taken relative to |expected| + floor. */
static void compare(Run *run, const char *what, double at, double actual, double expected, double floor) {
    ++run->checks;
    if (actual == expected || (isnan(actual) && isnan(expected))) return;
    const double error = fabs(actual - expected) / (fabs(expected) + floor);
    run->worst = fmax(run->worst, error);
    if (error <= tolerance) return;
    print_error("%s  %s at %.17g is %.17g, not %.17g\n", run->title, what, at, actual, expected);
    ++run->misses;
}

static void start_law(Run *run, char *line) {
    (void)snprintf(run->title, sizeof run->title, "%s", line);
    char *form_end = strchr(line, ' ');
    *form_end = '\0';
    double numbers[most_numbers] = {0};
    const int count = read_numbers(form_end + 1, numbers) - 3;
    assert_true(count > 0 && count == (int)numbers[0]);
    rareprob_problem_free(run->problem);
    assert_ok(rareprob_problem_create(&run->problem));
    assert_ok(rareprob_problem_add_input(run->problem, "x", line, numbers + 1, count));

    double mean = 0;
    double sd = 0;
    assert_ok(rareprob_problem_input_moments(run->problem, "x", &mean, &sd));
    const double expected_mean = numbers[count + 1];
    compare(run, "the mean", 0, mean, expected_mean, expected_mean == 0 ? 1e-4 * sd : 0);
    compare(run, "the sd", 0, sd, numbers[count + 2], 0);
}

static void check_tail(Run *run, const char *relation, double probability, const double *expected) {
    const double underflow = 1e-297; /* the least normal double, over the tolerance */
    double actual = 0;
    assert_ok(rareprob_problem_input_quantile(run->problem, "x", relation, 1, &probability, &actual));
    compare(run, *relation == '<' ? "the lower quantile" : "the upper quantile", probability, actual,
            expected[0], underflow);
    if (isnan(expected[1])) return;
    assert_ok(rareprob_problem_input_cdf(run->problem, "x", relation, 1, &expected[0], &actual));
    compare(run, *relation == '<' ? "the lower tail" : "the upper tail", expected[0], actual, expected[1],
            underflow);
}

static FILE *open_references(void) {
    FILE *file = fopen(RAREPROB_TEST_DATA "/law_references.txt", "r");
    assert_non_null(file);
    return file;
}

static void laws_match_the_references(void **state) {
    FILE *file = open_references();
    Run run = {0};
    char line[longest_line];
    while (fgets(line, sizeof line, file) != NULL) {
        double row[most_numbers] = {0};
        if (line[0] == ' ') {
            assert_int_equal(read_numbers(line, row), 5);
            check_tail(&run, "<=", row[0], row + 1);
            check_tail(&run, ">", row[0], row + 3);
        } else if (line[0] != '#') {
            start_law(&run, line);
        }
    }
    (void)fclose(file);
    rareprob_problem_free(run.problem);
    print_message("%d values; the worst relative error is %.2g\n", run.checks, run.worst);
    assert_true(run.checks > 4000);
    assert_int_equal(run.misses, 0);
}

static void every_form_has_references(void **state) {
    char forms[4096];
    assert_ok(rareprob_list("laws", NULL, sizeof forms, forms, NULL));
    FILE *file = open_references();
    for (const char *form = strtok(forms, "\n"); form != NULL; form = strtok(NULL, "\n")) {
        int found = strcmp(form, "constant(value)") == 0;
        char line[longest_line];
        assert_int_equal(fseek(file, 0, SEEK_SET), 0);
        while (!found && fgets(line, sizeof line, file) != NULL)
            found = strncmp(line, form, strlen(form)) == 0;
        if (!found) fail_msg("%s has no reference values", form);
    }
    (void)fclose(file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(laws_match_the_references),
        cmocka_unit_test(every_form_has_references),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
