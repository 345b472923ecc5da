#include "methods/splitting/climb.hpp"

#include <algorithm>
#include <array>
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

Climb::Climb(const Goal &goal, std::size_t dimension, const ClimbPlan &plan, ParticleLaw *law)
    : goal_(goal),
      plan_(plan),
      population_(dimension),
      mover_(dimension, law),
      ascent_(dimension),
      law_(law) {}

void Climb::propose(const Context &context, PointMatrix &points) {
    if (!is_drawing()) {
        propose_moves(context, points);
        if (points.rows() == 0) absorb({}, context.workers);
        return;
    }
    const Settings &settings = context.settings;
    require_consistent(population_.size() < plan_.particles, "the number of draws");
    const std::size_t missing = plan_.particles - population_.size();
    points.resize(settings.affordable(std::min(missing, largest_batch(settings))));
    if (law_ != nullptr) return law_->draw(context, points);
    const std::span<double> numbers = points.all();
    constexpr std::size_t slice_size = 7680;
    const Draws draws = context.random.take(numbers.size(), slice_size);
    context.workers.for_slices(numbers.size(), slice_size, [&](std::size_t first, std::size_t count) {
        draws.normals(first / slice_size, numbers.subspan(first, count));
    });
}

void Climb::absorb(const Answers &answers, Workers &workers) {
    const std::size_t count = answers.scores.size();
    if (is_drawing()) {
        // Room for later populations too: memory is cheap to reserve, and slow to touch anew.
        population_.reserve_more(population_.size() == 0 ? std::min(2 * plan_.particles, 100 * count)
                                                         : count);
        population_.add_founders(answers.points, answers.scores, workers);
        ascent_.draws += std::ssize(answers.scores);
        if (goal_.kind() == GoalKind::event) {
            ascent_.draw_hits +=
                static_cast<std::int64_t>(count_at_least(answers.scores, goal_.event_score()));
        }
    } else if (const std::optional<LawMoves> &moves = mover_.law_moves()) {
        const LawMoves::Completed all = moves->complete(answers, population_.states.columns());
        ascent_.moves_accepted +=
            static_cast<std::int64_t>(absorb_moves({all.points.all(), all.scores}, workers));
    } else {
        ascent_.moves_accepted += static_cast<std::int64_t>(absorb_moves(answers, workers));
    }
    ascent_.calls += std::ssize(answers.scores);
}

void Climb::advance(const Outlook &outlook) {
    if (ending_ != Ending::none) return;
    // Once a smaller run has reached the goal, any hit of this one says more than that run does.
    const std::size_t enough_hits = outlook.guide != nullptr ? 1 : std::min(fewest_hits, plan_.particles);
    if (log_p_ < log_smallest_probability) {
        ending_ = Ending::too_rare;
    } else if (outlook.settings.calls_left() == 0 && population_.size() > 1 && hits() >= enough_hits) {
        conclude(outlook);
    } else if (!is_drawing()) {
        raise_level(outlook);
    }
}

void Climb::give_up() {
    ascent_.stalled_draws = ascent_.unmixed_draws = ascent_.draws;
    ending_ = Ending::stalled;
}

std::size_t Climb::hits() const {
    if (goal_.kind() == GoalKind::event) return population_.count_at_least(goal_.event_score());
    const double share = std::min(1.0, std::exp(std::log(goal_.probability()) - log_p_));
    return static_cast<std::size_t>(share * static_cast<double>(population_.size()) + 1e-6);
}

double Climb::depth_left(std::span<const double> ranked, std::size_t in_event, const Outlook &outlook) const {
    if (goal_.kind() == GoalKind::quantile) return std::max(0.0, log_p_ - std::log(goal_.probability()));
    // The anchor is the highest score whose probability the particles measure well. A lucky family
    // can make a few hits, so a guide is believed over them.
    const std::size_t few = std::clamp<std::size_t>(ranked.size() / 5, 1, 8);
    const std::size_t top = outlook.guide != nullptr ? std::max(few, ranked.size() / 20) : few;
    if (outlook.guide == nullptr && in_event >= few) return -log_share(in_event, population_.size());
    const double anchor = std::min(ranked[top - 1], goal_.event_score());
    const double to_anchor = -log_share(count_at_least(ranked, anchor), ranked.size());
    const Ascent *guide = outlook.guide;
    const double further = guide != nullptr ? guide->curve.at(anchor).log_at_least - guide->at_goal.log_p
                                            : guess_depth(ranked, anchor);
    // Whatever the forecast, so few hits mean that the goal is at least this far.
    return std::max(to_anchor + std::max(0.0, further), -log_share(in_event + 1, population_.size() + 1));
}

// Supposes that the score goes on as a linear function of a normal variable would.
double Climb::guess_depth(std::span<const double> ranked, double anchor) const {
    const auto index_at = [&](double score) {
        const double count = static_cast<double>(count_at_least(ranked, score)) - 0.5;
        return normal_quantile(Tail::upper, std::exp(log_p_) * count / static_cast<double>(ranked.size()));
    };
    const double middle = ranked[ranked.size() * 2 / 3];
    const double slope = (index_at(anchor) - index_at(middle)) / (anchor - middle);
    const double index = index_at(anchor) + slope * (goal_.event_score() - anchor);
    const double guess =
        std::log(normal_tail(Tail::upper, index_at(anchor)) / normal_tail(Tail::upper, index));
    constexpr double caution = 1.5;  // to run out of calls costs more than to save too many
    constexpr double deepest_guess = 14;
    return slope > 0 && caution * guess < deepest_guess ? caution * guess : deepest_guess;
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

void Climb::trace(std::span<const double> ranked, double last, TailCurve &curve, Workers &workers) const {
    struct Counts {
        double score;
        std::size_t at_least;
        std::size_t above;
    };
    std::vector<Counts> knots;
    const double thinning = std::exp(-knot_spacing());
    auto most_above = static_cast<double>(ranked.size());
    for (std::size_t at_least = ranked.size(); at_least > 0 && ranked[at_least - 1] <= last;) {
        const double score = ranked[at_least - 1];
        std::size_t above = at_least - 1;
        while (above > 0 && ranked[above - 1] == score) --above;
        if (static_cast<double>(above) <= most_above) {
            knots.push_back({score, at_least, above});
            most_above = thinning * static_cast<double>(above);
        }
        at_least = above;
    }
    const std::size_t size = population_.size();
    // A sample of the scores places the knots, and the whole population measures them.
    constexpr std::size_t together = 8;
    workers.for_slices(
        ranked.size() < size ? knots.size() : 0, together, [&](std::size_t first, std::size_t count) {
            std::array<double, together> scores{};
            std::array<std::size_t, together> above{};
            for (std::size_t i = 0; i < count; ++i) scores[i] = knots[first + i].score;
            count_above(population_.scores, std::span(scores).first(count), above);
            for (std::size_t i = 0; i < count; ++i) {
                Counts &knot = knots[first + i];
                const bool is_tied = knot.at_least > knot.above + 1;
                knot.above = above[i];
                knot.at_least = is_tied ? population_.count_at_least(knot.score) : knot.above + 1;
            }
        });
    curve.reserve_more(knots.size());
    for (const auto &[score, at_least, above] : knots) {
        curve.add({score, log_p_ + log_share(at_least, size), log_p_ + log_share(above, size)}, 0);
    }
}

void Climb::stall(double plateau, const Outlook &outlook) {
    // If many were expected beyond the quantile and none is above the plateau, the quantile is on it.
    if (hits() >= fewest_hits) return conclude(outlook);

    ascent_.curve.add({plateau, log_p_, -infinity}, 0);
    ascent_.stalled_draws = ascent_.draws;
    ending_ = Ending::stalled;
}

void Climb::conclude(const Outlook &outlook) {
    Ascent ascent = ascent_;
    const std::vector<double> ranked = ranked_scores();
    const bool is_event = goal_.kind() == GoalKind::event;
    const double lowest = is_event ? goal_.event_score() : ranked[std::max<std::size_t>(hits(), 1) - 1];
    const std::vector<Population::Index> chosen = population_.at_least(lowest);
    ascent.reached = true;
    ascent.hits = std::ssize(chosen);
    ascent.at_goal = estimate_from(chosen);
    ascent.sample = population_.select(chosen, outlook.settings.max_event_points, outlook.workers);
    trace(ranked, is_event ? lowest : infinity, ascent.curve, outlook.workers);
    if (is_event) {
        const double threshold = goal_.sign() * goal_.threshold();
        ascent.curve.remove_from(threshold);
        ascent.curve.add({threshold, ascent.at_goal.log_p, ascent.at_goal.log_p}, -infinity);
    } else {
        ascent.at_goal.log_p = std::log(goal_.probability());
        ascent.log_grain = log_p_ + log_share(1, population_.size());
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
    archive.require(log_p_ <= 0, "log_p");
    archive_moves(archive);
}

}  // namespace rareprob
