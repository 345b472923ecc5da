// What independent true runs say of P(score >= t), at an event's threshold or on a grid about a quantile:
//
//     p = predicted + gained - lost.
//
// A run gains the probability that it stands for if it is in the event and was predicted outside it, and
// loses it in the opposite case. With no surrogate nothing is predicted, and this is importance sampling.
//
// Each sum is a weighted count, often of none. Its bounds are those of Fay and Feuer (1997), which allow
// for one more run than was seen.
#pragma once

#include "methods/automatic/score_curve.hpp"
#include "methods/method.hpp"

namespace rareprob {

// What the runs of one check share.
struct Baseline {
    std::vector<double> probabilities;  // predicted, at each threshold
    std::vector<double> variances;      // of those
    // The weight that one more wrong prediction would have had.
    double unseen_gain = 0;
    double unseen_loss = 0;

    void archive(Archive &archive);
};

class Ledger {
public:
    Ledger() = default;
    // For an event of about this probability, and for a quantile that lies about where the curve puts it.
    Ledger(const Goal &goal, double probability);
    Ledger(const Goal &goal, const ScoreCurve &curve);

    [[nodiscard]] const std::vector<double> &thresholds() const { return thresholds_; }
    // Below any that the estimate is likely to be.
    [[nodiscard]] double least_threshold() const { return thresholds_[thresholds_.size() / 12]; }
    [[nodiscard]] std::int64_t runs() const { return runs_; }
    // Of those, at the threshold in the middle.
    [[nodiscard]] std::int64_t hits() const { return hits_; }
    [[nodiscard]] std::int64_t wrong_predictions() const { return wrong_predictions_; }

    // For the `count` runs of a check, which must follow. A weight's mean over the runs is a probability.
    void add_baseline(const Baseline &baseline, std::size_t count);
    void add_check(double score, double predicted_score, double weight);
    // With no surrogate. The weights of scores under all thresholds do not count.
    void add_draws(std::span<const double> scores, std::span<const double> weights);

    // Beside what the runs could reach there may be a region whose probability, over that of the rest, is
    // exponential with the mean `unseen_share`.
    [[nodiscard]] Estimate estimate(const Goal &goal, const Settings &settings, double unseen_share) const;

    void archive(Archive &archive);

private:
    static constexpr std::size_t sums_per_knot = 11;

    void clear_sums();
    [[nodiscard]] std::size_t knots_up_to(double score) const;
    [[nodiscard]] double probability(std::size_t knot) const;
    [[nodiscard]] double steadied(std::size_t knot) const;
    [[nodiscard]] double bound(std::size_t knot, Tail side, double risk, double unseen_share) const;
    [[nodiscard]] double cov(std::size_t knot, double unseen_share) const;
    [[nodiscard]] Estimate quantile(double tail, double risk, double unseen_share) const;

    std::vector<double> thresholds_;  // increasing
    PointMatrix sums_{sums_per_knot};
    double unit_ = 1;  // of all weights held, whose cubes would underflow
    double unseen_gain_ = 0;
    double unseen_loss_ = 0;
    std::int64_t runs_ = 0;
    std::int64_t hits_ = 0;
    std::int64_t wrong_predictions_ = 0;
};

}  // namespace rareprob
