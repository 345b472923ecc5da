// Where an input's value does not change with its normal score. Each atom of a law makes such a stretch: a
// load that is 0 with chance 0.999 is flat up to the score 3.09. No slope there shows what the input can do.
#pragma once

#include <vector>

#include "problem/input_map.hpp"

namespace rareprob {

// A narrower stretch may be left out.
inline constexpr double narrowest_flat_part = 1.0 / 32;

struct FlatPart {
    std::size_t input;       // its place in a point, and in a row of InputMap::to_normal_scores
    std::size_t coordinate;  // its axis of standard space, which without a copula is its normal score
    double from;             // in normal scores; infinite if the law has no value beyond that end
    double to;

    [[nodiscard]] bool holds(double score) const { return from <= score && score <= to; }
};

// Of the random inputs, by input and then by score. A table of a host's quantile function also ends in one
// on each side, far out in the tail.
std::vector<FlatPart> flat_parts(const InputMap &inputs);

}  // namespace rareprob
