#include "methods/kriging/defence.hpp"

#include <cmath>

namespace rareprob {

VarianceForecast::VarianceForecast(const Belief &belief, const Integral &integral) : mass_(integral.value()) {
    const Predictions &predictions = integral.predictions;
    const std::vector<double> probabilities = predictions.probabilities();
    for (std::size_t i = 0; i < predictions.size(); ++i) {
        const double weight = integral.weights[i];
        const double mean = belief.is_of_event() ? probabilities[i] : predictions.gaps[i];
        const double root = belief.is_of_event() ? std::sqrt(mean) : std::hypot(mean, predictions.sds[i]);
        mean_ += mass_ * integral.shares[i] * (mean / weight);
        weights_.push_back(weight / mass_);
        squares_.push_back(integral.shares[i] * (root / weight) * (root / mass_));
    }
}

// (Z + epsilon) E[h^2 / (w + epsilon)] - E[h]^2
double VarianceForecast::variance(double defence) const {
    double second_moment = 0;
    for (std::size_t i = 0; i < weights_.size(); ++i)
        second_moment += squares_[i] * (defence == infinity ? 1 : (1 + defence) / (weights_[i] + defence));
    return std::max(0.0, second_moment - std::pow(mean_ / mass_, 2));
}

// A defence d gives d / (1 + d) of the draws to the inputs' own law, and keeps the second moment under
// 1 + 1 / d times Monte Carlo's. For a rare event its price is those draws, so they are capped. For a mean
// it is the gain itself, of which only a share is given up.
double VarianceForecast::best_defence(bool is_validated) const {
    const double allowed = variance(0) + (is_validated ? 0.01 : 0.1) * variance(infinity);
    double defence = is_validated ? 0.5 : 1;
    constexpr double weakest = 1e-3;
    while (defence > weakest && variance(defence) > allowed) defence /= 2;
    return defence;
}

std::vector<double> VarianceForecast::curve() const {
    std::vector<double> rows{0, variance(0) * mass_ * mass_, infinity};
    for (int power = -10; power <= 14; ++power) {
        const double defence = std::ldexp(1, power);
        rows.insert(rows.end(), {defence * mass_, variance(defence) * mass_ * mass_, 1 + 1 / defence});
    }
    rows.insert(rows.end(), {infinity, variance(infinity) * mass_ * mass_, 1});
    return rows;
}

}  // namespace rareprob
