// Single calls that test what a design point leaves open: whether the event goes on behind it, whether it has
// a twin, and whether an input that is flat there matters farther out.
#pragma once

#include "core/archive.hpp"
#include "core/limits.hpp"
#include "methods/local/vectors.hpp"
#include "problem/flat_parts.hpp"

namespace rareprob::local {

// An input whose law has flat parts, as standard space sees it.
struct FlatInput {
    Vector axis;   // its normal score is the product of this unit vector with the point
    Vector lever;  // the move that raises that score by 1, and changes no other input
    std::vector<FlatPart> parts;
};

std::vector<FlatInput> flat_inputs(const InputMap &inputs);

struct Lead {
    // `deep` and `shallow` lie behind the design point. `image` is where a symmetry would put another.
    // `past_flat` is the design point with one input moved past an end of its flat part.
    enum class Kind { deep, shallow, image, past_flat };

    Kind kind = Kind::deep;
    Vector point;
    std::size_t source = 0;  // the place of the design point among those that the search has ended at
    double value = not_a_number;
    bool is_followed = false;  // by a descent
    // The rest is for `past_flat`. Past the end, side * score > edge.
    std::size_t flat_input = 0;
    double side = 1;
    double edge = 0;
    double least_distance = 0;  // of the event past that end, if the descent could tell

    void archive(Archive &archive);
};

// How far behind a plane at `distance` about this share of its probability is still to come.
double depth_of_share(double distance, double share);

// The leads past each end, nearer than `reach`, of the flat parts that hold `point`.
std::vector<Lead> leads_past_flat_parts(const std::vector<FlatInput> &inputs, const Vector &point,
                                        double reach);

// `direction` turned half way round `axis`. All vectors here and below have length 1.
Vector mirrored(const Vector &direction, const Vector &axis);
// Two directions turned by a right angle round their middle, towards each input in turn.
std::vector<Vector> quarter_turns(const Vector &first, const Vector &second);
// The fourth corners of the rectangles that `last` makes with two of `others`. Independent changes of sign
// put design points at such corners.
std::vector<Vector> fourth_corners(const std::vector<Vector> &others, const Vector &last);

}  // namespace rareprob::local
