// The map from standard normal space, where methods work, to the inputs' own units. That space has
// a coordinate for each input that is not a constant.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/point_matrix.hpp"
#include "core/workers.hpp"
#include "numeric/random.hpp"
#include "problem/problem.hpp"

namespace rareprob {

class InputMap {
public:
    explicit InputMap(const Problem &problem);

    // Of standard normal space.
    [[nodiscard]] std::size_t dimension() const { return random_columns_.size(); }
    [[nodiscard]] std::size_t point_size() const { return laws_.size(); }

    [[nodiscard]] const std::vector<std::shared_ptr<const Law>> &laws() const { return laws_; }
    [[nodiscard]] bool is_independent() const { return factor_.empty(); }
    // The input of each coordinate of standard space.
    [[nodiscard]] const std::vector<std::size_t> &random_columns() const { return random_columns_; }

    void to_inputs(const PointMatrix &standard, PointMatrix &points, Workers &workers) const;
    // Phi^-1 of each input's CDF at those points; 0 for a constant.
    void to_normal_scores(const PointMatrix &standard, PointMatrix &scores) const;

    // The point of standard space that has these normal `scores`.
    [[nodiscard]] std::vector<double> from_normal_scores(std::span<const double> scores) const;

    // ln of the copula's density at those normal `scores`.
    [[nodiscard]] double copula_log_density(std::span<const double> scores) const;

    // Fills `points` with independent draws, in the inputs' own units. Without a copula this skips
    // standard space, which would cost most laws a normal CDF for each value.
    void draw(RandomStream &random, PointMatrix &points, Workers &workers) const;

private:
    [[nodiscard]] bool draws_by_column() const { return factor_.empty() && means_.empty(); }
    void map_tile(std::span<const double> standard, std::span<double> points) const;
    void draw_tile(const Draws &draws, std::size_t tile, std::span<double> points) const;
    template <class FillColumn>
    void fill_tile(std::span<double> points, const FillColumn &fill_column) const;

    std::vector<std::shared_ptr<const Law>> laws_;
    std::vector<std::size_t> random_columns_;
    std::vector<std::size_t> constant_columns_;
    std::vector<double> factor_;  // the copula's, or empty
    // If every input is normal, the map is linear and needs no columns. These then cover a few whole points.
    std::vector<double> means_;
    std::vector<double> sds_;
    bool is_standard_ = false;  // every mean is 0, and every sd 1
};

}  // namespace rareprob
