// The probability that follows from design points: beyond each, the boundary is taken as a plane or a
// paraboloid.
#pragma once

#include "methods/local/design_search.hpp"

namespace rareprob::local {

struct Mode {
    DesignPoint site;
    Vector curvatures;  // none for a plane
};

enum class Formula { breitung, hohenbichler, tvedt };

// Of the event; NaN with no mode, and where the formula does not hold.
double probability_of(std::span<const Mode> modes, Formula formula);

// The modes as they would be at the level whose first lies at this distance.
std::vector<Mode> moved_to(std::vector<Mode> modes, double radius);

// The radius at which the modes have this probability; NaN if there is none, or if it is the one they have.
double corrected_radius(const std::vector<Mode> &modes, double probability);

}  // namespace rareprob::local
