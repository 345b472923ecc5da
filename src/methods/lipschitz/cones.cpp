#include "methods/lipschitz/cones.hpp"

#include <tuple>

namespace rareprob {
namespace {

// A slab of a box, across one axis, that a cone covers.
struct Slab {
    double share = 0;  // of the side
    Survey survey;

    // A total order, so that it does not matter which cone is met first.
    [[nodiscard]] auto key() const {
        return std::tuple(share, survey.cut.axis, survey.proven, survey.cut.position, survey.is_in_event);
    }
};

Slab slab_across(std::size_t axis, Box box, double centre, double reach) {
    const double lower = box[2 * axis];
    const double upper = box[2 * axis + 1];
    const double from = std::max(centre - reach, lower);
    const double to = std::min(centre + reach, upper);
    if (!(from <= to) || (from == lower && to == upper)) return {};
    const double share = std::isfinite(upper - lower) ? std::max((to - from) / (upper - lower), 1e-300) : 1;
    if (from == lower) return {share, {Survey::Part::lower, false, {axis, to}}};
    if (to == upper) return {share, {Survey::Part::upper, false, {axis, std::nextafter(from, -infinity)}}};
    // It leaves two cells, and so is worth less.
    return {share / 8, {Survey::Part::middle, false, {axis, from}}};
}

// The part of the box, across that axis, that a cone covers. Its share is 0 if there is none.
Slab slab_in_cone(const Metric &metric, std::size_t axis, Box box, std::span<const double> apex,
                  double radius) {
    const double across = metric.of([&](std::size_t i) {
        return i == axis ? 0 : std::max(apex[i] - box[2 * i], box[2 * i + 1] - apex[i]);
    });
    if (!(across < radius) || metric.constant(axis) == 0) return {};
    const double reach = (metric.is_sum() ? radius - across : radius) / metric.constant(axis);
    return slab_across(axis, box, apex[axis], std::min(reach, 1e300));
}

// Whether a region with these ends(axis) meets the box, and spans it along all axes but one.
template <class Ends>
bool may_hold_a_slab(Box box, const Ends &ends) {
    int short_axes = 0;
    for (std::size_t axis = 0; 2 * axis < box.size(); ++axis) {
        const auto [lower, upper] = ends(axis);
        if (lower > box[2 * axis + 1] || upper < box[2 * axis]) return false;
        short_axes += lower > box[2 * axis] || upper < box[2 * axis + 1] ? 1 : 0;
    }
    return short_axes <= 1;
}

}  // namespace

Cones::Cones(const Metric &metric, const Goal &goal)
    : metric_(metric),
      threshold_(goal.sign() * goal.threshold()),
      event_score_(goal.event_score()),
      tree_(metric, threshold_) {}

double Cones::noise(std::span<const double> point, double score) const {
    constexpr double rounding = 0x1p-46;
    return rounding * std::abs(score) + rounding * std::abs(threshold_) +
           metric_.of([&](std::size_t i) { return rounding * std::abs(point[i]); });
}

void Cones::add(std::span<const double> entry) {
    if (!std::isfinite(entry.back())) {
        contradiction_ = {{entry.begin(), entry.end()}, {}, infinity};
        return;
    }
    look_for_contradiction(entry);
    tree_.insert(entry);
}

void Cones::look_for_contradiction(std::span<const double> entry) {
    const auto point = entry.first(metric_.size());
    const double score = entry.back();
    const double own_noise = noise(point, score);
    const auto floor = [&](const PointTree::Extent &extent) {
        return metric_.to_nearest(point, extent.box) + own_noise -
               std::max(extent.highest - score, score - extent.lowest);
    };
    tree_.search(floor, 0, [&](std::span<const double> other, double other_score) {
        const double change = std::abs(score - other_score);
        const double allowed = metric_.between(point, other);
        if (change <= allowed || change <= allowed + own_noise + noise(other, other_score)) return;
        Contradiction found{{other.begin(), other.end()}, {entry.begin(), entry.end()}, change / allowed};
        found.first.push_back(other_score);
        if (std::tie(found.excess, found.first) > std::tie(contradiction_.excess, contradiction_.first))
            contradiction_ = std::move(found);
    });
}

Survey Cones::survey(Box box, double least) const {
    Slab best;
    double bar = 0;
    const auto floor = [&](const PointTree::Extent &extent) {
        const auto ends = [&](std::size_t axis) {
            return std::pair(extent.reach[2 * axis], extent.reach[2 * axis + 1]);
        };
        return may_hold_a_slab(box, ends) ? 0 : infinity;
    };
    tree_.search(floor, bar, [&](std::span<const double> point, double score) {
        const auto ends = [&](std::size_t axis) {
            const double length = tree_.reach(axis, score);
            return std::pair(point[axis] - length, point[axis] + length);
        };
        // The floor's own test, to the last bit: the shape of the tree must not show.
        if (bar < 0 || !may_hold_a_slab(box, ends)) return;
        const double radius = std::abs(score - threshold_) - noise(point, score);
        const double farthest = metric_.to_farthest(point, box);
        if (farthest < radius || farthest == 0) {
            best.survey = {Survey::Part::whole, score >= event_score_, {}};
            bar = -infinity;
            return;
        }
        for (std::size_t axis = 0; axis < point.size(); ++axis) {
            Slab slab = slab_in_cone(metric_, axis, box, point, radius);
            slab.survey.is_in_event = score >= event_score_;
            if (slab.share > least && slab.key() > best.key()) best = slab;
        }
    });
    return best.survey;
}

Cones::Nearest Cones::nearest(std::span<const double> point) const {
    Nearest nearest{infinity, false};
    tree_.search(
        [&](const PointTree::Extent &extent) { return metric_.to_nearest(point, extent.box); },
        nearest.distance,
        [&](std::span<const double> other, double score) {
            const double distance = metric_.between(point, other);
            if (distance < nearest.distance || (distance == nearest.distance && score >= event_score_))
                nearest = {distance, score >= event_score_};
        });
    return nearest;
}

void Contradiction::archive(Archive &archive) {
    archive.field("first", first);
    archive.field("second", second);
    archive.field("excess", excess);
}

void Cones::archive(Archive &archive) {
    archive.field("tree", tree_);
    archive.field("contradiction", contradiction_);
    for (const std::vector<double> *entry : {&contradiction_.first, &contradiction_.second})
        archive.require(entry->empty() || entry->size() == metric_.size() + 1, "a contradiction");
}

}  // namespace rareprob
