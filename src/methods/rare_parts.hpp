// A rare part of an input's law lies beyond a flat stretch that is far likelier: a load that is 0 but for one
// time in 1,000. No slope leads there, so a method that follows the slope finds it only by chance. Yet the
// model may fail on all of it.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

struct RarePart {
    std::size_t input = 0;
    double side = 1;  // it is where side times the input's normal score is above `edge`
    double edge = 0;
    double probability = 0;
    double chance = 0;  // that a point on the stretch or beyond it is beyond it
};

// The likeliest first.
std::vector<RarePart> rare_parts(const InputMap &inputs);

// Whether those parts could move an estimate of a probability by more than its standard error.
bool could_outweigh(std::span<const RarePart> parts, double probability, double cov);

// Widens the interval of a probability or a quantile for the parts that a method has not explored, and warns
// if they matter. They are in the order of `rare_parts`.
void allow_for_unexplored(std::span<const RarePart> parts, const Task &task, std::string_view remedy,
                          Report &report);

}  // namespace rareprob
