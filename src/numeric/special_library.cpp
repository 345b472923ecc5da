#include "numeric/special_library.hpp"

#if RAREPROB_GSL

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sf_gamma.h>
#include <gsl/gsl_sf_zeta.h>

namespace rareprob::special_library {

double log_gamma(double x) { return gsl_sf_lngamma(x); }

double stirling_ratio(double x) { return gsl_sf_gammastar(x); }

double zeta(int k) { return gsl_sf_zeta_int(k); }

// Wichura's AS 241, which has no path to the error handler.
double normal_quantile(double probability) { return gsl_cdf_ugaussian_Pinv(probability); }

}  // namespace rareprob::special_library

#else

#include <boost/math/special_functions/bernoulli.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/zeta.hpp>
#include <cmath>
#include <numbers>

#include "core/limits.hpp"

namespace rareprob::special_library {
namespace {

namespace policies = boost::math::policies;

// No exceptions. No long double either, which differs between processors and is emulated on some.
using Quietly = policies::policy<
    policies::domain_error<policies::ignore_error>, policies::pole_error<policies::ignore_error>,
    policies::overflow_error<policies::ignore_error>, policies::evaluation_error<policies::ignore_error>,
    policies::rounding_error<policies::ignore_error>, policies::promote_double<false> >;

}  // namespace

double log_gamma(double x) { return boost::math::lgamma(x, Quietly()); }

double stirling_ratio(double x) {
    // From here on, the first term that Stirling's series leaves out is under 2e-18.
    constexpr double least_for_series = 10;
    constexpr int terms = 8;
    if (x < least_for_series) {
        return boost::math::tgamma(x, Quietly()) * std::exp(x) / std::pow(x, x) *
               std::sqrt(x / (2 * std::numbers::pi));
    }
    double series = 0;  // the sum of B(2k) / (2k (2k - 1) x^(2k - 2))
    for (int k = terms; k >= 1; --k)
        series = boost::math::bernoulli_b2n<double>(k, Quietly()) / (2 * k * (2 * k - 1)) + series / (x * x);
    return std::exp(series / x);
}

double zeta(int k) { return boost::math::zeta(static_cast<double>(k), Quietly()); }

double normal_quantile(double probability) {
    if (std::isnan(probability)) return not_a_number;
    return 0 - std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability, Quietly());
}

}  // namespace rareprob::special_library

#endif
