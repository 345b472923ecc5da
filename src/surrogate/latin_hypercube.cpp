#include "surrogate/latin_hypercube.hpp"

#include <algorithm>
#include <numeric>

namespace rareprob {
namespace {

// Lowers the sum over pairs of distance^-8 (Morris and Mitchell, 1995), which the nearest pairs dominate.
// Exchanging one coordinate of two points changes only their distances to the others, by one term.
class Spreader {
public:
    explicit Spreader(PointMatrix &points)
        : points_(points),
          count_(points.rows()),
          axes_(count_ * points.columns()),
          first_(count_),
          second_(count_),
          changes_(count_) {
        for (std::size_t i = 0; i < count_; ++i)
            for (std::size_t j = 0; j < points.columns(); ++j) axes_[j * count_ + i] = points[i][j];
    }

    [[nodiscard]] double nearest_square(std::size_t point) {
        take_first(point);
        return std::ranges::min(first_);
    }

    void take_first(std::size_t point) {
        square_distances(point, first_);
        first_point_ = point;
    }

    void take_second(std::size_t point) {
        square_distances(point, second_);
        second_point_ = point;
    }

    void exchange_if_better(std::size_t input) {
        double *axis = &axes_[input * count_];
        const double a = axis[first_point_];
        const double b = axis[second_point_];
        const auto shift = [&](std::size_t i) { return (b - a) * (a + b - 2 * axis[i]); };
        for (std::size_t i = 0; i < count_; ++i)
            changes_[i] =
                crowding(first_[i] + shift(i), second_[i] - shift(i)) - crowding(first_[i], second_[i]);
        changes_[first_point_] = changes_[second_point_] = 0;
        if (!(std::reduce(changes_.begin(), changes_.end()) < 0)) return;
        for (std::size_t i = 0; i < count_; ++i) {
            if (i == first_point_ || i == second_point_) continue;
            first_[i] += shift(i);
            second_[i] -= shift(i);
        }
        std::swap(axis[first_point_], axis[second_point_]);
        std::swap(points_[first_point_][input], points_[second_point_][input]);
    }

private:
    // x^-4 + y^-4, with one division.
    static double crowding(double x, double y) {
        const double x4 = (x * x) * (x * x);
        const double y4 = (y * y) * (y * y);
        return (x4 + y4) / (x4 * y4);
    }

    void square_distances(std::size_t point, std::vector<double> &squares) const {
        std::ranges::fill(squares, 0);
        for (std::size_t at = 0; at < axes_.size(); at += count_) {
            const double own = axes_[at + point];
            for (std::size_t i = 0; i < count_; ++i)
                squares[i] += (axes_[at + i] - own) * (axes_[at + i] - own);
        }
        squares[point] = static_cast<double>(points_.columns());  // no neighbour of itself
    }

    PointMatrix &points_;
    std::size_t count_;
    std::vector<double> axes_;  // the points, input by input
    std::size_t first_point_ = 0;
    std::size_t second_point_ = 0;
    std::vector<double> first_;  // squared distances from those two
    std::vector<double> second_;
    std::vector<double> changes_;
};

}  // namespace

PointMatrix latin_hypercube(std::size_t count, std::size_t dimension, RandomStream &random) {
    PointMatrix points(dimension);
    points.resize(count);
    if (count == 0) return points;
    std::vector<double> uniforms(2 * count);
    for (std::size_t j = 0; j < dimension; ++j) {
        random.uniforms(uniforms);
        for (std::size_t i = 0; i < count; ++i) {
            // The margin keeps rounding from carrying a point into the next slice.
            const double inside = std::clamp(uniforms[2 * i], 1e-5, 1 - 1e-5);
            points[i][j] = (static_cast<double>(i) + inside) / static_cast<double>(count);
            std::swap(points[i][j], points[random_index(uniforms[2 * i + 1], i + 1)][j]);
        }
    }
    return points;
}

PointMatrix maximin_latin_hypercube(std::size_t count, std::size_t dimension, RandomStream &random) {
    PointMatrix points = latin_hypercube(count, dimension, random);
    if (count < 3 || dimension < 2) return points;
    constexpr std::size_t partners = 3;
    constexpr std::size_t inputs_tried = 2;
    // In each sweep, the most crowded of the points examined try exchanges with partners drawn at random.
    // The cost of a point is a pass over the coordinates, and some more for each exchange.
    constexpr std::size_t most_operations = 300'000'000;
    const std::size_t examined = std::min(count, most_operations / (count * dimension));
    const std::size_t move_cost = count * (partners + 1) * (dimension + 8 * inputs_tried);
    const std::size_t moved = std::min((examined + 2) / 3, most_operations / move_cost);
    const std::size_t sweep_cost = examined * count * dimension + moved * move_cost + 1;
    const std::size_t sweeps =
        std::clamp<std::size_t>(most_operations / sweep_cost, 1, dimension > 20 ? 3 : 9);

    Spreader spreader(points);
    std::vector<std::pair<double, std::size_t>> crowded(examined);
    std::vector<double> uniforms(2 * partners * moved);
    for (std::size_t sweep = 0; sweep < sweeps && moved > 0; ++sweep) {
        for (std::size_t i = 0; i < examined; ++i) crowded[i] = {spreader.nearest_square(i), i};
        std::ranges::sort(crowded);
        random.uniforms(uniforms);
        for (std::size_t k = 0; k < partners * moved; ++k) {
            const std::size_t point = crowded[k / partners].second;
            if (k % partners == 0) spreader.take_first(point);
            spreader.take_second((point + 1 + random_index(uniforms[2 * k], count - 1)) % count);
            const std::size_t input = random_index(uniforms[2 * k + 1], dimension);
            for (std::size_t j = 0; j < inputs_tried; ++j)
                spreader.exchange_if_better((input + j) % dimension);
        }
    }
    return points;
}

}  // namespace rareprob
