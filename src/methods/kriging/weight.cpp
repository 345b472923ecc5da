#include "methods/kriging/weight.hpp"

#include <cmath>
#include <numbers>

#include "numeric/vector_quantiles.hpp"

namespace rareprob {
namespace {

// With power 1/2 the root of the posterior mean of g^2, and with power 1 the posterior mean of max(g, 0).
std::vector<double> weights_of_values(const Predictions &predictions, double power) {
    std::vector<double> weights = predictions.probabilities();
    for (std::size_t i = 0; i < weights.size(); ++i) {
        const double z = predictions.index(i);
        const double bell = std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
        weights[i] = power < 1 ? std::hypot(predictions.gaps[i], predictions.sds[i])
                               : std::max(0.0, predictions.gaps[i] * weights[i] + predictions.sds[i] * bell);
    }
    return weights;
}

double share_past(double margin) { return margin == -infinity ? 1 : normal_tail(Tail::upper, margin); }

}  // namespace

std::vector<double> Weight::at(const Belief &belief, const Predictions &predictions) const {
    if (!belief.is_of_event()) return weights_of_values(predictions, power);
    std::vector<double> weights = predictions.probabilities();
    const double full = share_past(margin);
    constexpr double negligible = 1e-200;
    for (double &weight : weights) {
        weight = weight >= full ? 1 : weight < negligible ? 0 : weight / full;
        if (power != 1 && weight > 0 && weight < 1) weight = std::pow(weight, power);
    }
    return weights;
}

void Weight::score(const Predictions &predictions, std::span<double> extras) const {
    // eta is the normal quantile whose upper tail is Phi(-margin) U^(1 / power), for a uniform U.
    ranks_of_normal(extras);
    const double full = share_past(margin);
    for (double &rank : extras) {
        const double uniform = std::signbit(rank) ? -rank : 1 - rank;
        rank = rank_of(Tail::upper, full * (power == 1 ? uniform : std::pow(uniform, 1 / power)));
    }
    normal_quantiles(extras);
    for (std::size_t i = 0; i < extras.size(); ++i)
        extras[i] = predictions.gaps[i] + predictions.sds[i] * extras[i];
}

}  // namespace rareprob
