/* subset and last_particle against exact answers. */
#include <stdlib.h>
#include <string.h>

#include "replicates.h"

static const char *const methods[] = {"subset", "last_particle"};

typedef struct {
    const char *method;
    int inputs;
    rareprob_model_fn model;
    double threshold; /* the event is model >= threshold */
    double probability;
    int asks_quantile;
    int64_t max_calls;
    const char *option;
    double value;
} Trial;

static rareprob_study *run_trial(Trial trial, int seed) {
    rareprob_problem *problem = with_event(normal_inputs(trial.inputs), ">=", trial.threshold);
    if (trial.asks_quantile) with_quantile(problem, ">=", trial.probability);
    rareprob_study *study = study_of(problem, trial.method, trial.max_calls, seed);
    if (trial.option) assert_ok(rareprob_study_set_real(study, trial.option, trial.value));
    assert_ok(rareprob_study_run(study, trial.model, NULL));
    return study;
}

static Replicates replicate(Trial trial, int seeds) {
    Replicates all = {0};
    for (int seed = 0; seed < enough_seeds(seeds); ++seed) {
        add_replicate(&all, run_trial(trial, seed),
                      trial.asks_quantile ? trial.threshold : trial.probability);
    }
    print_message("    %s: bias %.3f, spread %.3f, claimed %.3f, coverage %.3f, %.0f calls\n", trial.method,
                  all.sum / all.runs, root_mean_square(&all), sqrt(all.claimed_squares / all.runs),
                  all.covered / all.runs, all.calls / all.runs);
    return all;
}

static Trial plane(const char *method, int64_t max_calls) {
    return (Trial){method, 6, scaled_sum, 4, normal_tail(4), 0, max_calls, NULL, 0};
}

static void assert_honest(Trial trial, int seeds) {
    const Replicates all = replicate(trial, seeds);
    assert_unbiased(&all, 0);
    assert_cov_is_true(&all, 0.15);
    assert_covers(&all, 0.975);
}

MODEL(two_sides, fmax(x[0], -x[0] - 0.2))
MODEL(radius_squared, x[0] * x[0] + x[1] * x[1])
MODEL(corner, fmin(x[0], x[1]))
MODEL(nearness, -fabs(x[0]))
MODEL(yes_or_no, x[0] > 3.5)
MODEL(floored, floor(x[0]))

static void probabilities_are_honest_for_events_of_several_shapes(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        assert_honest(plane(methods[i], 10000), 300);
        assert_honest(
            (Trial){methods[i], 2, two_sides, 3.7, normal_tail(3.7) + normal_tail(3.9), 0, 10000, NULL, 0},
            300);
        assert_honest((Trial){methods[i], 2, radius_squared, 20, exp(-10), 0, 10000, NULL, 0}, 300);
        assert_honest((Trial){methods[i], 3, corner, 2.5, pow(normal_tail(2.5), 2), 0, 10000, NULL, 0}, 300);
    }
}

/* The step must shrink fivefold at each level. */
static void a_thin_event_is_followed(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        const Trial trial = {methods[i], 1, nearness, -1e-6, erf(1e-6 / sqrt(2)), 0, 10000, NULL, 0};
        const Replicates all = replicate(trial, 250);
        assert_unbiased(&all, 0);
        assert_between(sqrt(all.claimed_squares / all.runs), 0, 0.55); /* a step that lags gives far more */
        assert_covers(&all, 0.99);
    }
}

static void runs_that_stall_count_as_much_as_those_that_hit(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        const Replicates all =
            replicate((Trial){methods[i], 1, yes_or_no, 1, normal_tail(3.5), 0, 60000, NULL, 0}, 400);
        assert_unbiased(&all, 0);
        assert_spread(&all, 1 / sqrt(60000 * normal_tail(3.5)), 0.01);
        assert_covers(&all, 0.98);
    }
}

static void no_unlucky_first_run_keeps_a_study_from_its_target(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        for (int seed = 0; seed < 300; ++seed) {
            const Trial trial = {methods[i], 5, scaled_sum, i == 0 ? 5 : 1, 0, 0, 0, "target_cov", 0.3};
            rareprob_study *study = run_trial(trial, seed);
            assert_true(text_is(study, "stop_reason", "target"));
            assert_in_range(int_of(study, "calls"), 1, 100000);
            rareprob_study_free(study);
        }
    }
}

static void ties_keep_the_interval_honest(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i)
        assert_honest((Trial){methods[i], 1, floored, 4, normal_tail(4), 0, 50000, NULL, 0}, 200);
}

static void a_batch_keeps_the_interval_honest(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        Trial trial = plane(methods[i], 20000);
        trial.option = "batch";
        trial.value = 64;
        assert_honest(trial, 300);
    }
}

static void a_target_is_reached_honestly(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        Trial trial = plane(methods[i], 0);
        trial.option = "target_cov";
        trial.value = 0.2;
        const Replicates all = replicate(trial, 250);
        assert_unbiased(&all, 0.2 * 0.2); /* stopping on the estimated error costs about cov^2 */
        assert_spread(&all, 0.18, 0.15);
        assert_covers(&all, 0.975);
    }
}

static void a_small_budget_gives_a_wide_interval_or_a_bound_that_holds(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        for (int64_t max_calls = 100; max_calls < 3000; max_calls *= 3) {
            const Replicates all = replicate(plane(methods[i], max_calls), 500);
            assert_covers(&all, 1);
        }
    }
}

static void quantiles_are_honest(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        Trial trial = plane(methods[i], 10000);
        trial.asks_quantile = 1;
        const Replicates all = replicate(trial, 250);
        /* An error e of ln p moves this quantile by e / 4.2, and ln p is low by cov^2 / 2. */
        const double cov = sqrt(all.claimed_squares / all.runs);
        assert_unbiased(&all, cov * cov / 2 / 4.2);
        assert_spread(&all, cov / 4.2, 0.15);
        assert_covers(&all, 0.975);
    }
}

static void last_particle_has_the_ideal_spread(void **state) {
    const Trial trial = {"last_particle", 2, scaled_sum, 3, normal_tail(3), 0, 0, "particles", 50};
    const Replicates all = replicate(trial, 300);
    assert_unbiased(&all, 0);
    assert_spread(&all, sqrt(pow(trial.probability, -1.0 / 50) - 1), 0.03);
    assert_covers(&all, 0.975);
    assert_near(all.warned, 0, 0.02 * all.runs);

    rareprob_study *study = run_trial(trial, 0);
    assert_true(text_is(study, "stop_reason", "complete"));
    const double steps = (double)int_of(study, "levels");
    assert_near(real_of(study, "probability") / pow(1 - 1.0 / 50, steps), 1, 1e-10);
    rareprob_study_free(study);
}

static void subset_is_plain_sampling_for_a_likely_event(void **state) {
    const Trial trial = {"subset", 2, scaled_sum, 1, normal_tail(1), 0, 20000, NULL, 0};
    const Replicates all = replicate(trial, 300);
    assert_unbiased(&all, 0);
    assert_spread(&all, sqrt((1 / trial.probability - 1) / 20000), 0.01);
    assert_covers(&all, 0.955);
}

static void the_tail_curve_and_the_event_sample_are_right(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        rareprob_study *study = run_trial(plane(methods[i], 400000), 1);
        const double cov = real_of(study, "cov");
        int64_t size = 0;
        double *curve = array_of(study, "tail_curve", &size);
        assert_true(size / 2 > 50 && curve[1] > 0.8);
        for (int64_t j = 0; j < size; j += 2) assert_near(curve[j + 1] / normal_tail(curve[j]), 1, 4 * cov);
        assert_near(curve[size - 2], 4, 0);
        assert_near(curve[size - 1] / real_of(study, "probability"), 1, 1e-12);

        /* Given the event, the model's mean is density / tail, and its sd is 0.216. Particles are
         * related: count one in ten as independent. */
        double *points = array_of(study, "event_points", &size);
        const int64_t count = size / 6;
        assert_true(count > 1000);
        scaled_sum(count, 6, points, points, NULL);
        double sum = 0;
        for (int64_t j = 0; j < count; ++j) sum += points[j];
        assert_near(sum / (double)count, exp(-8) / sqrt(2 * M_PI) / normal_tail(4),
                    3.5 * 0.216 / sqrt((double)count / 10));
        free(curve);
        free(points);
        rareprob_study_free(study);
    }
}

/* Uniform, and unrelated to its value at any point nearby: no move does better than a new draw. */
static double scrambled(double x) {
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    double uniform = 0;
    host_generator(1, &uniform, &bits);
    return uniform;
}

MODEL(rough, scrambled(x[0]))

static void moves_that_do_not_mix_are_warned_of(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        for (int seed = 0; seed < 20; ++seed) {
            rareprob_study *study =
                run_trial((Trial){methods[i], 2, rough, 1 - 1e-4, 1e-4, 0, 50000, NULL, 0}, seed);
            assert_true(text_has(study, "warnings", "do not mix"));
            rareprob_study_free(study);
        }
        const Replicates all =
            replicate((Trial){methods[i], 2, rough, 1 - 1e-4, 1e-4, 0, 20000, NULL, 0}, 200);
        assert_covers(&all, 1);
    }
}

static void ten_thousand_inputs_work(void **state) {
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        rareprob_study *study =
            run_trial((Trial){methods[i], 10000, scaled_sum, 3.5, 0, 0, 10000, "confidence", 0.999}, 1);
        assert_between(normal_tail(3.5), real_of(study, "lower"), real_of(study, "upper"));
        assert_between(real_of(study, "cov"), 0, 0.35);
        rareprob_study_free(study);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(probabilities_are_honest_for_events_of_several_shapes),
        cmocka_unit_test(a_thin_event_is_followed),
        cmocka_unit_test(runs_that_stall_count_as_much_as_those_that_hit),
        cmocka_unit_test(no_unlucky_first_run_keeps_a_study_from_its_target),
        cmocka_unit_test(ties_keep_the_interval_honest),
        cmocka_unit_test(a_batch_keeps_the_interval_honest),
        cmocka_unit_test(a_target_is_reached_honestly),
        cmocka_unit_test(a_small_budget_gives_a_wide_interval_or_a_bound_that_holds),
        cmocka_unit_test(quantiles_are_honest),
        cmocka_unit_test(last_particle_has_the_ideal_spread),
        cmocka_unit_test(subset_is_plain_sampling_for_a_likely_event),
        cmocka_unit_test(the_tail_curve_and_the_event_sample_are_right),
        cmocka_unit_test(moves_that_do_not_mix_are_warned_of),
        cmocka_unit_test(ten_thousand_inputs_work),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
