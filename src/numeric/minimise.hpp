// The least value of a smooth function in a box, by NLopt's limited-memory BFGS, or its SLSQP if it lacks
// that.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "core/limits.hpp"

namespace rareprob {

// Gives the value and writes the gradient. It may throw.
using Objective = std::function<double(std::span<const double> point, std::span<double> gradient)>;

struct Search {
    std::vector<double> lower;
    std::vector<double> upper;
    double curvature = 1;  // a guess at the second derivatives, for the first step, which is at most 1 long
    double tolerance = 0;  // the search ends when its steps promise to gain less
    double value_to_beat = infinity;  // or less than a hundredth of the way to this
    int most_evaluations = 0;

    void confine(std::span<double> point) const;
};

struct Minimum {
    std::vector<double> point;
    double value = 0;
};

// The best point seen, however the search ends.
Minimum minimise(const Objective &objective, std::vector<double> start, const Search &search);

}  // namespace rareprob
