// Hyperparameters by maximum likelihood.
#pragma once

#include <optional>

#include "surrogate/kriging.hpp"

namespace rareprob {

struct FitPlan {
    std::optional<Kernel> kernel;  // or the likeliest
    Trend trend = Trend::constant;
    Likelihood likelihood = Likelihood::restricted;
    std::vector<double> ranges;  // fixed where positive; may be empty
    double sd = 0;               // fixed if positive
    double nugget = 0;
    bool estimates_nugget = false;
    double least_noise = 0;  // an estimated sd keeps that of the noise at this or more; it needs a nugget

    // If positive, a normal prior of this sd draws each ln(range / the input's extent) to their mean.
    double range_spread = 0;
    // One search starts from these ranges and this nugget, in place of the usual starts.
    std::optional<Hyperparameters> start;
    // A search ends when it expects to gain less log-likelihood than this.
    double tolerance = 1e-3;
};

// The fewest distinct points that a fit needs.
std::size_t fewest_points(const FitPlan &plan, std::size_t dimension);

// Those that vary among the points, and whose range the plan does not fix.
std::vector<std::size_t> inputs_with_free_range(const FitPlan &plan, const PointMatrix &points);
// Those ranges, the sd and the nugget, as far as the plan leaves them free.
std::size_t count_estimated(const FitPlan &plan, const PointMatrix &points);

// It uses no random numbers.
Hyperparameters fit_hyperparameters(const PointMatrix &points, std::span<const double> values,
                                    const FitPlan &plan, Workers &workers);

}  // namespace rareprob
