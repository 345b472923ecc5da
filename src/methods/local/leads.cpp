#include "methods/local/leads.hpp"

#include <optional>

namespace rareprob::local {
namespace {

// A law needs no atom to hide from a slope: a gamma of shape 0.001 is as good as 0 up to its 99% quantile. It
// counts as flat if the middle sd of scores holds under `hidden_rise` of its change out to the score 6, and
// for as far as it changes by under `flat_rise` of that. A lognormal does from an sdlog of 1.6.
std::optional<FlatPart> nearly_flat_middle(const InputMap &inputs, std::size_t coordinate) {
    constexpr double last_score = 6;
    constexpr double hidden_rise = 1e-4;
    constexpr double flat_rise = 1e-3;
    const std::size_t input = inputs.random_columns()[coordinate];
    const auto value_at = [&](double score) {
        inputs.laws()[input]->from_normal(std::span(&score, 1));
        return score;
    };
    const double median = value_at(0);
    const double change = std::max(value_at(last_score) - median, median - value_at(-last_score));
    if (!(value_at(0.5) - value_at(-0.5) < hidden_rise * change)) return std::nullopt;
    const auto end = [&](double side) {
        for (double score = 0; score <= last_score; score += narrowest_flat_part) {
            if (std::abs(value_at(side * score) - median) > flat_rise * change) return side * score;
        }
        return side * infinity;
    };
    return FlatPart{input, coordinate, end(-1), end(1)};
}

// By input, and the atoms first.
std::vector<FlatPart> flat_and_nearly_flat_parts(const InputMap &inputs) {
    std::vector<FlatPart> parts = flat_parts(inputs);
    for (std::size_t coordinate = 0; coordinate < inputs.dimension(); ++coordinate) {
        if (const std::optional<FlatPart> part = nearly_flat_middle(inputs, coordinate))
            parts.push_back(*part);
    }
    std::ranges::stable_sort(parts, {}, &FlatPart::input);
    return parts;
}

}  // namespace

std::vector<FlatInput> flat_inputs(const InputMap &inputs) {
    std::vector<FlatInput> flats;
    for (const FlatPart &part : flat_and_nearly_flat_parts(inputs)) {
        if (flats.empty() || flats.back().parts.back().input != part.input) {
            Vector scores(inputs.point_size());
            scores[part.input] = 1;
            const Vector lever = inputs.from_normal_scores(scores);
            flats.push_back({lever, lever, {}});
        }
        flats.back().parts.push_back(part);
    }
    if (inputs.is_independent()) return flats;
    for (std::size_t i = 0; i < inputs.dimension() && !flats.empty(); ++i) {
        Vector along(inputs.dimension());
        along[i] = 1;
        PointMatrix standard(inputs.dimension());
        PointMatrix scores(inputs.point_size());
        standard.append(along);
        inputs.to_normal_scores(standard, scores);
        for (FlatInput &flat : flats) flat.axis[i] = scores[0][flat.parts.front().input];
    }
    return flats;
}

void Lead::archive(Archive &archive) {
    archive.field("kind", kind, Kind::past_flat);
    archive.field("point", point);
    archive.field("source", source);
    archive.field("value", value);
    archive.field("is_followed", is_followed);
    archive.field("flat_input", flat_input);
    archive.field("side", side);
    archive.field("edge", edge);
    archive.field("least_distance", least_distance);
}

double depth_of_share(double distance, double share) {
    return std::sqrt(distance * distance - 2 * std::log(share)) - distance;
}

std::vector<Lead> leads_past_flat_parts(const std::vector<FlatInput> &inputs, const Vector &point,
                                        double reach) {
    // In normal scores past the end: enough to show an effect, and no absurd value for the model.
    constexpr double least_move = 0.5;
    constexpr double most_move = 4;
    std::vector<Lead> leads;
    for (std::size_t i = 0; i < inputs.size(); ++i) {
        const double score = dot(inputs[i].axis, point);
        const auto part =
            std::ranges::find_if(inputs[i].parts, [&](const FlatPart &flat) { return flat.holds(score); });
        if (part == inputs[i].parts.end()) continue;
        for (const double side : {1.0, -1.0}) {
            const double edge = side > 0 ? part->to : -part->from;
            if (edge >= reach) continue;
            const double moved = side * (edge + std::clamp(reach - edge, least_move, most_move));
            leads.push_back({.kind = Lead::Kind::past_flat,
                             .point = plus(point, moved - score, inputs[i].lever),
                             .flat_input = i,
                             .side = side,
                             .edge = edge});
        }
    }
    return leads;
}

Vector mirrored(const Vector &direction, const Vector &axis) {
    return plus(times(direction, -1), 2 * dot(direction, axis), axis);
}

std::vector<Vector> quarter_turns(const Vector &first, const Vector &second) {
    const Vector middle = times(plus(first, 1, second), 0.5);
    const Vector axis = unit(middle);
    const Vector chord = unit(plus(first, -1, second));
    const double width = distance(first, second) / 2;
    std::vector<Vector> directions;
    for (std::size_t i = 0; i < axis.size(); ++i) {
        Vector across = plus(times(axis, -axis[i]), -chord[i], chord);
        across[i] += 1;
        if (length(across) < 0.1) continue;
        for (const double side : {width, -width}) directions.push_back(plus(middle, side, unit(across)));
    }
    return directions;
}

std::vector<Vector> fourth_corners(const std::vector<Vector> &others, const Vector &last) {
    std::vector<Vector> corners;
    // The fourth corner of a parallelogram lies on the sphere only if that is a rectangle.
    const auto add = [&](const Vector &left, const Vector &opposite, const Vector &right) {
        const Vector corner = plus(plus(left, 1, right), -1, opposite);
        if (std::abs(length(corner) - 1) < 0.2) corners.push_back(unit(corner));
    };
    for (std::size_t i = 0; i < others.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
            add(last, others[i], others[j]);
            add(last, others[j], others[i]);
            add(others[i], last, others[j]);
        }
    }
    return corners;
}

}  // namespace rareprob::local
