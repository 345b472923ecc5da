// A kriging with the scales on which it sees the model. A model is often smoother in its inputs'
// normal scores, or with its values compressed away from a threshold or a bound.
#pragma once

#include <memory>

#include "problem/law.hpp"
#include "surrogate/kriging.hpp"

namespace rareprob {

// value -> asinh((value - centre) / scale); nothing if the scale is 0.
struct Warp {
    double centre = 0;
    double scale = 0;

    bool operator==(const Warp &) const = default;

    [[nodiscard]] double apply(double value) const;
    [[nodiscard]] double invert(double warped) const;
    [[nodiscard]] double log_slope(double value) const;

    void archive(Archive &archive);
};

using Laws = std::vector<std::shared_ptr<const Law>>;

// Phi^-1 of the law's CDF, kept finite outside the support; 0 for a constant.
double normal_score(const Law &law, double x);

// Whether each normal score has a value of its own, which is not so for a law with atoms.
bool has_own_scores(const Law &law);

// `points` with each input replaced by its normal score; as they are if there are no `laws`.
std::vector<double> coordinates_of(std::span<const double> points, const Laws &laws);

struct Surrogate {
    Laws scored_laws;  // one for each input, or none: the kriging's points are coordinates_of these
    Warp warp;
    Kriging kriging;
    std::size_t stand_ins = 0;  // of its values, those that replace infinite ones
    std::vector<double>
        axes{};  // if any, a matrix that the coordinates are then multiplied by; a handle has none
};

}  // namespace rareprob
