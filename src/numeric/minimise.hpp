// The least value of a smooth function in a box, by NLopt's limited-memory BFGS.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace rareprob {

// Gives the value and writes the gradient. It may throw.
using Objective = std::function<double(std::span<const double> point, std::span<double> gradient)>;

struct Search {
    std::vector<double> lower;
    std::vector<double> upper;
    double tolerance = 0;  // on the value
    int most_evaluations = 0;
};

struct Minimum {
    std::vector<double> point;
    double value = 0;
};

// The best point seen, however the search ends.
Minimum minimise(const Objective &objective, std::vector<double> start, const Search &search);

}  // namespace rareprob
