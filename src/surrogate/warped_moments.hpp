// Moments of centre + scale sinh(Z) for a Gaussian Z: a prediction, taken back through a Warp whose scale
// is positive. They overflow only where the moment itself does.
#pragma once

#include "surrogate/surrogate.hpp"

namespace rareprob {

// `z` has the mean m and the variance v:  centre + scale exp(v / 2) sinh(m).
double unwarped_mean(const Warp &warp, Moments z);

// With k the covariance of `a` and `b`:
// scale^2 exp((va + vb) / 2) [(e^k - 1) cosh(ma + mb) + (1 - e^-k) cosh(ma - mb)] / 2.
double unwarped_covariance(const Warp &warp, Moments a, Moments b, double covariance);

}  // namespace rareprob
