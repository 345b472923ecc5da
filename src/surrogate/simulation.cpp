// A path is mean + sd F z, with z standard normal and F F' the conditional covariance. That matrix is
// singular to rounding as soon as points are close, so F comes with pivoting and has only as many columns as
// its rank.
#include "surrogate/simulation.hpp"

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

}  // namespace

void simulate(const Kriging &kriging, std::span<const double> points, RandomStream &random,
              std::span<double> paths, Workers &workers) {
    if (paths.empty()) return;
    const std::size_t count = kriging.dimension() == 0 ? 1 : points.size() / kriging.dimension();
    const Sites sites = sites_of(kriging, points, count, workers);
    const std::size_t size = sites.points.rows();
    require_fits(size, size);
    UnclearedVector<double> factor(size * size);
    kriging.covariance(sites.points.block(0, size), sites.points.block(0, size), factor, workers);
    double largest = 1;
    for (std::size_t i = 0; i < size; ++i) largest = std::max(largest, factor[i * (size + 1)]);
    const Pivoting pivoting = factor_with_pivoting(factor, size, 4 * epsilon * largest);
    const std::size_t rank = pivoting.rank;
    std::vector<std::size_t> rows(size);
    for (std::size_t i = 0; i < size; ++i) {
        rows[pivoting.order[i]] = i;
        std::fill_n(&factor[i * (size + 1)] + 1, size - i - 1, 0.0);
    }

    constexpr std::size_t paths_at_once = 96;
    constexpr std::size_t block_rows = 32;
    const double sd = kriging.hyperparameters().sd;
    const std::size_t path_count = paths.size() / count;
    const Draws draws = random.take(path_count * rank, paths_at_once * rank);
    workers.for_slices(path_count, paths_at_once, [&](std::size_t first, std::size_t length) {
        UnclearedVector<double> numbers(length * rank);
        if (rank > 0) draws.normals(first / paths_at_once, numbers);
        Panels normals(rank, length);
        normals.set_columns(numbers);
        Panels deviations(size, length);
        deviations.clear();
        for (std::size_t top = 0; top < size; top += block_rows) {
            const std::size_t height = std::min(block_rows, size - top);
            for (std::size_t i = 0; i < normals.count(); ++i) {
                subtract_product(MatrixView::by_rows(&factor[top * size], size), height,
                                 std::min(rank, top + height), normals[i], deviations[i].from(top));
            }
        }
        for (std::size_t path = 0; path < length; ++path) {
            const double *deviation = deviations.column(path);
            for (std::size_t i = 0; i < count; ++i) {
                const std::size_t place = sites.places[i];
                const double shift = place == Sites::known ? 0 : deviation[rows[place] * deviations.width()];
                paths[(first + path) * count + i] = kept_finite(sites.means[i] - sd * shift);
            }
        }
    });
}

}  // namespace rareprob
