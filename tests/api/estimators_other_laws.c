/* A log-weight, a sampler, and the sampled masses of lipschitz, against exact answers. */
#include "published.h"
#include "replicates.h"

static const char *const methods[] = {"subset", "last_particle"};

/* Frees the problem. A `constant` is that of lipschitz. */
static Replicates replicate(rareprob_problem *problem, const char *method, double constant,
                            rareprob_model_fn model, double truth, int seeds) {
    Replicates all = {0};
    for (int seed = 0; seed < seeds; ++seed) {
        rareprob_study *study = NULL;
        assert_ok(rareprob_study_create(problem, method, &study));
        assert_ok(rareprob_study_set_int(study, "seed", seed));
        assert_ok(rareprob_study_set_int(study, "max_calls", constant > 0 ? 35 : 6000));
        if (constant > 0) assert_ok(rareprob_study_set_real(study, "lipschitz_constant", constant));
        add_replicate(&all, ran(study, model), truth);
    }
    rareprob_problem_free(problem);
    print_message("    %s: bias %.3f, spread %.3f, claimed %.3f, coverage %.3f\n", method, all.sum / all.runs,
                  root_mean_square(&all), sqrt(all.claimed_squares / all.runs), all.covered / all.runs);
    return all;
}

static void assert_honest(rareprob_problem *problem, const char *method, rareprob_model_fn model,
                          double truth, int seeds) {
    const Replicates all = replicate(problem, method, 0, model, truth, seeds);
    assert_unbiased(&all, 0);
    assert_cov_is_true(&all, 0.15);
    assert_covers(&all, 0.98);
    assert_spread_at_most(&all, 0.5);
}

static rareprob_problem *weighted(rareprob_problem *problem, rareprob_model_fn log_weight, double threshold) {
    assert_ok(rareprob_problem_set_log_weight(problem, log_weight, NULL));
    return with_event(problem, ">", threshold);
}

static rareprob_problem *flat_input(double lower, double upper) {
    return one_input("uniform(lower,upper)", (double[]){lower, upper}, 2);
}

/* The sum is measured as 2, with an error of sd 0.1. Its posterior has a precision of 1/2 + 100. */
MODEL(measured_sum, -50 * pow(x[0] + x[1] - 2, 2))
MODEL(proof_tested, x[0] > 1 ? 0 : -INFINITY)
MODEL(two_modes, log(exp(-pow(x[0] - 4, 2) / 2) + 3 * exp(-pow(x[0] + 4, 2) / 2)))
MODEL(power_tail, -5 * log(x[0]))

static void splitting_is_honest_under_a_log_weight(void **state) {
    const double first_sd = sqrt(0.5 + 0.25 / 100.5);
    for (int i = 0; i < COUNT_OF(methods); ++i) {
        assert_honest(weighted(normal_inputs(2), measured_sum, 100 / 100.5 + 4 * first_sd), methods[i],
                      first_input, normal_tail(4), enough_seeds(100));
        assert_honest(weighted(normal_inputs(2), proof_tested, 4), methods[i], first_input,
                      normal_tail(4) / normal_tail(1), enough_seeds(100));
        assert_honest(weighted(flat_input(-15, 15), two_modes, 7), methods[i], first_input,
                      normal_tail(3) / 4, enough_seeds(100));
        assert_honest(weighted(flat_input(1, 1000), power_tail, 10), methods[i], first_input, 1e-4,
                      enough_seeds(100));
    }
}

/* Components that each fail with a probability of 0.1. A move draws some of them anew. */
enum { COMPONENTS = 40 };

static int32_t move_components(int64_t count, int64_t point_size, int64_t seed, double step, double *x,
                               void *user) {
    uint64_t generator = (uint64_t)seed;
    for (int64_t i = 0; i < count * point_size; ++i) {
        double uniform = 0;
        host_generator(1, &uniform, &generator);
        if (uniform < step) x[i] = uniform < 0.1 * step;
    }
    return 0;
}

static int32_t draw_components(int64_t count, int64_t point_size, int64_t seed, double *x, void *user) {
    return move_components(count, point_size, seed, 1, x, user);
}

static int32_t failures(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    for (int64_t i = 0; i < count; ++i) {
        y[i] = 0;
        for (int64_t j = 0; j < point_size; ++j) y[i] += x[i * point_size + j];
    }
    return 0;
}

static double binomial_tail(int least) {
    double tail = 0;
    for (int k = least; k <= COMPONENTS; ++k) {
        tail += exp(lgamma(COMPONENTS + 1) - lgamma(k + 1) - lgamma(COMPONENTS - k + 1) + k * log(0.1) +
                    (COMPONENTS - k) * log(0.9));
    }
    return tail;
}

static rareprob_problem *components(int least) {
    rareprob_problem *problem = with_event(normal_inputs(0), ">=", least);
    assert_ok(rareprob_problem_set_sampler(problem, COMPONENTS, draw_components, move_components, NULL));
    return problem;
}

static void a_sampler_may_have_a_discrete_law(void **state) {
    /* The claimed cov has a heavy tail here, and so takes many seeds. */
    for (int i = 0; i < COUNT_OF(methods); ++i)
        assert_honest(components(14), methods[i], failures, binomial_tail(14), 250);
    assert_honest(components(8), "monte_carlo", failures, binomial_tail(8), enough_seeds(100));
}

MODEL(line_log_density, -pow((x[0] - 0.2) / 0.2, 2) / 2)

static void lipschitz_covers_a_law_given_only_as_a_log_weight(void **state) {
    rareprob_problem *problem = weighted(flat_input(0, 1), line_log_density, 1.3);
    const Replicates all = replicate(problem, "lipschitz", 1.61, wavy_line, LINE_TRUTH, enough_seeds(100));
    assert_unbiased(&all, 0.001);
    assert_covers(&all, 1);
    assert_between(sqrt(all.claimed_squares / all.runs), 0, 0.02);
}

static void lipschitz_covers_under_a_copula(void **state) {
    Replicates all = {0};
    for (int seed = 0; seed < enough_seeds(16); ++seed) {
        rareprob_problem *problem = with_event(normal_inputs(2), ">", 4);
        assert_ok(rareprob_problem_set_correlation(problem, (double[]){1, 0.7, 0.7, 1}, 2));
        rareprob_study *study = study_of(problem, "lipschitz", 100, seed);
        /* The second input is not divided, so the cells soon leave only the error of their masses. */
        assert_ok(rareprob_study_set_array(study, "lipschitz_constant", (double[]){1.5, 0}, 2));
        assert_true(text_is(ran(study, first_input), "interval", "asymptotic"));
        add_replicate(&all, study, normal_tail(4));
    }
    assert_unbiased(&all, 0.01);
    assert_covers(&all, 1);
    assert_between(sqrt(all.claimed_squares / all.runs), 0, 0.1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(splitting_is_honest_under_a_log_weight),
        cmocka_unit_test(a_sampler_may_have_a_discrete_law),
        cmocka_unit_test(lipschitz_covers_a_law_given_only_as_a_log_weight),
        cmocka_unit_test(lipschitz_covers_under_a_copula),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
