#include "surrogate/emulator.hpp"

#include <algorithm>
#include <array>

#include "surrogate/simulation.hpp"
#include "surrogate/warped_moments.hpp"

namespace rareprob {
namespace {

// The score of an atom lies at the very end of its step, and rounding could give the next atom.
double value_of_score(const Law &law, double score) {
    std::array<double, 2> values{score, score - 1e-9};
    law.from_normal(values);
    return law.mass_at(values[1]) > 0 ? values[1] : values[0];
}

std::vector<Moments> moments_at(const Kriging &kriging, std::span<const double> points, Workers &workers) {
    std::vector<double> means(points.size() / kriging.dimension());
    std::vector<double> sds(means.size());
    kriging.predict(points, means, sds, workers);
    std::vector<Moments> moments(means.size());
    for (std::size_t i = 0; i < moments.size(); ++i) moments[i] = {means[i], sds[i]};
    return moments;
}

}  // namespace

Emulator::Emulator(Surrogate surrogate)
    : surrogate_(std::move(surrogate)), points_(kriging().points()), values_(kriging().values()) {
    for (double &value : values_) value = surrogate_.warp.invert(value);
    for (std::size_t input = 0; input < surrogate_.scored_laws.size(); ++input) {
        for (std::size_t row = 0; row < points_.rows(); ++row)
            points_[row][input] = value_of_score(*surrogate_.scored_laws[input], points_[row][input]);
    }
}

void Emulator::add(std::span<const double> x, std::span<const double> y) {
    points_.reserve_more(y.size());
    reserve_more(values_, y.size());
    std::vector<double> warped(y.size());
    std::ranges::transform(y, warped.begin(), [&](double value) { return surrogate_.warp.apply(value); });
    surrogate_.kriging.add(coordinates_of(x, surrogate_.scored_laws), warped);
    points_.append(x, y.size());
    values_.insert(values_.end(), y.begin(), y.end());
}

void Emulator::to_model_moments(std::span<double> means, std::span<double> spreads) const {
    for (std::size_t i = 0; i < spreads.size(); ++i) {
        const Moments z{means[i], spreads[i]};
        spreads[i] = z.sd * z.sd;
        if (!is_warped()) continue;
        means[i] = unwarped_mean(surrogate_.warp, z);
        spreads[i] = unwarped_covariance(surrogate_.warp, z, z, spreads[i]);
    }
}

void Emulator::predict(std::span<const double> x, std::span<double> means, std::span<double> variances,
                       Workers &workers) const {
    if (surrogate_.scored_laws.empty() && !is_warped()) {
        kriging().predict(x, means, variances, workers);
        return to_model_moments(means, variances);
    }
    // A block at a time, so that the scores and sds need no memory that grows with the points.
    constexpr std::size_t block_size = 4096;
    const std::size_t dimension = kriging().dimension();
    for (std::size_t first = 0; first < means.size(); first += block_size) {
        const std::size_t count = std::min(block_size, means.size() - first);
        const auto block = x.subspan(first * dimension, count * dimension);
        std::vector<double> spreads(is_warped() || !variances.empty() ? count : 0);
        kriging().predict(coordinates_of(block, surrogate_.scored_laws), means.subspan(first, count), spreads,
                          workers);
        to_model_moments(means.subspan(first, count), spreads);
        if (!variances.empty()) std::ranges::copy(spreads, variances.subspan(first).begin());
    }
}

void Emulator::covariance(std::span<const double> a, std::span<const double> b, std::span<double> matrix,
                          Workers &workers) const {
    const std::vector<double> first = coordinates_of(a, surrogate_.scored_laws);
    const std::vector<double> second = coordinates_of(b, surrogate_.scored_laws);
    kriging().covariance(first, second, matrix, workers);
    const double sd = kriging().hyperparameters().sd;
    for (double &entry : matrix) entry = entry * sd * sd;  // sd^2 alone could overflow
    if (!is_warped()) return;
    const std::vector<Moments> rows = moments_at(kriging(), first, workers);
    const std::vector<Moments> columns = moments_at(kriging(), second, workers);
    for (std::size_t i = 0; i < matrix.size(); ++i) {
        matrix[i] = unwarped_covariance(surrogate_.warp, rows[i / columns.size()],
                                        columns[i % columns.size()], matrix[i]);
    }
}

void Emulator::simulate(std::span<const double> x, RandomStream &random, std::span<double> paths,
                        Workers &workers) const {
    rareprob::simulate(kriging(), coordinates_of(x, surrogate_.scored_laws), random, paths, workers);
    if (!is_warped()) return;
    for (double &value : paths) value = surrogate_.warp.invert(value);
}

CrossValidation Emulator::cross_validation() const {
    LeaveOneOut left_out = kriging().leave_one_out();
    to_model_moments(left_out.means, left_out.sds);
    return {std::move(left_out.means), std::move(left_out.sds), std::move(left_out.residuals)};
}

}  // namespace rareprob
