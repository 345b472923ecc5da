// Designs that fill the unit cube.
#pragma once

#include "core/point_matrix.hpp"
#include "numeric/random.hpp"

namespace rareprob {

// One point in each of `count` equal slices of every axis, strictly inside the cube.
PointMatrix latin_hypercube(std::size_t count, std::size_t dimension, RandomStream &random);

// The same, with coordinates exchanged between points to move the nearest ones apart.
PointMatrix maximin_latin_hypercube(std::size_t count, std::size_t dimension, RandomStream &random);

}  // namespace rareprob
