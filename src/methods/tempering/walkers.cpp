#include "methods/tempering/walkers.hpp"

#include <cmath>

#include "numeric/dot.hpp"

namespace rareprob {
namespace {

constexpr std::size_t degrees = 3;

// Of Student's law, up to a constant.
double log_density(std::span<const double> point) {
    return -static_cast<double>(point.size() + degrees) / 2 *
           std::log(degrees / 2.0 + sum_of_squares(point) / 2);
}

}  // namespace

Walkers::Walkers(const LogWeights &weigh, const Frame &frame, double heat, PointMatrix points,
                 RandomStream &random)
    : weigh_(weigh),
      frame_(frame),
      heat_(heat),
      random_(random),
      points_(std::move(points)),
      whitened_(frame.whitened(points_)),
      log_weights_(weigh(points_)) {}

double Walkers::walk(double step) {
    const std::size_t size = points_.columns();
    PointMatrix normals(2 * size + degrees);
    normals.resize(points_.rows());
    random_.normals(normals.all());
    const double shrink = std::sqrt((1 - step) * (1 + step));
    PointMatrix proposed = whitened_;
    for (std::size_t row = 0; row < proposed.rows(); ++row) {
        // Student's law is a normal one of random variance. This draws that variance given the point.
        const double variance = (degrees / 2.0 + sum_of_squares(whitened_[row]) / 2) /
                                (sum_of_squares(normals[row].subspan(size)) / 2);
        const double reach = step * std::sqrt(std::min(variance, 1e200));
        for (std::size_t i = 0; i < size; ++i)
            proposed[row][i] = shrink * proposed[row][i] + reach * normals[row][i];
    }
    return judge(proposed, false);
}

void Walkers::leap(const PointMatrix &landmarks, double scale) {
    std::vector<double> uniforms(2 * points_.rows());
    random_.uniforms(uniforms);
    PointMatrix proposed = whitened_;
    for (std::size_t row = 0; row < proposed.rows(); ++row) {
        const auto from = landmarks[random_index(uniforms[2 * row], landmarks.rows())];
        const auto to = landmarks[random_index(uniforms[2 * row + 1], landmarks.rows())];
        for (std::size_t i = 0; i < from.size(); ++i) proposed[row][i] += scale * (to[i] - from[i]);
    }
    judge(proposed, true);
}

double Walkers::judge(const PointMatrix &whitened, bool is_symmetric) {
    const PointMatrix points = frame_.coloured(whitened);
    const std::vector<double> log_weights = weigh_(points);
    std::vector<double> uniforms(points.rows());
    random_.uniforms(uniforms);
    double accepted = 0;
    for (std::size_t row = 0; row < points.rows(); ++row) {
        double log_odds = heat_ * (log_weights[row] - log_weights_[row]) + sum_of_squares(points_[row]) / 2 -
                          sum_of_squares(points[row]) / 2;
        if (!is_symmetric) log_odds += log_density(whitened_[row]) - log_density(whitened[row]);
        if (!(uniforms[row] < std::exp(log_odds))) continue;
        std::ranges::copy(points[row], points_[row].begin());
        std::ranges::copy(whitened[row], whitened_[row].begin());
        log_weights_[row] = log_weights[row];
        ++accepted;
    }
    return accepted / static_cast<double>(points.rows());
}

}  // namespace rareprob
