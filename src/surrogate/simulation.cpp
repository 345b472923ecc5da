// A path is mean + sd F z, with z standard normal and F F' the conditional covariance. That matrix is
// singular to rounding as soon as points are close, so F comes with pivoting and has only as many columns as
// its rank.
#include "surrogate/simulation.hpp"

#include <cmath>

#include "numeric/linear_algebra.hpp"

namespace rareprob {
namespace {

// The points that a path is drawn at: each once, and none whose value is known.
struct Sites {
    static constexpr std::size_t known = std::numeric_limits<std::size_t>::max();

    PointMatrix points;
    std::vector<std::size_t> places;  // of each given point among them, or `known`
    std::vector<double> means;        // of each given point
};

Sites sites_of(const Kriging &kriging, std::span<const double> points, std::size_t count, Workers &workers) {
    Sites sites{PointMatrix(kriging.dimension()), std::vector(count, Sites::known),
                std::vector<double>(count)};
    kriging.predict(points, sites.means, {}, workers);

    const std::size_t observed = kriging.hyperparameters().nugget > 0 ? 0 : kriging.size();
    PointMatrix all(kriging.dimension());
    all.append(kriging.points().block(0, observed), observed);
    all.append(points, count);
    const std::vector<std::size_t> firsts = first_copies(all);
    std::vector<double> values(observed);
    std::vector<double> copies(observed);
    for (std::size_t i = 0; i < observed; ++i) {
        const double share = 1 / ++copies[firsts[i]];
        values[firsts[i]] += kriging.values()[i] * share - values[firsts[i]] * share;
    }
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t first = firsts[observed + i];
        if (first < observed) {
            sites.means[i] = values[first];
        } else if (first < observed + i) {
            sites.places[i] = sites.places[first - observed];
        } else {
            sites.places[i] = sites.points.rows();
            sites.points.append(all[first]);
        }
    }
    return sites;
}

// The conditional covariance of some points over sd^2, as F F' + diag(noise^2). The rows of both are in the
// order of the pivots.
struct Spread {
    Spread(const Kriging &kriging, const PointMatrix &points, Workers &workers);

    [[nodiscard]] std::size_t normals_per_path() const { return rank + noises.size(); }
    // A column for each path; `numbers` has the normal ones of each path in turn.
    [[nodiscard]] Panels deviations(std::span<const double> numbers, std::size_t paths) const;

    std::size_t size;
    std::size_t rank = 0;
    UnclearedVector<double> factor;
    std::vector<std::size_t> rows;  // of each point
    // Where the variance is so near rounding that F leaves some of it out: the row, and the sd that it lacks.
    std::vector<std::pair<std::size_t, double>> noises;
};

Spread::Spread(const Kriging &kriging, const PointMatrix &points, Workers &workers)
    : size(points.rows()), rows(size) {
    require_fits(size, size);
    factor.resize(size * size);
    kriging.covariance(points.all(), points.all(), factor, workers);
    std::vector<double> variances(size);
    double largest = 1;
    for (std::size_t i = 0; i < size; ++i) {
        variances[i] = factor[i * (size + 1)];
        largest = std::max(largest, variances[i]);
    }
    const Pivoting pivoting = factor_with_pivoting(factor, size, 8 * epsilon * largest);
    rank = pivoting.rank;
    for (std::size_t i = 0; i < size; ++i) {
        rows[pivoting.order[i]] = i;
        const std::span<double> row = std::span(factor).subspan(i * size, size);
        std::ranges::fill(row.subspan(std::min(i + 1, rank)), 0);
        const double variance = variances[pivoting.order[i]];
        const double lacking = variance - dot_in_lanes(row, row);
        if (lacking > 1e-3 * variance) noises.emplace_back(i, std::sqrt(lacking));
    }
}

Panels Spread::deviations(std::span<const double> numbers, std::size_t paths) const {
    Panels normals(normals_per_path(), paths);
    normals.set_columns(numbers);
    Panels result(size, paths);
    result.clear();
    constexpr std::size_t block_rows = 32;
    for (std::size_t top = 0; top < size; top += block_rows) {
        const std::size_t height = std::min(block_rows, size - top);
        for (std::size_t i = 0; i < normals.count(); ++i) {
            subtract_product(MatrixView::by_rows(&factor[top * size], size), height,
                             std::min(rank, top + height), normals[i], result[i].from(top));
        }
    }
    for (std::size_t i = 0; i < normals.count(); ++i) {
        for (std::size_t k = 0; k < noises.size(); ++k)
            subtract_multiple(noises[k].second, {normals.row(i, rank + k), normals.width()},
                              {result.row(i, noises[k].first), result.width()});
    }
    return result;
}

}  // namespace

void simulate(const Kriging &kriging, std::span<const double> points, RandomStream &random,
              std::span<double> paths, Workers &workers) {
    if (paths.empty()) return;
    const std::size_t count = points.size() / kriging.dimension();
    const Sites sites = sites_of(kriging, points, count, workers);
    const Spread spread(kriging, sites.points, workers);

    constexpr std::size_t paths_at_once = 96;
    const double sd = kriging.hyperparameters().sd;
    const std::size_t path_count = paths.size() / count;
    const Draws draws =
        random.take(path_count * spread.normals_per_path(), paths_at_once * spread.normals_per_path());
    workers.for_slices(path_count, paths_at_once, [&](std::size_t first, std::size_t length) {
        UnclearedVector<double> numbers(length * spread.normals_per_path());
        if (!numbers.empty()) draws.normals(first / paths_at_once, numbers);
        const Panels deviations = spread.deviations(numbers, length);
        for (std::size_t path = 0; path < length; ++path) {
            const double *deviation = deviations.column(path);
            for (std::size_t i = 0; i < count; ++i) {
                const std::size_t place = sites.places[i];
                const double shift =
                    place == Sites::known ? 0 : deviation[spread.rows[place] * deviations.width()];
                paths[(first + path) * count + i] = kept_finite(sites.means[i] + sd * shift);
            }
        }
    });
}

}  // namespace rareprob
