#include "methods/local/planes.hpp"

#include "methods/local/ray_search.hpp"
#include "numeric/special.hpp"

namespace rareprob::local {
namespace {

struct Turn {
    Vector move;
    Vector change;  // of the Lagrangian's gradient
};

// The latest first. Unit normals make them the same for any increasing function of the model.
std::vector<Turn> turns_of(std::span<const Plane> planes) {
    constexpr double least_curvature = 0.05;
    const double multiplier = dot(planes.back().site, planes.back().normal);
    std::vector<Turn> turns;
    for (std::size_t i = planes.size() - 1; i > 0 && planes[i - 1].is_on_boundary; --i) {
        const Vector &normal = planes.back().normal;
        const auto along_boundary = [&](const Vector &a) { return plus(a, -dot(a, normal), normal); };
        const Vector move = along_boundary(plus(planes[i].site, -1, planes[i - 1].site));
        const Vector change =
            plus(move, -multiplier, along_boundary(plus(planes[i].normal, -1, planes[i - 1].normal)));
        const double squares = sum_of_squares(move);
        if (!(squares > 1e-12)) continue;
        const double lack = std::max(least_curvature - dot(move, change) / squares, 0.0);
        turns.push_back({move, lack > 0 ? times(move, 4 * least_curvature) : change});
    }
    return turns;
}

// Hildreth's ascent of the dual problem. Gives whether the weights settled.
bool find_weights(std::span<const Plane> planes, std::span<const HalfSpace> sides, Vector &weights) {
    const std::size_t count = sides.size();
    Vector cosines(count * count);
    for (std::size_t i = 0; i < cosines.size(); ++i)
        cosines[i] = dot(planes[sides[i / count].plane].normal, planes[sides[i % count].plane].normal);
    weights.assign(count, 0);
    constexpr int most_sweeps = 3000;
    double largest = infinity;
    for (int sweep = 0; sweep < most_sweeps && largest > 1e-10; ++sweep) {
        largest = 0;
        for (std::size_t i = count; i-- > 0;) {
            const double reached = dot(std::span(cosines).subspan(i * count, count), weights);
            const double change = std::max(sides[i].offset - reached, -weights[i]);
            weights[i] += change;
            largest = std::max(largest, std::abs(change));
        }
    }
    return largest < 1e-2;
}

}  // namespace

void Plane::archive(Archive &archive) {
    archive.field("site", site);
    archive.field("normal", normal);
    archive.field("value", value);
    archive.field("slope", slope);
    archive.field("is_on_boundary", is_on_boundary);
    archive.field("is_checked", is_checked);
}

Vector quasi_newton_step(std::span<const Plane> planes) {
    const Plane &last = planes.back();
    const std::vector<Turn> turns = turns_of(planes);
    Vector step = plus(times(last.site, -1), dot(last.site, last.normal), last.normal);
    Vector shares(turns.size());
    for (std::size_t i = 0; i < turns.size(); ++i) {
        shares[i] = dot(turns[i].move, step) / dot(turns[i].move, turns[i].change);
        step = plus(step, -shares[i], turns[i].change);
    }
    for (std::size_t i = turns.size(); i-- > 0;) {
        const double back = dot(turns[i].change, step) / dot(turns[i].move, turns[i].change);
        step = plus(step, shares[i] - back, turns[i].move);
    }
    return step;
}

Corner nearest_corner(std::span<const Plane> planes, std::span<const HalfSpace> sides) {
    for (Vector weights;; sides = sides.subspan(1)) {
        const bool has_settled = find_weights(planes, sides, weights);
        Corner corner{Vector(planes.back().site.size()), {}};
        for (std::size_t i = 0; i < sides.size(); ++i) {
            if (!(weights[i] > 0)) continue;
            corner.point = plus(corner.point, weights[i], planes[sides[i].plane].normal);
            corner.planes.push_back(sides[i].plane);
        }
        if (sides.size() <= 1 || (has_settled && length(corner.point) <= farthest)) return corner;
    }
}

// Roberts's additive sequence: its increments are the powers of the root of x^(d + 1) = x + 1.
Vector oblique_direction(std::size_t dimension, std::size_t number) {
    double root = 2;
    for (int i = 0; i < 40; ++i) root = std::pow(1 + root, 1 / static_cast<double>(dimension + 1));
    Vector direction(dimension);
    double increment = 1;
    for (double &x : direction) {
        increment /= root;
        const double rank = std::fmod(0.5 + static_cast<double>(number + 1) * increment, 1);
        x = normal_quantile(Tail::lower, std::clamp(rank, 0.01, 0.99));
    }
    return unit(direction);
}

}  // namespace rareprob::local
