/* Data and hosts on which krigings tend to fail. Every test runs with floating-point traps on. */
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for feenableexcept */
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <string.h>

#include "krigings.h"

/* A hundredth of the span of `hill`; 40 good points predict it more closely. */
static const double small_error = 0.02;

static void assert_learns_hill(const rareprob_kriging *kriging) {
    const Runs probes = hill_runs(50, 2);
    assert_between(worst_error(kriging, &probes), 0, small_error);
}

static void check_close_pair(double gap) {
    Runs data = hill_runs(41, 1);
    double *last = &data.x[80];
    last[0] = data.x[0] + gap;
    last[1] = data.x[1];
    data.y[40] = hill(last);
    rareprob_kriging *kriging = fitted_to(new_kriging(PLANE), &data);
    assert_learns_hill(kriging);
    assert_ok(rareprob_kriging_fit(kriging, 40, data.x, data.y));
    assert_ok(rareprob_kriging_add(kriging, 1, last, &data.y[40]));
    assert_learns_hill(kriging);
    assert_near(kriging_number(kriging, "size"), 41, 0);
    assert_true(isfinite(kriging_number(kriging, "log_likelihood") + kriging_number(kriging, "loo_largest")));
    rareprob_kriging_free(kriging);
}

static void a_point_twice(void **state) { check_close_pair(0); }

static void two_points_1e_12_apart(void **state) { check_close_pair(1e-12); }

static void a_point_with_two_values_asks_for_a_nugget(void **state) {
    Runs data = hill_runs(41, 1);
    memcpy(&data.x[80], data.x, sizeof(double[PLANE]));
    data.y[40] = data.y[0] + 0.01;
    rareprob_kriging *kriging = fitted_to(new_kriging(PLANE), &data);
    assert_near(predicted_at(kriging, &data).mean[0], data.y[0] + 0.005, 0.005 + 1e-6);
    assert_contains(kriging_text(kriging, "warnings").letters, "1 repeated point");
    assert_ok(rareprob_kriging_set_int(kriging, "estimate_nugget", 1));
    assert_null(strstr(kriging_text(fitted_to(kriging, &data), "warnings").letters, "repeated"));
    rareprob_kriging_free(kriging);
}

static void a_constant_output(void **state) {
    const double constants[] = {0, 0.1, -3e12};
    Runs data = hill_runs(20, 1);
    const Runs probes = hill_runs(10, 2);
    rareprob_kriging *kriging = new_kriging(PLANE);
    for (int c = 0; c < COUNT_OF(constants); ++c) {
        for (int i = 0; i < data.count; ++i) data.y[i] = constants[c];
        const Prediction prediction = predicted_at(fitted_to(kriging, &data), &probes);
        double path[10];
        assert_ok(rareprob_kriging_simulate(kriging, probes.count, probes.x, 1, path));
        const double rounding = 1e-10 * fmax(fabs(constants[c]), 1);
        for (int i = 0; i < probes.count; ++i) {
            assert_near(prediction.mean[i], constants[c], rounding);
            assert_near(sqrt(prediction.variance[i]), 0, rounding);
            assert_near(path[i], constants[c], rounding);
        }
        assert_null(strstr(kriging_text(kriging, "report").letters, "NaN"));
    }
    rareprob_kriging_free(kriging);
}

static void a_constant_input(void **state) {
    Runs data = hill_runs(15, 1);
    Runs probes = hill_runs(10, 2);
    for (int64_t i = 0; i < data.count; ++i) {
        data.x[PLANE * i + 1] = probes.x[PLANE * i + 1] = 0.25;
        data.y[i] = hill(data.x + PLANE * i);
        probes.y[i] = hill(probes.x + PLANE * i);
    }
    rareprob_kriging *kriging = new_kriging(PLANE);
    assert_between(worst_error(fitted_to(kriging, &data), &probes), 0, small_error);
    assert_ok(rareprob_kriging_set_text(kriging, "trend", "quadratic"));
    assert_between(worst_error(fitted_to(kriging, &data), &probes), 0, small_error);
    rareprob_kriging_free(kriging);
}

/* The process is then all but a constant: the mean can only be expected to stay among the values. */
static void very_long_ranges(void **state) {
    const char *kernels[] = {"matern12", "matern32", "matern52", "gaussian"};
    const double ranges[] = {1e3, 1e8, 1e300};
    const Runs data = hill_runs(30, 1);
    const Runs probes = hill_runs(20, 2);
    rareprob_kriging *kriging = new_kriging(PLANE);
    for (int k = 0; k < COUNT_OF(kernels); ++k) {
        for (int r = 0; r < COUNT_OF(ranges); ++r) {
            assert_ok(rareprob_kriging_set_text(kriging, "kernel", kernels[k]));
            assert_ok(rareprob_kriging_set_array(kriging, "ranges", (double[]){ranges[r], ranges[r]}, PLANE));
            assert_between(worst_error(fitted_to(kriging, &data), &probes), 0, 2.5);
            assert_true(isfinite(kriging_number(kriging, "log_likelihood")));
        }
    }
    rareprob_kriging_free(kriging);
}

static Runs rescaled(Runs runs, const double *input_units, double value_unit) {
    for (int i = 0; i < runs.count * PLANE; ++i) runs.x[i] *= input_units[i % PLANE];
    for (int i = 0; i < runs.count; ++i) runs.y[i] *= value_unit;
    return runs;
}

/* The searches may end at slightly different ranges, which moves a mean by a small part of its sd. */
static void units_do_not_matter(void **state) {
    const double input_units[] = {1e-6, 1e6};
    const double value_units[] = {1e-12, 1e12};
    const Runs data = hill_runs(20, 1);
    const Runs probes = hill_runs(20, 2);
    rareprob_kriging *kriging = new_kriging(PLANE);
    assert_ok(rareprob_kriging_set_text(kriging, "trend", "linear"));
    const Prediction plain = predicted_at(fitted_to(kriging, &data), &probes);
    for (int u = 0; u < COUNT_OF(value_units); ++u) {
        const double unit = value_units[u];
        const Runs scaled[] = {rescaled(data, input_units, unit), rescaled(probes, input_units, unit)};
        const Prediction other = predicted_at(fitted_to(kriging, &scaled[0]), &scaled[1]);
        for (int i = 0; i < probes.count; ++i) {
            const double sd = sqrt(plain.variance[i]);
            assert_near(other.mean[i] / unit, plain.mean[i], 0.05 * sd);
            assert_near(sqrt(other.variance[i]) / unit, sd, 0.05 * sd);
        }
    }
    rareprob_kriging_free(kriging);
}

static void infinite_outputs_stand_just_beyond_the_others(void **state) {
    const double x[] = {0, 1, 2, 3, 4, 5};
    rareprob_kriging *kriging = new_kriging(1);
    assert_ok(rareprob_kriging_fit(kriging, 6, x, (double[]){-INFINITY, 10, 12, 17, 20, INFINITY}));
    assert_ok(rareprob_kriging_add(kriging, 2, (double[]){6, 7}, (double[]){INFINITY, 15}));
    const double expected[] = {9, 10, 12, 17, 20, 21, 21, 15};
    assert_memory_equal(kriging_array(kriging, "values").at, expected, sizeof expected);
    assert_contains(kriging_text(kriging, "warnings").letters, "3 infinite values");
    double means[6];
    assert_ok(rareprob_kriging_predict(kriging, 6, x, means, NULL));
    assert_true(means[0] < 10 && means[5] > 20);

    assert_ok(rareprob_kriging_fit(kriging, 4, x, (double[]){-INFINITY, INFINITY, INFINITY, INFINITY}));
    assert_memory_equal(kriging_array(kriging, "values").at, ((double[]){-1, 1, 1, 1}), sizeof(double[4]));
    rareprob_kriging_free(kriging);
}

static void values_at_the_end_of_the_doubles(void **state) {
    const double x[] = {0, 1, 2, 3, 4};
    double means[5];
    double variances[5];
    rareprob_kriging *kriging = new_kriging(1);
    assert_ok(rareprob_kriging_fit(kriging, 5, x, (double[]){-1e300, 1, 5e299, 1e300, INFINITY}));
    assert_ok(rareprob_kriging_predict(kriging, 5, x, means, variances));
    assert_near(means[4] / 1e300, 1.2, 1e-4);
    assert_true(variances[4] >= 0);
    rareprob_kriging_free(kriging);
}

static void far_from_the_data_the_prediction_is_the_trend(void **state) {
    const Runs data = hill_runs(20, 1);
    const Runs far = {3, {1e3, 0, -1e150, 1e150, DBL_MAX, -DBL_MAX}, {0}};
    rareprob_kriging *kriging = fitted_to(fixed_kriging("matern52"), &data);
    const Prediction prediction = predicted_at(kriging, &far);
    for (int i = 0; i < far.count; ++i) {
        assert_near(prediction.mean[i], kriging_array(kriging, "trend_coefficients").at[0], 1e-12);
        assert_between(prediction.variance[i], 4, 8); /* the process's, and at most as much for the trend */
    }
    rareprob_kriging_free(kriging);
}

#define TRAPS (FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW)

static int host_traps;

static int set_traps(void **state) {
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(TRAPS);
    host_traps = fegetexcept(); /* some processors have none */
    return 0;
}

static void the_hosts_traps_are_still_on(void **state) {
    if (host_traps != TRAPS) skip();
    assert_int_equal(fegetexcept(), TRAPS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_point_twice),
        cmocka_unit_test(two_points_1e_12_apart),
        cmocka_unit_test(a_point_with_two_values_asks_for_a_nugget),
        cmocka_unit_test(a_constant_output),
        cmocka_unit_test(a_constant_input),
        cmocka_unit_test(very_long_ranges),
        cmocka_unit_test(units_do_not_matter),
        cmocka_unit_test(infinite_outputs_stand_just_beyond_the_others),
        cmocka_unit_test(values_at_the_end_of_the_doubles),
        cmocka_unit_test(far_from_the_data_the_prediction_is_the_trend),
        cmocka_unit_test(the_hosts_traps_are_still_on),
    };
    return cmocka_run_group_tests(tests, set_traps, NULL);
}
