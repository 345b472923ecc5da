// The first four moments of a stream of values, in constant memory.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "core/archive.hpp"

namespace rareprob {

class RunningMoments {
public:
    // The result does not depend on how the stream is cut into calls.
    void add(std::span<const double> values) noexcept;

    [[nodiscard]] std::int64_t count() const { return count_; }
    // Infinite or NaN once an infinite value was added.
    [[nodiscard]] double mean() const;
    // With the divisor n - 1.
    [[nodiscard]] double sd() const;
    [[nodiscard]] double skewness() const;
    [[nodiscard]] double kurtosis() const;

    void archive(Archive &archive);

private:
    // Sums of the powers 1 to 4 of (value - centre_) * scale_.
    using Sums = std::array<double, 4>;

    void shrink_scale(double value);
    void recentre();
    [[nodiscard]] Sums sums_about(double offset) const;
    [[nodiscard]] Sums central_sums() const;

    std::int64_t count_ = 0;
    double centre_ = 0;       // follows the mean, so that the sums do not cancel
    double scale_ = 0x1p960;  // a power of two, lowered as needed so that the sums do not overflow
    double infinite_sum_ = 0;
    Sums sums_{};
};

}  // namespace rareprob
