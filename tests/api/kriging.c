/* A kriging's fit and predictions, against their definitions. */
#include <stdlib.h>
#include <string.h>

#include "krigings.h"
#include "studies.h"

/* For two ways to one number: the matrices here have condition numbers below 1e6. */
static const double rounding = 1e-8;

static const char *const kernels[] = {"matern12", "matern32", "matern52", "gaussian"};

/* That of fixed_kriging. */
static double prior_covariance(int kernel, const double *a, const double *b) {
    const double r = hypot((a[0] - b[0]) / 0.3, (a[1] - b[1]) / 0.5);
    const double correlations[] = {exp(-r), (1 + sqrt(3) * r) * exp(-sqrt(3) * r),
                                   (1 + sqrt(5) * r + 5 * r * r / 3) * exp(-sqrt(5) * r), exp(-r * r / 2)};
    return 4 * correlations[kernel];
}

enum { FEW = 10, BORDERED = FEW + PLANE + 1 };

/* The covariances of a point with the data, then the terms of a linear trend. */
static void fill_column(int kernel, const Runs *data, const double *x, double *column) {
    for (int64_t i = 0; i < FEW; ++i) column[i] = prior_covariance(kernel, x, data->x + PLANE * i);
    memcpy(column + FEW, (double[]){1, x[0], x[1]}, sizeof(double[PLANE + 1]));
}

/* Solves [K F; F' 0] w = the column of x. K and its Schur complement are definite: no pivoting. */
static void solve_weights(int kernel, const Runs *data, const double *x, double *weights) {
    double system[BORDERED][BORDERED] = {{0}};
    for (int64_t i = 0; i < FEW; ++i) {
        fill_column(kernel, data, data->x + PLANE * i, system[i]);
        for (int j = FEW; j < BORDERED; ++j) system[j][i] = system[i][j];
    }
    fill_column(kernel, data, x, weights);
    for (int pivot = 0; pivot < BORDERED; ++pivot) {
        for (int i = 0; i < BORDERED; ++i) {
            const double factor = i == pivot ? 0 : system[i][pivot] / system[pivot][pivot];
            for (int j = 0; j < BORDERED; ++j) system[i][j] -= factor * system[pivot][j];
            weights[i] -= factor * weights[pivot];
        }
    }
    for (int i = 0; i < BORDERED; ++i) weights[i] /= system[i][i];
}

static double dot(const double *first, const double *second, int count) {
    double sum = 0;
    for (int i = 0; i < count; ++i) sum += first[i] * second[i];
    return sum;
}

static void check_kriging_equations(int kernel) {
    enum { ROWS = 3, COLUMNS = 4 };
    const Runs data = hill_runs(FEW, 1);
    const Runs probes = hill_runs(COLUMNS, 2);
    rareprob_kriging *kriging = fixed_kriging(kernels[kernel]);
    assert_ok(rareprob_kriging_set_text(kriging, "trend", "linear"));
    const Prediction prediction = predicted_at(fitted_to(kriging, &data), &probes);
    double matrix[ROWS * COLUMNS];
    double means[ROWS];
    assert_ok(rareprob_kriging_covariance(kriging, ROWS, probes.x, COLUMNS, probes.x, matrix));
    assert_ok(rareprob_kriging_predict(kriging, ROWS, probes.x, means, NULL));
    for (int64_t i = 0; i < ROWS; ++i) {
        double weights[BORDERED];
        solve_weights(kernel, &data, probes.x + PLANE * i, weights);
        assert_near(prediction.mean[i], dot(weights, data.y, FEW), rounding);
        assert_near(means[i], prediction.mean[i], rounding);
        for (int64_t j = 0; j < COLUMNS; ++j) {
            double column[BORDERED];
            fill_column(kernel, &data, probes.x + PLANE * j, column);
            const double prior = prior_covariance(kernel, probes.x + PLANE * i, probes.x + PLANE * j);
            assert_near(matrix[i * COLUMNS + j], prior - dot(weights, column, BORDERED), rounding);
        }
        assert_near(prediction.variance[i], matrix[i * COLUMNS + i], rounding);
    }
    rareprob_kriging_free(kriging);
}

static void predictions_solve_the_kriging_equations(void **state) {
    for (int kernel = 0; kernel < COUNT_OF(kernels); ++kernel) check_kriging_equations(kernel);
}

static void the_default_fit_learns_a_smooth_model_and_says_so(void **state) {
    const Runs data = hill_runs(40, 1);
    const Runs probes = hill_runs(100, 2);
    rareprob_kriging *kriging = fitted_to(new_kriging(PLANE), &data);
    assert_between(worst_error(kriging, &probes), 0, 0.02); /* a hundredth of the model's span */
    assert_near(kriging_number(kriging, "size"), 40, 0);
    assert_near(kriging_number(kriging, "validated"), 1, 0);
    assert_near(normal_tail(kriging_number(kriging, "loo_limit")), 0.025 / 40, 1e-12);
    assert_memory_equal(kriging_array(kriging, "points").at, data.x, sizeof data.x);
    assert_memory_equal(kriging_array(kriging, "values").at, data.y, sizeof data.y);
    assert_string_equal(kriging_text(kriging, "warnings").letters, "");
    assert_contains(kriging_text(kriging, "report").letters, "2 inputs, on 40 points");
    assert_contains(kriging_text(kriging, "report").letters, "passed");
    assert_contains(kriging_text(kriging, "json").letters,
                    "\"warnings\":[],\"options\":{\"kernel\":\"gaussian\"");
    rareprob_kriging_free(kriging);
}

static void a_spike_fails_validation(void **state) {
    Runs data = hill_runs(60, 1);
    rareprob_kriging *kriging = fitted_to(fixed_kriging("matern52"), &data);
    assert_near(kriging_number(kriging, "validated"), 1, 0);
    assert_ok(rareprob_kriging_add(kriging, 1, (double[]){0.5, 0.5}, (double[]){30}));
    const KrigingArray residuals = kriging_array(kriging, "loo_residuals");
    double outliers = 0;
    double largest = 0;
    for (int i = 0; i < residuals.count; ++i) {
        outliers += fabs(residuals.at[i]) > 3;
        largest = fmax(largest, fabs(residuals.at[i]));
    }
    assert_between(residuals.at[60], 14, INFINITY); /* the prior's sd is 2, and the data only lessen it */
    assert_near(kriging_number(kriging, "loo_outliers"), outliers, 0);
    assert_near(kriging_number(kriging, "loo_largest"), largest, 0);
    assert_near(kriging_number(kriging, "validated"), 0, 0);
    assert_contains(kriging_text(kriging, "warnings").letters, "fails leave-one-out validation");
    assert_contains(kriging_text(kriging, "report").letters, "fails leave-one-out validation");
    rareprob_kriging_free(kriging);
}

static void assert_predict_alike(const rareprob_kriging *first, const rareprob_kriging *second) {
    const Runs probes = hill_runs(20, 7);
    const Prediction both[] = {predicted_at(first, &probes), predicted_at(second, &probes)};
    for (int i = 0; i < probes.count; ++i) {
        assert_near(both[0].mean[i], both[1].mean[i], rounding);
        assert_near(both[0].variance[i], both[1].variance[i], rounding);
    }
    assert_near(kriging_number(first, "log_likelihood"), kriging_number(second, "log_likelihood"),
                100 * rounding);
}

static void adding_points_equals_a_fit_with_the_hyperparameters_read_back(void **state) {
    const Runs data = hill_runs(30, 1);
    rareprob_kriging *grown = new_kriging(PLANE);
    assert_ok(rareprob_kriging_set_real(grown, "nugget", 1e-4));
    assert_ok(rareprob_kriging_set_text(grown, "trend", "quadratic"));
    assert_ok(rareprob_kriging_fit(grown, 20, data.x, data.y));

    rareprob_kriging *whole = new_kriging(PLANE);
    assert_ok(rareprob_kriging_set_text(whole, "kernel", kriging_text(grown, "kernel").letters));
    assert_ok(rareprob_kriging_set_text(whole, "trend", kriging_text(grown, "trend").letters));
    assert_ok(rareprob_kriging_set_array(whole, "ranges", kriging_array(grown, "ranges").at, PLANE));
    assert_ok(
        rareprob_kriging_set_real(whole, "process_variance", kriging_number(grown, "process_variance")));
    assert_ok(rareprob_kriging_set_real(whole, "nugget", kriging_number(grown, "nugget")));

    assert_ok(rareprob_kriging_add(grown, 1, &data.x[40], &data.y[20]));
    assert_ok(rareprob_kriging_add(grown, 9, &data.x[42], &data.y[21]));
    assert_predict_alike(grown, fitted_to(whole, &data));
    assert_memory_equal(kriging_array(grown, "points").at, data.x, sizeof data.x);
    rareprob_kriging_free(grown);
    rareprob_kriging_free(whole);
}

static void options_wait_for_the_next_fit_which_estimates_what_is_free(void **state) {
    const Runs first = hill_runs(15, 1);
    const Runs second = hill_runs(25, 2);
    rareprob_kriging *reused = new_kriging(PLANE);
    rareprob_kriging *fresh = new_kriging(PLANE);
    assert_string_equal(kriging_text(reused, "kernel").letters, "auto");
    fitted_to(reused, &first);
    fitted_to(fresh, &first);
    assert_ok(rareprob_kriging_set_array(reused, "ranges", (double[]){0, 0.25}, PLANE));
    assert_same_kriging(reused, fresh);
    rareprob_kriging_free(fresh);

    fresh = new_kriging(PLANE);
    assert_ok(rareprob_kriging_set_array(fresh, "ranges", (double[]){0, 0.25}, PLANE));
    assert_same_kriging(fitted_to(reused, &second), fitted_to(fresh, &second));
    assert_true(kriging_array(reused, "ranges").at[0] > 0);
    assert_near(kriging_array(reused, "ranges").at[1], 0.25, 0);
    rareprob_kriging_free(reused);
    rareprob_kriging_free(fresh);
}

static void leave_one_out_equals_a_fit_without_the_point(void **state) {
    const Runs data = hill_runs(15, 1);
    rareprob_kriging *kriging = fixed_kriging("matern32");
    assert_ok(rareprob_kriging_set_real(kriging, "nugget", 0.01));
    fitted_to(kriging, &data);
    const KrigingArray means = kriging_array(kriging, "loo_means");
    const KrigingArray variances = kriging_array(kriging, "loo_variances");
    const KrigingArray residuals = kriging_array(kriging, "loo_residuals");
    for (int64_t i = 0; i < data.count; ++i) {
        Runs others = data;
        others.y[i] = data.y[--others.count];
        memcpy(others.x + PLANE * i, data.x + PLANE * others.count, sizeof(double[PLANE]));
        const Prediction prediction = predicted_at(fitted_to(kriging, &others), &data);
        const double with_noise = prediction.variance[i] + 4 * 0.01;
        assert_near(means.at[i], prediction.mean[i], rounding);
        assert_near(variances.at[i], with_noise, rounding);
        assert_near(residuals.at[i], (data.y[i] - prediction.mean[i]) / sqrt(with_noise), rounding);
    }
    rareprob_kriging_free(kriging);
}

static void a_polynomial_gives_its_coefficients(void **state) {
    const double coefficients[] = {1, -2, 3, 0.5, -4, 6};
    Runs data = hill_runs(20, 1);
    for (int64_t i = 0; i < data.count; ++i) {
        const double *x = data.x + PLANE * i;
        data.y[i] = dot(coefficients, (double[]){1, x[0], x[1], x[0] * x[0], x[0] * x[1], x[1] * x[1]}, 6);
    }
    rareprob_kriging *kriging = new_kriging(PLANE);
    assert_ok(rareprob_kriging_set_text(kriging, "trend", "quadratic"));
    const KrigingArray found = kriging_array(fitted_to(kriging, &data), "trend_coefficients");
    assert_int_equal(found.count, 6);
    for (int i = 0; i < 6; ++i) assert_near(found.at[i], coefficients[i], rounding);
    rareprob_kriging_free(kriging);
}

/* Points far apart are independent: the likelihoods are those of a normal sample. */
static void the_two_likelihoods_give_the_two_sample_variances(void **state) {
    const double x[] = {0, 1, 2, 3, 4};
    const double y[] = {1, 5, 2, 4, 3}; /* the squared deviations sum to 10 */
    rareprob_kriging *kriging = new_kriging(1);
    assert_ok(rareprob_kriging_set_array(kriging, "ranges", (double[]){1e-3}, 1));
    assert_ok(rareprob_kriging_fit(kriging, 5, x, y));
    assert_near(kriging_number(kriging, "process_variance"), 10.0 / 4, rounding);
    assert_ok(rareprob_kriging_set_text(kriging, "likelihood", "plain"));
    assert_ok(rareprob_kriging_fit(kriging, 5, x, y));
    assert_near(kriging_number(kriging, "process_variance"), 10.0 / 5, rounding);
    assert_near(kriging_number(kriging, "log_likelihood"), -2.5 * (log(2 * acos(-1) * 2) + 1), rounding);
    rareprob_kriging_free(kriging);
}

/* A path of the process with this kernel, and with noise of this sd. */
static Runs drawn_runs(const char *kernel, double noise) {
    Runs runs = hill_runs(MOST_RUNS, 1);
    rareprob_kriging *process = fixed_kriging(kernel);
    assert_ok(rareprob_kriging_fit(process, 3, (double[]){50, 0, 0, 50, 50, 50}, (double[]){0, 0, 0}));
    assert_ok(rareprob_kriging_simulate(process, runs.count, runs.x, 1, runs.y));
    rareprob_kriging_free(process);
    uint64_t generator = 1;
    for (int i = 0; i < runs.count; ++i) {
        double uniform = 0;
        host_generator(1, &uniform, &generator);
        runs.y[i] += noise * sqrt(12) * (uniform - 0.5);
    }
    return runs;
}

static void the_data_choose_the_kernel_that_drew_them(void **state) {
    rareprob_kriging *kriging = new_kriging(PLANE);
    for (int kernel = 0; kernel < COUNT_OF(kernels); ++kernel) {
        const Runs data = drawn_runs(kernels[kernel], 0);
        assert_string_equal(kriging_text(fitted_to(kriging, &data), "kernel").letters, kernels[kernel]);
    }
    rareprob_kriging_free(kriging);
}

static void an_estimated_nugget_finds_the_noise_and_smooths_it(void **state) {
    const double noise = 0.1;
    const Runs data = drawn_runs("gaussian", noise);
    const Runs truth = drawn_runs("gaussian", 0);
    rareprob_kriging *kriging = new_kriging(PLANE);
    assert_ok(rareprob_kriging_set_int(kriging, "estimate_nugget", 1));
    fitted_to(kriging, &data);
    /* The path takes about 30 of the 200 degrees of freedom, and the variance rests on the others. */
    const double found = kriging_number(kriging, "nugget") * kriging_number(kriging, "process_variance");
    assert_near(found / (noise * noise), 1, 4 * sqrt(2.0 / 170));
    const Prediction prediction = predicted_at(kriging, &truth);
    double squares = 0;
    for (int i = 0; i < truth.count; ++i) squares += pow(prediction.mean[i] - truth.y[i], 2);
    assert_between(squares / (200 * noise * noise), 0, 0.5); /* 30 / 200 is expected; 1 without smoothing */
    rareprob_kriging_free(kriging);
}

static void threads_do_not_change_a_bit(void **state) {
    enum { POINTS = 5000, JOINT = 150, PATHS = 200, NUMBERS = 2 * POINTS + JOINT * JOINT + JOINT * PATHS };
    static double x[POINTS * PLANE];
    static double out[2][NUMBERS];
    host_generator(COUNT_OF(x), x, &(uint64_t){1});
    const Runs data = hill_runs(100, 1);
    rareprob_kriging *both[2];
    for (int i = 0; i < 2; ++i) {
        both[i] = new_kriging(PLANE);
        assert_ok(rareprob_kriging_set_int(both[i], "threads", 1 + 2 * i));
        double *variances = out[i] + POINTS;
        double *matrix = variances + POINTS;
        assert_ok(rareprob_kriging_predict(fitted_to(both[i], &data), POINTS, x, out[i], variances));
        assert_ok(rareprob_kriging_covariance(both[i], JOINT, x, JOINT, x, matrix));
        assert_ok(rareprob_kriging_simulate(both[i], JOINT, x, PATHS, matrix + (ptrdiff_t)JOINT * JOINT));
    }
    assert_memory_equal(out[0], out[1], sizeof out[0]);
    assert_same_kriging(both[0], both[1]);
    rareprob_kriging_free(both[0]);
    rareprob_kriging_free(both[1]);
}

MODEL(hill_with_a_hole, x[0] > 1 ? NAN : hill(x))

static void a_sampling_study_gives_the_default_fit_to_its_good_calls(void **state) {
    rareprob_study *study = study_of(with_event(normal_inputs(PLANE), ">", 2), "monte_carlo", 50, 1);
    assert_ok(rareprob_study_set_text(study, "on_failed_call", "safe"));
    assert_ok(rareprob_study_run(study, hill_with_a_hole, NULL));
    rareprob_kriging *taken = NULL;
    assert_ok(rareprob_kriging_from_study(study, &taken));
    int64_t count = 0;
    double *points = array_of(study, "points", &count);
    Runs good = {0};
    for (const double *x = points; x < points + count; x += PLANE) {
        if (x[0] > 1) continue;
        memcpy(good.x + PLANE * good.count, x, sizeof(double[PLANE]));
        good.y[good.count++] = hill(x);
    }
    free(points);
    rareprob_study_free(study);

    assert_between((double)good.count, 30, 49);
    assert_contains(kriging_text(taken, "warnings").letters, "failed call");
    assert_memory_equal(kriging_array(taken, "values").at, good.y, sizeof good.y);
    rareprob_kriging *direct = fitted_to(new_kriging(PLANE), &good);
    assert_predict_alike(taken, direct);
    rareprob_kriging_free(taken);
    rareprob_kriging_free(direct);
}

/* Smooth in the logarithm of its first input, and steep. The third input is a constant. */
MODEL(steep, exp(2 * log(x[0]) + x[1]) + x[2])

static void a_kriging_study_gives_its_surrogate_in_the_models_units(void **state) {
    enum { INPUTS = 3, CALLS = 40 };
    rareprob_problem *problem = one_input("lognormal(meanlog,sdlog)", (double[]){0, 0.5}, 2);
    assert_ok(rareprob_problem_add_input(problem, "u", "uniform(lower,upper)", (double[]){0, 1}, 2));
    assert_ok(rareprob_problem_add_input(problem, "c", "normal(mean,sd)", (double[]){5, 0}, 2));
    rareprob_study *study =
        finished_study(with_event(problem, "<", 5.2), "kriging_posterior", CALLS, 1, steep);
    rareprob_kriging *taken = NULL;
    assert_ok(rareprob_kriging_from_study(study, &taken));
    assert_near(kriging_number(taken, "loo_largest"), real_of(study, "loo_largest"), 1e-3);
    int64_t count = 0;
    double *points = array_of(study, "points", &count);
    double *values = array_of(study, "values", &count);
    rareprob_study_free(study);

    const KrigingArray own_points = kriging_array(taken, "points");
    const KrigingArray own_values = kriging_array(taken, "values");
    assert_int_equal(own_values.count, count);
    for (int i = 0; i < count; ++i) assert_near(own_values.at[i] / values[i], 1, rounding);
    for (int i = 0; i < count * INPUTS; ++i)
        assert_near(own_points.at[i], points[i], rounding * (1 + points[i]));
    double mean = 0;
    assert_ok(rareprob_kriging_predict(taken, 1, (double[]){0.35, 0.5, 5}, &mean, NULL));
    assert_near(mean, 0.35 * 0.35 * exp(0.5) + 5, 0.02); /* a tenth of the margin's size, by the threshold */
    free(points);
    free(values);
    rareprob_kriging_free(taken);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(predictions_solve_the_kriging_equations),
        cmocka_unit_test(the_default_fit_learns_a_smooth_model_and_says_so),
        cmocka_unit_test(a_spike_fails_validation),
        cmocka_unit_test(adding_points_equals_a_fit_with_the_hyperparameters_read_back),
        cmocka_unit_test(options_wait_for_the_next_fit_which_estimates_what_is_free),
        cmocka_unit_test(leave_one_out_equals_a_fit_without_the_point),
        cmocka_unit_test(a_polynomial_gives_its_coefficients),
        cmocka_unit_test(the_two_likelihoods_give_the_two_sample_variances),
        cmocka_unit_test(the_data_choose_the_kernel_that_drew_them),
        cmocka_unit_test(an_estimated_nugget_finds_the_noise_and_smooths_it),
        cmocka_unit_test(threads_do_not_change_a_bit),
        cmocka_unit_test(a_sampling_study_gives_the_default_fit_to_its_good_calls),
        cmocka_unit_test(a_kriging_study_gives_its_surrogate_in_the_models_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
