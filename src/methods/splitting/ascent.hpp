// What a splitting run found, or several together, and the interval that follows from it.
#pragma once

#include "methods/method.hpp"
#include "methods/splitting/population.hpp"
#include "methods/splitting/tail_curve.hpp"

namespace rareprob {

// An unbiased estimate of a probability, whose logarithm is about normal.
struct LogEstimate {
    double log_p = 0;
    double variance = 0;        // of log_p
    double degrees = infinity;  // of freedom of `variance`; infinite where log_p counts Poisson steps

    // With fewer families behind it, the variance is too uncertain for an interval.
    [[nodiscard]] bool is_sound() const;
    [[nodiscard]] bool bounds_better_than(const LogEstimate &other) const;
    [[nodiscard]] double cov() const;
    [[nodiscard]] double log_bound(Tail side, double risk) const;

    void archive(Archive &archive);
};

struct Ascent {
    explicit Ascent(std::size_t dimension) : sample(dimension) {}

    // With an independent run that has ended. One that stalled counts as an estimate of 0.
    [[nodiscard]] Ascent pooled(const Ascent &other) const;

    [[nodiscard]] bool mixes() const { return 5 * unmixed_draws <= draws; }
    // Whether `at_goal` gives an interval. The variance of runs that reach the goal does not tell that
    // of a pool in which many stalled.
    [[nodiscard]] bool is_sound() const;
    // Whether its estimate of its own error is good enough to stop on.
    [[nodiscard]] bool is_believed() const;
    // Whether this run, short of the goal, already bounds it below the estimate of a smaller one.
    [[nodiscard]] bool refutes(const Ascent &other) const;
    [[nodiscard]] double cov() const;
    [[nodiscard]] Estimate estimate(const Goal &goal, const Settings &settings) const;
    [[nodiscard]] double quantile(const Goal &goal) const;

    void archive(Archive &archive);

    bool reached = false;  // the threshold, or the quantile's probability

    LogEstimate at_goal;     // if reached
    LogEstimate foothold;    // of the highest level with a sound interval: it holds the goal's event
    std::int64_t draws = 0;  // the first, independent particles; also the run's weight in a pool
    std::int64_t draw_hits = 0;
    std::int64_t unmixed_draws = 0;  // of the runs whose moves left the particles where they were
    std::int64_t stalled_draws = 0;
    std::int64_t levels = 0;  // 0 if the first particles were enough
    std::int64_t hits = 0;    // final particles in the event
    std::int64_t runs = 1;
    std::int64_t calls = 0;
    std::int64_t moves_accepted = 0;
    double log_grain = 0;  // of the probability that one final particle stands for
    TailCurve curve;
    Population sample;  // of the event
};

}  // namespace rareprob
