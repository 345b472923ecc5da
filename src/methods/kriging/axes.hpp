// Axes that follow a model. A kernel has a range for each axis, so a model that varies along a few oblique
// directions is far easier to learn on axes that lie along them.
#pragma once

#include "surrogate/kriging.hpp"

namespace rareprob {

// Rows of an orthogonal matrix: the principal directions of the slope of the kriging's mean, at its points.
// The kriging lies on the `present` axes, or on the plain ones if there are none. Empty if it has no slope.
std::vector<double> principal_axes(const Kriging &kriging, std::span<const double> present, Workers &workers);

}  // namespace rareprob
