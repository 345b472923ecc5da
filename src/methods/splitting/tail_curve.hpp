// The estimated tail of the score, as knots in increasing order.
#pragma once

#include <optional>
#include <vector>

#include "core/archive.hpp"
#include "problem/goal.hpp"

namespace rareprob {

class TailCurve {
public:
    // Both probabilities are kept because a plateau of the model puts mass on a single score.
    struct Knot {
        double score;
        double log_at_least;  // ln P(score' >= score)
        double log_above;     // ln P(score' > score)
    };

    [[nodiscard]] std::size_t size() const { return scores_.size(); }
    [[nodiscard]] Knot operator[](std::size_t i) const {
        return {scores_[i], log_at_least_[i], log_above_[i]};
    }

    // Makes room, so that adding `count` knots cannot throw.
    void reserve_more(std::size_t count);
    // Skips a knot whose logarithm is less than `spacing` below the last one's.
    void add(const Knot &knot, double spacing);
    void remove_from(double score);

    // Interpolated between knots; past the last one it stays level.
    [[nodiscard]] Knot at(double score) const;
    // The lowest score with at most this probability above it, if the curve goes that far.
    [[nodiscard]] std::optional<double> quantile(double log_tail) const;
    // The average of the two curves' probabilities, at this one's knots.
    [[nodiscard]] TailCurve averaged(const TailCurve &other, double other_share) const;
    // Rows of a value v of the model and P(g relation v).
    [[nodiscard]] std::vector<double> rows(const Goal &goal) const;

    void archive(Archive &archive);

private:
    std::vector<double> scores_;
    std::vector<double> log_at_least_;
    std::vector<double> log_above_;
};

// ln((1 - share) e^a + share e^b)
double log_average(double a, double b, double share);

}  // namespace rareprob
