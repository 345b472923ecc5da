// The tangent planes that a descent has met, and the two kinds of step that they suggest.
#pragma once

#include "core/archive.hpp"
#include "methods/local/vectors.hpp"

namespace rareprob::local {

struct Plane {
    Vector site;
    Vector normal;  // of length 1, uphill
    double value = 0;
    double slope = 0;
    bool is_on_boundary = false;
    bool is_checked = false;  // the model was seen to be smooth at the site

    // How far uphill of the site it reaches `level`.
    [[nodiscard]] double gap(double level) const { return (level - value) / slope; }
    void archive(Archive &archive);
};

// From the last site along the boundary, towards the point nearest to the origin. The curvature is a
// limited-memory BFGS estimate, from how the normals have turned.
Vector quasi_newton_step(std::span<const Plane> planes);

// The points u with normal . u >= offset.
struct HalfSpace {
    std::size_t plane;
    double offset;
};

struct Corner {
    Vector point;
    std::vector<std::size_t> planes;  // on which it rests
};

// The point nearest to the origin in all the half-spaces; while they have none within reach, the first is
// left out.
Corner nearest_corner(std::span<const Plane> planes, std::span<const HalfSpace> sides);

// Of length 1. They are spread over the sphere, and lie in no plane of symmetry that a model may have.
Vector oblique_direction(std::size_t dimension, std::size_t number);

}  // namespace rareprob::local
