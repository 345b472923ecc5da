// A stray is a hit in a direction that the fitted law does not cover. It comes from a wide part, lies far out
// and weighs next to nothing, so a fit ignores it. Yet its region may reach as near to the origin as the
// known ones, and hold as much.
#pragma once

#include "methods/kriging/mixture.hpp"

namespace rareprob {

// With more, the direction of one hit is mostly noise.
inline constexpr std::size_t most_inputs_for_strays = 30;

// A round part towards each stray among the `hits`, as near as a region of the probability exp(`log_p`) can
// be. It has no parts if there is no stray.
Mixture towards_strays(const Mixture &law, const PointMatrix &hits, double log_p);

// The hits of the levels on the way to the goal.
class Sightings {
public:
    explicit Sightings(std::size_t dimension) : points_(dimension) {}

    void add(const PointMatrix &points, std::span<const double> scores, double threshold);
    // A quantile's threshold moves from level to level.
    [[nodiscard]] PointMatrix from(double threshold) const;

    void archive(Archive &archive);

private:
    PointMatrix points_;
    std::vector<double> scores_;
};

}  // namespace rareprob
