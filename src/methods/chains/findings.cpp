#include "methods/chains/findings.hpp"

#include <cmath>

#include "methods/splitting/families.hpp"

namespace rareprob {
namespace {

// The outcomes at or above a score. Weights go down to 1e-300, and are squared.
class TailSum {
public:
    explicit TailSum(std::size_t families) : family_sums_(families) {}

    void add(const Outcome &outcome) {
        const auto weight = static_cast<long double>(outcome.weight);
        long double &family_sum = family_sums_[outcome.family];
        family_squares_ += weight * (weight + 2 * family_sum);
        family_sum += weight;
        sum_ += weight;
    }

    [[nodiscard]] double sum() const { return static_cast<double>(sum_); }

    [[nodiscard]] LogEstimate estimate() const {
        const auto kinship = static_cast<double>(family_squares_ / (sum_ * sum_));
        const double variance = family_sums_.size() > 1 ? family_variance(kinship, family_sums_.size()) : 3;
        return {std::min(0.0, std::log(sum())), std::max(0.0, variance), 1 / kinship - 1};
    }

private:
    std::vector<long double> family_sums_;
    long double sum_ = 0;
    long double family_squares_ = 0;
};

struct Level {
    TailCurve::Knot knot;
    LogEstimate estimate;
};

// The unbroken stretch of levels, around the best known one, whose variance is below `most`.
std::pair<double, double> known_range(const std::vector<Level> &levels, double most) {
    const auto doubt = [](const Level &level) {
        return level.estimate.is_sound() ? level.estimate.variance : infinity;
    };
    const auto is_known = [&](const Level &level) { return doubt(level) < most; };
    const auto best = std::ranges::min_element(levels, {}, doubt);
    if (best == levels.end() || !is_known(*best)) return {infinity, -infinity};
    auto highest = best;
    while (highest != levels.begin() && is_known(*(highest - 1))) --highest;
    const auto lowest = std::find_if_not(best, levels.end(), is_known) - 1;
    return {lowest->knot.score, highest->knot.score};
}

// One long step can carry a heavy particle into the event. Most runs see too few of those, and are low in
// both their estimate and their variance: so the upper end goes further out than splitting's.
Estimate with_long_steps(Estimate estimate, double degrees, GoalKind goal) {
    const double stretch = 1 + 0.8 / std::sqrt(degrees);
    const double value = estimate.value;
    if (goal == GoalKind::quantile) {
        if (estimate.upper > value && std::isfinite(value))
            estimate.upper = value + stretch * (estimate.upper - value);
        return estimate;
    }
    for (double *end : {&estimate.upper, &estimate.upper_bound})
        *end = std::min(1.0, value * std::pow(*end / value, stretch));
    return estimate;
}

// Whether the first `end` outcomes, which are the highest, are just those in the event.
bool is_last_hit(std::span<const Outcome> outcomes, std::size_t end, double lowest_hit) {
    return outcomes[end - 1].score >= lowest_hit &&
           (end == outcomes.size() || outcomes[end].score < lowest_hit);
}

// The mean weight of the highest few.
double top_weight(std::span<const Outcome> outcomes) {
    const std::size_t few = std::min<std::size_t>(outcomes.size(), 4);
    double sum = 0;
    for (const Outcome &outcome : outcomes.first(few)) sum += outcome.weight;
    return sum / static_cast<double>(few);
}

// Adds the outcomes that have the score of the one at `first`, and gives the place after them.
std::size_t add_ties(const std::vector<Outcome> &outcomes, std::size_t first, TailSum &tail) {
    std::size_t end = first;
    do {
        tail.add(outcomes[end++]);
    } while (end < outcomes.size() && outcomes[end].score == outcomes[first].score);
    return end;
}

void draw_curve(const std::vector<Level> &levels, TailCurve &curve) {
    // The weights need not add up to 1: the rest lies below every particle.
    if (!levels.empty() && levels.back().knot.score > -infinity)
        curve.add({-infinity, 0, levels.back().knot.log_at_least}, 0);
    for (std::size_t i = levels.size(); i-- > 0;) curve.add(levels[i].knot, 0);
}

}  // namespace

void Findings::sum_up(std::vector<Outcome> outcomes, std::size_t families, const Goal &goal) {
    std::erase_if(outcomes, [](const Outcome &outcome) { return outcome.weight == 0; });
    std::ranges::stable_sort(outcomes, std::greater(), &Outcome::score);
    const bool is_event = goal.kind() == GoalKind::event;
    const double growth = is_event ? 1.02 : 1.001;  // a quantile is read from the curve
    const double lowest_hit = is_event ? goal.event_score() : infinity;
    std::vector<Level> levels;
    TailSum tail(families);
    bool is_past_goal = false;
    double goal_score = -infinity;
    for (std::size_t end = 0; end < outcomes.size();) {
        const double score = outcomes[end].score;
        const double above = tail.sum();
        const std::size_t first = end;
        end = add_ties(outcomes, first, tail);
        const bool is_last = end == outcomes.size();
        const bool is_goal = is_event ? is_last_hit(outcomes, end, lowest_hit)
                                      : above < goal.probability() && tail.sum() >= goal.probability();
        if (is_goal) {
            ascent.reached = is_event || end > 1;
            ascent.at_goal = tail.estimate();
            goal_score = score;
            ascent.hits = static_cast<std::int64_t>(end);
        }
        is_past_goal = is_past_goal || (is_event ? score < lowest_hit : is_goal);
        const bool is_due = levels.empty() || tail.sum() > growth * std::exp(levels.back().knot.log_at_least);
        if (!is_due && !is_goal && !is_last && end == first + 1) continue;
        const LogEstimate estimate = tail.estimate();
        levels.push_back({{score, estimate.log_p, std::min(0.0, std::log(above))}, estimate});
        if (is_past_goal && estimate.bounds_better_than(ascent.foothold)) ascent.foothold = estimate;
    }
    draw_curve(levels, ascent.curve);
    std::tie(lowest_known, highest_known) =
        known_range(levels, std::clamp(2 * ascent.at_goal.variance, 0.02, 0.25));
    // One level on the way whose variance came out high must not part the curve from the goal.
    if (ascent.reached && ascent.at_goal.is_sound() && ascent.at_goal.variance < 0.25) {
        lowest_known = std::min(lowest_known, goal_score);
        highest_known = std::max(highest_known, goal_score);
    }
    if (is_event || !ascent.reached) return;
    ascent.at_goal.log_p = std::log(goal.probability());
    ascent.log_grain = std::log(top_weight(outcomes));
}

Findings Findings::pooled(const Findings &other) const {
    const bool is_main =
        std::pair(ascent.reached, ascent.draws) >= std::pair(other.ascent.reached, other.ascent.draws);
    Findings both = is_main ? *this : other;
    both.ascent = ascent.pooled(other.ascent);
    both.overshoots = overshoots || other.overshoots;
    if (both.overshoots) both.ascent.at_goal.degrees = 0;
    return both;
}

Estimate Findings::estimate(const Goal &goal, const Settings &settings) const {
    if (ascent.levels > 0 && ascent.reached && ascent.is_sound())
        return with_long_steps(ascent.estimate(goal, settings), ascent.at_goal.degrees, goal.kind());
    if (ascent.reached || ascent.levels == 0 || goal.kind() != GoalKind::event)
        return ascent.estimate(goal, settings);
    Ascent unreached = ascent;
    unreached.draws = 0;  // copies are no independent draws, so no binomial bound holds
    return unreached.estimate(goal, settings);
}

TailCurve Findings::known_tail() const {
    TailCurve known;
    for (std::size_t i = 0; i < ascent.curve.size(); ++i) {
        const TailCurve::Knot knot = ascent.curve[i];
        if (knot.score >= lowest_known && knot.score <= highest_known && std::isfinite(knot.score))
            known.add(knot, 0);
    }
    return known;
}

// The tail times its logarithmic slope, which is exact where the tail is exponential.
std::vector<double> Findings::density(const Goal &goal) const {
    const TailCurve tail = known_tail();
    std::vector<double> rows;
    for (std::size_t from = 0, to = 1; to < tail.size(); ++to) {
        const double fall = tail[from].log_at_least - tail[to].log_at_least;
        if (fall < std::clamp(0.05 - tail[from].log_at_least / 4, 0.05, 0.5)) continue;
        const double width = tail[to].score - tail[from].score;
        rows.insert(rows.end(), {goal.sign() * (tail[from].score + width / 2),
                                 std::exp(tail[from].log_at_least - fall / 2) * fall / width});
        from = to;
    }
    return rows;
}

void Findings::archive(Archive &archive) {
    archive.field("ascent", ascent);
    archive.field("lowest_known", lowest_known);
    archive.field("highest_known", highest_known);
    archive.field("overshoots", overshoots);
    archive.field("event_points", event_points);
    archive.field("paths", paths);
}

}  // namespace rareprob
