// Calls of the model itself: of its finest level, if the problem has levels.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

inline std::size_t finest_calls_left(const Problem &problem, const Settings &settings) {
    return problem.costs().empty() ? static_cast<std::size_t>(settings.calls_left())
                                   : settings.groups_left(problem.costs().back());
}

// `fill_inputs` writes a matrix that has as many rows as `points`, and a column for each input.
template <class Fill>
void fill_at_finest_level(const Problem &problem, PointMatrix &points, const Fill &fill_inputs) {
    if (problem.costs().empty()) return fill_inputs(points);
    PointMatrix inputs(problem.input_count());
    inputs.resize(points.rows());
    fill_inputs(inputs);
    for (std::size_t row = 0; row < points.rows(); ++row) {
        std::ranges::copy(inputs[row], points[row].begin());
        points[row].back() = static_cast<double>(problem.costs().size() - 1);
    }
}

}  // namespace rareprob
