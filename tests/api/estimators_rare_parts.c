/* Inputs that nearly always keep one value, so that no slope leads to the rest of their law. */
#include "replicates.h"

static const char *const splitting[] = {"subset", "last_particle"};
static const char *const weighting[] = {"importance_sampling", "cross_entropy"};
static const char *const warning = "load keeps one value";

/* 0, but exponential with the chance 0.001. */
static int32_t rare_load(int64_t count, const double *below, const double *above, double *x, void *user) {
    for (int64_t i = 0; i < count; ++i) x[i] = fmax(0, 1.5 * log(0.001 / above[i]));
    return 0;
}

static rareprob_problem *strength_and_load(void) {
    rareprob_problem *problem = one_input("normal(mean,sd)", (double[]){10, 1.5}, 2);
    assert_ok(rareprob_problem_add_custom_input(problem, "load", rare_load, NULL));
    return with_event(problem, "<=", 0);
}

static const double of_rare_load = 2.098e-6;

/* Normal inputs, and last a load that is 0, but -1 with that chance. */
static rareprob_problem *with_switch(int inputs, double chance) {
    rareprob_problem *problem = normal_inputs(inputs);
    const double pairs[] = {0, -1, chance, -1, chance, 0, 1, 0};
    assert_ok(rareprob_problem_add_input(problem, "load", "table(probability,value)", pairs, 8));
    return with_event(problem, "<=", 0);
}

MODEL(margin, x[0] - x[1])
MODEL(switched, 5 - x[0] + 3 * x[n - 1])
MODEL(unswitched, 3 - x[0])

static void splitting_claims_nothing_of_a_part_that_it_has_not_explored(void **state) {
    for (int i = 0; i < COUNT_OF(splitting); ++i) {
        Replicates all = {0};
        for (int seed = 0; seed < seed_count(20, 200); ++seed) {
            rareprob_study *study = finished_study(strength_and_load(), splitting[i], 10000, seed, margin);
            assert_true(text_has(study, "warnings", warning));
            add_replicate(&all, study, of_rare_load);
        }
        assert_covers(&all, 1);

        rareprob_study *study =
            finished_study(with_quantile(strength_and_load(), "<=", 1e-6), splitting[i], 10000, 1, margin);
        assert_true(text_has(study, "warnings", warning) && real_of(study, "quantile_lower") == -INFINITY);
        rareprob_study_free(study);
    }
}

static void a_target_waits_for_particles_enough_to_explore_it(void **state) {
    Replicates all = {0};
    for (int seed = 0; seed < seed_count(10, 200); ++seed) {
        rareprob_study *study = study_of(strength_and_load(), "subset", 0, seed);
        assert_ok(rareprob_study_set_real(study, "target_cov", 0.4));
        assert_false(text_has(ran(study, margin), "warnings", warning));
        add_replicate(&all, study, of_rare_load);
    }
    assert_covers(&all, 1);
}

static void weighted_draws_go_there(void **state) {
    for (int i = 0; i < COUNT_OF(weighting); ++i) {
        Replicates growing = {0};
        Replicates jumping = {0};
        for (int seed = 0; seed < seed_count(8, 200); ++seed) {
            add_replicate(&growing, finished_study(strength_and_load(), weighting[i], 5000, seed, margin),
                          of_rare_load);
            add_replicate(&jumping, finished_study(with_switch(8, 1e-4), weighting[i], 8000, seed, switched),
                          (1 - 1e-4) * normal_tail(5) + 1e-4 * normal_tail(2));
        }
        assert_spread_at_most(&growing, 0.05);
        assert_covers(&growing, 0.98);
        assert_spread_at_most(&jumping, 0.15);
        assert_covers(&jumping, 0.99);
    }
}

static void a_given_law_must_reach_it(void **state) {
    for (int reaches = 0; reaches < 2; ++reaches) {
        rareprob_study *study = study_of(strength_and_load(), "importance_sampling", 2000, 1);
        assert_ok(
            rareprob_study_set_array(study, "shift", (double[]){reaches ? -1 : -6.7, reaches ? 4.5 : 0}, 2));
        assert_int_equal(text_has(ran(study, margin), "warnings", warning), !reaches);
        assert_between(of_rare_load, 0, real_of(study, "upper") * 1.1);
        rareprob_study_free(study);
    }
}

static void a_part_that_is_common_or_negligible_raises_no_alarm(void **state) {
    const double chances[] = {0.2, 1e-7};
    for (int i = 0; i < 8; ++i) {
        const char *method = (i < 4 ? splitting : weighting)[i / 2 % 2];
        rareprob_study *study = finished_study(with_switch(2, chances[i % 2]), method, 10000, 1, unswitched);
        assert_true(text_is(study, "warnings", ""));
        assert_between(real_of(study, "upper"), 0, 3 * normal_tail(3));
        rareprob_study_free(study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(splitting_claims_nothing_of_a_part_that_it_has_not_explored),
        cmocka_unit_test(a_target_waits_for_particles_enough_to_explore_it),
        cmocka_unit_test(weighted_draws_go_there),
        cmocka_unit_test(a_given_law_must_reach_it),
        cmocka_unit_test(a_part_that_is_common_or_negligible_raises_no_alarm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
