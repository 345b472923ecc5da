// The moments of the random inputs, each centred and divided by its standard deviation. A law is a function
// of a normal score, so they are integrals over that score.
#pragma once

#include "methods/local/vectors.hpp"
#include "problem/input_map.hpp"

namespace rareprob::local {

// Pearson's, which a copula's are only for normal inputs. Empty if the inputs are independent.
Vector input_correlations(const InputMap &inputs, const Problem &problem);

// Both are 0 for a normal law; the kurtosis is infinite if the tails are too heavy.
struct Cumulants {
    double skewness = 0;
    double excess_kurtosis = 0;
};

Cumulants cumulants_of(const Law &law);

}  // namespace rareprob::local
