#include "krigings.h"

#include <math.h>

double hill(const double *x) { return sin(5 * x[0]) * cos(3 * x[1]) + x[0]; }

Runs hill_runs(int64_t count, int64_t seed) {
    Runs runs = {.count = count};
    assert_true(count <= MOST_RUNS);
    rareprob_kriging *kriging = new_kriging(PLANE);
    assert_ok(rareprob_kriging_set_int(kriging, "seed", seed));
    assert_ok(rareprob_kriging_latin_hypercube(kriging, count, (double[]){0, 0}, (double[]){1, 1}, runs.x));
    rareprob_kriging_free(kriging);
    for (int64_t i = 0; i < count; ++i) runs.y[i] = hill(runs.x + PLANE * i);
    return runs;
}

rareprob_kriging *new_kriging(int64_t dimension) {
    rareprob_kriging *kriging = NULL;
    assert_ok(rareprob_kriging_create(dimension, &kriging));
    return kriging;
}

rareprob_kriging *fixed_kriging(const char *kernel) {
    rareprob_kriging *kriging = new_kriging(PLANE);
    assert_ok(rareprob_kriging_set_text(kriging, "kernel", kernel));
    assert_ok(rareprob_kriging_set_array(kriging, "ranges", (double[]){0.3, 0.5}, PLANE));
    assert_ok(rareprob_kriging_set_real(kriging, "process_variance", 4));
    return kriging;
}

rareprob_kriging *fitted_to(rareprob_kriging *kriging, const Runs *runs) {
    assert_ok(rareprob_kriging_fit(kriging, runs->count, runs->x, runs->y));
    return kriging;
}

Prediction predicted_at(const rareprob_kriging *kriging, const Runs *runs) {
    Prediction prediction = {{0}, {0}};
    assert_ok(rareprob_kriging_predict(kriging, runs->count, runs->x, prediction.mean, prediction.variance));
    for (int64_t i = 0; i < runs->count; ++i) {
        assert_true(isfinite(prediction.mean[i]));
        assert_true(prediction.variance[i] >= 0);
    }
    return prediction;
}

double worst_error(const rareprob_kriging *kriging, const Runs *runs) {
    const Prediction prediction = predicted_at(kriging, runs);
    double worst = 0;
    for (int64_t i = 0; i < runs->count; ++i) worst = fmax(worst, fabs(prediction.mean[i] - runs->y[i]));
    return worst;
}

double kriging_number(const rareprob_kriging *kriging, const char *name) {
    double value = 0;
    assert_ok(rareprob_kriging_get_real(kriging, name, &value));
    return value;
}

KrigingText kriging_text(const rareprob_kriging *kriging, const char *name) {
    KrigingText text;
    assert_ok(rareprob_kriging_get_text(kriging, name, sizeof text.letters, text.letters, NULL));
    return text;
}

KrigingArray kriging_array(const rareprob_kriging *kriging, const char *name) {
    KrigingArray array = {0};
    assert_ok(rareprob_kriging_get_array(kriging, name, COUNT_OF(array.at), array.at, &array.count));
    return array;
}

void assert_same_kriging(const rareprob_kriging *first, const rareprob_kriging *second) {
    assert_string_equal(kriging_text(first, "json").letters, kriging_text(second, "json").letters);
    const char *arrays[] = {"points", "values", "loo_residuals"};
    for (int i = 0; i < COUNT_OF(arrays); ++i) {
        const KrigingArray both[] = {kriging_array(first, arrays[i]), kriging_array(second, arrays[i])};
        assert_memory_equal(&both[0], &both[1], sizeof both[0]);
    }
    const Runs probes = hill_runs(5, 99);
    const Prediction both[] = {predicted_at(first, &probes), predicted_at(second, &probes)};
    assert_memory_equal(&both[0], &both[1], sizeof both[0]);
}
