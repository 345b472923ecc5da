// The law of the score, from weighted draws.
#pragma once

#include <span>
#include <vector>

#include "numeric/ranking.hpp"

namespace rareprob {

class ScoreCurve {
public:
    // Each of the `masses` is the probability that its score stands for. There is at least one.
    ScoreCurve(std::span<const double> scores, std::span<const double> masses) {
        for (const std::size_t row : ranking(scores)) {
            scores_.push_back(scores[row]);
            tails_.push_back(tails_.back() + masses[row]);
            variances_.push_back(variances_.back() + masses[row] * masses[row]);
        }
    }

    // The lowest score, if all of them do not make up `tail`.
    [[nodiscard]] double quantile(double tail) const {
        const auto first = tails_.begin() + 1;
        return scores_[static_cast<std::size_t>(std::lower_bound(first, tails_.end() - 1, tail) - first)];
    }
    // P(score >= threshold), and a bound on the variance of that.
    [[nodiscard]] double tail(double threshold) const { return tails_[count_from(threshold)]; }
    [[nodiscard]] double variance(double threshold) const { return variances_[count_from(threshold)]; }

private:
    [[nodiscard]] std::size_t count_from(double threshold) const {
        return static_cast<std::size_t>(std::ranges::upper_bound(scores_, threshold, std::greater()) -
                                        scores_.begin());
    }

    std::vector<double> scores_;  // decreasing
    std::vector<double> tails_{0};
    std::vector<double> variances_{0};
};

}  // namespace rareprob
