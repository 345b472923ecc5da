#include "surrogate/handle_data.hpp"

#include <algorithm>
#include <cmath>

#include "surrogate/observations.hpp"

namespace rareprob {

void require_finite_points(std::span<const double> points, std::size_t dimension, std::string_view name) {
    for (std::size_t i = 0; i < points.size(); ++i) {
        if (std::isfinite(points[i])) continue;
        fail(RAREPROB_ERROR_ARGUMENT, name, " holds ", points[i], " for input ", i % dimension + 1,
             " of point ", i / dimension + 1, "; give finite values");
    }
}

std::size_t count_contradictions(const PointMatrix &points, std::span<const double> values) {
    const std::vector<std::size_t> firsts = first_copies(points);
    std::vector<bool> is_contradicted(firsts.size());
    for (std::size_t row = 0; row < firsts.size(); ++row) {
        if (values[row] != values[firsts[row]]) is_contradicted[firsts[row]] = true;
    }
    return static_cast<std::size_t>(std::ranges::count(is_contradicted, true));
}

std::vector<double> StandIns::finite_values(std::span<const double> y) {
    for (std::size_t i = 0; i < y.size(); ++i) {
        if (std::isnan(y[i]))
            fail(RAREPROB_ERROR_ARGUMENT, "y holds NaN for point ", i + 1, "; leave failed runs out");
        if (std::isinf(y[i])) continue;
        lowest_ = std::min(lowest_, y[i]);
        highest_ = std::max(highest_, y[i]);
    }
    const double lowest = std::isfinite(lowest_) ? lowest_ : 0;
    const double highest = std::isfinite(highest_) ? highest_ : 0;
    const double margin =
        highest > lowest ? highest / 10 - lowest / 10 : std::max(std::abs(highest) / 10, 1.0);
    constexpr double largest = std::numeric_limits<double>::max();
    std::vector<double> values(y.begin(), y.end());
    for (double &value : values) {
        if (std::isfinite(value)) continue;
        value = std::clamp(value > 0 ? highest + margin : lowest - margin, -largest, largest);
        ++count_;
    }
    return values;
}

}  // namespace rareprob
