#include "problem/laws/continuous.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace rareprob {
namespace {

// Subnormal numbers are passed over: a host may flush them to zero.
double step_inside(double bound, double other_bound) {
    if (std::isinf(bound)) return std::copysign(std::numeric_limits<double>::max(), bound);
    const double next = bound == 0 ? std::copysign(std::numeric_limits<double>::min(), other_bound)
                                   : std::nextafter(bound, other_bound);
    return (next < other_bound) == (bound < other_bound) && next != other_bound ? next : bound;
}

}  // namespace

ContinuousLaw::ContinuousLaw(Support support)
    : support_(support),
      interior_{step_inside(support.lower, support.upper), step_inside(support.upper, support.lower)} {
    if (interior_.least > interior_.most) interior_ = {support.lower, support.upper};
}

double ContinuousLaw::probability(Tail tail, double x) const {
    if (std::isnan(x)) return x;
    if (x <= support_.lower) return tail == Tail::lower ? 0 : 1;
    if (x >= support_.upper) return tail == Tail::lower ? 1 : 0;
    return std::clamp(inner_probability(tail, x), 0.0, 1.0);
}

double ContinuousLaw::quantile(Tail tail, double probability) const {
    if (!(probability >= 0 && probability <= 1)) return not_a_number;
    if (probability > 0.5) return quantile(opposite(tail), 1 - probability);
    if (probability == 0) return tail == Tail::lower ? support_.lower : support_.upper;
    return std::clamp(inner_quantile(tail, probability), interior_.least, interior_.most);
}

}  // namespace rareprob
