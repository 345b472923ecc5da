#include "methods/importance/rare_reach.hpp"

#include <cmath>

#include "methods/local/vectors.hpp"

namespace rareprob {
namespace {

constexpr double share_for_rare_parts = 0.15;
constexpr std::size_t most_rare_parts = 32;

// Up to two places where the law draws most, away from the origin.
PointMatrix main_centres(const Mixture &law) {
    std::vector<double> shares;
    shares.reserve(law.parts().size());
    for (const Mixture::Part &part : law.parts())
        shares.push_back(local::length(part.centre) > 0 ? part.share : 0);
    PointMatrix centres(law.dimension());
    for (const std::size_t pick : spaced_picks(shares, 2, 0.5)) centres.append(law.parts()[pick].centre);
    return centres;
}

}  // namespace

RareReach::RareReach(const InputMap &inputs)
    : inputs_(inputs), parts_(rare_parts(inputs)), scores_of_axes_(inputs.point_size()) {
    if (parts_.empty() || inputs.is_independent()) return;
    PointMatrix axes(inputs.dimension());
    axes.resize(inputs.dimension());
    std::ranges::fill(axes.all(), 0);
    for (std::size_t i = 0; i < axes.rows(); ++i) axes[i][i] = 1;
    inputs.to_normal_scores(axes, scores_of_axes_);
}

double RareReach::share() const { return parts_.empty() ? 0 : share_for_rare_parts; }

std::vector<double> RareReach::axis_of(const RarePart &part) const {
    std::vector<double> axis(inputs_.dimension());
    for (std::size_t i = 0; i < axis.size(); ++i) {
        const double own = inputs_.random_columns()[i] == part.input ? 1 : 0;
        axis[i] = part.side * (inputs_.is_independent() ? own : scores_of_axes_[i][part.input]);
    }
    return axis;
}

std::vector<RarePart> RareReach::missed_by(const PointMatrix &centres) const {
    // A part so much further out than an event at the distance 3 has a ten-thousandth of its probability. A
    // thin or narrow event needs that margin.
    constexpr double margin = 2;
    std::vector<RarePart> missed;
    for (const RarePart &part : parts_) {
        const std::vector<double> axis = axis_of(part);
        for (std::size_t row = 0; row < centres.rows(); ++row) {
            if (part.edge > local::length(centres[row]) + margin || dot(centres[row], axis) > part.edge)
                continue;
            missed.push_back(part);
            break;
        }
    }
    return missed;
}

Mixture RareReach::extended(const Mixture &law) const {
    if (parts_.empty()) return law;
    const PointMatrix centres = main_centres(law);
    std::vector<RarePart> missed = missed_by(centres);
    if (missed.empty()) return law;
    missed.resize(std::min(missed.size(), most_rare_parts));
    const double share = 1 / static_cast<double>(2 * centres.rows() * missed.size());
    Mixture more(law.dimension());
    for (const RarePart &part : missed) {
        const std::vector<double> axis = axis_of(part);
        for (std::size_t row = 0; row < centres.rows(); ++row) {
            const std::span<const double> centre = centres[row];
            const local::Vector way = local::plus({centre.begin(), centre.end()}, -dot(centre, axis), axis);
            // Just inside the part, for an input that jumps there; and deep in it, for one that grows.
            const double near = part.edge + 0.5;
            for (const double height : {near, std::max(near, (near + local::length(centre)) / 2)}) {
                more.add({.centre = local::plus(local::times(way, 0.5), height, axis),
                          .share = share,
                          .axis_sds = local::Vector(axis.size(), 1),
                          .axis = local::unit(way),
                          .stretch = std::max(1.0, local::length(way) / 3)});
            }
        }
    }
    return law.blended(more, share_for_rare_parts);
}

std::vector<RarePart> RareReach::unexplored(const Mixture &law, std::int64_t draws) const {
    if (draws == 0) return parts_;
    constexpr double fewest_draws = 30;  // for each part
    std::vector<RarePart> missed = missed_by(main_centres(law));
    const std::size_t reached = std::min(missed.size(), most_rare_parts);
    if (share_for_rare_parts * static_cast<double>(draws) >= fewest_draws * static_cast<double>(reached))
        missed.erase(missed.begin(), missed.begin() + static_cast<std::ptrdiff_t>(reached));
    return missed;
}

std::vector<RarePart> RareReach::unexplored(const GivenLaw &law) const {
    constexpr double least_share = 0.02;
    std::vector<RarePart> missed;
    for (const RarePart &rare : parts_) {
        if (law.change.changes(rare.input)) continue;
        const std::vector<double> axis = axis_of(rare);
        double share_there = 0;
        for (const Mixture::Part &part : law.mixture.parts()) {
            double variance = 0;
            for (std::size_t i = 0; i < axis.size(); ++i) variance += std::pow(axis[i] * part.axis_sds[i], 2);
            share_there += part.share * normal_tail(Tail::upper, (rare.edge - dot(part.centre, axis)) /
                                                                     std::sqrt(variance));
        }
        if (share_there < least_share) missed.push_back(rare);
    }
    return missed;
}

}  // namespace rareprob
