// Brings inputs and values of any size and offset near 0, and back, without overflow.
#pragma once

#include <algorithm>
#include <limits>
#include <span>
#include <vector>

#include "core/point_matrix.hpp"
#include "numeric/panels.hpp"

namespace rareprob {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();

inline double kept_finite(double number) {
    constexpr double largest = std::numeric_limits<double>::max();
    return std::clamp(number, -largest, largest);
}

inline double kept_positive(double number) {
    return std::max(kept_finite(number), std::numeric_limits<double>::denorm_min());
}

// The least interval that holds some numbers.
struct Extent {
    double centre = 0;
    double radius = 0;

    static Extent of(std::span<const double> numbers, std::size_t step = 1);
};

std::vector<Extent> extents_of(const PointMatrix &points);

// x -> (x - centre) / unit for each input, held within +-farthest so that its powers stay finite.
class Scaling {
public:
    static constexpr double farthest = 1e60;

    // Maps the extents onto [-1, 1], and a constant input to 0 whatever its value.
    explicit Scaling(std::span<const Extent> extents);
    Scaling(std::span<const Extent> extents, std::span<const double> ranges);

    [[nodiscard]] std::size_t dimension() const { return centres_.size(); }
    [[nodiscard]] double factor(std::size_t input) const { return factors_[input]; }
    [[nodiscard]] double operator()(std::size_t input, double x) const {
        return std::clamp(kept_finite(x - centres_[input]) * factors_[input], -farthest, farthest);
    }
    [[nodiscard]] PointMatrix operator()(const PointMatrix &points) const;
    // A column for each point.
    [[nodiscard]] Panels panels(std::span<const double> points, std::size_t count) const;

private:
    std::vector<double> centres_;
    std::vector<double> factors_;
};

}  // namespace rareprob
