#include "methods/kriging/box.hpp"

#include <cmath>

#include "numeric/clusters.hpp"
#include "surrogate/latin_hypercube.hpp"
#include "surrogate/surrogate.hpp"

namespace rareprob {
namespace {

// With more inputs a point is far from the origin though no one input is.
double usual_reach(std::size_t dimension) { return std::max(1.8, 6 / std::pow(dimension, 0.25)); }

}  // namespace

Box::Box(const InputMap &inputs, double reach) : inputs_(inputs) {
    if (reach == 0) reach = usual_reach(inputs.dimension());
    const double tail = normal_tail(Tail::upper, reach);
    for (std::size_t side = 0; side < inputs.dimension(); ++side) {
        const Support support = law(side).support();
        const double lower = law(side).quantile(Tail::lower, tail);
        const double upper = law(side).quantile(Tail::upper, tail);
        // An even spread would miss most of a law that is heaped at one end.
        const double middle = (law(side).quantile(Tail::lower, 0.5) - lower) / (upper - lower);
        const bool is_even = std::isfinite(support.upper - support.lower) && std::abs(middle - 0.5) < 0.35;
        sides_.push_back(is_even ? Side{true, lower, upper} : Side{false, -reach, reach});
    }
}

void Box::fill(std::size_t count, const PointMatrix &taken, RandomStream &random, Workers &workers,
               PointMatrix &points) const {
    if (count == 0) return;
    if (taken.rows() == 0) {
        return points.append(from_cube(maximin_latin_hypercube(count, sides_.size(), random), workers).all(),
                             count);
    }
    const PointMatrix candidates = from_cube(latin_hypercube(30 + 8 * count, sides_.size(), random), workers);
    points.append(candidates.select(farthest_first(to_cube(candidates), to_cube(taken), count)).all(), count);
}

PointMatrix Box::from_cube(PointMatrix cube, Workers &workers) const {
    for (std::size_t row = 0; row < cube.rows(); ++row) {
        for (std::size_t i = 0; i < sides_.size(); ++i) {
            const double place = std::lerp(sides_[i].lower, sides_[i].upper, cube[row][i]);
            cube[row][i] = sides_[i].is_in_own_units ? normal_score(law(i), place) : place;
        }
    }
    PointMatrix points(inputs_.point_size());
    inputs_.to_inputs(cube, points, workers);
    return points;
}

// Not the inverse under a copula, but only distances are needed.
PointMatrix Box::to_cube(const PointMatrix &points) const {
    PointMatrix cube(sides_.size());
    cube.resize(points.rows());
    for (std::size_t row = 0; row < cube.rows(); ++row) {
        for (std::size_t i = 0; i < sides_.size(); ++i) {
            const double x = points[row][inputs_.random_columns()[i]];
            const double place = sides_[i].is_in_own_units ? x : normal_score(law(i), x);
            cube[row][i] = (place - sides_[i].lower) / (sides_[i].upper - sides_[i].lower);
        }
    }
    return cube;
}

}  // namespace rareprob
