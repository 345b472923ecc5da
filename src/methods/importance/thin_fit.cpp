#include "methods/importance/thin_fit.hpp"

#include <cmath>
#include <numeric>
#include <optional>

#include "methods/local/vectors.hpp"
#include "numeric/clusters.hpp"
#include "numeric/linear_algebra.hpp"

namespace rareprob {
namespace {

// A half-space at the distance b has a standard deviation of about 1/b, and the usual fit suits it.
constexpr double thin_sd = 0.1;
// Below this, rounding shows in a point's coordinates.
constexpr double thinnest_sd = 1e-11;

std::size_t fewest_for_axis(std::size_t dimension) { return 2 * dimension + 2; }
// At least one region has so many points, and shows whether the bands are flat.
std::size_t fewest_for_flatness(std::size_t dimension) { return 2 * dimension + 10; }

// Weighted points, highest score first.
struct Region {
    PointMatrix points;
    std::vector<double> weights;

    [[nodiscard]] double weight() const { return std::accumulate(weights.begin(), weights.end(), 0.0); }
};

struct RegionFit {
    Mixture::Part part;  // its share is the region's weight
    bool is_thin = false;
};

double variance_of(std::span<const double> values) {
    const auto count = static_cast<double>(values.size());
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
    double squares = 0;
    for (const double value : values) squares += (value - mean) * (value - mean);
    return squares / (count - 1);
}

// The direction in which the points vary least. Each shows the band as well as any other, so only those that
// weigh little count for less: they lie far out, and may be of another region.
std::optional<local::Vector> thinnest_axis(const Region &region, const local::Vector &centre) {
    const std::size_t dimension = centre.size();
    const double full_weight = region.weight() / static_cast<double>(4 * region.weights.size());
    std::vector<double> scatter(dimension * dimension);
    for (std::size_t row = 0; row < region.points.rows(); ++row) {
        const local::Vector offset = local::plus(centre, -1, region.points[row]);
        const double weight = std::min(region.weights[row] / full_weight, 1.0);
        for (std::size_t i = 0; i < dimension; ++i) {
            for (std::size_t j = 0; j < dimension; ++j)
                scatter[i * dimension + j] += weight * offset[i] * offset[j];
        }
    }
    if (!find_eigenvectors(scatter, dimension)) return std::nullopt;
    scatter.resize(dimension);  // that of the least eigenvalue
    return scatter;
}

std::optional<RegionFit> fit_region(const Region &region) {
    const std::size_t dimension = region.points.columns();
    const std::size_t count = region.points.rows();
    if (count < fewest_for_axis(dimension)) return std::nullopt;
    const double weight = region.weight();
    local::Vector centre(dimension);
    for (std::size_t row = 0; row < count; ++row)
        centre = local::plus(std::move(centre), region.weights[row] / weight, region.points[row]);
    std::optional<local::Vector> axis = thinnest_axis(region, centre);
    if (!axis) return std::nullopt;
    std::vector<double> heights(count);
    double squares = 0;
    for (std::size_t row = 0; row < count; ++row) {
        heights[row] = dot(region.points[row], *axis);
        squares += region.weights[row] / weight * squared_distance(region.points[row], centre);
    }

    // The axis was fitted to these points, so new ones lie further from its plane.
    const double leverage = static_cast<double>(dimension) / static_cast<double>(count);
    const double variance = variance_of(heights);
    const double thickness = std::sqrt(variance) / (1 - leverage);
    if (!(thickness > thinnest_sd)) return std::nullopt;
    const double width = std::sqrt(squares / static_cast<double>(std::max<std::size_t>(dimension, 2) - 1));
    // In a flat band the better half of the points has a quarter of the variance. In a curved one it has as
    // much as all, and a flat part would close in on a piece of the band and lose the rest.
    const bool is_flat = count < fewest_for_flatness(dimension) ||
                         variance_of(std::span(heights).first(count / 2)) < (0.5 + leverage / 2) * variance;

    // Too narrow costs more than too wide.
    const double sd = (1 + 0.3 / std::sqrt(static_cast<double>(dimension))) * std::max(width, thickness);
    const double stretch = 1.2 * thickness / sd;
    return RegionFit{{std::move(centre), sd, weight, local::Vector(dimension, 1), std::move(*axis), stretch},
                     thickness < thin_sd && (is_flat || width < thin_sd)};
}

// Of the `count` regions into which `region_of` sorts the points. One with too few has no fit.
template <class Sorter>
std::vector<RegionFit> fit_regions(const Region &whole, std::size_t count, const Sorter &region_of) {
    std::vector<Region> regions(count, {PointMatrix(whole.points.columns()), {}});
    for (std::size_t row = 0; row < whole.points.rows(); ++row) {
        Region &region = regions[region_of(whole.points[row])];
        region.points.append(whole.points[row]);
        region.weights.push_back(whole.weights[row]);
    }
    std::vector<RegionFit> fits;
    for (const Region &region : regions) {
        if (std::optional<RegionFit> fit = fit_region(region)) fits.push_back(std::move(*fit));
    }
    return fits;
}

// Bands may cross, so each point goes to the part that is densest there (the classification EM algorithm).
std::vector<RegionFit> resorted(const Region &whole, const std::vector<RegionFit> &fits) {
    std::vector<Mixture> laws(fits.size(), Mixture(whole.points.columns()));
    for (std::size_t i = 0; i < fits.size(); ++i) laws[i].add(fits[i].part);
    return fit_regions(whole, laws.size(), [&](std::span<const double> point) {
        const auto densest =
            std::ranges::min_element(laws, {}, [&](const Mixture &law) { return law.log_ratio(point); });
        return static_cast<std::size_t>(densest - laws.begin());
    });
}

Region ranked_points(const Integral &sample, std::span<const double> scores) {
    std::vector<std::size_t> rows(sample.shares.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::ranges::stable_sort(rows, std::greater(),
                             [&](std::size_t row) { return scores[sample.families[row]]; });
    // A few heavy draws would make the fit theirs, and those that weigh nothing may lie anywhere.
    const double even_share = 1 / static_cast<double>(rows.size());
    std::erase_if(rows, [&](std::size_t row) { return !(sample.shares[row] > 1e-3 * even_share); });
    Region whole{sample.points.select(rows), {}};
    for (const std::size_t row : rows)
        whole.weights.push_back(std::min(sample.shares[row], std::sqrt(even_share)));
    return whole;
}

}  // namespace

Mixture thin_fit(const Integral &sample, std::span<const double> scores) {
    const std::size_t dimension = sample.points.columns();
    Mixture mixture(dimension);
    if (dimension > most_inputs_for_thin_fit || !sample.is_found()) return mixture;
    const Region whole = ranked_points(sample, scores);
    constexpr std::size_t most_regions = 4;
    for (std::size_t count = 1;
         count <= std::min(most_regions, whole.points.rows() / fewest_for_flatness(dimension)); ++count) {
        const std::vector<Cluster> clusters =
            find_clusters(whole.points.select(spaced_picks(whole.weights, 200, 0.5)), count);
        std::vector<RegionFit> fits = fit_regions(whole, clusters.size(), [&](std::span<const double> point) {
            return nearest_cluster(point, clusters).first;
        });
        for (int pass = 0; pass < 2 && fits.size() > 1; ++pass) fits = resorted(whole, fits);

        double thin_weight = 0;
        double total = 0;
        for (const RegionFit &fit : fits) {
            thin_weight += fit.part.share;
            total += std::sqrt(fit.part.share);
        }
        if (thin_weight < 0.999 * whole.weight() || !std::ranges::all_of(fits, &RegionFit::is_thin)) continue;
        // A small region gets more than its share, so that it has points enough at the next level too.
        for (RegionFit &fit : fits) {
            fit.part.share = std::sqrt(fit.part.share) / total;
            mixture.add(std::move(fit.part));
        }
        break;
    }
    return mixture;
}

double distance_to_thin(const Mixture &thin, std::span<const double> point) {
    double least = infinity;
    for (const Mixture::Part &part : thin.parts()) {
        const bool is_island = part.sd < thin_sd;
        least = std::min(least, is_island ? std::sqrt(squared_distance(point, part.centre))
                                          : std::abs(dot(point, part.axis) - dot(part.centre, part.axis)));
    }
    return least;
}

}  // namespace rareprob
