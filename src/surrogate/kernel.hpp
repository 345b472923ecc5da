// Correlations between some points and a panel of others, all in units of the ranges. `points` lie one after
// another; `others` has a row for each input.
#pragma once

#include <span>

#include "surrogate/hyperparameters.hpp"

namespace rareprob {

// Writes a panel with a row for each of `count` points. So it does to `slopes`, unless that is null: the
// derivative of a correlation by ln(range j) is its slope times the squared difference in input j.
void correlate(Kernel kernel, const double *points, std::size_t count, std::size_t dimension,
               const double *others, double *correlations, double *slopes);

// sums[j] += the sum over all pairs of weight times slope times the squared difference in input j.
// It spoils the weights.
void add_range_derivatives(const double *points, std::size_t count, const double *others, double *weights,
                           const double *slopes, std::span<double> sums);

}  // namespace rareprob
