/* particle_system against exact answers. */
#include <stdlib.h>

#include "replicates.h"
#include "walks.h"

STEP(walk, state + noise)
STEP(fading, 0.9 * state + noise)
STEP(coin_walk, state + (noise < 0.3 ? 1 : -1))

typedef struct {
    rareprob_problem *problem;
    rareprob_model_fn model;
    double truth;
    int64_t max_calls;
    const char *potential;
    double alpha;
    const char *method;
} Trial;

/* Frees the problem. */
static Replicates replicate(Trial trial, int seeds) {
    Replicates all = {0};
    for (int seed = 0; seed < enough_seeds(seeds); ++seed) {
        rareprob_study *study = NULL;
        assert_ok(
            rareprob_study_create(trial.problem, trial.method ? trial.method : "particle_system", &study));
        assert_ok(rareprob_study_set_int(study, "seed", seed));
        assert_ok(rareprob_study_set_int(study, "max_calls", trial.max_calls));
        if (trial.potential) assert_ok(rareprob_study_set_text(study, "potential", trial.potential));
        if (trial.alpha > 0) assert_ok(rareprob_study_set_real(study, "alpha", trial.alpha));
        add_replicate(&all, ran(study, trial.model), trial.truth);
    }
    rareprob_problem_free(trial.problem);
    print_message("    bias %.3f, spread %.3f, claimed %.3f, coverage %.3f\n", all.sum / all.runs,
                  root_mean_square(&all), sqrt(all.claimed_squares / all.runs), all.covered / all.runs);
    return all;
}

static void assert_honest(Trial trial, int seeds, double most_spread) {
    const Replicates all = replicate(trial, seeds);
    assert_unbiased(&all, 0);
    assert_cov_is_true(&all, 0.15);
    assert_covers(&all, 0.985);
    assert_spread_at_most(&all, most_spread);
}

static Trial gaussian_walk(double level, const char *potential, double alpha) {
    return (Trial){
        normal_chain(15, level), walk, normal_tail(level / sqrt(15)), 75000, potential, alpha, NULL};
}

/* With a quarter of the benchmark's particles, twice its targets for the spread. */
static void the_gaussian_walk_is_unbiased_and_covered(void **state) {
    assert_honest(gaussian_walk(10, NULL, 10.0 / 15), 200, 0.11);
    assert_honest(gaussian_walk(15, NULL, 1), 200, 0.11);
    assert_honest(gaussian_walk(20, NULL, 20.0 / 15), 200, 0.25);
    assert_honest(gaussian_walk(15, NULL, 0), 200, 0.16);
}

static void every_potential_is_unbiased(void **state) {
    assert_honest(gaussian_walk(15, "rank", 0), 150, 0.2);
    assert_honest(gaussian_walk(10, "value", 2.0 * 10 / (15 * 14)), 200, 0.25);
    assert_honest(gaussian_walk(15, "increment", 0), 100, 0.16);
}

static int32_t walk_with_potential(int64_t count, int64_t point_size, const double *x, double *y,
                                   void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size, y += 3) {
        y[1] = x[2] + x[0];
        y[0] = x[1] < 15 ? 0 : y[1]; /* the value foretells nothing: only the potential leads */
        y[2] = x[0];
    }
    return 0;
}

static void the_hosts_potential_leads_where_the_value_cannot(void **state) {
    Trial trial = gaussian_walk(15, "host", 0);
    trial.model = walk_with_potential;
    assert_honest(trial, 100, 0.12);
}

static void a_chain_that_forgets_is_selected_late(void **state) {
    const double sd = sqrt((1 - pow(0.81, 30)) / (1 - 0.81));
    assert_honest((Trial){normal_chain(30, 3.5 * sd), fading, normal_tail(3.5), 150000, NULL, 0, NULL}, 100,
                  0.15);
}

/* P(the coin walk reaches `level` within `steps`), by following its whole law. */
static double coin_walk_passage(int steps, int level) {
    double law[200] = {0};
    double passed = 0;
    law[steps] = 1;
    for (int done = 0; done < steps; ++done) {
        for (int place = steps - done; place <= steps + done; place += 2) {
            law[place + 1] += 0.3 * law[place];
            law[place - 1] += 0.7 * law[place];
            law[place] = 0;
        }
        passed += law[steps + level];
        law[steps + level] = 0;
    }
    return passed;
}

static Trial passage(int level, const char *method) {
    rareprob_problem *problem = with_steps(one_input("uniform(lower,upper)", (double[]){0, 1}, 2), 40);
    with_event(with_any_step(problem), ">=", level);
    return (Trial){problem, coin_walk, coin_walk_passage(40, level), 100000, NULL, 0, method};
}

static void a_level_may_be_reached_at_any_step(void **state) {
    assert_honest(passage(14, NULL), 150, 0.3);
    assert_honest(passage(4, "monte_carlo"), 150, 0.13);
}

static void a_quantile_is_covered(void **state) {
    Trial trial = gaussian_walk(15, NULL, 0);
    with_quantile(trial.problem, ">=", trial.truth);
    trial.truth = 15;
    const Replicates all = replicate(trial, 200);
    assert_unbiased(&all, 0.01);
    assert_covers(&all, 0.985);
}

/* The sum of 15 exponential steps has a gamma law. Its estimate is skewed, since single steps carry far. */
static void long_steps_do_not_deceive_the_interval(void **state) {
    double truth = 0;
    for (int k = 0; k < 15; ++k) truth += exp(k * log(36) - 36 - lgamma(k + 1));
    rareprob_problem *problem = with_steps(one_input("exponential(rate)", (double[]){1}, 1), 15);
    const Replicates all =
        replicate((Trial){with_event(problem, ">", 36), walk, truth, 75000, NULL, 0, NULL}, 200);
    assert_unbiased(&all, 0);
    assert_covers(&all, 0.99);
}

/* The width of a pulse in a fibre, in the asymptotic model, over its mean / 3. */
static int32_t fibre_segment(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i, x += point_size, y += 4) {
        y[0] = 0;
        for (int axis = 0; axis < 3; ++axis) {
            y[1 + axis] = x[4 + axis] + x[axis] / sqrt(40);
            y[0] += y[1 + axis] * y[1 + axis];
        }
    }
    return 0;
}

static double chi_square_3_density(double x) { return sqrt(x / (2 * M_PI)) * exp(-x / 2); }
static double chi_square_3_tail(double x) { return 2 * normal_tail(sqrt(x)) + 2 * chi_square_3_density(x); }

/* The mean over seeds of each curve's ratio to the truth, at the row nearest each decade. */
static void the_fibres_tail_and_density_are_exact_down_to_1e_minus_8(void **state) {
    enum { SEEDS = 30 };
    const double widths[] = {6.25, 11.34, 16.27, 21.11, 25.90, 30.66, 35.41, 40.13};
    const char *const curves[] = {"tail_curve", "density"};
    Replicates all[2][COUNT_OF(widths)] = {0};
    for (int seed = 0; seed < SEEDS; ++seed) {
        rareprob_problem *problem = with_event(normal_inputs(3), ">", 42);
        assert_ok(rareprob_problem_set_chain(problem, 40, (double[]){0, 0, 0}, 3));
        rareprob_study *study = study_of(problem, "particle_system", 600000, seed);
        assert_ok(rareprob_study_set_text(study, "potential", "rank"));
        ran(study, fibre_segment);
        for (int c = 0; c < 2; ++c) {
            int64_t count = 0;
            double *rows = array_of(study, curves[c], &count);
            for (int64_t i = 0, row = 0; i < COUNT_OF(widths); ++i) {
                while (row + 2 < count && rows[row] < widths[i]) row += 2;
                assert_near(rows[row], widths[i], 1.5);
                const double error =
                    rows[row + 1] / (c == 0 ? chi_square_3_tail : chi_square_3_density)(rows[row]) - 1;
                all[c][i].runs += 1;
                all[c][i].sum += error;
                all[c][i].squares += error * error;
            }
            free(rows);
        }
        rareprob_study_free(study);
    }
    assert_between(chi_square_3_tail(widths[COUNT_OF(widths) - 1]), 0.99e-8, 1.01e-8);
    for (int i = 0; i < COUNT_OF(widths); ++i) {
        assert_unbiased(&all[0][i], 0);
        assert_unbiased(&all[1][i], 0.02);
        assert_between(root_mean_square(&all[0][i]), 0, 0.25);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_gaussian_walk_is_unbiased_and_covered),
        cmocka_unit_test(every_potential_is_unbiased),
        cmocka_unit_test(the_hosts_potential_leads_where_the_value_cannot),
        cmocka_unit_test(a_chain_that_forgets_is_selected_late),
        cmocka_unit_test(a_level_may_be_reached_at_any_step),
        cmocka_unit_test(a_quantile_is_covered),
        cmocka_unit_test(long_steps_do_not_deceive_the_interval),
        cmocka_unit_test(the_fibres_tail_and_density_are_exact_down_to_1e_minus_8),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
