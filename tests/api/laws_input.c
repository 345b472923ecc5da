/* How laws are spelt, what is refused, and the laws with atoms. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "check.h"

typedef struct {
    const char *form;
    const double *parameters;
    int64_t count;
} Law;

#define LAW(form, ...) ((Law){form, (const double[]){__VA_ARGS__}, COUNT_OF(((const double[]){__VA_ARGS__}))})

static rareprob_status try_law(Law law) {
    rareprob_problem *problem = NULL;
    assert_ok(rareprob_problem_create(&problem));
    const rareprob_status status =
        rareprob_problem_add_input(problem, "load", law.form, law.parameters, law.count);
    rareprob_problem_free(problem);
    return status;
}

#define assert_bad(law, ...) assert_refused(try_law(law), RAREPROB_ERROR_ARGUMENT, "load", __VA_ARGS__)

typedef rareprob_status Query(const rareprob_problem *, const char *, const char *, int64_t, const double *,
                              double *);

static double ask(Query *query, Law law, const char *relation, double argument) {
    rareprob_problem *problem = NULL;
    double answer = NAN;
    assert_ok(rareprob_problem_create(&problem));
    assert_ok(rareprob_problem_add_input(problem, "x", law.form, law.parameters, law.count));
    assert_ok(query(problem, "x", relation, 1, &argument, &answer));
    rareprob_problem_free(problem);
    return answer;
}

static double cdf(Law law, const char *relation, double x) {
    return ask(rareprob_problem_input_cdf, law, relation, x);
}

static double quantile(Law law, const char *relation, double probability) {
    return ask(rareprob_problem_input_quantile, law, relation, probability);
}

static void assert_same(Law left, Law right) {
    assert_near(quantile(left, "<=", 0.01), quantile(right, "<=", 0.01), 0);
    assert_near(quantile(left, ">", 0.3), quantile(right, ">", 0.3), 0);
}

static void order_case_and_blanks_do_not_matter(void **state) {
    assert_same(LAW(" Log Normal ( SD,\tUpper , mean ) ", 30, 310, 300),
                LAW("lognormal(mean,sd,upper)", 300, 30, 310));
    assert_same(LAW("beta(upper,beta,lower,alpha)", 9, 5, 1, 2),
                LAW("beta(alpha,beta,lower,upper)", 2, 5, 1, 9));
    assert_same(LAW("table(value,probability)", 3, 0, 4, 0.5, 9, 1),
                LAW("table(probability,value)", 0, 3, 0.5, 4, 1, 9));
}

static void other_spellings_name_the_same_law(void **state) {
    const Law gev = LAW("generalised_extreme_value(location,scale,shape)", 1, 2, 0.1);
    assert_same(LAW("GEV(location,scale,shape)", 1, 2, 0.1), gev);
    assert_same(LAW("generalized extreme-value(location,scale,shape)", 1, 2, 0.1), gev);
    assert_same(LAW("gpd(scale,shape)", 2, 0.1), LAW("generalized_pareto(scale,shape)", 2, 0.1));
    assert_same(LAW("loguniform(lower,upper)", 1, 9), LAW("log_uniform(lower,upper)", 1, 9));
    assert_same(LAW("Fréchet(shape,scale)", 3, 2), LAW("frechet(shape,scale)", 3, 2));
    assert_same(LAW("FRÉCHET(shape,scale)", 3, 2), LAW("frechet(shape,scale)", 3, 2));
    assert_same(LAW("gumbel_max(mean,sd)", 3, 2), LAW("gumbel(mean,sd)", 3, 2));
    assert_same(LAW("normal(mean,sd,truncate_lower)", 3, 2, 1), LAW("gaussian(mean,sd,lower)", 3, 2, 1));
}

static void a_bound_that_cuts_nothing_is_no_bound(void **state) {
    assert_same(LAW("normal(mean,sd,lower,upper)", 3, 2, -INFINITY, INFINITY), LAW("normal(mean,sd)", 3, 2));
    assert_same(LAW("normal(mean,sd,lower,upper)", 3, 2, -DBL_MAX, DBL_MAX), LAW("normal(mean,sd)", 3, 2));
    assert_same(LAW("exponential(rate,lower)", 3, -1), LAW("exponential(rate)", 3));
}

static void a_law_without_spread_is_a_constant(void **state) {
    const Law constants[] = {
        LAW("constant(value)", 7),
        LAW("normal(mean,sd)", 7, 0),
        LAW("normal(mean,sd,lower,upper)", 7, 0, 7, 7),
        LAW("weibull(sd,mean)", 0, 7),
        LAW("lognormal(median,sdlog)", 7, 0),
        LAW("beta(mean,sd,lower,upper)", 7, 0, 1, 9),
        LAW("beta(alpha,beta,lower,upper)", 2, 3, 7, 7),
        LAW("uniform(lower,upper)", 7, 7),
        LAW("uniform(mean,sd)", 7, 1e-30),
        LAW("log_uniform(lower,upper)", 7, 7),
        LAW("triangular(lower,mode,upper)", 7, 7, 7),
        LAW("table(probability,value)", 0, 7, 1, 7),
    };
    for (int64_t i = 0; i < COUNT_OF(constants); ++i) {
        assert_near(quantile(constants[i], "<=", 1e-9), 7, 0);
        assert_near(quantile(constants[i], ">", 1e-9), 7, 0);
        assert_near(cdf(constants[i], "<", 7), 0, 0);
        assert_near(cdf(constants[i], "<=", 7), 1, 0);
    }
}

static void a_table_may_have_atoms_and_gaps(void **state) {
    /* Uniform on [0, 1] and on [3, 5], with a quarter of the law at 1. */
    const Law table = LAW("table(probability,value)", 0, -9, 0, 0, 0.25, 1, 0.5, 1, 0.5, 3, 1, 5, 1, 9);
    assert_near(cdf(table, "<", 1), 0.25, 0);
    assert_near(cdf(table, "<=", 1), 0.5, 0);
    assert_near(cdf(table, ">=", 1), 0.75, 0);
    assert_near(cdf(table, ">", 2), 0.5, 0);
    assert_near(quantile(table, "<=", 0.4), 1, 0);
    assert_near(quantile(table, "<=", 0.5), 1, 0);
    assert_near(quantile(table, "<=", 0.75), 4, 0);
    assert_near(quantile(table, "<=", 1e-300), 4e-300, 1e-310);
    assert_near(quantile(table, ">", 1e-300), 5, 0);
    const Law cut = LAW("table(probability,value,lower,upper)", 0, 0, 0.25, 1, 0.5, 1, 0.5, 3, 1, 5, 1, 4);
    assert_near(cdf(cut, "<=", 1), 0.5, 0);
    assert_near(quantile(cut, ">", 0.25), 3.5, 0);
}

static void quantiles_stay_inside_the_support(void **state) {
    assert_near(quantile(LAW("uniform(lower,upper)", 0, 1), ">", 1e-100), nextafter(1, 0), 0);
    assert_near(quantile(LAW("weibull(shape,scale,location)", 2, 1, 5), "<=", 1e-100), nextafter(5, 6), 0);
    assert_near(quantile(LAW("gamma(shape,scale)", 0.01, 1), "<=", 1e-100), DBL_MIN, 0);
    assert_near(quantile(LAW("student(degrees)", 0.1), "<=", 1e-100), -DBL_MAX, 0);
    assert_near(cdf(LAW("exponential(rate)", 1), ">", 40), 4.248354255291589e-18, 1e-31);
    assert_near(cdf(LAW("lognormal(mean,sd)", 1, 1), "<=", -1), 0, 0);
    assert_near(cdf(LAW("gamma(mean,sd,lower)", 1, 1, 2), "<=", INFINITY), 1, 0);
}

static void unknown_names_get_the_nearest(void **state) {
    assert_refused(try_law(LAW("weibul(shape,scale)", 1, 1)), RAREPROB_ERROR_NAME, "did you mean 'weibull'");
    assert_refused(try_law(LAW("normal(mean,std)", 1, 1)), RAREPROB_ERROR_NAME, "'std'", "did you mean 'sd'");
    assert_refused(try_law(LAW("gamma(shape,scale,uper)", 1, 1, 1)), RAREPROB_ERROR_NAME,
                   "did you mean 'upper'");
    assert_refused(try_law(LAW("", 1)), RAREPROB_ERROR_NAME, "unknown law");
}

static void bad_text_is_refused_with_the_forms(void **state) {
    assert_bad(LAW("lognormal", 1, 1), "lognormal(mean,sd)", "lognormal(meanlog,sdlog)");
    assert_bad(LAW("normal()", 1, 1), "does not name", "normal(mean,sd)");
    assert_bad(LAW("normal(", 1, 1), "malformed");
    assert_bad(LAW("normal(mean,sd", 1, 1), "malformed");
    assert_bad(LAW("normal(mean,sd))", 1, 1), "malformed");
    assert_bad(LAW("normal(mean,sd)x", 1, 1), "malformed");
    assert_bad(LAW("normal(mean,(", 1, 1), "malformed");
    assert_bad(LAW("normal(mean,,sd)", 1, 1), "empty");
    assert_bad(LAW("normal(mean,sd,)", 1, 1), "empty");
    assert_bad(LAW("normal(0,1)", 0, 1), "number in place");
    assert_bad(LAW("normal(mean=0,sd=1)", 0, 1), "number in place");
    assert_bad(LAW("normal(mean,sd,mean)", 0, 1, 0), "'mean' twice");
    assert_bad(LAW("normal(mean)", 0), "do not fix", "normal(mean,sd)");
    assert_bad(LAW("gamma(shape,scale,rate)", 1, 1, 1), "do not fix");
    assert_bad(LAW("normal(mean,sd,lower,truncate_lower)", 0, 1, 0, 0), "do not fix");
    assert_bad(LAW("beta(alpha,beta,lower)", 1, 1, 0.5), "truncate_lower");
    assert_bad(LAW("uniform(mean,sd,lower)", 1, 1, 0.5), "truncate_lower");
    assert_bad(LAW("normal(mean,sd)", 0, 1, 2), "names 2 parameters", "count is 3");
}

static void bad_numbers_are_named(void **state) {
    assert_bad(LAW("normal(mean,sd)", 0, -1), "sd is -1", "0 for a constant");
    assert_bad(LAW("normal(mean,sd)", NAN, 0), "mean is NaN", "finite");
    assert_bad(LAW("normal(mean,sd)", 0, INFINITY), "sd is inf", "finite");
    assert_bad(LAW("normal(mean,sd)", 1e200, 1), "mean is 1e+200", "other units");
    assert_bad(LAW("weibull(shape,scale)", 2, 0), "scale is 0", "positive");
    assert_bad(LAW("weibull(shape,scale,location)", 2, 1, NAN), "location is NaN");
    assert_bad(LAW("lognormal(mean,sd)", -3, 1), "mean is -3", "positive");
    assert_bad(LAW("gamma(mean,sd,location)", 3, 1, 4), "mean - location is -1");
    assert_bad(LAW("uniform(lower,upper)", 2, 1), "lower is 2", "upper = 1");
    assert_bad(LAW("uniform(lower,upper)", 2, INFINITY), "upper is inf");
    assert_bad(LAW("log_uniform(lower,upper)", 0, 1), "lower is 0");
    assert_bad(LAW("triangular(lower,mode,upper)", 0, 3, 2), "mode is 3", "upper = 2");
    assert_bad(LAW("triangular(mean,sd,mode)", 0, 1, 2), "sd is 1", "at least 1.414");
    assert_bad(LAW("beta(mean,sd)", 0.5, 0.6), "sd is 0.6", "below 0.5");
    assert_bad(LAW("beta(mean,sd,lower,upper)", 12, 0, 0, 10), "mean is 12");
    assert_bad(LAW("student(mean,sd,degrees)", 0, 1, 2), "degrees is 2");
    assert_bad(LAW("gev(mean,sd,shape)", 0, 1, 0.5), "shape is 0.5", "no finite sd");
    assert_bad(LAW("frechet(mean,sd,shape)", 0, 1, 2), "shape is 2", "no finite sd");
}

static void what_cannot_be_computed_is_refused(void **state) {
    assert_bad(LAW("gamma(shape,scale)", 1e-4, 1), "shape is 1e-04", "from 0.001 to 1e+12");
    assert_bad(LAW("gamma(mean,sd)", 1, 1e-9), "sd / mean is 1e-09");
    assert_bad(LAW("beta(mean,sd)", 0.5, 1e-9), "alpha");
    assert_bad(LAW("lognormal(meanlog,sdlog)", 0, 16), "sdlog is 16");
    assert_bad(LAW("weibull(mean,sd,shape)", 0, 1e-140, 0.01), "scale of");
    assert_bad(LAW("normal(mean,sd,lower)", 0, 1, 31), "[31, inf]", "less than 1e-200");
}

static void an_empty_truncation_is_refused(void **state) {
    assert_bad(LAW("normal(mean,sd,lower)", 0, 1, NAN), "lower is NaN");
    assert_bad(LAW("normal(mean,sd,lower,upper)", 0, 1, 2, 1), "lower truncation is 2");
    assert_bad(LAW("normal(mean,sd,lower,upper)", 0, 1, 2, 2), "leaves nothing");
    assert_bad(LAW("normal(mean,sd,lower)", 0, 1, INFINITY), "leaves nothing");
    assert_bad(LAW("normal(mean,sd,lower)", 0, 0, 1), "leaves nothing");
    assert_bad(LAW("lognormal(mean,sd,upper)", 1, 1, 0), "leaves nothing");
    assert_bad(LAW("table(probability,value,lower,upper)", 0, 0, 0.5, 1, 0.5, 4, 1, 5, 2, 3),
               "no probability");
}

static void a_bad_table_is_refused_by_row(void **state) {
    assert_bad(LAW("table(probability,value)", 0, 1), "two or more pairs");
    assert_bad(LAW("table(probability,value)", 0, 1, 0.5, 2, 1), "count is 5");
    assert_bad(LAW("table(probability,value)", 0, 1, 0.5, NAN, 1, 3), "row 2", "value is NaN");
    assert_bad(LAW("table(probability,value)", 0, 1, 50, 2, 100, 3), "row 2", "probability is 50");
    assert_bad(LAW("table(probability,value)", 0, 1, 0.5, 4, 1, 3), "value is 3 in row 3", "sort");
    assert_bad(LAW("table(probability,value)", 0, 1, 0.6, 2, 0.5, 3, 1, 4), "probability is 0.5 in row 3");
    assert_bad(LAW("table(probability,value)", 0.05, 1, 0.95, 2), "from 0.05 to 0.95", "add rows");
    assert_bad(LAW("table(exceedance,value)", 0, 1, 1, 2), "exceedance is 1 in row 2");
    assert_bad(LAW("table(lower,probability,value)", 1, 0, 1, 1, 2), "follow the pairs");
}

static void a_table_may_have_a_million_rows(void **state) {
    const int64_t rows = 1000000;
    double *pairs = calloc((size_t)(2 * rows + 2), sizeof *pairs);
    assert_non_null(pairs);
    for (int64_t i = 0; i < rows; ++i) {
        pairs[2 * i] = (double)i / (double)(rows - 1);
        pairs[2 * i + 1] = pairs[2 * i] * pairs[2 * i];
    }
    assert_near(quantile((Law){"table(probability,value)", pairs, 2 * rows}, "<=", 0.3), 0.09, 1e-12);
    assert_refused(try_law((Law){"table(probability,value)", pairs, 2 * rows + 2}), RAREPROB_ERROR_LIMIT,
                   "2000000");
    free(pairs);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(order_case_and_blanks_do_not_matter),
        cmocka_unit_test(other_spellings_name_the_same_law),
        cmocka_unit_test(a_bound_that_cuts_nothing_is_no_bound),
        cmocka_unit_test(a_law_without_spread_is_a_constant),
        cmocka_unit_test(a_table_may_have_atoms_and_gaps),
        cmocka_unit_test(quantiles_stay_inside_the_support),
        cmocka_unit_test(unknown_names_get_the_nearest),
        cmocka_unit_test(bad_text_is_refused_with_the_forms),
        cmocka_unit_test(bad_numbers_are_named),
        cmocka_unit_test(what_cannot_be_computed_is_refused),
        cmocka_unit_test(an_empty_truncation_is_refused),
        cmocka_unit_test(a_bad_table_is_refused_by_row),
        cmocka_unit_test(a_table_may_have_a_million_rows),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
