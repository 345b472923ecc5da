/* One-sided bounds of a quantile: Wilks's order statistics, and `upper_bound` in every other method. */
#include <stdlib.h>

#include "studies.h"

static int by_size(const void *first, const void *second) {
    const double a = *(const double *)first;
    const double b = *(const double *)second;
    return (a > b) - (a < b);
}

/* Rank 1 is the largest value of the study. */
static double value_at_rank(const rareprob_study *study, int64_t rank) {
    int64_t count = 0;
    double *values = array_of(study, "values", &count);
    qsort(values, (size_t)count, sizeof *values, by_size);
    const double value = values[count - rank];
    free(values);
    return value;
}

static rareprob_study *sampled(const char *relation, double probability, double confidence, int64_t runs) {
    rareprob_study *study =
        study_of(with_quantile(normal_inputs(1), relation, probability), "monte_carlo", runs, 1);
    assert_ok(rareprob_study_set_real(study, "confidence", confidence));
    return ran(study, first_input);
}

static void the_upper_bound_is_the_order_statistic_of_wilks(void **state) {
    const struct {
        double tail, confidence;
        int64_t runs, rank;
    } table[] = {{0.05, 0.95, 59, 1},  {0.05, 0.95, 92, 1},  {0.05, 0.95, 93, 2}, {0.05, 0.95, 124, 3},
                 {0.01, 0.95, 299, 1}, {0.01, 0.99, 459, 1}, {0.1, 0.9, 22, 1},   {0.5, 0.875, 3, 1},
                 {0.05, 0.5, 14, 1},   {0.95, 0.95, 59, 53}};
    for (int i = 0; i < COUNT_OF(table); ++i) {
        rareprob_study *both[] = {sampled(">", table[i].tail, table[i].confidence, table[i].runs),
                                  sampled("<=", 1 - table[i].tail, table[i].confidence, table[i].runs)};
        for (int way = 0; way < 2; ++way) {
            assert_near(real_of(both[way], "upper_bound"), value_at_rank(both[way], table[i].rank), 0);
            rareprob_study_free(both[way]);
        }
    }
}

static void too_few_runs_give_no_bound_and_say_how_many_it_takes(void **state) {
    rareprob_study *study = sampled(">", 0.05, 0.95, 58);
    assert_near(real_of(study, "upper_bound"), INFINITY, 0);
    assert_true(text_has(study, "warnings", "at least 72 draws, and a one-sided bound takes 59."));
    assert_false(text_has(study, "report", "upper bound"));
    rareprob_study_free(study);
}

static void a_low_quantile_is_bounded_from_below(void **state) {
    rareprob_study *study = sampled("<", 0.05, 0.95, 59);
    assert_true(text_has(study, "report", "lower bound"));
    assert_ok(rareprob_study_set_real(study, "confidence", 0.9));
    assert_near(real_of(study, "quantile_lower"), value_at_rank(study, 59), 0);
    rareprob_study_free(study);
}

static void check_one_sided_bound(const char *method, const char *relation) {
    rareprob_study *study =
        finished_study(with_quantile(normal_inputs(2), relation, 0.01), method, 3000, 1, scaled_sum);
    const double bound = real_of(study, "upper_bound");
    assert_between(bound, real_of(study, "quantile"), real_of(study, "quantile_upper"));
    assert_int_equal(isfinite(bound) != 0, !text_is(study, "interval", "none"));
    assert_ok(rareprob_study_set_real(study, "confidence", 0.9));
    assert_near(real_of(study, "quantile_upper"), bound, 1e-9);
    rareprob_study_free(study);
}

static void every_method_puts_the_whole_risk_on_one_side(void **state) {
    const char *methods[] = {"monte_carlo",   "subset", "last_particle", "importance_sampling",
                             "cross_entropy", "form",   "auto"};
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        check_one_sided_bound(methods[i], ">");
        check_one_sided_bound(methods[i], "<");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_upper_bound_is_the_order_statistic_of_wilks),
        cmocka_unit_test(too_few_runs_give_no_bound_and_say_how_many_it_takes),
        cmocka_unit_test(a_low_quantile_is_bounded_from_below),
        cmocka_unit_test(every_method_puts_the_whole_risk_on_one_side),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
