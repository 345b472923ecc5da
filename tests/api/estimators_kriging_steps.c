/* The kriging methods on models whose output is rounded, stepped or noisy, against exact answers. */
#include "replicates.h"

/* Standard normal, for four inputs. */
static double sum_of(const double *x) { return (x[0] + x[1] + x[2] + x[3]) / 2; }

static double rounded(double value, double step) { return step * round(value / step); }

static double two_digits(double value) { return rounded(value, pow(10, floor(log10(fabs(value))) - 1)); }

/* As good as independent from point to point, with a variance of 1. */
static double noise_at(const double *x) { return sqrt(2) * sin(1e6 * x[0] + 3e6 * x[1]); }

MODEL(in_tenths, rounded(4 - sum_of(x), 0.1))
MODEL(in_quarters, floor(4 * sum_of(x)) / 4)
MODEL(printed, two_digits(50 * exp(0.3 * sum_of(x))))
MODEL(in_uneven_steps, exp(0.3 * rounded(sum_of(x), 0.2)))
MODEL(noisy, 4 - sum_of(x) + 0.1 * noise_at(x))
MODEL(plane, 4 - sum_of(x))

typedef struct {
    rareprob_model_fn model;
    const char *relation;
    double threshold;
    double beta;   /* of the exact answer */
    double widest; /* the geometric mean of upper / lower */
} Stepped;

static void check(Stepped problem, const char *method, const char *design, int seeds) {
    Replicates all = {0};
    double log_width = 0;
    for (int seed = 0; seed < seeds; ++seed) {
        rareprob_study *study =
            study_of(with_event(normal_inputs(4), problem.relation, problem.threshold), method, 80, seed);
        assert_ok(rareprob_study_set_text(study, "design", design));
        assert_ok(rareprob_study_set_real(study, "target_cov", 0));
        assert_ok(rareprob_study_set_int(study, "surrogate_calls", 20000));
        if (text_is(ran(study, problem.model), "interval", "none")) {
            rareprob_study_free(study);
            continue;
        }
        log_width += log(real_of(study, "upper") / real_of(study, "lower"));
        add_replicate(&all, study, normal_tail(problem.beta));
    }
    assert_between(all.runs, 0.7 * seeds, seeds);
    assert_covers(&all, 1);
    assert_between(exp(log_width / all.runs), 1, problem.widest);
}

static void rounding_moves_the_threshold_by_half_a_step(void **state) {
    const int seeds = seed_count(4, 200);
    check((Stepped){in_tenths, "<=", 0, 3.95, 1.35}, "kriging_posterior", "space_filling", seeds);
    check((Stepped){in_tenths, "<", 0, 4.05, 1.35}, "kriging_posterior", "adaptive", seeds);
    check((Stepped){in_quarters, ">", 3.6, 3.75, 1.8}, "kriging_posterior", "space_filling", seeds);
}

static void so_do_significant_digits_and_uneven_steps(void **state) {
    const int seeds = seed_count(4, 200);
    check((Stepped){printed, ">", 150, log(155.0 / 50) / 0.3, 1.6}, "kriging_posterior", "space_filling",
          seeds);
    check((Stepped){in_uneven_steps, ">", 3, 3.7, 4}, "kriging_posterior", "adaptive", seeds);
}

static void the_methods_that_draw_hold_too(void **state) {
    const int seeds = seed_count(4, 200);
    check((Stepped){in_tenths, "<=", 0, 3.95, 2}, "kriging_region", "space_filling", seeds);
    check((Stepped){in_tenths, "<=", 0, 3.95, 2.5}, "kriging_defensive", "space_filling", seeds);
}

static void noise_is_part_of_the_model(void **state) {
    const Stepped problem = {noisy, "<=", 0, 4 / sqrt(1.01), 3};
    check(problem, "kriging_posterior", "space_filling", seed_count(4, 200));
}

/* Its values are multiples of 1, but nothing rounded them. */
static void a_plane_on_a_grid_is_not_taken_for_rounded(void **state) {
    enum { RUNS = 81 };
    double x[RUNS][4];
    double y[RUNS];
    for (int run = 0; run < RUNS; ++run) {
        for (int input = 0, rest = run; input < 4; ++input, rest /= 3) x[run][input] = 2 * (rest % 3 - 1);
    }
    plane(RUNS, 4, x[0], y, NULL);
    rareprob_study *study = study_of(with_event(normal_inputs(4), "<=", 0), "kriging_posterior", 100, 1);
    assert_ok(rareprob_study_set_int(study, "design_size", RUNS));
    assert_ok(rareprob_study_add_evaluations(study, RUNS, x[0], y));
    assert_near(real_of(ran(study, plane), "probability") / normal_tail(4), 1, 0.03);
    rareprob_study_free(study);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rounding_moves_the_threshold_by_half_a_step),
        cmocka_unit_test(so_do_significant_digits_and_uneven_steps),
        cmocka_unit_test(the_methods_that_draw_hold_too),
        cmocka_unit_test(noise_is_part_of_the_model),
        cmocka_unit_test(a_plane_on_a_grid_is_not_taken_for_rounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
