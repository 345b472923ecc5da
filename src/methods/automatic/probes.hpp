// Points far from the origin, where a region as likely as the known ones would show.
#pragma once

#include "core/point_matrix.hpp"
#include "numeric/random.hpp"

namespace rareprob {

// In standard space, for an event of about this `probability`, or 0 if none is known; `made` came before.
//
// Up to half take one input at a time far out, until each has been both ways. The others lie in random
// directions, where any half-space of that probability holds about one in 15, whatever the dimension.
// No input goes much past the event's reliability index: a model need not make sense out there.
PointMatrix probes_for(std::size_t dimension, double probability, std::size_t made, std::size_t count,
                       RandomStream &random);

inline constexpr double probes_per_hit = 15;

}  // namespace rareprob
