// What independent weighted draws say of P(score >= t): the mean of w 1{score >= t}.
//
// The sum is a weighted count. Its bounds are those of the gamma law with its mean and variance, and the
// upper one allows for one more heavy draw than was seen (Fay and Feuer, 1997), and the more uneven the
// weights are, the heavier.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

// How evenly the draws carry an estimate.
struct Balance {
    double effective_size = 0;  // (sum t)^2 / sum t^2, over the terms t of its sum
    double heavy_share = 1;     // that of a heavy term: sum t^3 / (sum t^2 sum t)

    // How much heavier than the heavy terms seen a missing one may be. Few and uneven terms are the low end
    // of a long tail; the rule was set on lognormal weights.
    [[nodiscard]] double unseen_factor() const;
};

class WeightedTail {
public:
    explicit WeightedTail(const Goal &goal);

    void add(std::span<const double> scores, std::span<const double> log_weights);

    // The event's; or the highest score that the draws give the quantile's probability, times `factor`. NaN
    // if there is none.
    [[nodiscard]] double threshold(double factor = 1) const;
    [[nodiscard]] Balance balance() const;
    [[nodiscard]] double cov() const;
    // For an event with no hit it has no interval.
    [[nodiscard]] Estimate estimate(const Settings &settings) const;

    void archive(Archive &archive);

private:
    // Of the weights' powers 1 to 3.
    struct Sums {
        double first = 0;
        double second = 0;
        double third = 0;

        [[nodiscard]] Balance balance() const;
        [[nodiscard]] double unseen_weight() const;
    };

    void add_piece(std::span<const double> scores, std::span<const double> log_weights);
    void raise_floor();
    void add_knots(std::span<const double> all_scores);
    void raise_unit(double log_unit);
    void accumulate();
    // The knot of that threshold, or one past the last.
    [[nodiscard]] std::size_t place(double factor = 1) const;
    [[nodiscard]] Sums at_goal() const;
    [[nodiscard]] double probability(double sum) const;
    [[nodiscard]] double bound(const Sums &sums, Tail side, double risk, double least_next = 0) const;
    [[nodiscard]] Estimate quantile(double risk) const;

    Goal goal_;
    // Decreasing. An event has one. A quantile has one for each score from the floor up, until there are too
    // many.
    std::vector<double> knots_;
    bool holds_every_score_;
    double floor_ = -infinity;
    PointMatrix bins_{3};      // the sums of the draws from each knot up to the one before
    std::vector<Sums> tails_;  // and of all from each knot up
    double log_unit_;          // of the weights, whose cubes would underflow
    std::int64_t draws_ = 0;
};

}  // namespace rareprob
