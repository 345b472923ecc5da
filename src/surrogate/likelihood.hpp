// The likelihood as a function of the ranges and the nugget, with its gradient.
#pragma once

#include <optional>

#include "surrogate/correlation.hpp"

namespace rareprob {

class LikelihoodSurface {
public:
    // `sd` is in the values' own units; if it is 0, the likeliest is taken at each evaluation,
    // among those that give the noise an sd of `least_noise` or more.
    LikelihoodSurface(const Observations &observations, Likelihood likelihood, double sd, Workers &workers,
                      double least_noise = 0);

    // The log-likelihood of the normalised values.
    double evaluate(const Hyperparameters &hyperparameters, double jitter);

    // At the last evaluation; by the logarithm of each range, then by that of the nugget.
    [[nodiscard]] std::vector<double> gradient() const;
    [[nodiscard]] double sd() const;

private:
    void add_derivatives(std::size_t first, std::size_t count, std::span<const double> corrections,
                         std::span<double> sums) const;

    const Observations &observations_;
    Likelihood likelihood_;
    double fixed_sd_;
    double least_noise_;
    Workers &workers_;

    PointMatrix scaled_points_;
    Correlation correlation_;
    Panels slopes_;
    std::vector<double> whitened_;  // the columns of Q if the likelihood is restricted, then the residual
    double log_sd_ = 0;
    double slope_through_sd_ = 0;  // by the logarithm of the nugget, where the least noise sets the sd
};

}  // namespace rareprob
