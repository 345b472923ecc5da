/* What every method owes to a host, however it is driven. A new method is held to this unasked. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "margins.h"

/* A call of lipschitz may weigh dozens of cells. */
static int64_t budget_for(Case which, int64_t calls) {
    return is_lipschitz(which) ? calls / 20 : calls_for(which, calls);
}

static int64_t usual_budget(Case which) { return budget_for(which, 6000); }

static int is_deterministic(Case which) {
    return has_fixed_plan(which) || (is_lipschitz(which) && has_kind(which, "ordinary"));
}

static uint64_t finish(rareprob_study *study) {
    assert_ok(rareprob_study_run(study, margin, NULL));
    const uint64_t result = fingerprint(study);
    rareprob_study_free(study);
    return result;
}

static rareprob_study *varied_study(Case which, int variant) {
    rareprob_study *study = margin_study(which, usual_budget(which));
    if (variant == 1) assert_ok(rareprob_study_set_int(study, "batch", 16));
    if (variant == 2) assert_ok(rareprob_study_set_real(study, "target_cov", 0.3));
    return study;
}

static void check_same_bits(Case which) {
    for (int variant = 0; variant < 3; ++variant) {
        const uint64_t expected = finish(varied_study(which, variant));
        const int64_t capacities[] = {1, 7, 1000};
        for (int i = 0; i < COUNT_OF(capacities); ++i) {
            rareprob_study *study = varied_study(which, variant);
            drive(study, margin, capacities[i], i == 1);
            assert_int_equal(finish(study), expected);
        }
    }
}

static void same_bits_for_any_capacity_and_order(void **state) { for_sampled_cases(NULL, check_same_bits); }

static void check_threads(Case which) {
    uint64_t expected = 0;
    const int64_t threads[][2] = {{1, 1}, {3, 1}, {1, 4}, {0, 0}};
    for (int i = 0; i < COUNT_OF(threads); ++i) {
        rareprob_study *study = margin_study(which, budget_for(which, 40000));
        assert_ok(rareprob_study_set_int(study, "batch",
                                         is_frugal(which) ? 100 : 1000)); /* large enough to be shared out */
        assert_ok(rareprob_study_set_int(study, "threads", threads[i][0]));
        assert_ok(rareprob_study_set_int(study, "model_threads", threads[i][1]));
        const uint64_t result = finish(study);
        if (i == 0) expected = result;
        assert_int_equal(result, expected);
    }
}

static void same_bits_for_any_threads(void **state) { for_sampled_cases(NULL, check_threads); }

/* It stands for the whole run, where the JSON would differ by the seed. Frees the study. */
static double sum_of_values(rareprob_study *study) {
    int64_t count = 0;
    double *values = array_of(study, "values", &count);
    double sum = 0;
    for (int64_t i = 0; i < count; ++i) sum += values[i];
    free(values);
    rareprob_study_free(study);
    return sum;
}

static void check_seeds_differ(Case which) {
    if (is_lipschitz(which)) return; /* it may never draw a number that steers it */
    double sums[2];
    for (int i = 0; i < 2; ++i) {
        rareprob_study *study = margin_study(which, budget_for(which, 2000));
        assert_ok(rareprob_study_set_int(study, "seed", i));
        sums[i] = sum_of_values(ran(study, margin));
    }
    assert_int_equal(sums[0] == sums[1], is_deterministic(which));
}

static void another_seed_gives_other_points(void **state) { for_sampled_cases(NULL, check_seeds_differ); }

static int32_t read_everything(const rareprob_study *study, void *user) {
    if (++*(int64_t *)user % 97 == 0) fingerprint(study);
    return 0;
}

static void check_reading(Case which) {
    rareprob_study *study = margin_study(which, usual_budget(which));
    int64_t visits = 96;
    fingerprint(study);
    assert_ok(rareprob_study_set_progress(study, read_everything, &visits));
    assert_int_equal(finish(study), finish(margin_study(which, usual_budget(which))));
    assert_true(visits > 96);
}

static void results_can_be_read_at_any_time_without_changing_them(void **state) {
    for_sampled_cases(NULL, check_reading);
}

static void check_budget(Case which) {
    const int64_t budgets[] = {1, 2, 3, 10, 31, 100, 257, 1000, 5001};
    const int64_t batches[] = {1, 8, 300};
    for (int i = 0; i < COUNT_OF(budgets) * COUNT_OF(batches); ++i) {
        const int64_t budget = budgets[i / COUNT_OF(batches)];
        if ((is_frugal(which) && budget > 100) || (is_lipschitz(which) && budget > 257)) break;
        rareprob_study *study = margin_study(which, budget);
        assert_ok(rareprob_study_set_int(study, "batch", batches[i % COUNT_OF(batches)]));
        const int64_t calls = drive(study, margin, 64, 0);
        const int is_short_of_a_path = has_kind(which, "chain") && budget < MARGIN_STEPS;
        const int is_short_of_a_group = (has_kind(which, "levels") || which.sampling) && budget <= 3;
        assert_in_range(
            calls, is_short_of_a_path || is_short_of_a_group || has_fixed_plan(which) ? 0 : (budget + 1) / 2,
            budget);
        assert_int_equal(int_of(study, "calls"), calls);
        assert_true(text_is(study, "stop_reason", "budget") ||
                    (has_fixed_plan(which) && text_is(study, "stop_reason", "complete")));
        assert_int_equal(step(study, margin, 64, 0), 0);
        rareprob_study_free(study);
    }
}

static void the_budget_is_spent_and_never_exceeded(void **state) { for_sampled_cases(NULL, check_budget); }

static void check_raised_budget_of_plan(Case which) {
    rareprob_study *study = margin_study(which, 3);
    drive(study, margin, 64, 0);
    assert_ok(rareprob_study_set_int(study, "max_calls", 1000));
    assert_int_equal(int_of(study, "done"), 0);
    drive(study, margin, 64, 0);
    const int is_event = strcmp(which.goal, "event") == 0;
    assert_true(isfinite(real_of(study, is_event                              ? "probability"
                                        : strcmp(which.goal, "quantile") == 0 ? "quantile"
                                                                              : "mean")));
    assert_true(text_is(study, "interval", "none"));
    rareprob_study_free(study);
}

static void check_changed_budget(Case which) {
    if (has_fixed_plan(which)) {
        check_raised_budget_of_plan(which);
        return;
    }
    rareprob_study *study = margin_study(which, usual_budget(which));
    int64_t calls = 0;
    while (calls < budget_for(which, 500)) calls += step(study, margin, 3, 0);
    assert_ok(rareprob_study_set_int(study, "max_calls", calls + 2));
    assert_in_range(drive(study, margin, 64, 0), 0, 2);
    assert_true(text_is(study, "stop_reason", "budget"));
    for (int64_t budget = usual_budget(which); budget <= 4 * usual_budget(which); budget *= 4) {
        assert_ok(rareprob_study_set_int(study, "max_calls", budget));
        assert_int_equal(int_of(study, "done"), 0);
        drive(study, margin, 64, 0);
        assert_in_range(int_of(study, "calls"), budget * 9 / 10, budget);
    }
    const int has_few_paths = has_kind(which, "chain") && strcmp(which.method, "monte_carlo") == 0;
    assert_between(real_of(study, "cov"), 0, has_few_paths ? 0.5 : 0.3);
    rareprob_study_free(study);
}

static void the_budget_can_be_lowered_and_raised(void **state) {
    for_sampled_cases(NULL, check_changed_budget);
}

static void check_budget_lowered_within_a_batch(Case which) {
    if (!has_kind(which, "ordinary") || is_lipschitz(which) || has_fixed_plan(which))
        return; /* their own tests have this */
    rareprob_study *study = study_of(with_event(normal_inputs(1), ">", 0), which.method, 1000000, 0);
    assert_ok(rareprob_study_set_int(study, "batch", 1000));
    if (which.sampling) assert_ok(rareprob_study_set_text(study, "sampling", which.sampling));
    if (is_frugal(which) && !is_auto(which) && strcmp(which.method, "kriging_posterior") != 0) {
        assert_ok(rareprob_study_set_int(study, "design_size", 20));
        assert_int_equal(step(study, first_input, 600, 0), 20);
    }
    while (int_of(study, "calls") < 600)
        assert_true(step(study, first_input, 600 - int_of(study, "calls"), 0) > 0);
    assert_int_equal(int_of(study, "calls"), 600);
    assert_ok(rareprob_study_set_int(study, "max_calls", 600));
    assert_int_equal(int_of(study, "done"), 1);
    assert_near(real_of(study, "probability"), 0.5, 4 * 0.5 / sqrt(600));
    rareprob_study_free(study);
}

static void answers_count_when_the_budget_is_lowered_to_them(void **state) {
    for_sampled_cases("event", check_budget_lowered_within_a_batch);
}

static void check_target(Case which) {
    rareprob_study *study = margin_study(which, 0);
    assert_ok(rareprob_study_run(study, margin, NULL));
    assert_true(text_is(study, "stop_reason", has_fixed_plan(which) ? "complete" : "target"));
    const int may_overshoot =
        is_frugal(which) || has_kind(which, "chain") || strcmp(which.goal, "expectation") == 0;
    if (!has_fixed_plan(which)) assert_between(real_of(study, "cov"), may_overshoot ? 0 : 0.035, 0.05);
    if (is_frugal(which)) assert_in_range(int_of(study, "calls"), 1, 400);
    rareprob_study_free(study);
}

static void by_default_it_stops_near_the_target(void **state) { for_sampled_cases(NULL, check_target); }

static void check_batch(Case which) {
    if (has_fixed_plan(which)) return; /* it has no use for more points */
    rareprob_study *study = margin_study(which, is_frugal(which) || is_lipschitz(which) ? 320 : 20000);
    assert_ok(rareprob_study_set_int(study, "batch", 32));
    int64_t rounds = 0;
    for (; !int_of(study, "done"); ++rounds) step(study, margin, 32, 0);
    /* With no jumps, more copies stay tied with their parents, and a step may then run past one batch. */
    const double least_share = has_kind(which, "ordinary") ? 0.9 : 0.8;
    assert_between((double)int_of(study, "calls") / (double)rounds, least_share * 32, 32);
    rareprob_study_free(study);
}

static void a_batch_keeps_the_host_busy(void **state) { for_sampled_cases(NULL, check_batch); }

typedef struct {
    uint64_t state;
    pthread_t caller;
    int64_t calls;
    int64_t fails_every;
} Generator;

static int32_t watched_generator(int64_t count, double *uniform, void *user) {
    Generator *generator = user;
    if (!pthread_equal(pthread_self(), generator->caller)) return -1;
    if (generator->fails_every && ++generator->calls % generator->fails_every == 1) return 9;
    return host_generator(count, uniform, &generator->state);
}

static double run_with_generator(Case which, int64_t seed, Generator generator) {
    rareprob_study *study = margin_study(which, usual_budget(which));
    assert_ok(rareprob_study_set_int(study, "seed", seed));
    assert_ok(rareprob_study_set_int(study, "threads", 1 + seed));
    assert_ok(rareprob_study_set_rng(study, watched_generator, &generator));
    while (rareprob_study_run(study, margin, NULL) != RAREPROB_OK)
        assert_int_equal(int_of(study, "callback_code"), 9);
    return sum_of_values(study);
}

static void check_host_generator(Case which) {
    const double expected = run_with_generator(which, 0, (Generator){1, pthread_self(), 0, 0});
    assert_near(run_with_generator(which, 2, (Generator){1, pthread_self(), 0, 0}), expected, 0);
    assert_int_equal(run_with_generator(which, 0, (Generator){2, pthread_self(), 0, 0}) == expected,
                     is_deterministic(which));
    /* A generator that fails now and then costs no call. */
    assert_true(isfinite(run_with_generator(
        which, 0, (Generator){1, pthread_self(), 0, has_kind(which, "log_weight") ? 5000 : 50})));
}

static void every_random_number_comes_from_the_hosts_generator(void **state) {
    for_sampled_cases(NULL, check_host_generator);
}

typedef struct {
    int64_t calls;
    int64_t stamina;
} Tiring;

/* Stops after `stamina` values each time, in the middle of a call. */
static int32_t tiring_model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    Tiring *tiring = user;
    for (int64_t i = 0; i < count; ++i) {
        double *answer = y + i * margin_answer_size(point_size);
        assert_true(isnan(*answer));
        margin(1, point_size, x + i * point_size, answer, NULL);
        if (++tiring->calls % tiring->stamina == 0) return -3;
    }
    return 0;
}

static void check_interruptions(Case which) {
    rareprob_study *study = margin_study(which, usual_budget(which));
    Tiring tiring = {0, budget_for(which, 701)};
    while (rareprob_study_run(study, tiring_model, &tiring) != RAREPROB_OK) {
        assert_int_equal(int_of(study, "callback_code"), -3);
        assert_int_equal(int_of(study, "calls"), tiring.calls);
    }
    assert_int_equal(int_of(study, "calls"), tiring.calls);
    assert_int_equal(finish(study), finish(margin_study(which, usual_budget(which))));
}

static void an_interrupted_run_loses_no_value(void **state) { for_sampled_cases(NULL, check_interruptions); }

static void check_kept_arrays(Case which) {
    rareprob_study *study = margin_study(which, usual_budget(which));
    assert_ok(rareprob_study_run(study, margin, NULL));
    int64_t size = 0;
    int64_t count = 0;
    double *points = array_of(study, "points", &size);
    double *values = array_of(study, "values", &count);
    const int64_t point_size = int_of(study, "points_row_size");
    const int64_t answer_size = int_of(study, "values_row_size");
    assert_int_equal(count, int_of(study, "calls") * answer_size);
    count /= answer_size;
    assert_int_equal(size, count * point_size);
    double y[MOST_MARGIN_ANSWER];
    for (int64_t i = 0; i < count; ++i) {
        margin(1, point_size, points + i * point_size, y, NULL);
        assert_memory_equal(y, values + i * answer_size, (size_t)answer_size * sizeof *y);
    }
    double *event = array_of(study, "event_points", &size);
    assert_int_equal(size > 0, strcmp(which.goal, "expectation") != 0 && !has_fixed_plan(which));
    const double threshold = strcmp(which.goal, "quantile") == 0 ? real_of(study, "quantile") : 0;
    for (int64_t i = 0; i < size; i += point_size) {
        margin(1, point_size, event + i, y, NULL);
        assert_between(y[0], -INFINITY, threshold + 1e-9);
    }
    double *trace = array_of(study, "trace", &size);
    for (int64_t i = 4; i < size; i += 4) assert_true(trace[i] > trace[i - 4]);
    assert_near(trace[size - 4], (double)count, 0);
    assert_between(trace[size - 3], trace[size - 2], trace[size - 1]);
    free(points);
    free(values);
    free(event);
    free(trace);
    rareprob_study_free(study);
}

static void the_arrays_hold_what_was_evaluated(void **state) { for_sampled_cases(NULL, check_kept_arrays); }

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(same_bits_for_any_capacity_and_order),
        cmocka_unit_test(same_bits_for_any_threads),
        cmocka_unit_test(another_seed_gives_other_points),
        cmocka_unit_test(results_can_be_read_at_any_time_without_changing_them),
        cmocka_unit_test(the_budget_is_spent_and_never_exceeded),
        cmocka_unit_test(the_budget_can_be_lowered_and_raised),
        cmocka_unit_test(answers_count_when_the_budget_is_lowered_to_them),
        cmocka_unit_test(by_default_it_stops_near_the_target),
        cmocka_unit_test(a_batch_keeps_the_host_busy),
        cmocka_unit_test(every_random_number_comes_from_the_hosts_generator),
        cmocka_unit_test(an_interrupted_run_loses_no_value),
        cmocka_unit_test(the_arrays_hold_what_was_evaluated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
