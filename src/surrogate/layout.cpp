#include "surrogate/layout.hpp"

#include <algorithm>
#include <cmath>

#include "surrogate/observations.hpp"

namespace rareprob {
namespace {

// With fewer points than this for each hyperparameter, 95% intervals hold 46% of the time, and 85% once
// calibrated; with up to twice as many, 90% (200 generated functions of 2 to 4 inputs each).
constexpr std::size_t points_per_hyperparameter = 3;

PointMatrix distinct_points(const PointMatrix &points) {
    std::vector<std::size_t> rows = first_copies(points);
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    return points.select(rows);
}

std::vector<double> column_of(const PointMatrix &points, std::size_t input) {
    std::vector<double> column(points.rows());
    // Halves keep differences finite.
    for (std::size_t row = 0; row < column.size(); ++row) column[row] = points[row][input] / 2;
    return column;
}

// The sizes of the groups that gaps above `widest` make of sorted values. Empty unless most values are in
// groups of several that are narrower than the gaps beside them.
std::vector<std::size_t> tight_groups(std::span<const double> sorted, double widest) {
    constexpr double most = 0.7;  // in a random sample the share is below a half
    std::vector<std::size_t> sizes;
    std::size_t in_tight = 0;
    for (std::size_t first = 0, end = 1; first < sorted.size(); first = end++) {
        while (end < sorted.size() && sorted[end] - sorted[end - 1] <= widest) ++end;
        const double gap = std::min(first > 0 ? sorted[first] - sorted[first - 1] : infinity,
                                    end < sorted.size() ? sorted[end] - sorted[end - 1] : infinity);
        sizes.push_back(end - first);
        if (end - first > 1 && sorted[end - 1] - sorted[first] <= gap) in_tight += end - first;
    }
    if (static_cast<double>(in_tight) < most * static_cast<double>(sorted.size())) sizes.clear();
    return sizes;
}

// The coarsest tight groups of which none has much over half of the values. Failing that, the finest of which
// none has over three quarters: the bulk of a sample with an outlier is no level.
std::vector<std::size_t> level_sizes(std::span<const double> sorted) {
    const double span = sorted.back() - sorted.front();
    if (!(span > 0)) return {};
    double usual_gap = 0;  // the mean size of the gap that a new value falls in
    for (std::size_t i = 1; i < sorted.size(); ++i)
        usual_gap += (sorted[i] - sorted[i - 1]) / span * (sorted[i] - sorted[i - 1]);
    std::vector<std::size_t> finest;
    for (const double share : {0.15, 0.01, 0.0}) {
        std::vector<std::size_t> sizes = tight_groups(sorted, share * usual_gap);
        if (sizes.empty()) continue;
        const double largest =
            static_cast<double>(std::ranges::max(sizes)) / static_cast<double>(sorted.size());
        if (largest <= 0.6 && sizes.size() > 2) return sizes;
        if (largest <= 0.75) finest = std::move(sizes);
    }
    return finest;
}

// Whether several inputs vary, and no point is away from the median in two of them.
bool is_one_at_a_time(const PointMatrix &points, std::span<const std::size_t> inputs) {
    constexpr double near = 0.03;  // of the input's span
    std::vector<bool> is_away(points.rows());
    std::size_t varied = 0;
    for (const std::size_t input : inputs) {
        const std::vector<double> column = column_of(points, input);
        std::vector<double> sorted = column;
        std::ranges::sort(sorted);
        varied += sorted.back() > sorted.front() ? 1U : 0U;
        for (std::size_t row = 0; row < column.size(); ++row) {
            if (std::abs(column[row] - sorted[sorted.size() / 2]) <= near * (sorted.back() - sorted.front()))
                continue;
            if (is_away[row]) return false;
            is_away[row] = true;
        }
    }
    return varied > 1;
}

// `levels` has those of each input that varies.
std::size_t count_clusters(const PointMatrix &points, std::span<const Levels> levels) {
    PointMatrix sites(levels.size());
    sites.resize(points.rows());
    for (std::size_t row = 0; row < sites.rows(); ++row) {
        for (std::size_t i = 0; i < levels.size(); ++i)
            sites[row][i] = static_cast<double>(levels[i].number_of(points[row][levels[i].input]));
    }
    return count_distinct(sites);
}

}  // namespace

std::vector<Levels> levels_of(const PointMatrix &points, std::span<const std::size_t> inputs) {
    const PointMatrix distinct = distinct_points(points);
    std::vector<Levels> all;
    for (const std::size_t input : inputs) {
        std::vector<double> sorted = column_of(distinct, input);
        std::ranges::sort(sorted);
        Levels levels{.input = input, .tops = {}, .sizes = level_sizes(sorted)};
        std::size_t end = 0;
        for (const std::size_t size : levels.sizes) {
            end += size;
            levels.tops.push_back(2 * sorted[end - 1]);
        }
        if (end > 0) all.push_back(std::move(levels));
    }
    return all;
}

std::size_t Levels::number_of(double value) const {
    return static_cast<std::size_t>(std::lower_bound(tops.begin(), tops.end() - 1, value) - tops.begin());
}

std::size_t Levels::shared() const {
    return static_cast<std::size_t>(std::ranges::count_if(sizes, [](std::size_t size) { return size > 1; }));
}

BlindSpot blind_spot_of(const PointMatrix &points, std::span<const std::size_t> inputs, Trend trend,
                        std::size_t estimated) {
    const PointMatrix distinct = distinct_points(points);
    const std::vector<Extent> extents = extents_of(distinct);
    const std::vector<Levels> levels = levels_of(distinct, inputs);
    const auto varied = std::ranges::count_if(extents, [](Extent extent) { return extent.radius > 0; });
    const bool has_clusters = !levels.empty() && std::ssize(levels) == varied;
    // A cluster gives a value and a slope, and counts as two points.
    const std::size_t sites =
        has_clusters ? std::min(2 * count_clusters(distinct, levels), distinct.rows()) : distinct.rows();
    if (estimated > 0 && sites < points_per_hyperparameter * estimated + trend_terms(trend, points.columns()))
        return BlindSpot::few_points;
    if (is_one_at_a_time(distinct, inputs)) return BlindSpot::one_at_a_time;
    // A line passes through two levels, and a parabola through three.
    const std::size_t fewest_levels = trend == Trend::constant || trend == Trend::linear ? 3 : 4;
    const auto has_few = [&](const Levels &its) { return its.shared() < fewest_levels; };
    return std::ranges::any_of(levels, has_few) ? BlindSpot::few_levels : BlindSpot::none;
}

std::string blind_spot_text(BlindSpot spot) {
    if (spot == BlindSpot::few_points) {
        return concat("Validation cannot vouch for the surrogate: it has fewer than ",
                      points_per_hyperparameter,
                      " well separated points for each hyperparameter that was estimated. Add points.");
    }
    if (spot == BlindSpot::one_at_a_time) {
        return "Validation cannot vouch for the surrogate: the points vary one input at a time, so they do "
               "not show how inputs act together. Add points that vary several.";
    }
    return "Validation cannot vouch for the surrogate between the levels of an input: the points have too "
           "few levels to show how the model bends. Add points between them.";
}

}  // namespace rareprob
