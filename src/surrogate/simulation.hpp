// Conditional simulation: paths of the process given the data, at some points.
#pragma once

#include "numeric/random.hpp"
#include "surrogate/kriging.hpp"

namespace rareprob {

// `paths` gets whole paths one after another, each with a value for each point. Without a nugget, a
// path has the observed value at a point of the data.
void simulate(const Kriging &kriging, std::span<const double> points, RandomStream &random,
              std::span<double> paths, Workers &workers);

}  // namespace rareprob
