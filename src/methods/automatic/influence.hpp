// Which inputs drive an event.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

// From equally likely points of the event, in standard space; empty if they are too few.
//
// In the event an input's normal score has a mean m and a variance v in place of 0 and 1. Its share is that
// of m^2 + v - 1 - ln v, twice the divergence of one normal law from the other. For a rare event behind a
// plane these are close to the squares of the plane's direction cosines.
std::vector<Influence> influences_in(const InputMap &inputs, const PointMatrix &sample);

}  // namespace rareprob
