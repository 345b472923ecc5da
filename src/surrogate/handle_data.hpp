// What a user's points and values need before a kriging takes them.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/point_matrix.hpp"

namespace rareprob {

// `name` is the argument's.
void require_finite_points(std::span<const double> points, std::size_t dimension, std::string_view name);

// The distinct points that have several values.
std::size_t count_contradictions(const PointMatrix &points, std::span<const double> values);

// Replaces infinite values by ones a tenth of their span beyond the finite values seen so far.
class StandIns {
public:
    explicit StandIns(std::size_t already_replaced = 0) : count_(already_replaced) {}

    // Refuses NaN.
    std::vector<double> finite_values(std::span<const double> y);

    [[nodiscard]] std::size_t count() const { return count_; }

private:
    double lowest_ = infinity;
    double highest_ = -infinity;
    std::size_t count_ = 0;
};

}  // namespace rareprob
