// The mean and the variance of a polynomial of the inputs, of the first or the second degree.
//
// With the gradient b and the Hessian H by standardised inputs, whose correlations are C, the first order has
// the mean g and the variance b'Cb. The second adds tr(HC)/2 to the mean, and to the variance
//   tr(HCHC)/2 + sum over i of (b_i H_ii skewness_i + H_ii^2 excess_kurtosis_i / 4),
// which is exact for a quadratic model of inputs that are independent, or jointly normal.
#pragma once

#include "methods/local/vectors.hpp"
#include "methods/method.hpp"

namespace rareprob::local {

struct Expansion {
    double mean = not_a_number;
    double variance = not_a_number;
    Vector shares{};  // of each random input; none unless the variance is positive and finite

    void archive(Archive &archive) {
        archive.field("mean", mean);
        archive.field("variance", variance);
        archive.field("shares", shares);
    }
};

// `hessian` is empty for the first order. All is NaN if a coefficient is not finite.
Expansion expand_moments(const Task &task, double centre, Vector slopes, Vector hessian);

}  // namespace rareprob::local
