#include "methods/tempering/frame.hpp"

#include <cmath>
#include <numeric>

#include "numeric/linear_algebra.hpp"

namespace rareprob {
namespace {

constexpr std::size_t most_correlated = 100;

// Of a sample whose coordinates have mean 0 and variance 1.
std::vector<double> correlation_factor(const PointMatrix &sample) {
    const std::size_t size = sample.columns();
    std::vector<double> matrix(size * size);
    for (std::size_t row = 0; row < sample.rows(); ++row) {
        const std::span<const double> point = sample[row];
        for (std::size_t i = 0; i < size; ++i) {
            for (std::size_t j = 0; j < size; ++j) matrix[i * size + j] += point[i] * point[j];
        }
    }
    for (double &entry : matrix) entry /= static_cast<double>(sample.rows());
    for (std::size_t i = 0; i < size; ++i) matrix[i * size + i] += 1e-12;
    if (factor_cholesky(matrix, size)) matrix.clear();
    return matrix;
}

}  // namespace

void Frame::fit(const PointMatrix &sample) {
    const std::size_t size = mean_.size();
    const auto count = static_cast<double>(sample.rows());
    Frame fitted(size);
    std::vector<double> squares(size);
    for (std::size_t row = 0; row < sample.rows(); ++row) {
        for (std::size_t i = 0; i < size; ++i) fitted.mean_[i] += sample[row][i] / count;
    }
    for (std::size_t row = 0; row < sample.rows(); ++row) {
        for (std::size_t i = 0; i < size; ++i) squares[i] += std::pow(sample[row][i] - fitted.mean_[i], 2);
    }
    for (std::size_t i = 0; i < size; ++i) {
        fitted.scales_[i] = std::sqrt(squares[i] / count);
        if (!(fitted.scales_[i] > 1e-13 * (1 + std::abs(fitted.mean_[i])))) return;
        // Among many coordinates, the noise of those that are standard normal would add up.
        const double departure = std::pow(fitted.mean_[i], 2) + 2 * std::pow(fitted.scales_[i] - 1, 2);
        if (size <= most_correlated || departure * count > 50) continue;
        fitted.mean_[i] = 0;
        fitted.scales_[i] = 1;
    }
    if (size > 1 && size <= most_correlated) fitted.factor_ = correlation_factor(fitted.whitened(sample));
    *this = std::move(fitted);
}

PointMatrix Frame::whitened(PointMatrix points) const {
    const std::size_t size = mean_.size();
    for (std::size_t row = 0; row < points.rows(); ++row) {
        const std::span<double> point = points[row];
        for (std::size_t i = 0; i < size; ++i) {
            point[i] = (point[i] - mean_[i]) / scales_[i];
            if (factor_.empty()) continue;
            const double *factors = &factor_[i * size];
            point[i] = (point[i] - std::inner_product(factors, factors + i, point.begin(), 0.0)) / factors[i];
        }
    }
    return points;
}

PointMatrix Frame::coloured(PointMatrix whitened) const {
    const std::size_t size = mean_.size();
    if (!factor_.empty()) multiply_by_factor(factor_, size, whitened.all());
    for (std::size_t row = 0; row < whitened.rows(); ++row) {
        for (std::size_t i = 0; i < size; ++i) whitened[row][i] = mean_[i] + scales_[i] * whitened[row][i];
    }
    return whitened;
}

void Frame::archive(Archive &archive) {
    const std::size_t size = mean_.size();
    archive.field("mean", mean_);
    archive.field("scales", scales_);
    archive.field("factor", factor_);
    archive.require(
        mean_.size() == size && scales_.size() == size && (factor_.empty() || factor_.size() == size * size),
        "a frame");
}

}  // namespace rareprob
