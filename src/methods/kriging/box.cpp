#include "methods/kriging/box.hpp"

#include <cmath>
#include <numbers>

#include "numeric/clusters.hpp"
#include "surrogate/latin_hypercube.hpp"
#include "surrogate/surrogate.hpp"

namespace rareprob {
namespace {

// With more inputs a point is far from the origin though no one input is.
double usual_reach(std::size_t dimension) { return std::max(1.8, 6 / std::pow(dimension, 0.25)); }

}  // namespace

Box::Box(const InputMap &inputs, double reach)
    : inputs_(inputs), reach_(reach > 0 ? reach : usual_reach(inputs.dimension())) {
    const double tail = normal_tail(Tail::upper, reach_);
    for (std::size_t side = 0; side < inputs.dimension(); ++side) {
        const Support support = law(side).support();
        const double lower = law(side).quantile(Tail::lower, tail);
        const double upper = law(side).quantile(Tail::upper, tail);
        // An even spread would miss most of a law that is heaped at one end.
        const double middle = (law(side).quantile(Tail::lower, 0.5) - lower) / (upper - lower);
        if (!has_own_scores(law(side))) {
            sides_.push_back({Spread::atoms, support.lower, support.upper});
        } else if (std::isfinite(support.upper - support.lower) && std::abs(middle - 0.5) < 0.35) {
            sides_.push_back({Spread::own_units, lower, upper});
        } else {
            sides_.push_back({Spread::normal_score, -reach_, reach_});
        }
    }
}

void Box::fill(std::size_t count, const PointMatrix &taken, RandomStream &random, Workers &workers,
               PointMatrix &points) const {
    if (count == 0) return;
    PointMatrix standard =
        to_standard(taken.rows() == 0 ? maximin_latin_hypercube(count, sides_.size(), random)
                                      : latin_hypercube(30 + 8 * count, sides_.size(), random));
    PointMatrix more(inputs_.point_size());
    if (taken.rows() > 0) {
        inputs_.to_inputs(standard, more, workers);
        standard = standard.select(farthest_first(to_cube(more), to_cube(taken), count));
    }
    draw_in(standard, taken.rows());
    inputs_.to_inputs(standard, more, workers);
    points.append(more.all(), count);
}

PointMatrix Box::to_standard(PointMatrix cube) const {
    for (std::size_t row = 0; row < cube.rows(); ++row) {
        for (std::size_t i = 0; i < sides_.size(); ++i) {
            double &place = cube[row][i];
            if (sides_[i].spread == Spread::atoms) {
                // A widened normal law meets the likely atoms, and still reaches the rare ones at the ends.
                place = std::clamp(std::max(1.0, reach_ / 2.6) * normal_quantile(Tail::lower, place), -reach_,
                                   reach_);
                continue;
            }
            place = std::lerp(sides_[i].lower, sides_[i].upper, place);
            if (sides_[i].spread == Spread::own_units) place = normal_score(law(i), place);
        }
    }
    return cube;
}

// With several inputs a hypercube lies on a shell, and the bulk of the law inside it. So every fourth
// point is drawn in towards the medians, by a share that follows the golden ratio.
void Box::draw_in(PointMatrix &standard, std::size_t first_number) const {
    if (std::ranges::count(sides_, Spread::normal_score, &Side::spread) < 3) return;
    for (std::size_t row = 0; row < standard.rows(); ++row) {
        const std::size_t number = first_number + row;
        if (number % 4 != 0) continue;
        const double share = 0.8 * std::fmod(0.05 + std::numbers::phi * static_cast<double>(number) / 4, 1);
        for (std::size_t i = 0; i < sides_.size(); ++i)
            standard[row][i] *= sides_[i].spread == Spread::normal_score ? share : 1;
    }
}

// Not the inverse under a copula, but only distances are needed.
PointMatrix Box::to_cube(const PointMatrix &points) const {
    PointMatrix cube(sides_.size());
    cube.resize(points.rows());
    for (std::size_t row = 0; row < cube.rows(); ++row) {
        for (std::size_t i = 0; i < sides_.size(); ++i) {
            const double x = points[row][inputs_.random_columns()[i]];
            const double place = sides_[i].spread == Spread::normal_score ? normal_score(law(i), x) : x;
            cube[row][i] = (place - sides_[i].lower) / (sides_[i].upper - sides_[i].lower);
        }
    }
    return cube;
}

}  // namespace rareprob
