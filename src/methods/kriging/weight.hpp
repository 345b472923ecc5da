// A function h >= 0 of the surrogate's prediction, which the estimators integrate and draw from.
//
// For an event, h = min(1, Phi(z) / Phi(-margin))^power. That is the probability that
// gap + sd eta >= 0 for a random eta, so E h is the probability of an event in a space with
// one more normal coordinate, which splitting can find however small it is.
#pragma once

#include "methods/kriging/belief.hpp"

namespace rareprob {

struct Weight {
    double margin = -infinity;
    double power = 1;  // if infinite, h is 1 where z >= -margin and 0 elsewhere

    [[nodiscard]] std::vector<double> at(const Belief &belief, const Predictions &predictions) const;
    // gap + sd eta, with eta made from the standard normal `extras`, in their place.
    void score(const Predictions &predictions, std::span<double> extras) const;
};

}  // namespace rareprob
