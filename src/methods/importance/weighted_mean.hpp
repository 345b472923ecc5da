// What independent weighted draws say of the model's mean: that of w y, with the central-limit interval.
// The weights are not divided by their sum, so the estimate has no bias, and the ideal law no variance.
#pragma once

#include "methods/importance/weighted_tail.hpp"
#include "numeric/running_moments.hpp"

namespace rareprob {

class WeightedMean {
public:
    void add(std::span<const double> values, std::span<const double> log_weights);

    // Its heavy share is that of the variance, on which the interval rests.
    [[nodiscard]] Balance balance() const;
    [[nodiscard]] double cov() const;
    [[nodiscard]] Estimate estimate(const Settings &settings) const;

    void archive(Archive &archive);

private:
    [[nodiscard]] double standard_error() const;
    [[nodiscard]] double variance() const;

    RunningMoments terms_;    // w y
    RunningMoments sizes_;    // w |y|
    RunningMoments squares_;  // w y^2
    RunningMoments weights_;
    // About the first value, so that the variance does not cancel.
    double origin_ = not_a_number;
    RunningMoments offsets_;
    RunningMoments squared_offsets_;
};

}  // namespace rareprob
