// The most that the model may change between two points: M max |dx|, or the sum of M_i |dx_i|.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace rareprob {

// The lower and the upper end of each input's side, in turn. Both belong to it, and may be infinite.
using Box = std::span<const double>;

class Metric {
public:
    // One constant, or one for each input.
    Metric(std::span<const double> constants, std::size_t inputs)
        : constants_(inputs, constants.empty() ? 1 : constants.front()), is_sum_(constants.size() > 1) {
        if (is_sum_) constants_.assign(constants.begin(), constants.end());
    }

    [[nodiscard]] std::size_t size() const { return constants_.size(); }
    [[nodiscard]] bool is_sum() const { return is_sum_; }
    [[nodiscard]] double constant(std::size_t axis) const { return constants_[axis]; }
    [[nodiscard]] double along(std::size_t axis, double length) const {
        return constants_[axis] > 0 ? constants_[axis] * length : 0;
    }

    // For a step that has length(axis) along each axis.
    template <class Length>
    [[nodiscard]] double of(const Length &length) const {
        double total = 0;
        for (std::size_t axis = 0; axis < size(); ++axis) {
            const double part = along(axis, length(axis));
            total = is_sum_ ? total + part : std::max(total, part);
        }
        return total;
    }

    [[nodiscard]] double between(std::span<const double> x, std::span<const double> y) const {
        return of([&](std::size_t i) { return std::abs(x[i] - y[i]); });
    }
    [[nodiscard]] double to_nearest(std::span<const double> x, Box box) const {
        return of([&](std::size_t i) { return std::max({box[2 * i] - x[i], x[i] - box[2 * i + 1], 0.0}); });
    }
    [[nodiscard]] double to_farthest(std::span<const double> x, Box box) const {
        return of([&](std::size_t i) { return std::max(x[i] - box[2 * i], box[2 * i + 1] - x[i]); });
    }

private:
    std::vector<double> constants_;
    bool is_sum_;
};

}  // namespace rareprob
