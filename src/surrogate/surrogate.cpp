#include "surrogate/surrogate.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace rareprob {
namespace {

// Halves keep the difference of two large values finite.
double reduced(const Warp &warp, double value) {
    constexpr double largest = std::numeric_limits<double>::max();
    return std::clamp((value / 2 - warp.centre / 2) / warp.scale * 2, -largest, largest);
}

}  // namespace

double Warp::apply(double value) const { return scale == 0 ? value : std::asinh(reduced(*this, value)); }

double Warp::invert(double warped) const { return scale == 0 ? warped : centre + scale * std::sinh(warped); }

double Warp::log_slope(double value) const {
    return scale == 0 ? 0 : -std::log(scale) - std::log(std::hypot(1, reduced(*this, value)));
}

void Warp::archive(Archive &archive) {
    archive.field("centre", centre);
    archive.field("scale", scale);
    archive.require(std::isfinite(centre) && std::isfinite(scale) && scale >= 0, "a warp");
}

double normal_score(const Law &law, double x) {
    if (law.support().lower == law.support().upper) return 0;
    // On a bound of the support the score is infinite; one digit inside, it is about this.
    constexpr double tail_at_bound = 1e-17;
    const double below = law.probability(Tail::lower, x);
    const Tail tail = below < 0.5 ? Tail::lower : Tail::upper;
    const double probability = below < 0.5 ? below : law.probability(Tail::upper, x);
    return normal_quantile(tail, probability > 0 ? probability : tail_at_bound);
}

bool has_own_scores(const Law &law) {
    if (law.support().lower == law.support().upper) return true;
    for (int step = -8; step <= 8; ++step) {
        const double score = 0.37 * step;
        double x = score;
        law.from_normal({&x, 1});
        if (std::abs(normal_score(law, x) - score) > 1e-6) return false;
    }
    return true;
}

std::vector<double> coordinates_of(std::span<const double> points, const Laws &laws) {
    std::vector<double> coordinates(points.begin(), points.end());
    if (laws.empty()) return coordinates;
    for (std::size_t i = 0; i < points.size(); ++i)
        coordinates[i] = normal_score(*laws[i % laws.size()], points[i]);
    return coordinates;
}

}  // namespace rareprob
