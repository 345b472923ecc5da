#include "surrogate/fit.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "surrogate/likelihood_search.hpp"

namespace rareprob {
namespace {

void require_enough(const PointMatrix &points, const FitPlan &plan) {
    const std::size_t distinct = count_distinct(points);
    const std::size_t fewest = fewest_points(plan, points.columns());
    if (distinct >= fewest) return;
    fail(RAREPROB_ERROR_ARGUMENT, "a kriging with this trend needs at least ", fewest,
         " distinct points, and has ", distinct,
         plan.trend == Trend::constant ? "; give more points"
                                       : "; give more points, or choose a simpler trend");
}

// The likelihood rises and then falls with smoothness, so nothing wins beyond a kernel that is far behind.
bool is_hopeless(Kernel kernel, std::span<const LikelihoodPeak> ranking) {
    constexpr double far = 10;
    return std::ranges::any_of(ranking, [&](const LikelihoodPeak &estimate) {
        const auto [roughest, smoothest] = std::minmax(kernel, ranking.front().hyperparameters.kernel);
        const Kernel between = estimate.hyperparameters.kernel;
        return roughest < between && between < smoothest && estimate.score < ranking.front().score - far;
    });
}

std::vector<LikelihoodPeak> rank_kernels(const PointMatrix &points, std::span<const double> values,
                                         const FitPlan &plan, Workers &workers);

// A large fit starts from that of a third of its points, which costs a twenty-seventh. Otherwise nothing.
std::vector<LikelihoodPeak> rank_on_subset(const PointMatrix &points, std::span<const double> values,
                                           FitPlan plan, Workers &workers) {
    const std::size_t fewest =
        std::max({std::size_t{150}, 4 * points.columns(), 2 * fewest_points(plan, points.columns())});
    if (plan.start || points.rows() < 3 * fewest) return {};
    PointMatrix some_points(points.columns());
    std::vector<double> some_values;
    for (std::size_t i = 0; i < points.rows(); ++i) {
        // Every third point would pick whole planes of a grid.
        if (std::fmod(static_cast<double>(i) * std::numbers::phi, 1) >= 1.0 / 3) continue;
        some_points.append(points[i]);
        some_values.push_back(values[i]);
    }
    plan.tolerance = std::max(plan.tolerance, 0.05);
    return rank_kernels(some_points, some_values, plan, workers);
}

// The likeliest first.
std::vector<LikelihoodPeak> rank_kernels(const PointMatrix &points, std::span<const double> values,
                                         const FitPlan &plan, Workers &workers) {
    const std::vector<LikelihoodPeak> pilots = rank_on_subset(points, values, plan, workers);
    const auto pilot_of = [&](Kernel kernel) {
        return std::ranges::find(pilots, kernel,
                                 [](const LikelihoodPeak &pilot) { return pilot.hyperparameters.kernel; });
    };
    std::vector<Kernel> kernels{Kernel::matern52, Kernel::gaussian, Kernel::matern32, Kernel::matern12};
    if (plan.kernel) kernels = {*plan.kernel};
    std::ranges::stable_sort(kernels, {}, pilot_of);

    const Observations observations(points, values, plan.trend, plan.estimates_nugget || plan.nugget > 0);
    // With no residual there is nothing to tell the kernels apart.
    if (observations.follows_trend) kernels.resize(1);
    LikelihoodSearch search(observations, plan, workers);
    std::vector<LikelihoodPeak> ranking;
    for (const Kernel kernel : kernels) {
        if (is_hopeless(kernel, ranking)) continue;
        const auto pilot = pilot_of(kernel);
        LikelihoodPeak estimate = plan.start       ? search.refine(kernel, *plan.start)
                                  : pilots.empty() ? search.explore(kernel)
                                  : pilot != pilots.end()
                                      ? search.refine(kernel, pilot->hyperparameters)
                                      : search.refine(kernel, ranking.front().hyperparameters);
        const auto place =
            std::ranges::upper_bound(ranking, estimate.score, std::greater(), &LikelihoodPeak::score);
        ranking.insert(place, std::move(estimate));
    }
    return ranking;
}

}  // namespace

std::size_t fewest_points(const FitPlan &plan, std::size_t dimension) {
    return trend_terms(plan.trend, dimension) + 1;
}

std::vector<std::size_t> inputs_with_free_range(const FitPlan &plan, const PointMatrix &points) {
    const std::vector<Extent> extents = extents_of(points);
    std::vector<std::size_t> inputs;
    for (std::size_t input = 0; input < extents.size(); ++input) {
        if (extents[input].radius > 0 && (plan.ranges.empty() || plan.ranges[input] == 0))
            inputs.push_back(input);
    }
    return inputs;
}

std::size_t count_estimated(const FitPlan &plan, const PointMatrix &points) {
    return inputs_with_free_range(plan, points).size() + (plan.sd > 0 ? 0 : 1) +
           (plan.estimates_nugget ? 1 : 0);
}

Hyperparameters fit_hyperparameters(const PointMatrix &points, std::span<const double> values,
                                    const FitPlan &plan, Workers &workers) {
    require_few_enough(points.rows());
    require_enough(points, plan);
    if (plan.start) require_range_for_each_input(plan.start->ranges, points.columns());
    return rank_kernels(points, values, plan, workers).front().hyperparameters;
}

}  // namespace rareprob
