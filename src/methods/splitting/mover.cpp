#include "methods/splitting/mover.hpp"

#include <algorithm>
#include <cmath>
#include "methods/splitting/tweak.hpp"

namespace rareprob {

Mover::Mover(std::size_t dimension) : spreads_(dimension, 1), steps_(dimension, 1), shrinks_(dimension, 0) {}

void Mover::propose(const Population &population, std::span<const Population::Index> origins,
                    const Context &context, PointMatrix &points) const {
    const std::size_t dimension = steps_.size();
    const std::size_t slice_rows = 2400 / (dimension + 1) + 1;
    points.resize(origins.size());
    const Draws draws = context.random.take(origins.size() * dimension, slice_rows * dimension);
    context.workers.for_slices(origins.size(), slice_rows, [&](std::size_t first, std::size_t count) {
        draws.normals(first / slice_rows, points.block(first, count));
        for (std::size_t row = first; row < first + count; ++row) {
            const double *__restrict from = population.point(origins[row]).data();
            double *__restrict to = points[row].data();
            for (std::size_t j = 0; j < dimension; ++j) to[j] = shrinks_[j] * from[j] + steps_[j] * to[j];
        }
    });
}

void Mover::record(std::size_t tried, std::size_t accepted) {
    tried_ += tried;
    accepted_ += accepted;
}

void Mover::tune() noexcept {
    const double best_acceptance = TW("ACC", 0.35);
    constexpr double fewest_tries = 30;
    const auto tried = static_cast<double>(tried_);
    if (tried < fewest_tries) return;
    acceptance_ = static_cast<double>(accepted_) / tried;
    tried_ = accepted_ = 0;
    // For long steps the odds of acceptance fall about as 1 / step. Few tries earn a smaller change.
    const auto odds = [](double share) { return (share + 0.02) / (1.02 - share); };
    const double change =
        std::pow(odds(acceptance_) / odds(best_acceptance), 0.8 * tried / (tried + TW("GAIN", 60)));
    const double smallest_spread = spreads_.empty() ? 1 : std::ranges::min(spreads_);
    factor_ = std::clamp(factor_ * change, 1e-300, 1 / smallest_spread);
    update_steps();
}

void Mover::fit(const Population &population) {
    constexpr std::size_t most_sampled = 400;
    const std::size_t dimension = spreads_.size();
    const std::size_t count = std::min(population.size(), most_sampled);
    if (count < 2 || dimension < 2) return;
    std::vector<double> means(dimension);
    std::vector<double> squares(dimension);
    for (std::size_t i = 0; i < count; ++i) {
        const auto point = population.point(i * population.size() / count);
        const double weight = 1 / static_cast<double>(i + 1);
        for (std::size_t j = 0; j < dimension; ++j) {
            const double deviation = point[j] - means[j];
            means[j] += weight * deviation;
            squares[j] += deviation * (point[j] - means[j]);
        }
    }
    const auto n = static_cast<double>(count);
    const double trust = TW("ANISO", 1) * n / (n + TW("PRIOR", 30));
    for (std::size_t j = 0; j < dimension; ++j) {
        spreads_[j] = std::pow(std::clamp(squares[j] / (n - 1), 1e-12, TW("VMAX", 1)), trust / 2);
    }
    update_steps();
}

void Mover::update_steps() noexcept {
    for (std::size_t j = 0; j < steps_.size(); ++j) {
        steps_[j] = std::min(1.0, factor_ * spreads_[j]);
        shrinks_[j] = std::sqrt((1 - steps_[j]) * (1 + steps_[j]));
    }
}

void Mover::archive(Archive &archive) {
    archive.field("factor", factor_);
    archive.field("acceptance", acceptance_);
    archive.field("tried", tried_);
    archive.field("accepted", accepted_);
    archive.field("spreads", spreads_);
    archive.require(spreads_.size() == steps_.size(), "spreads");
    if (archive.loading()) update_steps();
}

}  // namespace rareprob
