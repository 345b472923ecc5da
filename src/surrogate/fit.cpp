#include "surrogate/fit.hpp"

#include <cmath>
#include <numeric>

#include "numeric/minimise.hpp"
#include "surrogate/likelihood.hpp"

namespace rareprob {

std::size_t fewest_points(const FitPlan &plan, std::size_t dimension) {
    return trend_terms(plan.trend, dimension) + 1;
}

Hyperparameters fit_hyperparameters(const PointMatrix &points, std::span<const double> values,
                                    const FitPlan &plan, Workers &workers) {
    const std::size_t dimension = points.columns();
    require_few_enough(points.rows());
    const std::vector<std::size_t> firsts = first_copies(points);
    std::size_t distinct = 0;
    for (std::size_t i = 0; i < firsts.size(); ++i) distinct += firsts[i] == i ? 1U : 0U;
    if (distinct < fewest_points(plan, dimension)) {
        fail(RAREPROB_ERROR_ARGUMENT, "a kriging with this trend needs at least ",
             fewest_points(plan, dimension), " distinct points, and has ", distinct,
             "; give more points, or choose a simpler trend");
    }
    const Observations data(points, values, plan.trend, plan.estimates_nugget || plan.nugget > 0);
    LikelihoodSurface surface(data, plan.likelihood, plan.sd, workers);
    Hyperparameters trial{plan.kernel.value_or(Kernel::matern52), plan.trend, plan.ranges, 1, plan.nugget};
    trial.ranges.resize(dimension);
    std::vector<std::size_t> free;
    Search search{{}, {}, plan.tolerance, 200};
    std::vector<double> start;
    for (std::size_t j = 0; j < dimension; ++j) {
        if (trial.ranges[j] > 0) continue;
        const double extent = kept_finite(2 * data.extents[j].radius);
        trial.ranges[j] = extent > 0 ? extent : std::max(1.0, std::abs(data.extents[j].centre));
        if (extent == 0 || data.follows_trend) continue;
        free.push_back(j);
        search.lower.push_back(std::log(1e-3));
        search.upper.push_back(std::log(1e4));
        start.push_back(std::log(plan.start ? plan.start->ranges[j] / extent
                                            : 0.3 * std::sqrt(static_cast<double>(dimension))));
    }
    if (plan.estimates_nugget) {
        search.lower.push_back(std::log(1e-12));
        search.upper.push_back(std::log(1e3));
        start.push_back(std::log(plan.start ? plan.start->nugget : 1e-3));
    }
    const auto place = [&](std::span<const double> at) {
        for (std::size_t i = 0; i < free.size(); ++i)
            trial.ranges[free[i]] = kept_finite(2 * std::exp(at[i]) * data.extents[free[i]].radius);
        if (plan.estimates_nugget) trial.nugget = std::exp(at.back());
    };
    const double scale = 1 / static_cast<double>(data.size());
    search.tolerance *= scale;
    const Objective objective = [&](std::span<const double> at, std::span<double> gradient) {
        place(at);
        double value = -surface.evaluate(trial, least_jitter);
        const std::vector<double> slopes = surface.gradient();
        const double mean = std::accumulate(at.begin(), at.begin() + std::ssize(free), 0.0) /
                            static_cast<double>(free.size());
        const double precision = plan.range_spread > 0 ? std::pow(plan.range_spread, -2) : 0;
        for (std::size_t i = 0; i < free.size(); ++i) {
            value += precision * (at[i] - mean) * (at[i] - mean) / 2;
            gradient[i] = scale * (precision * (at[i] - mean) - slopes[free[i]]);
        }
        if (plan.estimates_nugget) gradient.back() = -scale * slopes.back();
        return scale * value;
    };
    Minimum best{start, infinity};
    Kernel best_kernel = trial.kernel;
    for (const Kernel kernel : {Kernel::matern52, Kernel::gaussian, Kernel::matern32, Kernel::matern12}) {
        if (plan.kernel && kernel != *plan.kernel) continue;
        trial.kernel = kernel;
        const Minimum found = minimise(objective, start, search);
        if (!(found.value < best.value)) continue;
        best = found;
        best_kernel = kernel;
    }
    trial.kernel = best_kernel;
    place(best.point);
    surface.evaluate(trial, 0);
    trial.sd = surface.sd();
    return trial;
}

}  // namespace rareprob
