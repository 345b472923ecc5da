#include "methods/kriging/candidates.hpp"

#include <cmath>
#include "numeric/ranking.hpp"

namespace rareprob {
namespace {

constexpr std::size_t most_compared = 1000;

// For an event about p (1 - p), but with a tail that still ranks the points when none is in doubt.
double doubt(const Belief &belief, const Predictions &predictions, std::size_t point) {
    if (!belief.is_of_event()) return predictions.sds[point];
    const double square = std::min(std::pow(predictions.index(point), 2), 1e100);
    return std::exp(-0.6 * square) + 1e-4 / (1 + square * square);
}

std::vector<std::size_t> rows_of_largest(std::span<const double> keys, std::size_t count) {
    std::vector<std::size_t> rows = ranking(keys);
    rows.resize(std::min(count, rows.size()));
    return rows;
}

// Each pick conditions the covariance on its point, so that a batch spreads out.
std::vector<std::size_t> most_telling(std::vector<double> covariance, std::span<const double> doubts,
                                      std::size_t count) {
    const std::size_t size = doubts.size();
    std::vector<double> first_variances(size);
    std::vector<double> scales(size);
    for (std::size_t i = 0; i < size; ++i) {
        first_variances[i] = covariance[i * size + i];
        scales[i] = first_variances[i] > 0 ? doubts[i] / first_variances[i] : 0;
    }
    std::vector<std::size_t> picks;
    while (picks.size() < count) {
        std::size_t best = 0;
        double best_gain = 0;
        for (std::size_t row = 0; row < size; ++row) {
            const double variance = covariance[row * size + row];
            constexpr double already_known = 1e-6;
            if (!(variance > already_known * std::abs(first_variances[row]))) continue;
            double gain = 0;
            for (std::size_t i = 0; i < size; ++i) {
                // Rounding can give a correlation above 1.
                gain += std::min(scales[i] * std::pow(covariance[row * size + i], 2) / variance, doubts[i]);
            }
            if (gain > best_gain) std::tie(best, best_gain) = std::pair(row, gain);
        }
        if (best_gain == 0) break;
        picks.push_back(best);
        if (picks.size() == count) break;
        const auto best_row = std::span(covariance).subspan(best * size, size);
        const std::vector<double> pivot(best_row.begin(), best_row.end());
        for (std::size_t row = 0; row < size; ++row) {
            const double factor = pivot[row] / pivot[best];
            for (std::size_t i = 0; i < size; ++i) covariance[row * size + i] -= factor * pivot[i];
        }
    }
    return picks;
}

}  // namespace

Candidates Candidates::among(const Integral &sample, const Belief &belief, std::size_t batch,
                             RandomStream &random) {
    // Priority sampling keeps those near the boundary, and gives each the mass of those it stands for.
    const std::size_t size = sample.shares.size();
    std::vector<double> priorities(size);
    random.uniforms(priorities);
    std::vector<double> nearness(size);
    const std::vector<double> probabilities = sample.predictions.probabilities();
    double mean = 0;
    double in_doubt = 0;
    double spread = 0;
    for (std::size_t i = 0; i < size; ++i) {
        const double mass = sample.shares[i] / sample.weights[i];
        nearness[i] = belief.is_of_event()
                          ? 1 / (1 + std::min(std::pow(sample.predictions.index(i), 4), 1e100))
                          : sample.predictions.sds[i];
        priorities[i] = mass * nearness[i] / priorities[i];
        mean += mass * probabilities[i];
        in_doubt += mass * probabilities[i] * (1 - probabilities[i]);
        spread += mass * std::sqrt(probabilities[i] * (1 - probabilities[i]));
    }
    const std::vector<std::size_t> rows =
        rows_of_largest(priorities, std::clamp<std::size_t>(4 * batch, 400, most_compared));
    Candidates candidates(belief.dimension());
    candidates.points_ = sample.points.select(rows);
    const double cut = rows.size() < size ? priorities[rows.back()] : 0;
    for (const std::size_t row : rows)
        candidates.masses_.push_back(std::max(sample.shares[row] / sample.weights[row], cut / nearness[row]));
    constexpr double little_doubt = 0.004;
    candidates.are_settled_ = belief.is_of_event() && in_doubt <= little_doubt * mean;
    if (mean > 0) candidates.prospect_ = {mean * sample.value(), spread / mean};
    return candidates;
}

PointMatrix Candidates::take_best(const Belief &belief, std::size_t count, Workers &workers) {
    if (size() == 0 || count == 0) return PointMatrix(points_.columns());
    const Predictions predictions = belief.predict(points_, workers);
    std::vector<double> doubts(size());
    for (std::size_t i = 0; i < size(); ++i) doubts[i] = masses_[i] * doubt(belief, predictions, i);
    const std::vector<std::size_t> rows = rows_of_largest(doubts, 100 + 3 * count);
    std::vector<double> their_doubts(rows.size());
    std::ranges::transform(rows, their_doubts.begin(),
                           [&](std::size_t row) { return doubts[row] / doubts[rows[0]]; });
    std::vector<std::size_t> picks =
        most_telling(belief.covariance(points_.select(rows), workers), their_doubts, count);
    for (std::size_t &pick : picks) pick = rows[pick];

    Candidates rest(points_.columns());
    rest.are_settled_ = are_settled_;
    rest.prospect_ = prospect_;
    for (std::size_t row = 0; row < size(); ++row) {
        const auto is_same = [&](std::size_t pick) {
            return std::ranges::equal(points_[pick], points_[row]);
        };
        if (std::ranges::any_of(picks, is_same)) continue;
        rest.points_.append(points_[row]);
        rest.masses_.push_back(masses_[row]);
    }
    PointMatrix best = points_.select(picks);
    *this = std::move(rest);
    return best;
}

void Candidates::archive(Archive &archive) {
    archive.field("points", points_);
    archive.field("masses", masses_);
    archive.field("are_settled", are_settled_);
    if (!archive.loading() || archive.has("prospect")) archive.field("prospect", prospect_);
    archive.require(masses_.size() == points_.rows(), "candidates");
}

}  // namespace rareprob
