#include "problem/input_map.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "numeric/linear_algebra.hpp"
#include "numeric/vector_rows.hpp"

namespace rareprob {
namespace {

// Points are made a tile at a time, column by column: laws work on vectors, and a tile stays in cache.
constexpr std::size_t tile_rows = 192;

}  // namespace

InputMap::InputMap(const Problem &problem) {
    for (const Input &input : problem.inputs()) {
        (input.is_constant() ? constant_columns_ : random_columns_).push_back(laws_.size());
        laws_.push_back(input.law);
    }
    if (problem.kind() == ProblemKind::sampler) {
        // The host's points pass through unchanged.
        laws_.assign(problem.input_count(), make_law("normal(mean,sd)", std::array{0.0, 1.0}));
        random_columns_.resize(laws_.size());
        std::iota(random_columns_.begin(), random_columns_.end(), 0);
    }
    if (laws_.empty()) return;
    factor_ = copula_factor(problem.correlation(), problem.inputs(), random_columns_);
    if (!std::ranges::all_of(laws_, [](const auto &law) { return law->is_normal(); })) return;
    constexpr std::size_t long_enough_to_vectorise = 256;
    while (means_.size() < long_enough_to_vectorise) {
        for (const auto &law : laws_) {
            means_.push_back(law->moments().mean);
            sds_.push_back(law->moments().sd);
        }
    }
    is_standard_ = std::ranges::count(means_, 0.0) == std::ssize(means_) &&
                   std::ranges::count(sds_, 1.0) == std::ssize(sds_);
}

template <class FillColumn>
void InputMap::fill_tile(std::span<double> points, const FillColumn &fill_column) const {
    const std::size_t stride = point_size();
    const std::size_t rows = points.size() / stride;
    alignas(64) std::array<double, tile_rows> buffer;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    const std::span column(buffer.data(), rows);
    for (std::size_t coordinate = 0; coordinate < dimension(); ++coordinate) {
        const std::size_t place = random_columns_[coordinate];
        fill_column(coordinate, *laws_[place], column);
#pragma GCC unroll 4
        for (std::size_t row = 0; row < rows; ++row) points[row * stride + place] = column[row];
    }
    for (const std::size_t place : constant_columns_) {
        const double value = laws_[place]->support().lower;
        for (std::size_t row = 0; row < rows; ++row) points[row * stride + place] = value;
    }
}

void InputMap::map_tile(std::span<const double> standard, std::span<double> points) const {
    std::vector<double> correlated;
    if (!factor_.empty()) {
        correlated.assign(standard.begin(), standard.end());
        multiply_by_factor(factor_, dimension(), correlated);
        standard = correlated;
    }
    if (is_standard_) {
        if (standard.data() != points.data()) std::copy_n(standard.data(), standard.size(), points.data());
        return;
    }
    if (!means_.empty()) return scale_and_shift(standard, sds_, means_, points);
    const std::size_t stride = dimension();
    fill_tile(points, [&](std::size_t coordinate, const Law &law, std::span<double> column) {
#pragma GCC unroll 4
        for (std::size_t row = 0; row < column.size(); ++row)
            column[row] = standard[row * stride + coordinate];
        law.from_normal(column);
    });
}

void InputMap::draw_tile(const Draws &draws, std::size_t tile, std::span<double> points) const {
    if (!draws_by_column()) {
        std::vector<double> apart(dimension() < point_size() ? points.size() / point_size() * dimension()
                                                             : 0);
        const std::span<double> standard = apart.empty() ? points : apart;
        draws.normals(tile, standard);
        return map_tile(standard, points);
    }
    const std::size_t first_slice = tile * dimension();
    fill_tile(points, [&](std::size_t coordinate, const Law &law, std::span<double> column) {
        if (law.prefers_normal()) {
            draws.normals(first_slice + coordinate, column);
            law.from_normal(column);
        } else {
            draws.uniforms(first_slice + coordinate, column);
            law.from_uniform(column);
        }
    });
}

void InputMap::to_inputs(const PointMatrix &standard, PointMatrix &points, Workers &workers) const {
    points.resize(standard.rows());
    workers.for_slices(points.rows(), tile_rows, [&](std::size_t first, std::size_t count) {
        map_tile(standard.block(first, count), points.block(first, count));
    });
}

void InputMap::to_normal_scores(const PointMatrix &standard, PointMatrix &scores) const {
    std::vector<double> correlated = standard.numbers();
    if (!factor_.empty()) multiply_by_factor(factor_, dimension(), correlated);
    scores.resize(standard.rows());
    for (std::size_t row = 0; row < scores.rows(); ++row) {
        for (const std::size_t place : constant_columns_) scores[row][place] = 0;
        for (std::size_t i = 0; i < dimension(); ++i)
            scores[row][random_columns_[i]] = correlated[row * dimension() + i];
    }
}

std::vector<double> InputMap::from_normal_scores(std::span<const double> scores) const {
    std::vector<double> point(dimension());
    for (std::size_t i = 0; i < dimension(); ++i) {
        point[i] = scores[random_columns_[i]];
        if (factor_.empty()) continue;
        for (std::size_t k = 0; k < i; ++k) point[i] -= factor_[i * dimension() + k] * point[k];
        point[i] /= factor_[i * dimension() + i];
    }
    return point;
}

double InputMap::copula_log_density(std::span<const double> scores) const {
    if (factor_.empty()) return 0;
    const std::vector<double> point = from_normal_scores(scores);
    double squares = 0;
    double determinant = 1;
    for (std::size_t i = 0; i < dimension(); ++i) {
        squares += std::pow(scores[random_columns_[i]], 2) - point[i] * point[i];
        determinant *= factor_[i * dimension() + i];
    }
    return squares / 2 - std::log(determinant);
}

void InputMap::draw(RandomStream &random, PointMatrix &points, Workers &workers) const {
    if (laws_.empty()) return;
    const std::size_t rest = points.rows() % tile_rows;
    const std::size_t tiled = points.rows() - rest;
    const std::size_t slice_columns = draws_by_column() ? 1 : dimension();
    const Draws draws = random.take(tiled * dimension(), tile_rows * slice_columns);
    workers.for_slices(tiled, 4 * tile_rows, [&](std::size_t first, std::size_t count) {
        for (std::size_t row = first; row < first + count; row += tile_rows) {
            draw_tile(draws, row / tile_rows, points.block(row, tile_rows));
        }
    });
    if (rest > 0)
        draw_tile(random.take(rest * dimension(), rest * slice_columns), 0, points.block(tiled, rest));
}

}  // namespace rareprob
