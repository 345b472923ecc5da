// The parts of `auto` that make its estimate: a check must mend a surrogate that is wrong and sure of itself.
#include <cmath>

#include "methods/automatic/check.hpp"
#include "numeric/running_moments.hpp"

// Last: CMocka defines a macro `fail`.
#include "check.h"

namespace rareprob {
namespace {

constexpr Settings settings{.max_calls = 1, .confidence = 0.95};

Problem two_normal_inputs() {
    Problem problem;
    const std::vector<double> standard{0, 1};
    for (const char *name : {"a", "b"}) problem.add_input(Input::make(name, "normal(mean,sd)", standard));
    return problem;
}

// It takes the model for a + shift, with no doubt.
Surrogate plane(double shift) {
    PointMatrix points(2);
    points.append(std::vector<double>{0, 0, 4, 1, -3, 2, 1, -4, 2, 3}, 5);
    std::vector<double> values(points.rows());
    for (std::size_t row = 0; row < values.size(); ++row) values[row] = points[row][0] + shift;
    return {{}, {}, Kriging(points, values, {.trend = Trend::linear, .ranges = {3, 3}, .sd = 1e-6})};
}

void a_check_removes_the_surrogates_bias(void **state) {
    const Problem problem = two_normal_inputs();
    const InputMap inputs(problem);
    const HostLaw host(problem);
    const Goal goal = Goal::event(Relation::greater, 3);
    const double truth = normal_tail(Tail::upper, 3);
    Mixture mixture(2);
    mixture.add_round(std::vector<double>{3, 0}, 1, 1);
    Workers workers(1);
    RandomStream random;
    // The surrogate's own probability is 39% too high, or 28% too low.
    for (const double shift : {0.1, -0.1}) {
        const Task task{goal, inputs, problem, host};
        const Surrogate surrogate = plane(shift);
        const TrainingSet data(task, surrogate.kriging.points(), surrogate.kriging.values(), 0, false);
        const Belief belief(task, surrogate, data, 1);
        constexpr int seeds = 30;
        RunningMoments errors;
        int covered = 0;
        for (int seed = 0; seed < seeds; ++seed) {
            Ledger ledger;
            const Check check(goal, belief, mixture, {.runs = 100, .all_runs = 400}, ledger, random, workers);
            std::vector<double> scores(check.points().rows());
            for (std::size_t row = 0; row < scores.size(); ++row) scores[row] = check.points()[row][0];
            check.enter(scores, ledger);
            const Estimate estimate = ledger.estimate(goal, settings, 0);
            errors.add(std::vector<double>{estimate.value / truth - 1});
            covered += estimate.lower <= truth && truth <= estimate.upper ? 1 : 0;
        }
        // With k wrong predictions, about 12 here, the correction is shrunk by 1 / (k + 1).
        assert_near(errors.mean(), 0, 0.035 + 3.5 * errors.sd() / std::sqrt(seeds));
        assert_in_range(covered, seeds - 5, seeds);  // 95% gives fewer once in 300 times
    }
}

void plain_draws_have_about_the_poisson_interval(void **state) {
    const Goal goal = Goal::event(Relation::greater, 0);
    constexpr std::size_t draws = 100'000;
    constexpr double tiny = 1e-200;  // its square underflows
    std::vector<double> scores(draws, -1);
    std::fill_n(scores.begin(), 10, 1);
    Ledger ledger(goal, tiny);
    ledger.add_draws(scores, std::vector<double>(draws, tiny * draws));
    const Estimate estimate = ledger.estimate(goal, settings, 0);
    assert_near(estimate.value / tiny, 10, 1e-9);
    assert_near(estimate.lower / tiny, 4.7954, 0.002);  // Garwood's, for a count of 10
    assert_near(estimate.upper / tiny, 18.3904, 0.002);
    assert_near(ledger.estimate(goal, settings, 0.1).upper / tiny, 18.3904 - std::log(0.025), 0.002);
}

void a_shaped_mixture_draws_from_its_own_density(void **state) {
    Mixture mixture(3);
    mixture.add({{0.5, -0.3, 0}, 1.1, 0.7, {0.9, 1.3, 1}, {0.6, 0, 0.8}, 1.4});
    mixture.add({{-1, 0, 1}, 1, 0.3, {0.5, 1, 0.8}, {0, 1, 0}, 0.4});
    RandomStream random;
    const PointMatrix points = mixture.draw(50'000, random);
    RunningMoments weights;
    RunningMoments products;  // under the standard law, (x + y + z)^2 has the mean 3
    for (std::size_t row = 0; row < points.rows(); ++row) {
        const double weight = std::exp(mixture.log_ratio(points[row]));
        weights.add({&weight, 1});
        products.add(
            std::vector<double>{weight * std::pow(points[row][0] + points[row][1] + points[row][2], 2)});
    }
    assert_near(weights.mean(), 1, 4 * weights.sd() / std::sqrt(points.rows()));
    assert_near(products.mean(), 3, 4 * products.sd() / std::sqrt(points.rows()));
}

void normal_scores_lead_back_to_standard_space(void **state) {
    Problem problem = two_normal_inputs();
    problem.set_correlation(std::vector<double>{1, -0.7, -0.7, 1}, CorrelationKind::gaussian);
    const InputMap inputs(problem);
    PointMatrix standard(2);
    standard.append(std::vector<double>{1.5, -2.5});
    PointMatrix scores(2);
    inputs.to_normal_scores(standard, scores);
    const std::vector<double> back = inputs.from_normal_scores(scores[0]);
    assert_near(back[0], 1.5, 1e-14);
    assert_near(back[1], -2.5, 1e-14);
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {
        cmocka_unit_test(a_check_removes_the_surrogates_bias),
        cmocka_unit_test(plain_draws_have_about_the_poisson_interval),
        cmocka_unit_test(a_shaped_mixture_draws_from_its_own_density),
        cmocka_unit_test(normal_scores_lead_back_to_standard_space),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
