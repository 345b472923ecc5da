// What a pilot run shows of a potential.
#pragma once

#include <span>
#include <vector>

#include "core/archive.hpp"

namespace rareprob {

// Of two quantities x and y, under weights that add up to 1.
struct PairMoments {
    PairMoments() = default;
    // Pairs that are not finite are left out.
    PairMoments(std::span<const double> x, std::span<const double> y, std::vector<double> log_weights);

    double worth = 0;  // in equal weights
    double mean_y = 0;
    double variance_x = 0;
    double variance_y = 0;
    double covariance = 0;
    double coskewness = 0;  // the mean of dx^2 dy
};

struct Trial {
    void archive(Archive &archive);

    // For each step but the first, how much of a lead in the score the step passes on.
    std::vector<double> carry_overs;
    double least_worth = 1;  // of the particles before a selection, as a share of their number
};

}  // namespace rareprob
