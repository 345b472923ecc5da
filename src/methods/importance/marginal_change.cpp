#include "methods/importance/marginal_change.hpp"

#include <cmath>

#include "methods/importance/law_text.hpp"
#include "numeric/dot.hpp"

namespace rareprob {
namespace {

constexpr double reach = 7;  // of the knots, either way
constexpr double knots_per_unit = 32;
constexpr double least_tail = 1e-300;

double score_of(const Law &law, double x) {
    const double below = law.probability(Tail::lower, x);
    const Tail tail = below < 0.5 ? Tail::lower : Tail::upper;
    return normal_quantile(tail, std::max(below < 0.5 ? below : law.probability(tail, x), least_tail));
}

// What `other` puts outside the input's support would have the weight 0, so it is not drawn.
std::vector<double> knots_of(const Law &own, const Law &other) {
    const Support needed = own.support();
    const Support given = other.support();
    if (given.lower > needed.lower || given.upper < needed.upper) {
        fail(RAREPROB_ERROR_ARGUMENT, "the law covers [", given.lower, ", ", given.upper,
             "], but the input takes values in [", needed.lower, ", ", needed.upper,
             "]; give a law that covers them all, or what it leaves out would be missing from the estimate");
    }
    const double below = given.lower < needed.lower ? other.probability(Tail::lower, needed.lower) : 0;
    const double above = given.upper > needed.upper ? other.probability(Tail::upper, needed.upper) : 0;
    const double inside = 1 - below - above;
    if (!(inside >= 1e-6)) {
        fail(RAREPROB_ERROR_ARGUMENT, "the law has next to no mass in [", needed.lower, ", ", needed.upper,
             "], where the input takes its values; move it there");
    }
    std::vector<double> knots;
    for (int knot = 0; knot <= 2 * reach * knots_per_unit; ++knot) {
        const double v = knot / knots_per_unit - reach;
        const Tail tail = v < 0 ? Tail::lower : Tail::upper;
        const double x = other.quantile(tail, (v < 0 ? below : above) + inside * normal_tail(tail, v));
        knots.push_back(std::max(score_of(own, x), knots.empty() ? -infinity : knots.back()));
    }
    return knots;
}

// T(v) and its slope.
std::pair<double, double> mapped(std::span<const double> knots, double v) {
    const double place = (v + reach) * knots_per_unit;
    if (place <= 0) return {knots.front() + v + reach, 1};
    if (place >= static_cast<double>(knots.size() - 1)) return {knots.back() + v - reach, 1};
    const auto knot = static_cast<std::size_t>(place);
    const double rise = knots[knot + 1] - knots[knot];
    return {knots[knot] + rise * (place - std::floor(place)), rise * knots_per_unit};
}

}  // namespace

MarginalChange::MarginalChange(const Task &task, std::string_view text) : task_(task) {
    for (const std::string_view entry : split(text, ';')) {
        try {
            add(entry);
        } catch (const Error &error) {
            fail(error.status(), "sampling_law holds ", quote(entry), ": ", error.what());
        }
    }
    if (!is_empty() && !task.inputs.is_independent()) factor_correlation();
}

void MarginalChange::add(std::string_view entry) {
    const std::size_t colon = entry.rfind(':');
    if (colon == std::string_view::npos) {
        fail(RAREPROB_ERROR_ARGUMENT,
             "it names no input; write as in 'load: gumbel(mean=200, sd=30)', with ';' between inputs");
    }
    const Input &input = task_.problem.input(trimmed(entry.substr(0, colon)));
    const auto column = static_cast<std::size_t>(&input - task_.problem.inputs().data());
    if (input.is_constant()) fail(RAREPROB_ERROR_ARGUMENT, "that input is a constant; leave it out");
    if (std::ranges::count(maps_, column, &Map::column) > 0)
        fail(RAREPROB_ERROR_ARGUMENT, "that input is named twice; give it one law");
    maps_.push_back({column, knots_of(*input.law, *law_from_text(entry.substr(colon + 1)))});
}

bool MarginalChange::has_light_tail() const {
    return std::ranges::any_of(maps_, [](const Map &map) {
        const double side = mapped(map.knots, 0).first < 0 ? -1 : 1;
        const double end = side * mapped(map.knots, side * reach).first;
        const double slope = end - side * mapped(map.knots, side * (reach - 1)).first;
        return end < reach + 1 && 2 * slope * slope <= 1;
    });
}

void MarginalChange::factor_correlation() {
    std::vector<std::size_t> columns;
    columns.reserve(maps_.size());
    for (const Map &map : maps_) columns.push_back(map.column);
    factor_ = copula_factor(task_.problem.correlation(), task_.problem.inputs(), columns);
}

void MarginalChange::drag(std::span<double> moves, std::span<double> scores) const {
    const std::size_t count = maps_.size();
    if (task_.inputs.is_independent()) {
        for (std::size_t i = 0; i < count; ++i) scores[maps_[i].column] += moves[i];
        return;
    }
    for (std::size_t i = 0; i < count && !factor_.empty(); ++i) {
        for (std::size_t k = 0; k < i; ++k) moves[i] -= factor_[i * count + k] * moves[k];
        moves[i] /= factor_[i * count + i];
    }
    for (std::size_t i = factor_.empty() ? 0 : count; i-- > 0;) {
        for (std::size_t k = i + 1; k < count; ++k) moves[i] -= factor_[k * count + i] * moves[k];
        moves[i] /= factor_[i * count + i];
    }
    for (std::size_t i = 0; i < count; ++i) {
        const auto row = std::span(task_.problem.correlation()).subspan(maps_[i].column * scores.size());
        for (std::size_t k = 0; k < scores.size(); ++k) scores[k] += row[k] * moves[i];
    }
}

// The map is triangular in the normal scores, so its Jacobian is the product of the slopes.
void MarginalChange::apply(PointMatrix &points, std::span<double> log_weights) const {
    if (is_empty()) return;
    PointMatrix scores(task_.inputs.point_size());
    task_.inputs.to_normal_scores(points, scores);
    std::vector<double> moves(maps_.size());
    for (std::size_t row = 0; row < points.rows(); ++row) {
        for (std::size_t i = 0; i < maps_.size(); ++i) {
            const double v = scores[row][maps_[i].column];
            const auto [score, slope] = mapped(maps_[i].knots, v);
            moves[i] = score - v;
            log_weights[row] += slope > 0 ? std::log(slope) : -infinity;
        }
        drag(moves, scores[row]);
        const std::vector<double> moved = task_.inputs.from_normal_scores(scores[row]);
        log_weights[row] += sum_of_squares(points[row]) / 2 - sum_of_squares(moved) / 2;
        std::ranges::copy(moved, points[row].begin());
    }
}

}  // namespace rareprob
