// Data for the tests of kriging.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <vector>

#include "numeric/philox.hpp"
#include "surrogate/fit.hpp"
#include "targets.hpp"

namespace rareprob {

inline constexpr std::array all_kernels{Kernel::matern12, Kernel::matern32, Kernel::matern52,
                                        Kernel::gaussian};
inline constexpr std::array all_trends{Trend::constant, Trend::linear, Trend::quadratic};

inline PointMatrix uniform_points(std::size_t count, std::size_t dimension, std::uint64_t seed) {
    PointMatrix points(dimension);
    points.resize(count);
    philox_uniforms(seed, 0, points.block(0, count));
    return points;
}

inline std::span<const double> all_of(const PointMatrix &points) { return points.block(0, points.rows()); }

inline double wave(std::span<const double> x) {
    double value = 3 + x.front() * x.back();
    for (std::size_t j = 0; j < x.size(); ++j) value += std::sin(5 * x[j] / static_cast<double>(j + 1));
    return value;
}

inline std::vector<double> values_at(const PointMatrix &points,
                                     const std::function<double(std::span<const double>)> &model = wave) {
    std::vector<double> values(points.rows());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = model(points[i]);
    return values;
}

struct Prediction {
    Prediction(const Kriging &kriging, const PointMatrix &points, std::size_t threads = 1)
        : means(points.rows()), sds(points.rows()) {
        Workers workers(threads);
        kriging.predict(all_of(points), means, sds, workers);
    }
    bool operator==(const Prediction &) const = default;

    std::vector<double> means;
    std::vector<double> sds;
};

inline Kriging fitted(const PointMatrix &points, const std::vector<double> &values, const FitPlan &plan = {},
                      std::size_t threads = 1) {
    Workers workers(threads);
    return {points, values, fit_hyperparameters(points, values, plan, workers)};
}

}  // namespace rareprob
