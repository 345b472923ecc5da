// What the surrogate predicts of the defensive estimator's variance, and the choice of epsilon from it.
#pragma once

#include "methods/kriging/integral.hpp"

namespace rareprob {

class VarianceForecast {
public:
    // `integral` is that of the weight w.
    VarianceForecast(const Belief &belief, const Integral &integral);

    // The posterior mean of what is estimated.
    [[nodiscard]] double mean() const { return mean_; }
    // Of one draw's term, over Z^2. `defence` is epsilon / Z; if infinite, the draws are plain ones.
    [[nodiscard]] double variance(double defence) const;
    // The largest that costs little if the surrogate is right.
    [[nodiscard]] double best_defence(bool is_validated) const;
    // Rows of epsilon, the variance, and the most by which the second moment can exceed Monte Carlo's.
    [[nodiscard]] std::vector<double> curve() const;

private:
    double mass_;  // Z
    double mean_ = 0;
    std::vector<double> weights_;  // w / Z
    std::vector<double> squares_;  // share E[h^2] / (w Z)
};

}  // namespace rareprob
