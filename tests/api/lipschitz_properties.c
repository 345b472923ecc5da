/* Random Lipschitz functions whose probability is known: after no call does it lie outside the bounds. */
#include <stdio.h>

#include "studies.h"

enum { MOST_INPUTS = 3, PEAKS = 3 };

/* The highest of some peaks that fall at a slope of 1. Its event is where that is above 0. */
typedef struct {
    int inputs;
    int is_oblique; /* distances are along weights . x; otherwise the largest |weight x| */
    double weights[MOST_INPUTS];
    double centres[PEAKS][MOST_INPUTS];
    double heights[PEAKS];
    double ripple;
    double scale; /* of either sign */
    double threshold;
    double truth;
} Function;

static uint64_t generator;

static double between(double lower, double upper) {
    double uniform = 0;
    host_generator(1, &uniform, &generator);
    return lower + (upper - lower) * uniform;
}

static int one_of(int count) { return (int)between(0, count); }

static int32_t model(int64_t count, int64_t point_size, const double *x, double *y, void *user) {
    const Function *f = user;
    for (int64_t row = 0; row < count; ++row, x += point_size) {
        double highest = -INFINITY;
        for (int k = 0; k < PEAKS; ++k) {
            double distance = 0;
            for (int i = 0; i < f->inputs; ++i) {
                const double part = f->weights[i] * (x[i] - f->centres[k][i]);
                distance = f->is_oblique ? distance + part : fmax(distance, fabs(part));
            }
            highest = fmax(highest, f->heights[k] - fabs(distance));
        }
        /* The ripple keeps the sign, and has a slope of at most `ripple`. */
        y[row] = f->threshold + f->scale * (highest + f->ripple * sin(9 * highest) / 9);
    }
    return 0;
}

static double mass_between(const rareprob_problem *problem, int input, double lower, double upper) {
    const char name[] = {'u', (char)('1' + input), '\0'};
    double tails[2];
    assert_ok(rareprob_problem_input_cdf(problem, name, ">", 2, (double[]){lower, upper}, tails));
    return fmax(0, tails[0] - tails[1]);
}

/* Of the places where all the peaks in the set are above 0. */
static double common_mass(const Function *f, const rareprob_problem *problem, unsigned set) {
    double mass = 1;
    for (int i = 0; i < (f->is_oblique ? 1 : f->inputs); ++i) {
        double lower = -INFINITY;
        double upper = INFINITY;
        double squares = 0;
        for (int j = 0; j < f->inputs; ++j) squares += f->is_oblique || j == i ? pow(f->weights[j], 2) : 0;
        for (unsigned k = 0; k < PEAKS; ++k) {
            if (!(set >> k & 1U)) continue;
            double centre = f->is_oblique ? 0 : f->centres[k][i];
            for (int j = 0; f->is_oblique && j < f->inputs; ++j)
                centre += f->weights[j] * f->centres[k][j] / sqrt(squares);
            lower = fmax(lower, centre - f->heights[k] / sqrt(squares));
            upper = fmin(upper, centre + f->heights[k] / sqrt(squares));
        }
        mass *= mass_between(problem, i, lower, upper);
    }
    return mass;
}

static rareprob_problem *random_inputs(const Function *f) {
    static const struct {
        const char *law;
        double parameters[8];
        int count;
    } laws[] = {{"normal(mean,sd)", {0, 1}, 2},
                {"uniform(lower,upper)", {-2, 3}, 2},
                {"gumbel(mean,sd)", {0, 0.7}, 2},
                {"exponential(rate)", {1.5}, 1},
                {"student(degrees)", {3}, 1},
                {"normal(mean,sd,lower,upper)", {1, 2, -1, 2}, 4},
                {"table(probability,value)", {0, -2, 0.4, 0.5, 0.7, 0.5, 1, 3}, 8}};
    rareprob_problem *problem = normal_inputs(0);
    for (int i = 0; i < f->inputs; ++i) {
        const char name[] = {'u', (char)('1' + i), '\0'};
        const int law = f->is_oblique ? 0 : one_of(COUNT_OF(laws));
        assert_ok(
            rareprob_problem_add_input(problem, name, laws[law].law, laws[law].parameters, laws[law].count));
    }
    return problem;
}

static Function random_function(int inputs) {
    Function f = {.inputs = inputs, .is_oblique = one_of(2)};
    f.ripple = one_of(2) * between(0, 0.9);
    f.scale = pow(10, between(-6, 6));
    f.scale *= one_of(2) ? 1 : -1;
    f.threshold = f.scale * between(-10, 10);
    for (int i = 0; i < inputs; ++i) {
        f.weights[i] = between(-2, 2);
        for (int k = 0; k < PEAKS; ++k) f.centres[k][i] = between(-3, 3);
    }
    for (int k = 0; k < PEAKS; ++k) f.heights[k] = pow(10, between(-2, 0.2));
    return f;
}

/* Half of the constants are the smallest that hold. */
static void set_constant(rareprob_study *study, const Function *f) {
    const double factor = fabs(f->scale) * (1 + f->ripple) * (one_of(2) ? 1 : between(1, 3));
    double each[MOST_INPUTS];
    double overall = 0;
    for (int i = 0; i < f->inputs; ++i) {
        each[i] = factor * fabs(f->weights[i]);
        overall = f->is_oblique ? overall + each[i] : fmax(overall, each[i]);
    }
    assert_ok(one_of(2) ? rareprob_study_set_real(study, "lipschitz_constant", overall)
                        : rareprob_study_set_array(study, "lipschitz_constant", each, f->inputs));
}

static int32_t check_bounds(const rareprob_study *study, void *user) {
    const double truth = ((const Function *)user)->truth;
    const double rounding = 1e-15; /* of the truth's own sums */
    return !(real_of(study, "lower") <= truth + rounding && truth - rounding <= real_of(study, "upper"));
}

static void the_probability_never_leaves_the_bounds(void **state) {
    const double most_mean_gaps[] = {1e-4, 0.1, 0.5};
    const int functions = is_long_check() ? 100 : 30;
    for (int inputs = 1; inputs <= MOST_INPUTS; ++inputs) {
        double mean_gap = 0;
        for (int number = 0; number < functions; ++number) {
            generator = 1000 * (uint64_t)inputs + (uint64_t)number;
            Function f = random_function(inputs);
            rareprob_problem *problem = with_event(random_inputs(&f), f.scale > 0 ? ">" : "<=", f.threshold);
            for (unsigned set = 1; set < 1U << (unsigned)PEAKS; ++set)
                f.truth += (__builtin_parity(set) ? 1 : -1) * common_mass(&f, problem, set);
            rareprob_study *study = study_of(problem, "lipschitz", 200 * (int64_t)inputs * inputs, 0);
            set_constant(study, &f);
            assert_ok(rareprob_study_set_int(study, "batch", one_of(3) == 0 ? 7 : 1));
            assert_ok(rareprob_study_set_progress(study, check_bounds, &f));
            if (rareprob_study_run(study, model, &f) != RAREPROB_OK || check_bounds(study, &f) ||
                !text_is(study, "interval", "certain"))
                fail_msg("function %d of %d inputs, p = %.17g: %s", number, inputs, f.truth,
                         text_of(study, "report"));
            mean_gap += (real_of(study, "upper") - real_of(study, "lower")) / functions;
            rareprob_study_free(study);
        }
        /* [0, 1] would hold too. */
        assert_between(mean_gap, 0, most_mean_gaps[inputs - 1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_probability_never_leaves_the_bounds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
