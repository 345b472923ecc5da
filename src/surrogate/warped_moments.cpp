#include "surrogate/warped_moments.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace rareprob {
namespace {

// ln(1 - e^-x), for x > 0.
double log_rise(double x) { return std::log(-std::expm1(-x)); }

double log_cosh(double x) { return std::abs(x) + std::log1p(std::exp(-2 * std::abs(x))) - std::numbers::ln2; }

}  // namespace

double unwarped_mean(const Warp &warp, Moments z) {
    if (z.mean == 0) return warp.centre;
    const double log_sinh = std::abs(z.mean) + log_rise(2 * std::abs(z.mean)) - std::numbers::ln2;
    return warp.centre + std::copysign(std::exp(std::log(warp.scale) + z.sd * z.sd / 2 + log_sinh), z.mean);
}

// Both terms have the sign of k, so nothing cancels; and 1 - e^-|k| is a factor of both.
double unwarped_covariance(const Warp &warp, Moments a, Moments b, double covariance) {
    if (covariance == 0) return 0;
    const double log_factor = 2 * std::log(warp.scale) + (a.sd * a.sd + b.sd * b.sd) / 2 +
                              log_rise(std::abs(covariance)) - std::numbers::ln2;
    const double along = std::exp(log_factor + std::max(covariance, 0.0) + log_cosh(a.mean + b.mean));
    const double across = std::exp(log_factor + std::max(-covariance, 0.0) + log_cosh(a.mean - b.mean));
    return std::copysign(along + across, covariance);
}

}  // namespace rareprob
