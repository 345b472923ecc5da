#include "problem/laws/tabulation.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "numeric/special.hpp"

namespace rareprob {
namespace {

// In normal scores.
constexpr double first_spacing = 0.25;
constexpr double reach = 37;
constexpr double bulk = 6;  // past it, a function that works from 1 - p is rough
constexpr double tolerance = 1e-5;
constexpr double widest_jump = 1e-9;
constexpr std::size_t most_knots = 300'000;

struct Knot {
    double score;
    double tail;  // the smaller one
    double value = not_a_number;
};

// Near `score`, where both tails are exact: a host may use either.
Knot knot_near(double score) {
    constexpr double grain = 0x1p-53;
    const double exact = normal_tail(Tail::upper, std::abs(score));
    const double tail = exact < grain / 2 ? exact : std::round(exact / grain) * grain;
    return {tail == 0.5 ? 0 : std::copysign(normal_quantile(Tail::upper, tail), score), tail};
}

double below(const Knot &knot) { return knot.score <= 0 ? knot.tail : 1 - knot.tail; }

void evaluate(const HostQuantile &quantile, std::span<Knot> knots) {
    std::vector<double> belows;
    std::vector<double> aboves;
    for (const Knot &knot : knots) {
        belows.push_back(below(knot));
        aboves.push_back(knot.score <= 0 ? 1 - knot.tail : knot.tail);
    }
    std::vector<double> values(knots.size(), not_a_number);
    if (!knots.empty()) quantile(belows, aboves, values);
    for (std::size_t i = 0; i < knots.size(); ++i) {
        knots[i].value = values[i];
        if (std::abs(values[i]) <= 1e150 || std::abs(knots[i].score) > bulk) continue;
        fail(RAREPROB_ERROR_ARGUMENT, "the quantile callback gave ", values[i], " for the probability ",
             belows[i], "; it must give a number within 1e150");
    }
}

class Tabulation {
public:
    explicit Tabulation(const HostQuantile &quantile) : quantile_(quantile) {
        std::vector<Knot> grid;
        for (double score = -reach; score <= reach; score += first_spacing) grid.push_back(knot_near(score));
        evaluate(quantile_, grid);
        std::size_t first = grid.size() / 2;
        std::size_t last = first;
        spread_ = std::abs(grid[last + 4].value - grid[first - 4].value);
        // In a far tail, the table ends where the function stops making sense.
        while (first > 0 && is_in_order(grid[first - 1], grid[first])) {
            --first;
            grid[first].value = std::min(grid[first].value, grid[first + 1].value);
        }
        while (last + 1 < grid.size() && is_in_order(grid[last], grid[last + 1])) {
            ++last;
            grid[last].value = std::max(grid[last].value, grid[last - 1].value);
        }
        knots_.assign(&grid[first], &grid[last] + 1);
        for (std::size_t i = first; i < last; ++i)
            open({grid[i], grid[i + 1], std::ranges::count(knots_, grid[i].value, &Knot::value) > 1});
    }

    std::vector<double> finish() {
        while (!open_.empty() && knots_.size() + 2 * open_.size() <= most_knots) refine();
        // Steps too many to place one by one: the table then holds only values that the host gave.
        for (const Span &span : open_) {
            if (span.width() > 1e-3) {
                fail(RAREPROB_ERROR_LIMIT,
                     "the quantile callback is too rough to tabulate near the probability ", below(span.left),
                     "; compute it more precisely");
            }
            make_jump(span);
        }
        std::ranges::sort(knots_, {}, [](const Knot &knot) { return std::pair(knot.score, knot.value); });
        std::vector<double> table;
        for (std::size_t i = 0; i < knots_.size(); ++i) {
            const bool is_inside_atom =
                i > 0 && i + 1 < knots_.size() && knots_[i - 1].value == knots_[i + 1].value;
            if (!is_inside_atom) table.insert(table.end(), {knots_[i].score, knots_[i].value});
        }
        return table;
    }

private:
    struct Span {
        Knot left;
        Knot right;
        bool is_beside_atom = false;

        [[nodiscard]] double width() const { return right.score - left.score; }
        [[nodiscard]] double rise() const { return right.value - left.value; }
        [[nodiscard]] bool is_far() const { return std::abs(left.score) > bulk; }
    };

    [[nodiscard]] bool is_in_order(const Knot &left, const Knot &right) const {
        if (!(std::abs(left.value) <= 1e150 && std::abs(right.value) <= 1e150)) return false;
        if (left.value - right.value <= 1e-4 * spread_ + 1e-7 * std::abs(left.value)) return true;
        if (std::max(-left.score, right.score) > bulk) return false;
        fail(RAREPROB_ERROR_ARGUMENT, "the quantile callback gave ", left.value, " for the probability ",
             below(left), " and ", right.value, " for ", below(right), "; it must not fall as `below` rises");
    }

    void make_jump(const Span &span) {
        const double middle = std::midpoint(span.left.score, span.right.score);
        knots_.push_back({middle, 0, span.left.value});
        knots_.push_back({middle, 0, span.right.value});
    }

    void open(const Span &span) {
        if (span.rise() <= 0x1p-50 * std::abs(span.left.value)) return;
        span.width() < widest_jump ? make_jump(span) : open_.push_back(span);
    }

    [[nodiscard]] static bool is_straight(const Span &span, std::span<const Knot> probes) {
        const auto is_flat = [&](const Knot &probe) {
            return probe.value == span.left.value || probe.value == span.right.value;
        };
        if (std::ranges::any_of(probes, is_flat)) return false;
        if (span.is_far() && span.width() < 0.01) return true;
        const double allowed = std::min((span.is_far() ? 10 : 1) * tolerance / span.width(), 0.1);
        return std::ranges::all_of(probes, [&](const Knot &probe) {
            const double way = (probe.score - span.left.score) / span.width();
            return std::abs(probe.value - span.left.value - way * span.rise()) <=
                   allowed * span.rise() + 0x1p-50 * std::abs(probe.value);
        });
    }

    // The probes lie at irrational shares of a span, where the values of a staircase are not in line.
    void refine() {
        constexpr std::array shares{0.381966, 0.707107};
        const std::vector<Span> spans = std::exchange(open_, {});
        std::vector<Knot> probes;
        for (const Span &span : spans) {
            for (const double share : shares)
                probes.push_back(knot_near(span.left.score + share * span.width()));
        }
        evaluate(quantile_, probes);
        for (std::size_t i = 0; i < spans.size(); ++i) divide(spans[i], std::span(probes).subspan(2 * i, 2));
    }

    void divide(const Span &span, std::span<const Knot> probes) {
        std::vector<Knot> ends{span.left};
        for (Knot probe : probes) {
            // So far out, the probabilities that are exact in both tails may be too few.
            if (probe.score <= ends.back().score || probe.score >= span.right.score) continue;
            if (!is_in_order(ends.back(), probe) || !is_in_order(probe, span.right)) return;
            probe.value = std::clamp(probe.value, ends.back().value, span.right.value);
            ends.push_back(probe);
        }
        knots_.insert(knots_.end(), ends.begin() + 1, ends.end());
        if (ends.size() == 1 && span.is_beside_atom) make_jump(span);
        if (is_straight(span, std::span(ends).subspan(1))) return;
        ends.push_back(span.right);
        const bool has_atom =
            span.is_beside_atom || std::ranges::adjacent_find(ends, {}, &Knot::value) != ends.end();
        for (std::size_t i = 1; i < ends.size(); ++i) open({ends[i - 1], ends[i], has_atom});
    }

    const HostQuantile &quantile_;
    double spread_ = 0;
    std::vector<Knot> knots_;
    std::vector<Span> open_;  // not yet known to be straight
};

}  // namespace

std::vector<double> tabulate(const HostQuantile &quantile) { return Tabulation(quantile).finish(); }

}  // namespace rareprob
