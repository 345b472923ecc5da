#include "problem/laws/table.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "problem/laws/form.hpp"

namespace rareprob {
namespace {

class Constant final : public Law {
public:
    explicit Constant(double value) : value_(value) {}
    double probability(Tail tail, double x) const override {
        if (std::isnan(x)) return x;
        return (x >= value_) == (tail == Tail::lower) ? 1 : 0;
    }
    double mass_at(double x) const override { return x == value_ ? 1 : 0; }
    double quantile(Tail /*tail*/, double /*probability*/) const override { return value_; }
    Moments moments() const override { return {value_, 0}; }
    Support support() const override { return {value_, value_}; }
    void from_normal(std::span<double> values) const override { from_ranks(values); }
    void from_ranks(std::span<double> values) const override { std::ranges::fill(values, value_); }

private:
    double value_;
};

struct Row {
    double value;
    double below;  // the two tails; the smaller has the more digits
    double above;
};

double mass_between(const Row &left, const Row &right) {
    return right.below <= left.above ? right.below - left.below : left.above - right.above;
}

// Uniform between one row and the next. Two rows of one value make an atom; two of one probability, a gap.
class Table final : public Law {
public:
    explicit Table(std::vector<Row> rows) : rows_(std::move(rows)) {
        // Rows outside the support would give it wrong bounds.
        const auto last = std::ranges::find(rows_, 0.0, &Row::above);
        rows_.erase(last + 1, rows_.end());
        const auto second = std::ranges::upper_bound(rows_, 0.0, {}, &Row::below);
        rows_.erase(rows_.begin(), second - 1);
    }

    double probability(Tail tail, double x) const override {
        if (std::isnan(x)) return x;
        const auto right = std::ranges::upper_bound(rows_, x, {}, &Row::value);
        if (right == rows_.begin() || right == rows_.end())
            return (right == rows_.end()) == (tail == Tail::lower) ? 1 : 0;
        const Row &left = *(right - 1);
        const double mass = mass_between(left, *right);
        const double width = right->value - left.value;
        return std::min(1.0, tail == Tail::lower ? left.below + mass * ((x - left.value) / width)
                                                 : right->above + mass * ((right->value - x) / width));
    }

    bool is_tabulated() const override { return true; }

    double mass_at(double x) const override {
        const auto [first, end] =
            std::equal_range(rows_.begin(), rows_.end(), Row{x, 0, 0},
                             [](const Row &left, const Row &right) { return left.value < right.value; });
        return first == end || std::isnan(x) ? 0 : mass_between(*first, *(end - 1));
    }

    // The least x whose lower tail reaches the probability, or whose upper tail is down to it.
    double quantile(Tail tail, double probability) const override {
        if (!(probability >= 0 && probability <= 1)) return not_a_number;
        const auto right = std::partition_point(rows_.begin() + 1, rows_.end() - 1, [&](const Row &row) {
            return tail == Tail::lower ? row.below < probability : row.above > probability;
        });
        const Row &left = *(right - 1);
        const double from_left = tail == Tail::lower ? probability - left.below : left.above - probability;
        const double from_right =
            tail == Tail::lower ? right->below - probability : probability - right->above;
        if (from_left == 0) return left.value;
        const double width = right->value - left.value;
        const double mass = from_left + from_right;
        return from_left < from_right ? left.value + width * (from_left / mass)
                                      : right->value - width * (from_right / mass);
    }

    Moments moments() const override {
        const double centre = quantile(Tail::lower, 0.5);
        const auto middle = [&](std::size_t i) {
            return ((rows_[i - 1].value - centre) + (rows_[i].value - centre)) / 2;
        };
        double offset = 0;
        for (std::size_t i = 1; i < rows_.size(); ++i)
            offset += mass_between(rows_[i - 1], rows_[i]) * middle(i);
        double variance = 0;
        for (std::size_t i = 1; i < rows_.size(); ++i) {
            const double width = rows_[i].value - rows_[i - 1].value;
            variance +=
                mass_between(rows_[i - 1], rows_[i]) * (std::pow(middle(i) - offset, 2) + width * width / 12);
        }
        return {centre + offset, std::sqrt(variance)};
    }

    Support support() const override { return {rows_.front().value, rows_.back().value}; }

    // The table of the part within `window`; none if that has no mass.
    std::vector<Row> rows_within(Support window) const {
        std::vector<Row> kept;
        std::vector<double> masses{0};  // between each kept row and the one before
        for (std::size_t i = 1; i < rows_.size(); ++i) {
            const double from = std::max(rows_[i - 1].value, window.lower);
            const double to = std::min(rows_[i].value, window.upper);
            if (from > to) continue;
            if (kept.empty()) kept.push_back({from, 0, 0});
            const double width = rows_[i].value - rows_[i - 1].value;
            masses.push_back(mass_between(rows_[i - 1], rows_[i]) * (width > 0 ? (to - from) / width : 1));
            kept.push_back({to, kept.back().below + masses.back(), 0});
        }
        if (kept.empty() || kept.back().below == 0) return {};
        for (std::size_t i = kept.size() - 1; i > 0; --i) kept[i - 1].above = kept[i].above + masses[i];
        const Row total{0, kept.back().below, kept.front().above};
        for (Row &row : kept) row = {row.value, row.below / total.below, row.above / total.above};
        return kept;
    }

private:
    std::vector<Row> rows_;
};

// The rows give the probabilities of `Given`.
template <Tail Given>
std::shared_ptr<const Law> table(const Arguments &given) {
    constexpr bool rising = Given == Tail::lower;
    const std::string_view name = rising ? "probability" : "exceedance";
    const auto tail_of = [](const Row &row) { return rising ? row.below : row.above; };
    std::vector<Row> rows;
    rows.reserve(given.rows.size() / 2);
    for (std::size_t i = 0; i < given.rows.size(); i += 2) {
        const double tail = given.rows[given.rows_swapped ? i + 1 : i];
        const double value = given.rows[given.rows_swapped ? i : i + 1];
        const Row row = rising ? Row{value, tail, 1 - tail} : Row{value, 1 - tail, tail};
        if (!rows.empty() && value < rows.back().value) {
            fail(RAREPROB_ERROR_ARGUMENT, "value is ", value, " in row ", rows.size() + 1, ", after ",
                 rows.back().value, "; sort the rows by increasing value");
        }
        if (!rows.empty() && (row.below < rows.back().below || row.above > rows.back().above)) {
            fail(RAREPROB_ERROR_ARGUMENT, name, " is ", tail, " in row ", rows.size() + 1, ", after ",
                 tail_of(rows.back()), "; it must not ", rising ? "fall" : "rise", " as the value grows");
        }
        rows.push_back(row);
    }
    if (rows.front().below != 0 || rows.back().above != 0) {
        fail(RAREPROB_ERROR_ARGUMENT, name, " runs from ", tail_of(rows.front()), " to ",
             tail_of(rows.back()), "; it must run from ", rising ? "0 to 1" : "1 to 0",
             ": add rows for the least and the greatest value");
    }
    return std::make_shared<Table>(std::move(rows));
}

constexpr Parameter any_value{"value"};

// clang-format off
constexpr std::array table_family{
    LawForm{"constant", {any_value}, LawForm::nothing, "", "always this value",
         [](const Arguments &given) { return make_constant(given[0]); }},
    LawForm{"table", {{{"probability", 0, 1}, any_value}}, LawForm::repeated_rows,
         "values increase; probabilities rise from 0 to 1",
         "pairs with P(X <= value) = probability, one after another; linear between them", table<Tail::lower>},
    LawForm{"table", {{{"exceedance", 0, 1}, any_value}}, LawForm::repeated_rows,
         "values increase; exceedances fall from 1 to 0",
         "pairs with P(X > value) = exceedance, one after another; linear between them", table<Tail::upper>},
};
// clang-format on

}  // namespace

std::shared_ptr<const Law> make_constant(double value) { return std::make_shared<Constant>(value); }

std::shared_ptr<const Law> truncate_table(const Law &law, Support window) {
    std::vector<Row> rows = dynamic_cast<const Table &>(law).rows_within(window);
    if (rows.empty()) {
        fail(RAREPROB_ERROR_ARGUMENT, "the table has no probability in the truncation [", window.lower, ", ",
             window.upper, "]; widen it");
    }
    return std::make_shared<Table>(std::move(rows));
}

std::span<const LawForm> table_forms() { return table_family; }

}  // namespace rareprob
