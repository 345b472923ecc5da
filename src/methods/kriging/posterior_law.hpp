// The law of the event's probability when the model is a random path of the surrogate.
//
// One sample, from the inputs' law times min(1, 2 p_n), serves every path. Its points that are surely
// in the event count once. The paths are simulated jointly at those in doubt. Points that a path would
// hardly ever reach count by their mean, and widen the bounds by Markov's inequality.
#pragma once

#include "methods/kriging/integration.hpp"

namespace rareprob {

struct PosteriorLaw {
    explicit PosteriorLaw(std::size_t dimension) : event_points(dimension) {}
    PosteriorLaw(const Belief &belief, const Effort &effort, std::size_t paths, RandomStream &random,
                 Workers &workers);

    // If not, the surrogate puts the event nowhere that was searched.
    [[nodiscard]] bool is_found() const { return !draws.empty(); }
    // Whether the mean is mostly the tail of the normal law, further out than validation tests it.
    [[nodiscard]] bool is_remote() const { return remote > mean / 2; }
    [[nodiscard]] double variance() const;
    [[nodiscard]] double cov() const;
    // p is past it with a posterior probability of at most `risk`.
    [[nodiscard]] double bound(Tail side, double risk) const;
    [[nodiscard]] double markov_bound(double risk) const;

    void archive(Archive &archive);

    double mean = not_a_number;
    LogEstimate integral;        // of the mean, or of a bound on it
    bool is_sound = false;       // whether the error of that integral is known
    double path_cov = infinity;  // without that error
    double remote = 0;           // the part of the mean that the paths do not resolve
    double gain = 0;             // the posterior mean of the event's mass where the surrogate predicts none
    double loss = 0;             // and of the mass that it predicts wrongly
    std::vector<double> draws;   // in increasing order, with that error
    PointMatrix event_points;    // in standard normal space

private:
    // The probability of the event of the surrogate's mean.
    [[nodiscard]] double predicted() const { return mean - gain + loss; }
    [[nodiscard]] double bound_without_paths(Tail side, double risk) const;
};

}  // namespace rareprob
