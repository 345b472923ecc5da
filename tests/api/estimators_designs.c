/* The designs of monte_carlo against exact answers. X is uniform on (0, 1), and U standard normal. */
#include "designs.h"
#include "replicates.h"

enum { SEEDS = 200, CALLS = 1024 };

static const char *const labels[] = {"antithetic", "proportional", "optimal", "latin", "sobol"};

MODEL(exponential, exp(x[0]))
MODEL(exponential_of_five, exp((x[0] + x[1] + x[2] + x[3] + x[4]) / sqrt(5)))
MODEL(square, x[0] * x[0])
MODEL(product, x[0] * x[1] * x[2])
MODEL(distance, fabs(x[0]))
MODEL(jump_beside_an_edge, 0.01 * x[0] + (x[0] > 0.5005))
MODEL(jump_in_another_input, x[0] + (x[1] > 0.501))

static double mean_of_exponential_of_five(void) { return pow(expm1(1 / sqrt(5)) * sqrt(5), 5); }

typedef struct {
    const char *name;
    rareprob_problem *(*inputs)(int count);
    int input_count;
    rareprob_model_fn model;
    double truth;
    double threshold;   /* of an event; or 0 */
    double probability; /* of a quantile; or 0 */
} Known;

/* Without `calls` it stops at the default target. */
static Replicates over_seeds(Known known, int design, int64_t calls, int seeds) {
    Replicates all = {0};
    for (int seed = 0; seed < seeds; ++seed) {
        rareprob_problem *problem = with_expectation(known.inputs(known.input_count));
        if (known.threshold > 0) with_event(problem, ">", known.threshold);
        if (known.probability > 0) with_quantile(problem, ">", known.probability);
        add_replicate(&all, ran(designed(problem, design, calls, seed), known.model), known.truth);
    }
    return all;
}

/* Prints a row of coverages, each with the variance of independent draws over the design's. */
static void assert_each_design_covers(Known known, int64_t calls, int seeds, double variance_of_a_draw) {
    print_message("    %-22s", known.name);
    for (int design = 0; design < DESIGNS; ++design) {
        const Replicates all = over_seeds(known, design, calls, seeds);
        const double gain = variance_of_a_draw / (all.calls / all.runs) / pow(root_mean_square(&all), 2);
        print_message(" %s %.1f%% (%.3g)", labels[design], 100 * all.covered / all.runs, gain);
        assert_between(all.covered / all.runs, 0.92, 1);
        if (calls > 0 && known.probability == 0) assert_unbiased(&all, 1e-15);
    }
    print_message("\n");
}

static Known exponential_of_uniform(void) {
    return (Known){"exp(X)", uniform_inputs, 1, exponential, M_E - 1, 0, 0};
}

/* 92% is 2 standard errors below 95% for 200 seeds, and 3 for 500: so many checks need the latter. */
enum { COVERAGE_SEEDS = 500 };

static void a_mean_is_unbiased_and_covered(void **state) {
    const double mean = mean_of_exponential_of_five();
    const struct {
        Known known;
        double variance;
    } cases[] = {{exponential_of_uniform(), 0.24204},
                 {{"exp(sum of 5 X)", uniform_inputs, 5, exponential_of_five, mean, 0, 0},
                  pow(expm1(2 / sqrt(5)) * sqrt(5) / 2, 5) - mean * mean},
                 {{"exp(U)", normal_inputs, 1, exponential, exp(0.5), 0, 0}, M_E * (M_E - 1)},
                 {{"U^2", normal_inputs, 1, square, 1, 0, 0}, 2},
                 {{"U1 U2 U3", normal_inputs, 3, product, 0, 0, 0}, 1}};
    for (int i = 0; i < COUNT_OF(cases); ++i)
        assert_each_design_covers(cases[i].known, CALLS, COVERAGE_SEEDS, cases[i].variance);
}

/* All replicates often fall on one side of such a jump, and their spread does not show it. */
static void a_jump_beside_the_edge_of_a_cell_is_covered(void **state) {
    assert_each_design_covers((Known){"a jump", uniform_inputs, 1, jump_beside_an_edge, 0.5045, 0, 0}, CALLS,
                              SEEDS, 0.2525);
    assert_each_design_covers((Known){"a hidden jump", uniform_inputs, 2, jump_in_another_input, 0.999, 0, 0},
                              CALLS, COVERAGE_SEEDS, 1.0 / 3);
}

static void small_budgets_and_targets_keep_the_coverage(void **state) {
    const double p = normal_tail(1);
    assert_each_design_covers((Known){"U^2, 100 calls", normal_inputs, 1, square, 1, 0, 0}, 100,
                              COVERAGE_SEEDS, 2);
    assert_each_design_covers((Known){"U^2, to the target", normal_inputs, 1, square, 1, 0, 0}, 0,
                              COVERAGE_SEEDS, 2);
    assert_each_design_covers((Known){"event, to the target", normal_inputs, 1, first_input, p, 1, 0}, 0,
                              SEEDS, (1 - p) / p);
}

static void a_probability_is_unbiased_and_covered_however_rare(void **state) {
    const Known cases[] = {{"sum of 3 U > 0.3", normal_inputs, 3, scaled_sum, normal_tail(0.3), 0.3, 0},
                           {"sum of 3 U > 2", normal_inputs, 3, scaled_sum, normal_tail(2), 2, 0},
                           {"sum of 3 U > 3", normal_inputs, 3, scaled_sum, normal_tail(3), 3, 0},
                           {"|U| > 2.8", normal_inputs, 1, distance, 2 * normal_tail(2.8), 2.8, 0}};
    for (int i = 0; i < COUNT_OF(cases); ++i)
        assert_each_design_covers(cases[i], CALLS, i < 2 ? COVERAGE_SEEDS : SEEDS, 1 / cases[i].truth - 1);
}

/* Of one draw, for the quantile x of U, or of |U| with 2 sides. */
static double quantile_variance(double x, int sides) {
    const double p = sides * normal_tail(x);
    return p * (1 - p) / pow(sides * exp(-x * x / 2) / sqrt(2 * M_PI), 2);
}

static void a_quantile_is_covered(void **state) {
    assert_each_design_covers(
        (Known){"quantile, sum of 3 U", normal_inputs, 3, scaled_sum, 1, 0, normal_tail(1)}, CALLS,
        COVERAGE_SEEDS, quantile_variance(1, 1));
    assert_each_design_covers(
        (Known){"quantile, |U|", normal_inputs, 1, distance, 2.2, 0, 2 * normal_tail(2.2)}, CALLS, SEEDS,
        quantile_variance(2.2, 2));
}

static void an_antithetic_pair_has_its_known_variance(void **state) {
    const double pairs = CALLS / 2.0;
    const Replicates all = over_seeds(exponential_of_uniform(), ANTITHETIC, CALLS, 1000);
    const double claimed = all.claimed_squares / all.runs * pow(M_E - 1, 2) * pairs;
    print_message("    a pair's variance: %.6f over seeds, %.6f as claimed\n", all.squares / all.runs * pairs,
                  claimed);
    assert_spread(&all, sqrt(0.003912 / pairs), 0);
    /* The kurtosis of a pair's mean is under 2.2; the reference has four digits. */
    assert_near(claimed, 0.003912, 3.5 * 0.003912 * sqrt(1.2 / (pairs * all.runs)) + 5e-7);
    assert_covers(&all, 0.96);
}

/* In one input these are all 32 replicates of a draw in each of 32 cells. A cell of width h has the variance
 * (h g')^2 / 12, and g'^2 has the mean (e^2 - 1) / 2. */
static void one_draw_a_cell_has_its_known_variance(void **state) {
    const double spread = sqrt(expm1(2) / 2 / 12 / (32 * 32) / CALLS);
    const int designs[] = {PROPORTIONAL, LATIN, SOBOL};
    for (int i = 0; i < COUNT_OF(designs); ++i) {
        const Replicates all = over_seeds(exponential_of_uniform(), designs[i], CALLS, SEEDS);
        assert_spread(&all, spread, 0);
        assert_spread(&all, sqrt(all.claimed_squares / all.runs) * (M_E - 1), 0);
    }
}

static void the_variance_of_the_output_is_unbiased(void **state) {
    for (int design = 0; design < DESIGNS; ++design) {
        Replicates all = {.runs = SEEDS};
        for (int seed = 0; seed < SEEDS; ++seed) {
            rareprob_study *study = designed(with_expectation(uniform_inputs(1)), design, 512, seed);
            const double error = real_of(ran(study, exponential), "variance") - 0.24204;
            all.sum += error;
            all.squares += error * error;
            rareprob_study_free(study);
        }
        assert_unbiased(&all, 5e-6);
    }
}

static void optimal_allocation_gains_where_the_spreads_differ(void **state) {
    const Known skewed = {"exp(U)", normal_inputs, 1, exponential, exp(0.5), 0, 0};
    const Replicates proportional = over_seeds(skewed, PROPORTIONAL, 2048, SEEDS);
    const Replicates optimal = over_seeds(skewed, OPTIMAL, 2048, SEEDS);
    assert_between(root_mean_square(&optimal), 0, 0.75 * root_mean_square(&proportional));
}

/* The slope of the least-squares line through the errors at 2^9 ... 2^15 calls. */
static void the_error_of_sobol_falls_faster_than_n_to_the_minus_09(void **state) {
    const Known smooth = {"", uniform_inputs, 5, exponential_of_five, mean_of_exponential_of_five(), 0, 0};
    double products = 0;
    double squares = 0;
    for (int offset = -3; offset <= 3; offset += 2) {
        const Replicates all = over_seeds(smooth, SOBOL, (int64_t)ldexp(1, 12 + offset), 40);
        products += offset * log2(root_mean_square(&all));
        squares += offset * offset;
    }
    print_message("    the error falls as n^%.2f\n", products / squares);
    assert_between(products / squares, -1.6, -0.9);
}

/* 30 draws miss the rare value 3 times in 4, so the central-limit interval would fail. */
MODEL(rarely_high, 0.01 * x[0] + 0.99 * (x[0] > 0.99))

static void output_bounds_cover_with_any_number_of_draws(void **state) {
    const int designs[] = {INDEPENDENT, ANTITHETIC, PROPORTIONAL};
    const int64_t budgets[] = {2, 30, 500};
    for (int i = 0; i < COUNT_OF(designs) * COUNT_OF(budgets); ++i) {
        Replicates all = {0};
        for (int seed = 0; seed < SEEDS; ++seed) {
            rareprob_study *study =
                designed(with_expectation(uniform_inputs(1)), designs[i % 3], budgets[i / 3], seed);
            add_replicate(&all, ran(with_output_bounds(study, 0, 1), rarely_high), 0.0149);
        }
        assert_between(all.covered / all.runs, 0.95, 1);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_mean_is_unbiased_and_covered),
        cmocka_unit_test(a_jump_beside_the_edge_of_a_cell_is_covered),
        cmocka_unit_test(small_budgets_and_targets_keep_the_coverage),
        cmocka_unit_test(a_probability_is_unbiased_and_covered_however_rare),
        cmocka_unit_test(a_quantile_is_covered),
        cmocka_unit_test(an_antithetic_pair_has_its_known_variance),
        cmocka_unit_test(one_draw_a_cell_has_its_known_variance),
        cmocka_unit_test(the_variance_of_the_output_is_unbiased),
        cmocka_unit_test(optimal_allocation_gains_where_the_spreads_differ),
        cmocka_unit_test(the_error_of_sobol_falls_faster_than_n_to_the_minus_09),
        cmocka_unit_test(output_bounds_cover_with_any_number_of_draws),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
