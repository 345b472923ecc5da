#include "surrogate/observations.hpp"

#include <cmath>
#include <numeric>

#include "numeric/least_squares.hpp"

namespace rareprob {
namespace {

std::vector<std::size_t> places_of(const PointMatrix &points, bool merges) {
    require_few_enough(points.rows());
    if (points.rows() == 0) fail(RAREPROB_ERROR_ARGUMENT, "a kriging has 0 points; give at least 1");
    std::vector<std::size_t> places = merges ? first_copies(points) : std::vector<std::size_t>(points.rows());
    std::size_t count = 0;
    for (std::size_t i = 0; i < places.size(); ++i)
        places[i] = merges && places[i] != i ? places[places[i]] : count++;
    return places;
}

PointMatrix gathered(const PointMatrix &points, std::span<const std::size_t> places) {
    PointMatrix distinct(points.columns());
    distinct.reserve_more(points.rows());
    for (std::size_t i = 0; i < places.size(); ++i)
        if (places[i] == distinct.rows()) distinct.append(points[i]);
    return distinct;
}

// Of a term of size 1, less than this may be rounding, which a large offset makes coarse.
double least_independent_part(std::span<const Extent> extents) {
    double part = 1e-9;
    for (const auto [centre, radius] : extents)
        if (radius > 0) part = std::max(part, 4 * epsilon * std::abs(centre) / radius);
    return std::min(part, 1e-3);
}

}  // namespace

std::vector<std::size_t> first_copies(const PointMatrix &points) {
    std::vector<std::size_t> order(points.rows());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::sort(order, [&](std::size_t a, std::size_t b) {
        const auto [in_a, in_b] = std::ranges::mismatch(points[a], points[b]);
        return in_a == points[a].end() ? a < b : *in_a < *in_b;
    });
    std::vector<std::size_t> firsts(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
        const bool repeats = i > 0 && std::ranges::equal(points[order[i]], points[order[i - 1]]);
        firsts[order[i]] = repeats ? firsts[order[i - 1]] : order[i];
    }
    return firsts;
}

std::size_t count_distinct(const PointMatrix &points) {
    const std::vector<std::size_t> firsts = first_copies(points);
    std::size_t count = 0;
    for (std::size_t i = 0; i < firsts.size(); ++i) count += firsts[i] == i ? 1U : 0U;
    return count;
}

void require_few_enough(std::size_t points) {
    if (points <= limits::kriging_points) return;
    fail(RAREPROB_ERROR_LIMIT, points, " points are past the limit of ", limits::kriging_points,
         " for a kriging; give fewer, such as those nearest to where it will predict");
}

void require_range_for_each_input(std::span<const double> ranges, std::size_t dimension) {
    if (ranges.size() == dimension) return;
    fail(RAREPROB_ERROR_ARGUMENT, "a kriging has ", ranges.size(), " ranges; give one for each input (",
         dimension, ")");
}

Observations::Observations(const PointMatrix &all_points, std::span<const double> values, Trend trend,
                           bool has_noise)
    : places(places_of(all_points, !has_noise)),
      points(gathered(all_points, places)),
      extents(extents_of(points)),
      basis(trend, extents) {
    normalise(values);
    take_out_trend();
}

void Observations::normalise(std::span<const double> values) {
    const Extent extent = Extent::of(values);
    centre = extent.centre;
    if (extent.radius > 0 || centre != 0) unit = extent.radius > 0 ? extent.radius : std::abs(centre);
    rounding = epsilon * (1 + std::abs(centre) / unit);
    means.resize(size());
    std::vector<double> copies(size());
    for (std::size_t i = 0; i < values.size(); ++i)
        means[places[i]] += (normalised(values[i]) - means[places[i]]) / ++copies[places[i]];
}

void Observations::take_out_trend() {
    const Panels terms = basis.at(points.all(), size());
    columns.resize(basis.size() * size());
    for (std::size_t i = 0; i < size(); ++i) {
        const double *at_point = terms.column(i);
        for (std::size_t k = 0; k < basis.size(); ++k) columns[k * size() + i] = at_point[k * terms.width()];
    }
    columns.insert(columns.end(), means.begin(), means.end());
    const double root_size = std::sqrt(static_cast<double>(size()));
    const LeastSquares fit(columns, size(), least_independent_part(extents) * root_size);
    basis.keep(fit.kept);
    coefficients = fit.coefficients;
    log_determinant = fit.log_determinant;

    std::vector<double> rest = means;
    for (std::size_t k = 0; k < fit.rank(); ++k) {
        const std::span<const double> term = std::span(columns).subspan(fit.kept[k] * size(), size());
        subtract_multiple(coefficients[k], term, rest);
        if (fit.kept[k] != k) std::ranges::copy(term, &columns[k * size()]);
        rounding += epsilon * std::abs(coefficients[k]);
    }
    follows_trend = std::sqrt(dot_in_lanes(fit.residual(), fit.residual())) <= 2 * rounding * root_size;
    if (follows_trend) std::ranges::fill(rest, 0);
    columns.resize(fit.rank() * size());
    columns.insert(columns.end(), rest.begin(), rest.end());
}

}  // namespace rareprob
