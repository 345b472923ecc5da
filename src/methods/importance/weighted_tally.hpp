// The estimate of any goal from independent weighted draws, and whether their weights can be trusted.
#pragma once

#include "methods/importance/weighted_mean.hpp"
#include "methods/importance/weighted_tail.hpp"
#include "methods/variety.hpp"

namespace rareprob {

class WeightedTally {
public:
    explicit WeightedTally(const Goal &goal) : kind_(goal.kind()), tail_(goal) {}

    void add(std::span<const double> scores, std::span<const double> log_weights);

    [[nodiscard]] std::int64_t draws() const { return draws_; }
    [[nodiscard]] const WeightedTail &tail() const { return tail_; }
    [[nodiscard]] Balance balance() const { return is_mean() ? mean_.balance() : tail_.balance(); }
    [[nodiscard]] double cov() const { return is_mean() ? mean_.cov() : tail_.cov(); }
    // Whether the model has varied, and no draw carries much of the estimate.
    [[nodiscard]] bool is_settled() const;
    // `remedy` ends a warning about the weights.
    [[nodiscard]] Report report(const Settings &settings, std::string_view remedy) const;

    void archive(Archive &archive);

private:
    [[nodiscard]] bool is_mean() const { return kind_ == GoalKind::expectation; }

    GoalKind kind_;
    WeightedTail tail_;
    WeightedMean mean_;
    Variety variety_;
    std::int64_t draws_ = 0;
};

}  // namespace rareprob
