#include "problem/laws/score_table.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "numeric/quadrature.hpp"

namespace rareprob {
namespace {

double normal_mass(double from, double to) {
    return from > 0 ? normal_tail(Tail::upper, from) - normal_tail(Tail::upper, to)
                    : normal_tail(Tail::lower, to) - normal_tail(Tail::lower, from);
}

// The `to` at x, which lies between knots `right` - 1 and `right` of `from`.
double interpolate(const std::vector<double> &from, const std::vector<double> &to, std::size_t right,
                   double x) {
    const double way = (x - from[right - 1]) / (from[right] - from[right - 1]);
    return std::lerp(to[right - 1], to[right], way);
}

class ScoreTable final : public Law {
public:
    ScoreTable(std::vector<double> scores, std::vector<double> values)
        : scores_(std::move(scores)), values_(std::move(values)) {}

    double probability(Tail tail, double x) const override {
        return std::isnan(x) ? x : normal_tail(tail, score_before(std::ranges::upper_bound(values_, x), x));
    }

    bool is_tabulated() const override { return true; }

    double mass_at(double x) const override {
        const auto [first, end] = std::equal_range(values_.begin(), values_.end(), x);
        return first == end || std::isnan(x) ? 0 : normal_mass(score_before(first, x), score_before(end, x));
    }

    double quantile(Tail tail, double probability) const override {
        if (!(probability >= 0 && probability <= 1)) return not_a_number;
        if (probability == 0 || probability == 1)
            return (probability == 0) == (tail == Tail::lower) ? values_.front() : values_.back();
        return value_at(normal_quantile(tail, probability));
    }

    Moments moments() const override {
        const double median = value_at(0);
        const double offset = mean_of([&](double x) { return x - median; });
        return {median + offset,
                std::sqrt(mean_of([&](double x) { return std::pow(x - median - offset, 2); }))};
    }

    Support support() const override { return {values_.front(), values_.back()}; }

    void from_normal(std::span<double> values) const override {
        for (double &value : values) value = value_at(value);
    }
    bool prefers_normal() const override { return true; }

private:
    [[nodiscard]] double value_at(double score) const {
        const auto right =
            static_cast<std::size_t>(std::ranges::lower_bound(scores_, score) - scores_.begin());
        if (right == 0 || right == scores_.size()) return right == 0 ? values_.front() : values_.back();
        return interpolate(scores_, values_, right, score);
    }

    // That of x, which lies between the value at `right` and the one before it.
    [[nodiscard]] double score_before(std::vector<double>::const_iterator right, double x) const {
        if (right == values_.begin() || right == values_.end())
            return right == values_.begin() ? -infinity : infinity;
        return interpolate(values_, scores_, static_cast<std::size_t>(right - values_.begin()), x);
    }

    template <class Function>
    [[nodiscard]] double mean_of(const Function &function) const {
        double sum = function(values_.front()) * normal_mass(-infinity, scores_.front()) +
                     function(values_.back()) * normal_mass(scores_.back(), infinity);
        for (std::size_t right = 1; right < scores_.size(); ++right) {
            const auto term = [&](double score) {
                return function(interpolate(scores_, values_, right, score)) * std::exp(-score * score / 2) *
                       std::numbers::inv_sqrtpi / std::numbers::sqrt2;
            };
            const double from = scores_[right - 1];
            const double to = scores_[right];
            if (values_[right - 1] == values_[right]) {
                sum += function(values_[right]) * normal_mass(from, to);
            } else if (from < to) {
                sum += gauss_legendre(term, from, to);
            }
        }
        return sum;
    }

    std::vector<double> scores_;
    std::vector<double> values_;
};

}  // namespace

std::shared_ptr<const Law> make_score_table(std::span<const double> knots) {
    std::vector<double> scores;
    std::vector<double> values;
    for (std::size_t i = 0; i + 1 < knots.size(); i += 2) {
        scores.push_back(knots[i]);
        values.push_back(knots[i + 1]);
    }
    const bool is_finite = std::ranges::all_of(knots, [](double number) { return std::isfinite(number); });
    if (scores.empty() || !is_finite || !std::ranges::is_sorted(scores) || !std::ranges::is_sorted(values))
        fail(RAREPROB_ERROR_FORMAT, "the table of a custom input is damaged; use another copy");
    return std::make_shared<ScoreTable>(std::move(scores), std::move(values));
}

}  // namespace rareprob
