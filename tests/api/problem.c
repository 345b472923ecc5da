/* What a problem says is what its studies hand out: dependence, constants, the goal, the copy. */
#include <math.h>
#include <stdlib.h>

#include "check.h"

enum { DRAWS = 200000, SIZE = 3 };

/* Five standard errors of a sample correlation, Pearson's of normal pairs or Spearman's. */
#define CORRELATION_TOLERANCE(rho) (5 * 1.1 * (1 - (rho) * (rho)) / sqrt(DRAWS))

static const double dependence[SIZE * SIZE] = {1, 0.7, -0.5, 0.7, 1, 0, -0.5, 0, 1};

static rareprob_problem *problem_of(const char *const laws[SIZE], const double parameters[SIZE][2]) {
    const char *names[SIZE] = {"wind", "snow", "frost"};
    rareprob_problem *problem = NULL;
    assert_ok(rareprob_problem_create(&problem));
    for (int j = 0; j < SIZE; ++j) {
        assert_ok(rareprob_problem_add_input(problem, names[j], laws[j], parameters[j], 2));
    }
    assert_ok(rareprob_problem_set_expectation(problem));
    return problem;
}

static rareprob_problem *normal_problem(double sd_of_snow) {
    const char *normal = "normal(mean,sd)";
    return problem_of((const char *[]){normal, normal, normal},
                      (const double[][2]){{10, 2}, {-3, sd_of_snow}, {0, 1}});
}

static rareprob_problem *skewed_problem(void) {
    return problem_of((const char *[]){"lognormal(meanlog,sdlog)", "gumbel(mean,sd)", "uniform(lower,upper)"},
                      (const double[][2]){{0, 1.5}, {100, 20}, {2, 6}});
}

static rareprob_problem *correlated(rareprob_problem *problem) {
    assert_ok(rareprob_problem_set_correlation(problem, dependence, SIZE));
    return problem;
}

/* The first DRAWS points of Monte Carlo, valid until the next call. Frees the problem. */
static double *draw(rareprob_problem *problem) {
    rareprob_study *study = NULL;
    assert_ok(rareprob_study_create(problem, "monte_carlo", &study));
    rareprob_problem_free(problem);
    assert_int_equal(int_of(study, "point_size"), SIZE);
    assert_ok(rareprob_study_set_int(study, "max_calls", DRAWS));

    static double x[DRAWS * SIZE];
    static double zeros[DRAWS];
    static int64_t ids[DRAWS];
    for (int64_t drawn = 0, count = 0; drawn < DRAWS; drawn += count) {
        assert_ok(rareprob_study_ask(study, DRAWS - drawn, x + drawn * SIZE, ids, &count));
        assert_true(count > 0);
        assert_ok(rareprob_study_tell(study, count, ids, zeros));
    }
    rareprob_study_free(study);
    return x;
}

static double mean(const double *x, int column) {
    double sum = 0;
    for (int64_t i = 0; i < DRAWS; ++i) sum += x[i * SIZE + column];
    return sum / DRAWS;
}

static double covariance(const double *x, int first, int second) {
    const double first_mean = mean(x, first);
    const double second_mean = mean(x, second);
    double sum = 0;
    for (int64_t i = 0; i < DRAWS; ++i) {
        sum += (x[i * SIZE + first] - first_mean) * (x[i * SIZE + second] - second_mean);
    }
    return sum / (DRAWS - 1);
}

static double correlation(const double *x, int first, int second) {
    return covariance(x, first, second) / sqrt(covariance(x, first, first) * covariance(x, second, second));
}

static int compare_targets(const void *left, const void *right) {
    const double a = **(double *const *)left;
    const double b = **(double *const *)right;
    return (a > b) - (a < b);
}

static double *ranked(double *x) {
    static double *order[DRAWS];
    for (int64_t j = 0; j < SIZE; ++j) {
        for (int64_t i = 0; i < DRAWS; ++i) order[i] = &x[i * SIZE + j];
        qsort(order, DRAWS, sizeof(double *), compare_targets);
        for (int i = 0; i < DRAWS; ++i) *order[i] = i;
    }
    return x;
}

static void assert_correlations(const double *x, const double expected[SIZE * SIZE]) {
    for (int row = 0; row < SIZE; ++row) {
        for (int column = 0; column < row; ++column) {
            const double rho = expected[row * SIZE + column];
            assert_near(correlation(x, row, column), rho, CORRELATION_TOLERANCE(rho));
        }
    }
}

static void inputs_are_independent_by_default(void **state) {
    assert_correlations(draw(normal_problem(5)), (double[]){1, 0, 0, 0, 1, 0, 0, 0, 1});
}

static void normal_inputs_have_the_copulas_correlations(void **state) {
    assert_correlations(draw(correlated(normal_problem(5))), dependence);
}

/* At 0.7 the two kinds of correlation differ by over twice the tolerance. */
static void ranks_have_spearmans_correlations(void **state) {
    rareprob_problem *problem = skewed_problem();
    assert_ok(rareprob_problem_set_spearman(problem, dependence, SIZE));
    assert_correlations(ranked(draw(problem)), dependence);
}

static void the_latest_matrix_holds_and_is_the_copulas(void **state) {
    rareprob_problem *problem = skewed_problem();
    assert_ok(rareprob_problem_set_spearman(problem, (double[]){1, 0, 0, 0, 1, 0.9, 0, 0.9, 1}, SIZE));
    double spearman[SIZE * SIZE];
    for (int i = 0; i < SIZE * SIZE; ++i) spearman[i] = 6 / M_PI * asin(dependence[i] / 2);
    assert_correlations(ranked(draw(correlated(problem))), spearman);
}

static void dependence_leaves_each_law_as_it_was(void **state) {
    double *x = draw(correlated(skewed_problem()));
    for (int64_t i = 0; i < DRAWS; ++i) x[i * SIZE] = log(x[i * SIZE]);

    const double means[SIZE] = {0, 100, 4};
    const double sds[SIZE] = {1.5, 20, 4 / sqrt(12)};
    for (int j = 0; j < SIZE; ++j) {
        /* Five standard errors; that of the sd is Gumbel's, whose kurtosis is the largest. */
        assert_near(mean(x, j), means[j], 5 * sds[j] / sqrt(DRAWS));
        assert_near(sqrt(covariance(x, j, j)), sds[j], 5 * 1.05 * sds[j] / sqrt(DRAWS));
    }
}

static void a_constant_is_handed_out_and_leaves_the_others_correlated(void **state) {
    const double *x = draw(correlated(normal_problem(0)));
    for (int64_t i = 0; i < DRAWS; ++i) assert_near(x[i * SIZE + 1], -3, 0);
    assert_near(correlation(x, 0, 2), -0.5, CORRELATION_TOLERANCE(-0.5));
    assert_near(covariance(x, 2, 2), 1, 5 * sqrt(2.0 / DRAWS));
}

static void a_matrix_with_rounding_errors_is_taken(void **state) {
    rareprob_problem *problem = normal_problem(5);
    const double computed[] = {1 - 2e-16, 0.7, -0.5, 0.7 + 2e-16, 1, 1e-17, -0.5, 0, 1 + 4e-16};
    assert_ok(rareprob_problem_set_correlation(problem, computed, SIZE));
    assert_correlations(draw(problem), dependence);
}

static void a_bad_matrix_is_refused_and_the_earlier_one_stays(void **state) {
    const struct {
        double matrix[SIZE * SIZE];
        const char *input, *value, *fault;
    } cases[] = {
        {{1, 0.9, 0.8, 0.9, 1, -0.9, 0.8, -0.9, 1}, "frost", "-0.9", "positive definite"},
        {{1, 0.3, 0, 0.4, 1, 0, 0, 0, 1}, "snow", "0.4", "symmetric"},
        {{1, 0, 0, 0, 4, 0, 0, 0, 1}, "snow", "4", "diagonal"},
        {{1, 0, 1.5, 0, 1, 0, 1.5, 0, 1}, "frost", "1.5", "between -1 and 1"},
        {{1, 1, 0, 1, 1, 0, 0, 0, 1}, "snow", "is 1", "between -1 and 1"},
        {{1, 0, 0, 0, 1, NAN, 0, NAN, 1}, "frost", "NaN", "between -1 and 1"},
        {{1, 0, 0, 0, 1, 0, 0, 0, NAN}, "frost", "NaN", "diagonal"},
    };
    rareprob_problem *problem = correlated(normal_problem(5));
    for (int i = 0; i < COUNT_OF(cases); ++i) {
        assert_refused(rareprob_problem_set_correlation(problem, cases[i].matrix, SIZE),
                       RAREPROB_ERROR_ARGUMENT, cases[i].input, cases[i].value, cases[i].fault);
        assert_refused(rareprob_problem_set_spearman(problem, cases[i].matrix, SIZE), RAREPROB_ERROR_ARGUMENT,
                       cases[i].input, cases[i].value, cases[i].fault);
    }
    assert_correlations(draw(problem), dependence);
}

static void spearmans_matrix_must_be_that_of_a_gaussian_copula(void **state) {
    /* Definite as it stands, but the copula would need -0.508, which three inputs cannot share. */
    const double matrix[] = {1, -0.49, -0.49, -0.49, 1, -0.49, -0.49, -0.49, 1};
    rareprob_problem *problem = normal_problem(5);
    assert_ok(rareprob_problem_set_correlation(problem, matrix, SIZE));
    assert_refused(rareprob_problem_set_spearman(problem, matrix, SIZE), RAREPROB_ERROR_ARGUMENT,
                   "positive definite");
    rareprob_problem_free(problem);
}

static void a_second_input_of_one_name_is_refused(void **state) {
    rareprob_problem *problem = normal_problem(5);
    assert_refused(rareprob_problem_add_input(problem, "snow", "exponential(rate)", (double[]){1}, 1),
                   RAREPROB_ERROR_ARGUMENT, "snow", "already");
    assert_near(mean(draw(problem), 1), -3, 5 * 5 / sqrt(DRAWS));
}

static int32_t total(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size) y[i] = x[0] + x[1] + x[2];
    return 0;
}

static void every_method_sees_the_dependence_of_the_problem_it_copied(void **state) {
    /* The total has mean 7 and variance 4 + 25 + 1 + 2 (7 - 1) = 42. Independent inputs would give 9e-3. */
    const double truth = 0.5 * erfc(13 / sqrt(2 * 42.0));
    const char *methods[] = {"monte_carlo", "subset", "last_particle"};
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        rareprob_problem *problem = correlated(normal_problem(5));
        assert_ok(rareprob_problem_set_event(problem, ">", 20)); /* the latest goal holds */
        rareprob_study *study = NULL;
        assert_ok(rareprob_study_create(problem, methods[i], &study));
        assert_ok(rareprob_problem_set_event(problem, "<", 0));
        assert_ok(rareprob_problem_add_input(problem, "hail", "exponential(rate)", (double[]){1}, 1));
        rareprob_problem_free(problem);

        assert_ok(rareprob_study_set_int(study, "max_calls", 100000));
        assert_ok(rareprob_study_run(study, total, NULL));
        assert_between(real_of(study, "cov"), 0, 0.08);
        assert_near(real_of(study, "probability"), truth, 5 * real_of(study, "cov") * truth);
        rareprob_study_free(study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(inputs_are_independent_by_default),
        cmocka_unit_test(normal_inputs_have_the_copulas_correlations),
        cmocka_unit_test(ranks_have_spearmans_correlations),
        cmocka_unit_test(the_latest_matrix_holds_and_is_the_copulas),
        cmocka_unit_test(dependence_leaves_each_law_as_it_was),
        cmocka_unit_test(a_constant_is_handed_out_and_leaves_the_others_correlated),
        cmocka_unit_test(a_matrix_with_rounding_errors_is_taken),
        cmocka_unit_test(a_bad_matrix_is_refused_and_the_earlier_one_stays),
        cmocka_unit_test(spearmans_matrix_must_be_that_of_a_gaussian_copula),
        cmocka_unit_test(a_second_input_of_one_name_is_refused),
        cmocka_unit_test(every_method_sees_the_dependence_of_the_problem_it_copied),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
