/* The method quadrature, against exact integrals. */
#include <stdlib.h>

#include "refusals.h"
#include "studies.h"

static rareprob_study *grid_study(rareprob_problem *problem, const char *grid, int64_t nodes,
                                  int64_t max_calls) {
    rareprob_study *study = study_of(with_expectation(problem), "quadrature", max_calls, 0);
    assert_ok(rareprob_study_set_text(study, "grid", grid));
    if (nodes > 0) assert_ok(rareprob_study_set_int(study, "nodes", nodes));
    return study;
}

/* Frees the study. */
static double mean_of(rareprob_study *study, rareprob_model_fn model) {
    const double mean = real_of(ran(study, model), "mean");
    assert_true(text_is(study, "interval", "none") && text_is(study, "stop_reason", "complete"));
    assert_true(real_of(study, "mean_lower") < -1e308 && real_of(study, "mean_upper") > 1e308);
    rareprob_study_free(study);
    return mean;
}

static double degree;
MODEL(power, pow(x[0], degree))

static double uniform_moment(double k) { return 1 / (k + 1); }
static double half_normal_moment(double k) { return pow(2, k / 2) * tgamma((k + 1) / 2) / sqrt(M_PI); }
static double gamma_moment(double k) { return tgamma(2.5 + k) / tgamma(2.5); }
static double beta_moment(double k) { return tgamma(0.5 + k) * tgamma(3.5) / tgamma(0.5) / tgamma(3.5 + k); }
static double weibull_moment(double k) { return tgamma(1 + k / 2); }
static double lognormal_moment(double k) { return exp(k * k * 0.04 / 2); }
static double triangular_moment(double k) { return 2 * (1 - pow(0.3, k + 1)) / 0.7 / (k + 1) / (k + 2); }
static double table_moment(double k) {
    return 0.4 / (k + 1) + 0.3 + 0.3 * (pow(3, k + 1) - pow(2, k + 1)) / (k + 1);
}

static void n_nodes_are_exact_to_degree_2n_minus_1_and_no_further(void **state) {
    const struct {
        const char *law;
        double parameters[10];
        int count;
        double (*moment)(double);
    } laws[] = {{"uniform(lower,upper)", {0, 1}, 2, uniform_moment},
                {"normal(mean,sd,lower)", {0, 1, 0}, 3, half_normal_moment},
                {"gamma(shape,scale)", {2.5, 1}, 2, gamma_moment},
                {"beta(alpha,beta)", {0.5, 3}, 2, beta_moment},
                {"weibull(shape,scale)", {2, 1}, 2, weibull_moment},
                {"lognormal(meanlog,sdlog)", {0, 0.2}, 2, lognormal_moment},
                {"triangular(lower,mode,upper)", {0, 0.3, 1}, 3, triangular_moment},
                {"table(probability,value)", {0, 0, 0.4, 1, 0.7, 1, 0.7, 2, 1, 3}, 10, table_moment}};
    const int64_t counts[] = {1, 2, 5, 20};
    for (int i = 0; i < COUNT_OF(laws) * COUNT_OF(counts); ++i) {
        const int64_t law = i / COUNT_OF(counts);
        const int64_t nodes = counts[i % COUNT_OF(counts)];
        for (int beyond = 0; beyond <= (nodes <= 2); ++beyond) {
            degree = (double)(2 * nodes - 1 + beyond);
            rareprob_problem *problem = one_input(laws[law].law, laws[law].parameters, laws[law].count);
            const double error =
                mean_of(grid_study(problem, "tensor", nodes, 0), power) / laws[law].moment(degree) - 1;
            if ((fabs(error) < 1e-9) == beyond)
                fail_msg("%s, degree %g: error %g", laws[law].law, degree, error);
        }
    }
}

MODEL(exponential, exp(x[0]))
MODEL(logarithm, log(x[0]))

static void the_budget_or_the_target_sizes_the_grid(void **state) {
    rareprob_study *study =
        ran(grid_study(one_input("uniform(lower,upper)", (double[]){0, 1}, 2), "auto", 0, 1000), exponential);
    assert_int_equal(int_of(study, "calls"), 64);
    assert_near(real_of(study, "variance"), (M_E * M_E - 1) / 2 - pow(M_E - 1, 2), 1e-13);
    assert_near(mean_of(study, exponential), M_E - 1, 1e-13);
    study = ran(grid_study(normal_inputs(3), "auto", 0, 999), exponential);
    assert_int_equal(int_of(study, "nodes_used"), 9);
    assert_near(mean_of(study, exponential), exp(0.5), 1e-9);
    study = ran(grid_study(normal_inputs(2), "auto", 0, 0), exponential);
    assert_in_range(int_of(study, "calls"), 20, 400);
    assert_near(mean_of(study, exponential), exp(0.5), 1e-4);
}

static void a_heavy_tail_is_integrated_in_its_normal_score(void **state) {
    assert_near(mean_of(grid_study(one_input("lognormal(meanlog,sdlog)", (double[]){3, 2}, 2), "auto", 10, 0),
                        logarithm),
                3, 1e-10);
    assert_near(mean_of(grid_study(one_input("frechet(shape,scale)", (double[]){1.5, 1}, 2), "auto", 30, 0),
                        logarithm),
                0.5772156649 / 1.5, 1e-6);
    assert_near(
        mean_of(grid_study(one_input("frechet(shape,scale)", (double[]){4, 1}, 2), "auto", 30, 0), logarithm),
        0.5772156649 / 4, 1e-6);
}

static void a_law_of_two_values_takes_two_calls(void **state) {
    rareprob_problem *problem =
        one_input("table(probability,value)", (double[]){0, 1, 0.3, 1, 0.3, 2, 1, 2}, 8);
    rareprob_study *study = ran(grid_study(problem, "tensor", 7, 0), exponential);
    assert_int_equal(int_of(study, "calls"), 2);
    assert_near(mean_of(study, exponential), 0.3 * M_E + 0.7 * M_E * M_E, 1e-10);
}

MODEL(quintic, x[0] * x[0] * x[3] * x[3] * x[9] + pow(x[9], 5) + pow(x[5], 4) + x[1] * x[2])

static rareprob_problem *ten_inputs(void) {
    rareprob_problem *problem = normal_inputs(9);
    assert_ok(rareprob_problem_add_input(problem, "last", "exponential(rate)", (double[]){1}, 1));
    return problem;
}

static void assert_no_point_twice(const rareprob_study *study) {
    const int64_t size = int_of(study, "point_size");
    int64_t count = 0;
    double *points = array_of(study, "points", &count);
    for (int64_t one = 0; one < count; one += size) {
        for (int64_t other = 0; other < one; other += size) {
            double distance = 0;
            for (int64_t j = 0; j < size; ++j) distance += fabs(points[one + j] - points[other + j]);
            assert_true(distance > 1e-6);
        }
    }
    free(points);
}

static void a_sparse_grid_is_exact_to_that_total_degree_and_asks_for_no_point_twice(void **state) {
    rareprob_study *study = ran(grid_study(ten_inputs(), "sparse", 3, 222), quintic);
    assert_int_equal(int_of(study, "calls"), 222); /* 231, less the middles of the nine symmetric rules */
    assert_no_point_twice(study);
    assert_near(mean_of(study, quintic), 1 + 120 + 3, 1e-9);

    study = ran(grid_study(ten_inputs(), "auto", 0, 30), quintic);
    assert_true(text_is(study, "grid_used", "sparse"));
    assert_ok(rareprob_study_set_int(study, "max_calls", 2000));
    assert_int_equal(int_of(ran(study, quintic), "nodes_used"), 4);
    assert_no_point_twice(study);
    assert_near(mean_of(study, quintic), 1 + 120 + 3, 1e-9);
}

MODEL(product, x[0] * x[1] * x[2])

static void a_copula_and_constants_are_followed(void **state) {
    const char *const grids[] = {"tensor", "sparse"};
    for (int i = 0; i < COUNT_OF(grids); ++i) {
        rareprob_problem *problem = normal_inputs(1);
        assert_ok(rareprob_problem_add_input(problem, "two", "constant(value)", (double[]){2}, 1));
        assert_ok(
            rareprob_problem_add_input(problem, "x", "lognormal(meanlog,sdlog)", (double[]){0, 0.5}, 2));
        assert_ok(rareprob_problem_set_correlation(problem, (double[]){1, 0, 0.6, 0, 1, 0, 0.6, 0, 1}, 3));
        assert_near(mean_of(grid_study(problem, grids[i], 8, 0), product), 2 * 0.6 * 0.5 * exp(0.125), 1e-8);
        assert_near(
            mean_of(grid_study(one_input("constant(value)", (double[]){2}, 1), grids[i], 0, 0), first_input),
            2, 0);
    }
}

static void each_input_may_have_its_own_nodes(void **state) {
    rareprob_study *study = grid_study(normal_inputs(3), "auto", 0, 0);
    assert_invalid(rareprob_study_set_array(study, "nodes", (double[]){2, 2}, 2), "2 numbers", "3 inputs");
    assert_invalid(rareprob_study_set_real(study, "nodes", 2.5), "nodes", "2.5", "whole");
    assert_ok(rareprob_study_set_array(study, "nodes", (double[]){12, 1, 2}, 3));
    assert_invalid(rareprob_study_set_text(study, "grid", "sparse"), "give one");
    assert_int_equal(int_of(ran(study, exponential), "calls"), 24);
    assert_near(mean_of(study, exponential), exp(0.5), 1e-12);
}

static void a_grid_past_the_budget_is_refused(void **state) {
    const char *const grids[] = {"tensor", "sparse"};
    for (int i = 0; i < COUNT_OF(grids); ++i) {
        rareprob_study *study = grid_study(normal_inputs(1000), grids[i], 64, 1000000000000);
        assert_past_limit(rareprob_study_run(study, first_input, NULL), "nodes is 64", "over 1e15",
                          "max_calls");
        rareprob_study_free(study);
    }
    rareprob_study *study = grid_study(normal_inputs(3), "tensor", 5, 124);
    assert_past_limit(rareprob_study_run(study, first_input, NULL), "125 points", "max_calls is 124");
    assert_ok(rareprob_study_set_int(study, "nodes", 4));
    assert_near(mean_of(study, first_input), 0, 1e-14);
}

MODEL(stepped, x[0] > 0.3)

static void a_poor_grid_says_so(void **state) {
    rareprob_study *study = ran(grid_study(normal_inputs(1), "auto", 0, 0), stepped);
    assert_true(text_has(study, "warnings", "do not agree"));
    rareprob_study_free(study);
    study = ran(grid_study(normal_inputs(12), "tensor", 0, 1000), exponential);
    assert_true(text_has(study, "warnings", "One node") && isnan(real_of(study, "variance")));
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(n_nodes_are_exact_to_degree_2n_minus_1_and_no_further),
        cmocka_unit_test(the_budget_or_the_target_sizes_the_grid),
        cmocka_unit_test(a_heavy_tail_is_integrated_in_its_normal_score),
        cmocka_unit_test(a_law_of_two_values_takes_two_calls),
        cmocka_unit_test(a_sparse_grid_is_exact_to_that_total_degree_and_asks_for_no_point_twice),
        cmocka_unit_test(a_copula_and_constants_are_followed),
        cmocka_unit_test(each_input_may_have_its_own_nodes),
        cmocka_unit_test(a_grid_past_the_budget_is_refused),
        cmocka_unit_test(a_poor_grid_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
