#include "replicates.h"

static const double standard_errors = 3.5;
static const int least_long_seeds = 200;

int seed_count(int quick, int full) { return is_long_check() ? full : quick; }

int enough_seeds(int seeds) {
    return seed_count(seeds / 3 > 10 ? seeds / 3 : 10, seeds > least_long_seeds ? seeds : least_long_seeds);
}

void add_replicate(Replicates *all, rareprob_study *study, double truth) {
    const char *const names[][3] = {{"probability", "lower", "upper"},
                                    {"quantile", "quantile_lower", "quantile_upper"},
                                    {"mean", "mean_lower", "mean_upper"}};
    const int goal = text_is(study, "goal", "event") ? 0 : text_is(study, "goal", "quantile") ? 1 : 2;
    const double error = (real_of(study, names[goal][0]) - truth) / (goal == 0 ? truth : 1);
    all->runs += 1;
    all->covered += real_of(study, names[goal][1]) <= truth && truth <= real_of(study, names[goal][2]);
    all->sum += error;
    all->squares += error * error;
    all->fourth_powers += pow(error, 4);
    all->claimed_squares += pow(real_of(study, "cov"), 2);
    all->calls += (double)int_of(study, "calls");
    all->warned += !text_is(study, "warnings", "");
    rareprob_study_free(study);
}

double root_mean_square(const Replicates *all) { return sqrt(all->squares / all->runs); }

void assert_unbiased(const Replicates *all, double allowed) {
    assert_near(all->sum / all->runs, 0, allowed + standard_errors * root_mean_square(all) / sqrt(all->runs));
}

/* Its standard error, as a share of it. */
static double error_of_spread(const Replicates *all) {
    const double kurtosis = all->runs * all->fourth_powers / (all->squares * all->squares);
    return sqrt((kurtosis - 1) / (4 * all->runs));
}

void assert_spread(const Replicates *all, double expected, double slack) {
    assert_near(root_mean_square(all), expected, expected * (slack + standard_errors * error_of_spread(all)));
}

void assert_spread_at_most(const Replicates *all, double most) {
    assert_between(root_mean_square(all), 0, most * (1 + standard_errors * error_of_spread(all)));
}

void assert_cov_is_true(const Replicates *all, double slack) {
    assert_spread(all, sqrt(all->claimed_squares / all->runs), slack);
}

void assert_covers(const Replicates *all, double most) {
    if (is_long_check()) assert_between(all->runs, least_long_seeds, INFINITY);
    assert_between(all->covered / all->runs, 0.95 - standard_errors * sqrt(0.95 * 0.05 / all->runs),
                   most + standard_errors * sqrt(most * (1 - most) / all->runs));
}
