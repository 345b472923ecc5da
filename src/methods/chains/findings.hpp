// What the weighted outcomes of a run say, or those of several runs together.
//
// The estimate is a sum over families that are uncorrelated, so their shares of it tell its variance (Chan
// and Lai, 2013).
#pragma once

#include "methods/splitting/ascent.hpp"

namespace rareprob {

struct Outcome {
    double score;
    double weight;
    std::size_t family;
};

struct Findings {
    Findings(std::size_t point_size, std::size_t path_size) : event_points(point_size), paths(path_size) {}

    // Sets `ascent`, but for its counts of draws, levels and calls, and the range of the curve.
    void sum_up(std::vector<Outcome> outcomes, std::size_t families, const Goal &goal);
    [[nodiscard]] Findings pooled(const Findings &other) const;

    [[nodiscard]] Estimate estimate(const Goal &goal, const Settings &settings) const;
    // The part of the curve that is known to 15%, or nearly as well as the goal.
    [[nodiscard]] TailCurve known_tail() const;
    // Rows of a value of the model and the density there.
    [[nodiscard]] std::vector<double> density(const Goal &goal) const;

    void archive(Archive &archive);

    Ascent ascent{0};
    double lowest_known = infinity;
    double highest_known = -infinity;
    bool overshoots = false;  // the particles have left the likeliest part of the event behind
    PointMatrix event_points;
    PointMatrix paths;
};

}  // namespace rareprob
