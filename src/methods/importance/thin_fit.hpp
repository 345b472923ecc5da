// Fits a normal law to a region that is thin: a flat band, or a small island. The direction across a band is
// the last principal component of its points, which they fix the better the thinner the band is. So each
// level can be several times thinner than the last, without end.
#pragma once

#include "methods/kriging/mixture.hpp"

namespace rareprob {

// The fit takes a time that grows as the cube of the inputs.
inline constexpr std::size_t most_inputs_for_thin_fit = 200;

// A part for each such region of the `sample`, whose families are places in `scores`. It has no parts unless
// all the regions are thin: levels would follow the thin ones and lose the others.
Mixture thin_fit(const Integral &sample, std::span<const double> scores);

// From a point to the nearest band or island of such a fit.
double distance_to_thin(const Mixture &thin, std::span<const double> point);

}  // namespace rareprob
