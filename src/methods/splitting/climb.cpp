#include "methods/splitting/climb.hpp"

#include <algorithm>
#include <cmath>
#include "numeric/special.hpp"
#include "numeric/vector_rows.hpp"

namespace rareprob {
namespace {

constexpr double log_smallest_probability = -690;  // 1e-300

double log_share(std::size_t part, std::size_t whole) {
    return std::log(static_cast<double>(part) / static_cast<double>(whole));
}

}  // namespace

void ClimbPlan::archive(Archive &archive) {
    archive.field("role", role, Role::sized);
    archive.field("particles", particles);
    archive.field("allowance", allowance);
    archive.require(particles <= limits::particles, "particles");
}

Climb::Climb(const Task &task, const ClimbPlan &plan)
    : goal_(task.goal),
      plan_(plan),
      population_(task.inputs.dimension()),
      mover_(task.inputs.dimension()),
      ascent_(task.inputs.dimension()) {}

void Climb::propose(const Context &context, PointMatrix &points) {
    if (!is_drawing()) return propose_moves(context, points);
    const Settings &settings = context.settings;
    const std::size_t missing = plan_.particles - population_.size();
    points.resize(settings.affordable(std::min(missing, settings.largest_batch(points.columns()))));
    const std::span<double> numbers = points.block(0, points.rows());
    constexpr std::size_t slice_size = 7680;
    const Draws draws = context.random.take(numbers.size(), slice_size);
    context.workers.for_slices(numbers.size(), slice_size, [&](std::size_t first, std::size_t count) {
        draws.normals(first / slice_size, numbers.subspan(first, count));
    });
}

void Climb::absorb(const Answers &answers) {
    const std::size_t count = answers.scores.size();
    if (is_drawing()) {
        population_.reserve_more(std::max(count, std::min(plan_.particles - population_.size(), 16 * count)));
        population_.add_founders(answers.points, answers.scores);
        ascent_.draws += std::ssize(answers.scores);
        if (goal_.kind() == GoalKind::event) {
            ascent_.draw_hits +=
                static_cast<std::int64_t>(count_at_least(answers.scores, goal_.event_score()));
        }
    } else {
        const std::size_t accepted = absorb_moves(answers);
        ascent_.moves_accepted += static_cast<std::int64_t>(accepted);
    }
    ascent_.calls += std::ssize(answers.scores);
}

void Climb::advance(const Outlook &outlook) {
    if (ending_ != Ending::none) return;
    if (log_p_ < log_smallest_probability) {
        ending_ = Ending::too_rare;
    } else if (outlook.settings.calls_left() == 0 && hits() >= std::min(fewest_hits, plan_.particles)) {
        conclude(outlook.settings);
    } else if (!is_drawing()) {
        raise_level(outlook);
    }
}

std::size_t Climb::hits() const {
    if (goal_.kind() == GoalKind::event) return population_.count_at_least(goal_.event_score());
    const double share = std::min(1.0, std::exp(std::log(goal_.probability()) - log_p_));
    return static_cast<std::size_t>(share * static_cast<double>(population_.size()) + 1e-6);
}

double Climb::depth_left(std::span<const double> ranked, const Outlook &outlook) const {
    if (goal_.kind() == GoalKind::quantile) return std::max(0.0, log_p_ - std::log(goal_.probability()));
    // The anchor is the highest score whose probability the particles still measure.
    const std::size_t top = std::clamp<std::size_t>(ranked.size() / 5, 1, 8);
    const double anchor = std::min(ranked[top - 1], goal_.event_score());
    const double to_anchor = -log_share(count_at_least(ranked, anchor), ranked.size());
    if (anchor == goal_.event_score()) return to_anchor;
    if (outlook.guide != nullptr) {
        return to_anchor +
               std::max(0.0, outlook.guide->curve.at(anchor).log_at_least - outlook.guide->at_goal.log_p);
    }
    // With no guide, suppose that the score goes on as a linear function of a normal variable would.
    constexpr double deepest_guess = 14;
    const double middle = ranked[ranked.size() * 2 / 3];
    const auto index_at = [&](double score) {
        const double share =
            (static_cast<double>(count_at_least(ranked, score)) - 0.5) / static_cast<double>(ranked.size());
        return normal_quantile(Tail::upper, std::exp(log_p_) * share);
    };
    const double slope = (index_at(anchor) - index_at(middle)) / (anchor - middle);
    const double index = index_at(anchor) + slope * (goal_.event_score() - anchor);
    const double guess =
        slope > 0 && index < 37 ? log_p_ - std::log(normal_tail(Tail::upper, index)) : infinity;
    // To run out of calls costs more than to save too many.
    constexpr double caution = 1.5;
    return to_anchor + std::clamp(caution * (guess - to_anchor), 0.0, deepest_guess);
}

std::vector<double> Climb::ranked_scores() const {
    constexpr std::size_t enough_to_plan = 500;
    return population_.ranked_scores(goal_.kind() == GoalKind::quantile ? population_.size()
                                                                        : enough_to_plan);
}

// A quantile is read from the curve, which must then be much finer than its own error.
double Climb::knot_spacing() const {
    return goal_.kind() == GoalKind::quantile ? 0.05 / std::sqrt(plan_.particles) : 0.1;
}

void Climb::trace(std::span<const double> ranked, double last, TailCurve &curve) const {
    const bool is_whole = ranked.size() == population_.size();
    const double spacing = knot_spacing();
    double next_share = 1;
    for (std::size_t at_least = ranked.size(); at_least > 0 && ranked[at_least - 1] <= last;) {
        const double score = ranked[at_least - 1];
        std::size_t above = at_least - 1;
        while (above > 0 && ranked[above - 1] == score) --above;
        const double share = static_cast<double>(above) / static_cast<double>(ranked.size());
        if (above > 0 && share <= next_share) {
            const std::size_t all_above = is_whole ? above : population_.count_above(score);
            const bool is_recounted = !is_whole && at_least - above > 1;
            const std::size_t all_at_least =
                is_recounted ? population_.count_at_least(score) : all_above + at_least - above;
            curve.add({score, log_p_ + log_share(all_at_least, population_.size()),
                       log_p_ + log_share(all_above, population_.size())},
                      0);
            next_share = share * std::exp(-spacing);
        }
        at_least = above;
    }
}

// The square of the estimate, times the share of pairs of particles from different families, is
// unbiased for p^2 (Chan and Lai, 2013; Lee and Whiteley, 2018).
double Climb::family_variance(double kinship) const {
    const auto founders = static_cast<double>(ascent_.draws);
    constexpr double closest_kinship = 0.95;  // one family alone would give an infinite variance
    return std::log1p(-1 / founders) - std::log1p(-std::min(kinship, closest_kinship));
}

void Climb::conclude(const Settings &settings) {
    Ascent ascent = ascent_;
    const std::vector<double> ranked = ranked_scores();
    const bool is_event = goal_.kind() == GoalKind::event;
    const double lowest = is_event ? goal_.event_score() : ranked[std::max<std::size_t>(hits(), 1) - 1];
    const std::size_t count = population_.count_at_least(lowest);
    ascent.reached = true;
    ascent.hits = static_cast<std::int64_t>(count);
    ascent.at_goal = estimate_from(lowest, count);
    ascent.sample = population_.sample(lowest, settings.max_kept_points);
    trace(ranked, is_event ? lowest : infinity, ascent.curve);
    if (is_event) {
        const double threshold = goal_.sign() * goal_.threshold();
        ascent.curve.remove_from(threshold);
        ascent.curve.add({threshold, ascent.at_goal.log_p, ascent.at_goal.log_p}, -infinity);
    } else {
        ascent.at_goal.log_p = std::log(goal_.probability());
    }
    ascent_ = std::move(ascent);
    ending_ = Ending::reached;
}

void Climb::archive(Archive &archive) {
    archive.field("plan", plan_);
    archive.field("population", population_);
    archive.field("mover", mover_);
    archive.field("ascent", ascent_);
    archive.field("level", level_);
    archive.field("log_p", log_p_);
    archive.field("ending", ending_, Ending::too_rare);
    archive.require(indexes_fit(population_.ancestors, static_cast<std::size_t>(ascent_.draws)), "ancestors");
    archive_moves(archive);
}

}  // namespace rareprob
