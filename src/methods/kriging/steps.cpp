// Three kinds of step are told from the scores: even ones, significant digits, and uneven ones that show only
// as ties.
#include "methods/kriging/steps.hpp"

#include <cmath>
#include <numeric>

#include "surrogate/layout.hpp"
#include "surrogate/observations.hpp"

namespace rareprob {
namespace {

// A number is on a step if it is within this share of one. That leaves room for single precision.
constexpr double step_tolerance = 1e-3;
// Fewer values are classes, such as yes and no, and not a rounded margin.
constexpr std::size_t fewest_steps = 4;

bool is_whole(double number) { return std::abs(number - std::round(number)) <= step_tolerance; }

// Between increasing values.
std::vector<double> sorted_gaps(std::span<const double> values) {
    std::vector<double> gaps;
    for (std::size_t i = 1; i < values.size(); ++i) gaps.push_back(values[i] - values[i - 1]);
    std::ranges::sort(gaps);
    return gaps;
}

// The largest step that all these sorted gaps are multiples of, or 0.
double common_step(std::span<const double> gaps) {
    constexpr int most_divisions = 100;
    for (int parts = 1; parts <= most_divisions; ++parts) {
        // Each gap that fits makes the step more exact for the next.
        double length = gaps.front();
        double count = parts;
        const auto fits = [&](double gap) {
            const double multiple = gap / length * count;
            length += gap;
            count += std::round(multiple);
            return is_whole(multiple);
        };
        if (std::all_of(gaps.begin() + 1, gaps.end(), fits)) return length / count;
    }
    return 0;
}

double last_digit(double value, int digits) {
    return value == 0 ? 0 : std::pow(10, std::floor(std::log10(std::abs(value)) + 1e-12) + 1 - digits);
}

class StepFinder {
public:
    StepFinder(std::span<const double> scores, double lowest_hit, bool is_strict)
        : scores_(scores), lowest_hit_(lowest_hit), is_strict_(is_strict) {
        std::vector<double> sorted(scores.begin(), scores.end());
        std::erase_if(sorted, [](double score) { return !(std::abs(score) < 1e300); });
        std::ranges::sort(sorted);
        for (const double score : sorted) {
            // Sums of rounded numbers differ in their last bits.
            if (values_.empty() || score - values_.back() > 1e-13 * std::abs(score)) {
                values_.push_back(score);
                copies_.push_back(0);
            }
            ++copies_.back();
        }
        first_hit_ =
            static_cast<std::size_t>(std::ranges::lower_bound(values_, lowest_hit) - values_.begin());
    }

    [[nodiscard]] bool has_enough_values() const { return values_.size() >= fewest_steps; }

    // The interquartile range of the distinct values.
    [[nodiscard]] double spread() const {
        return values_[3 * values_.size() / 4] - values_[values_.size() / 4];
    }

    // From the values nearest the threshold: further off, the model may be clipped or have other steps.
    [[nodiscard]] std::optional<Steps> even() const {
        const double step = common_step(sorted_gaps(nearest(16)));
        if (step == 0) return std::nullopt;
        const double origin = values_[std::min(first_hit_, values_.size() - 1)];
        Steps steps{.sizes = {}, .divide = divide(origin, step)};
        for (const double score : scores_)
            steps.sizes.push_back(is_whole((score - origin) / step) ? step : 0);
        return steps;
    }

    [[nodiscard]] std::optional<Steps> significant_digits() const {
        constexpr int most_digits = 5;
        for (int digits = 1; digits <= most_digits; ++digits) {
            const auto fits = [&](double value) {
                return value == 0 || is_whole(value / last_digit(value, digits));
            };
            if (!std::ranges::all_of(values_, fits)) continue;
            // The steps on the two sides of a power of ten differ.
            const double beside = lowest_hit_ + (is_strict_ ? 1e-9 : -1e-9) * std::abs(lowest_hit_);
            Steps steps{.sizes = {}, .divide = lowest_hit_};
            if (std::abs(beside) > 1e-300) steps.divide = divide(0, last_digit(beside, digits));
            for (const double score : scores_)
                steps.sizes.push_back(std::isfinite(score) ? last_digit(score, digits) : 0);
            return steps;
        }
        return std::nullopt;
    }

    // If most scores are tied with another, on several values.
    [[nodiscard]] std::optional<Steps> uneven() const {
        const std::size_t size = values_.size();
        const auto single = static_cast<std::size_t>(std::ranges::count(copies_, 1U));
        if (size - single < fewest_steps || 2 * single > scores_.size()) return std::nullopt;
        const auto gap_below = [&](std::size_t place) {
            return place > 0 && place < size ? values_[place] - values_[place - 1] : infinity;
        };
        double below = first_hit_ > 0 ? values_[first_hit_ - 1] : -infinity;
        double above = first_hit_ < size ? values_[first_hit_] : infinity;
        // Unless both were met twice, other steps may lie between them and the threshold.
        const bool are_neighbours =
            first_hit_ > 0 && first_hit_ < size && copies_[first_hit_ - 1] > 1 && copies_[first_hit_] > 1;
        if (!are_neighbours) {
            // The steps beside it are taken to be within twice the median gap nearby.
            const std::vector<double> gaps = sorted_gaps(nearest(8));
            const double reach = 2 * gaps[gaps.size() / 2];
            below = std::max(below, lowest_hit_ - reach);
            above = std::min(above, lowest_hit_ + reach);
        }
        Steps steps{.sizes = {},
                    .divide = std::lerp(std::midpoint(below, above), lowest_hit_, are_neighbours ? 0 : 0.5),
                    .doubt = (above - below) / 4};
        for (const double score : scores_) {
            const auto next =
                static_cast<std::size_t>(std::ranges::upper_bound(values_, score) - values_.begin());
            const bool is_tied = std::isfinite(score) && next > 0 && copies_[next - 1] > 1;
            steps.sizes.push_back(is_tied ? std::min(gap_below(next - 1), gap_below(next)) : 0);
        }
        return steps;
    }

    // Coarser steps make the scores likelier. If neither kind is far likelier, the doubt covers both.
    [[nodiscard]] Steps likelier(Steps even, Steps digits) const {
        constexpr double decisive_odds = 50;
        double log_odds = 0;
        for (std::size_t i = 0; i < scores_.size(); ++i) {
            if (even.sizes[i] > 0) log_odds += std::log(even.sizes[i] / digits.sizes[i]);
        }
        if (log_odds < -std::log(decisive_odds)) return digits;
        if (log_odds > std::log(decisive_odds)) return even;
        even.doubt = std::abs(even.divide - digits.divide) / 2;
        even.divide = std::midpoint(even.divide, digits.divide);
        return even;
    }

private:
    // Up to `most` distinct values around the threshold.
    [[nodiscard]] std::span<const double> nearest(std::size_t most) const {
        const std::size_t count = std::min(values_.size(), most);
        return std::span(values_).subspan(std::min(room_under(first_hit_, count / 2), values_.size() - count),
                                          count);
    }

    // Half a step below the lowest of origin + k step that is in the event.
    [[nodiscard]] double divide(double origin, double step) const {
        const double place = (lowest_hit_ - origin) / step;
        const double closest = origin + std::round(place) * step;
        bool is_hit = std::abs(place - std::round(place)) < 1e-6 ? !is_strict_ : closest >= lowest_hit_;
        // A run on that step settles it: 3 times 0.1 is above 0.3.
        for (const double value : values_) {
            if (std::abs(value - closest) <= step_tolerance * step) is_hit = value >= lowest_hit_;
        }
        return closest + (is_hit ? -step : step) / 2;
    }

    std::span<const double> scores_;
    double lowest_hit_;
    bool is_strict_;
    std::vector<double> values_;  // distinct, finite and increasing
    std::vector<std::size_t> copies_;
    std::size_t first_hit_ = 0;
};

// On a grid, or with discrete inputs, a polynomial takes even steps with no rounding.
bool is_polynomial(const PointMatrix &points, std::span<const double> scores, double step) {
    if (!std::ranges::all_of(scores, [](double score) { return std::isfinite(score); })) return false;
    constexpr std::size_t spare_points = 3;
    constexpr std::size_t most_terms = 100;
    const std::size_t size = count_distinct(points);
    const std::size_t terms = trend_terms(Trend::quadratic, points.columns());
    const Trend trend =
        terms <= most_terms && terms + spare_points <= size ? Trend::quadratic : Trend::linear;
    if (trend_terms(trend, points.columns()) + spare_points > size) return false;
    const Observations fit(points, scores, trend, true);
    return std::ranges::all_of(fit.residuals(), [&](double residual) {
        return std::abs(residual) * fit.unit <= step_tolerance * step;
    });
}

// A smooth model has ties too, at repeated points and by symmetry on a grid.
bool explains_ties(const PointMatrix &points) {
    std::vector<std::size_t> inputs(points.columns());
    std::iota(inputs.begin(), inputs.end(), std::size_t{0});
    const auto varied =
        std::ranges::count_if(extents_of(points), [](Extent extent) { return extent.radius > 0; });
    return 4 * count_distinct(points) < 3 * points.rows() || std::ssize(levels_of(points, inputs)) == varied;
}

}  // namespace

std::optional<Steps> Steps::of(const PointMatrix &points, std::span<const double> scores, double lowest_hit,
                               bool is_strict) {
    const StepFinder finder(scores, lowest_hit, is_strict);
    if (!finder.has_enough_values()) return std::nullopt;
    std::optional<Steps> steps = finder.even();
    if (std::optional<Steps> digits = finder.significant_digits())
        steps = steps ? finder.likelier(std::move(*steps), std::move(*digits)) : std::move(*digits);
    if (!steps) {
        steps = finder.uneven();
        if (!steps || explains_ties(points)) return std::nullopt;
    }
    // Finer steps than this are lost in the error of the integral on the surrogate.
    constexpr double negligible = 1e-4;
    const double largest = std::ranges::max(steps->sizes);
    if (largest < negligible * finder.spread() || !std::isfinite(steps->divide + steps->doubt) ||
        is_polynomial(points, scores, largest))
        return std::nullopt;
    return steps;
}

}  // namespace rareprob
