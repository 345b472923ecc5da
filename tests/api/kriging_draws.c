/* What a kriging draws at random: paths and designs, from its own generator or the host's. */
#include <string.h>

#include "krigings.h"
#include "refusals.h"
#include "studies.h"

static rareprob_kriging *small_kriging(void) {
    const Runs data = hill_runs(8, 1);
    return fitted_to(fixed_kriging("matern52"), &data);
}

static void check_law_of_paths(rareprob_kriging *kriging) {
    enum { POINTS = 4, PATHS = 20000 };
    static double paths[PATHS][POINTS];
    const Runs probes = {POINTS, {0.5, 0.5, 0.55, 0.45, 0.1, 0.9, 3, 3}, {0}};
    const Prediction prediction = predicted_at(kriging, &probes);
    double matrix[POINTS][POINTS];
    assert_ok(rareprob_kriging_covariance(kriging, POINTS, probes.x, POINTS, probes.x, matrix[0]));
    assert_ok(rareprob_kriging_simulate(kriging, POINTS, probes.x, PATHS, paths[0]));
    for (int i = 0; i < POINTS; ++i) {
        for (int j = 0; j <= i; ++j) {
            double sum = 0;
            double products = 0;
            for (int p = 0; p < PATHS; ++p) {
                sum += paths[p][i];
                products += (paths[p][i] - prediction.mean[i]) * (paths[p][j] - prediction.mean[j]);
            }
            /* Four standard errors; a product of centred normals has the variance Cii Cjj + Cij^2. */
            assert_near(sum / PATHS, prediction.mean[i], 4 * sqrt(matrix[i][i] / PATHS));
            assert_near(products / PATHS, matrix[i][j],
                        4 * sqrt((matrix[i][i] * matrix[j][j] + matrix[i][j] * matrix[i][j]) / PATHS));
        }
    }
}

static void paths_have_the_predicted_mean_and_covariance(void **state) {
    rareprob_kriging *kriging = small_kriging();
    check_law_of_paths(kriging);
    assert_ok(rareprob_kriging_set_rng(kriging, host_generator, &(uint64_t){1}));
    check_law_of_paths(kriging);
    rareprob_kriging_free(kriging);
}

static void a_path_has_the_observed_value_at_a_design_point(void **state) {
    enum { POINTS = 4, PATHS = 50 };
    const Runs data = hill_runs(60, 1);
    rareprob_kriging *kriging = fitted_to(new_kriging(PLANE), &data);
    const double x[] = {data.x[0], data.x[1], 1.5, 0.5, data.x[14], data.x[15], 1.5, 0.5};
    double paths[PATHS][POINTS];
    assert_ok(rareprob_kriging_simulate(kriging, POINTS, x, PATHS, paths[0]));
    for (int p = 1; p < PATHS; ++p) {
        assert_near(paths[p][0], data.y[0], 0);
        assert_near(paths[p][2], data.y[7], 0);
        assert_near(paths[p][1], paths[p][3], 1e-6); /* one point twice; the root of a rounding error */
        assert_true(paths[p][1] != paths[0][1]);
    }
    rareprob_kriging_free(kriging);
}

static double least_distance(const double *x, int64_t count) {
    double least = INFINITY;
    for (const double *a = x; a < x + PLANE * count; a += PLANE) {
        for (const double *b = x; b < a; b += PLANE) least = fmin(least, hypot(a[0] - b[0], a[1] - b[1]));
    }
    return least;
}

static void a_design_has_a_point_in_each_slice_of_its_box(void **state) {
    enum { POINTS = 25, INPUTS = 4 };
    const double lower[INPUTS] = {-3, 1e-12, -1.5e308, 7};
    const double upper[INPUTS] = {5, 2e-12, 1.5e308, 7};
    double x[POINTS][INPUTS];
    rareprob_kriging *kriging = new_kriging(INPUTS);
    assert_ok(rareprob_kriging_latin_hypercube(kriging, POINTS, lower, upper, x[0]));
    int is_taken[INPUTS][POINTS] = {{0}};
    for (int i = 0; i < POINTS; ++i) {
        for (int j = 0; j < INPUTS - 1; ++j) {
            const double share = (x[i][j] / 2 - lower[j] / 2) / (upper[j] / 2 - lower[j] / 2);
            assert_true(share > 0 && share < 1);
            assert_int_equal(is_taken[j][(int)(share * POINTS)]++, 0);
        }
        assert_near(x[i][INPUTS - 1], 7, 0);
    }
    assert_ok(rareprob_kriging_latin_hypercube(kriging, 1, lower, upper, x[0]));
    assert_between(x[0][0], -3, 5);
    rareprob_kriging_free(kriging);
}

/* Of 50 random points, 19 pairs are expected within half the spacing of a square grid. */
static void a_design_keeps_its_points_apart(void **state) {
    const Runs runs = hill_runs(50, 1);
    assert_between(least_distance(runs.x, runs.count), 0.5 / sqrt(50), 1);
}

static double next_draw(rareprob_kriging *kriging) {
    double value = 0;
    assert_ok(rareprob_kriging_simulate(kriging, 1, (double[]){2, 2}, 1, &value));
    return value;
}

static void draws_go_on_from_the_seed_and_start_again_when_it_is_set(void **state) {
    rareprob_kriging *kriging = small_kriging();
    const double first = next_draw(kriging);
    const double second = next_draw(kriging);
    assert_true(first != second);
    assert_ok(rareprob_kriging_set_int(kriging, "seed", 1));
    assert_true(next_draw(kriging) != first);
    assert_ok(rareprob_kriging_set_int(kriging, "seed", 0));
    assert_near(next_draw(kriging), first, 0);

    uint64_t generator = 5;
    assert_ok(rareprob_kriging_set_rng(kriging, host_generator, &generator));
    const double hosts = next_draw(kriging);
    generator = 5;
    assert_near(next_draw(kriging), hosts, 0);
    assert_ok(rareprob_kriging_set_rng(kriging, NULL, NULL));
    assert_near(next_draw(kriging), second, 0);
    rareprob_kriging_free(kriging);
}

static void a_design_follows_the_hosts_generator_and_not_the_seed(void **state) {
    double x[3][10];
    rareprob_kriging *kriging = new_kriging(1);
    for (int i = 0; i < 3; ++i) {
        assert_ok(rareprob_kriging_set_int(kriging, "seed", i));
        uint64_t generator = i < 2 ? 1 : 2;
        assert_ok(rareprob_kriging_set_rng(kriging, host_generator, &generator));
        assert_ok(rareprob_kriging_latin_hypercube(kriging, 10, (double[]){0}, (double[]){1}, x[i]));
    }
    assert_memory_equal(x[0], x[1], sizeof x[0]);
    assert_memory_not_equal(x[0], x[2], sizeof x[0]);
    rareprob_kriging_free(kriging);
}

static int32_t stopping_generator(int64_t count, double *uniform, void *user) { return 7; }

static int32_t idle_generator(int64_t count, double *uniform, void *user) { return 0; }

static void a_generator_that_stops_or_errs_is_reported(void **state) {
    rareprob_kriging *kriging = small_kriging();
    double out[PLANE];
    assert_ok(rareprob_kriging_set_rng(kriging, stopping_generator, NULL));
    assert_refused(rareprob_kriging_simulate(kriging, 1, (double[]){2, 2}, 1, out), RAREPROB_ERROR_CALLBACK,
                   "rng callback returned 7");
    assert_near(kriging_number(kriging, "callback_code"), 7, 0);
    assert_ok(rareprob_kriging_set_rng(kriging, idle_generator, NULL));
    assert_invalid(rareprob_kriging_latin_hypercube(kriging, 1, (double[]){0, 0}, (double[]){1, 1}, out),
                   "rng callback gave NaN");
    assert_near(kriging_number(kriging, "callback_code"), 0, 0);
    rareprob_kriging_free(kriging);
}

struct meddler {
    rareprob_kriging *kriging;
    rareprob_status reading;
    rareprob_status changes[3];
};

static int32_t meddling_generator(int64_t count, double *uniform, void *user) {
    struct meddler *meddler = user;
    double numbers[PLANE] = {0.5, 0.5};
    double out = 0;
    if (meddler->kriging != NULL) {
        meddler->reading = rareprob_kriging_predict(meddler->kriging, 1, numbers, &out, NULL);
        meddler->changes[0] = rareprob_kriging_add(meddler->kriging, 1, numbers, &out);
        meddler->changes[1] = rareprob_kriging_set_rng(meddler->kriging, NULL, NULL);
        meddler->changes[2] = rareprob_kriging_simulate(meddler->kriging, 1, numbers, 1, &out);
    }
    rareprob_kriging_free(meddler->kriging);
    meddler->kriging = NULL;
    return host_generator(count, uniform, &(uint64_t){1});
}

static void a_generator_may_read_and_free_its_kriging_but_not_change_it(void **state) {
    struct meddler meddler = {small_kriging(), -1, {0}};
    assert_ok(rareprob_kriging_set_rng(meddler.kriging, meddling_generator, &meddler));
    assert_true(isfinite(next_draw(meddler.kriging)));
    assert_int_equal(meddler.reading, RAREPROB_OK);
    for (int i = 0; i < 3; ++i) assert_out_of_order(meddler.changes[i], "callback of the same kriging");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_have_the_predicted_mean_and_covariance),
        cmocka_unit_test(a_path_has_the_observed_value_at_a_design_point),
        cmocka_unit_test(a_design_has_a_point_in_each_slice_of_its_box),
        cmocka_unit_test(a_design_keeps_its_points_apart),
        cmocka_unit_test(draws_go_on_from_the_seed_and_start_again_when_it_is_set),
        cmocka_unit_test(a_design_follows_the_hosts_generator_and_not_the_seed),
        cmocka_unit_test(a_generator_that_stops_or_errs_is_reported),
        cmocka_unit_test(a_generator_may_read_and_free_its_kriging_but_not_change_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
