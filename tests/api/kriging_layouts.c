/* Grids, clusters and small designs, on which leave-one-out passes a kriging that is far too sure. */
#include "krigings.h"
#include "replicates.h"

/* exp(a x) + sin(b y) + c x y */
typedef struct {
    double a, b, c;
} Wave;

static const Wave additive = {1, 3, 0};

static double uniform(uint64_t *generator) {
    double number = 0;
    host_generator(1, &number, generator);
    return number;
}

static void add_run(Runs *runs, Wave wave, double x, double y) {
    runs->x[PLANE * runs->count] = x;
    runs->x[PLANE * runs->count + 1] = y;
    runs->y[runs->count++] = exp(wave.a * x) + sin(wave.b * y) + wave.c * x * y;
}

/* Keeps a share of the points, and moves each by up to `jitter`. */
static Runs grid(Wave wave, int levels, double share, double jitter, uint64_t generator) {
    Runs runs = {0};
    for (int row = 0; row < levels; ++row) {
        for (int column = 0; column < levels; ++column) {
            const double x = row / (levels - 1.0) + jitter * uniform(&generator);
            const double y = column / (levels - 1.0) + jitter * uniform(&generator);
            if (uniform(&generator) < share) add_run(&runs, wave, x, y);
        }
    }
    return runs;
}

/* Each point of a Latin hypercube, with copies up to 0.001 away. */
static Runs clusters(Wave wave, int count, int copies, uint64_t generator) {
    const Runs centres = hill_runs(count, (int64_t)generator);
    Runs runs = {0};
    for (int64_t i = 0; i < (int64_t)count * copies; ++i) {
        const double *centre = centres.x + PLANE * (i / copies);
        const double x = centre[0] + 0.001 * uniform(&generator);
        add_run(&runs, wave, x, centre[1] + 0.001 * uniform(&generator));
    }
    return runs;
}

/* The share of the unit square on which the 95% intervals hold. */
static double coverage(const rareprob_kriging *kriging, Wave wave) {
    const Runs probes = clusters(wave, 100, 1, 7);
    const Prediction prediction = predicted_at(kriging, &probes);
    double held = 0;
    for (int i = 0; i < probes.count; ++i)
        held += fabs(prediction.mean[i] - probes.y[i]) <= 1.96 * sqrt(prediction.variance[i]);
    return held / (double)probes.count;
}

static void a_grid_has_honest_and_useful_variances(void **state) {
    const Runs runs = grid(additive, 4, 1, 0, 1);
    rareprob_kriging *kriging = fitted_to(new_kriging(PLANE), &runs);
    assert_between(coverage(kriging, additive), 0.95, 1);
    assert_near(kriging_number(kriging, "validated"), 1, 0);
    assert_string_equal(kriging_text(kriging, "warnings").letters, "");
    const Runs probes = clusters(additive, 100, 1, 7);
    const Prediction prediction = predicted_at(kriging, &probes);
    for (int i = 0; i < probes.count; ++i) assert_between(sqrt(prediction.variance[i]), 0, 0.1);
    rareprob_kriging_free(kriging);
}

static void generated_layouts_hold_their_level_and_pass(void **state) {
    const int seeds = seed_count(25, 200);
    rareprob_kriging *kriging = new_kriging(PLANE);
    for (int layout = 0; layout < 4; ++layout) {
        double held = 0;
        double passed = 0;
        for (uint64_t seed = 1; seed <= (uint64_t)seeds; ++seed) {
            uint64_t generator = seed;
            Wave wave = {.a = 0.5 + 1.5 * uniform(&generator)};
            wave.b = 1 + 4 * uniform(&generator);
            wave.c = (double)(seed % 2);
            const Runs runs = layout == 3 ? clusters(wave, 8, 3, seed)
                                          : grid(wave, layout == 1 ? 5 : 4, layout == 1 ? 0.75 : 1,
                                                 layout == 2 ? 0.01 : 0, seed);
            held += coverage(fitted_to(kriging, &runs), wave) / seeds;
            passed += kriging_number(kriging, "validated") / seeds;
        }
        /* The coverage of one fit has an sd of about 0.15, and a right model passes 95 times in 100. */
        assert_between(held, 0.95 - 3.5 * 0.15 / sqrt(seeds), 1 + 1e-9);
        assert_between(passed, 0.95 - 3.5 * sqrt(0.95 * 0.05 / seeds), 1 + 1e-9);
    }
    rareprob_kriging_free(kriging);
}

static void assert_not_vouched_for(rareprob_kriging *kriging, const Runs *runs, const char *cause) {
    assert_near(kriging_number(fitted_to(kriging, runs), "validated"), 0, 0);
    assert_contains(kriging_text(kriging, "warnings").letters, cause);
    assert_contains(kriging_text(kriging, "report").letters, "inconclusive");
    rareprob_kriging_free(kriging);
}

static Runs along_the_axes(void) {
    Runs runs = {0};
    for (int i = 0; i <= 8; ++i) {
        add_run(&runs, additive, i / 8.0, 0.5);
        add_run(&runs, additive, 0.5, i / 8.0);
    }
    return runs;
}

static void a_design_that_can_test_nothing_is_not_validated(void **state) {
    const Runs few = clusters(additive, 4, 1, 1);
    assert_not_vouched_for(new_kriging(PLANE), &few, "for each hyperparameter");
    const Runs few_clusters = clusters(additive, 4, 5, 1);
    assert_not_vouched_for(new_kriging(PLANE), &few_clusters, "for each hyperparameter");
    const Runs cross = along_the_axes();
    assert_not_vouched_for(new_kriging(PLANE), &cross, "one input at a time");
    Runs two_levels = {0};
    for (int i = 0; i < 20; ++i) add_run(&two_levels, additive, i / 19.0, i % 2);
    assert_not_vouched_for(new_kriging(PLANE), &two_levels, "too few levels");
}

static void nor_is_a_kernel_too_smooth_for_its_grid(void **state) {
    const Runs runs = grid(additive, 4, 1, 0, 1);
    rareprob_kriging *kriging = new_kriging(PLANE);
    assert_ok(rareprob_kriging_set_text(kriging, "kernel", "gaussian"));
    assert_not_vouched_for(kriging, &runs, "Set kernel to auto");
}

/* Of P(exp(x) + sin(3 y) > 3.2) on the unit square, from these runs alone. */
static rareprob_study *posterior_of(const Runs *runs) {
    rareprob_problem *problem = one_input("uniform(lower,upper)", (double[]){0, 1}, 2);
    assert_ok(rareprob_problem_add_input(problem, "y", "uniform(lower,upper)", (double[]){0, 1}, 2));
    rareprob_study *study = study_of(with_event(problem, ">", 3.2), "kriging_posterior", 100, 1);
    assert_ok(rareprob_study_set_int(study, "design_size", runs->count));
    assert_ok(rareprob_study_add_evaluations(study, runs->count, runs->x, runs->y));
    assert_int_equal(int_of(ran(study, first_input), "calls"), 0);
    return study;
}

static void a_study_checks_the_layout_of_added_runs(void **state) {
    double truth = 0;
    for (int i = 0; i < 1000; ++i) truth += fmax(0, 1 - log(3.2 - sin(3 * (i + 0.5) / 1000))) / 1000;
    Runs on_grid = {0};
    for (int column = 0; column < 7; ++column) {
        for (int row = 0; row < 3; ++row) add_run(&on_grid, additive, column / 6.0, row / 2.0);
    }
    rareprob_study *study = posterior_of(&on_grid);
    assert_true(text_is(study, "interval", "credible"));
    assert_between(truth, real_of(study, "lower"), real_of(study, "upper"));
    rareprob_study_free(study);

    const Runs cross = along_the_axes();
    study = posterior_of(&cross);
    assert_int_equal(int_of(study, "validated"), 0);
    assert_true(text_is(study, "interval", "none"));
    assert_true(text_has(study, "warnings", "one input at a time"));
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_grid_has_honest_and_useful_variances),
        cmocka_unit_test(generated_layouts_hold_their_level_and_pass),
        cmocka_unit_test(a_design_that_can_test_nothing_is_not_validated),
        cmocka_unit_test(nor_is_a_kernel_too_smooth_for_its_grid),
        cmocka_unit_test(a_study_checks_the_layout_of_added_runs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
