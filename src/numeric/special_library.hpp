// The four special functions that come from another library: GSL, or Boost.Math in a build without it.
// Within the domains given here, neither library reports an error.
#pragma once

namespace rareprob::special_library {

// For 0 < x < 1e100. Unlike std::lgamma, it does not write the global signgam.
double log_gamma(double x);

// Gamma(x) over Stirling's formula, sqrt(2 pi) x^(x - 1/2) e^-x, for 1e-100 < x < 1e100.
double stirling_ratio(double x);

// Riemann's function, for k >= 2.
double zeta(int k);

// The standard normal law's. Infinite at 0 and 1.
double normal_quantile(double probability);

}  // namespace rareprob::special_library
