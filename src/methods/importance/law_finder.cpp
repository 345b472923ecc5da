#include "methods/importance/law_finder.hpp"

#include <cmath>
#include <utility>

#include "methods/automatic/probes.hpp"
#include "methods/automatic/score_curve.hpp"
#include "methods/importance/thin_fit.hpp"
#include "methods/sampling/finest_level.hpp"

namespace rareprob {
namespace {

constexpr std::size_t smallest_level = 50;
constexpr std::int64_t most_levels_at_goal = 3;
// An event that takes this share of the inputs' own law gains little from another.
constexpr double common_share = 0.25;
// Of the draws, those for the strays: in a round that counts, and in a level.
constexpr double stray_share = 0.15;
constexpr double stray_share_of_level = 0.4;

std::size_t count_from(std::span<const double> scores, double threshold) {
    return static_cast<std::size_t>(
        std::ranges::count_if(scores, [=](double score) { return score >= threshold; }));
}

// The score that `kept` of them reach. On a plateau, the next one above; none if there is no such.
std::optional<double> level_of(std::span<const double> scores, std::size_t kept) {
    std::vector<double> sorted(scores.begin(), scores.end());
    std::ranges::sort(sorted, std::greater());
    const auto [first, last] =
        std::equal_range(sorted.begin(), sorted.end(), sorted[kept - 1], std::greater());
    const auto reaching = static_cast<std::size_t>(last - sorted.begin());
    if (reaching <= kept + std::min(kept, (sorted.size() - kept) / 2)) return *first;
    return first == sorted.begin() ? std::nullopt : std::optional(*(first - 1));
}

}  // namespace

// A law that was fitted to a level usually reaches it 3 to 6 times as often as the law before it did.
bool LawFinder::Pace::note(std::span<const double> scores, double next_level) {
    constexpr double least_gain = 1.3;
    constexpr std::int64_t most_slow_levels = 2;
    const auto share_from = [&](double score) {
        return static_cast<double>(count_from(scores, score)) / static_cast<double>(scores.size());
    };
    const bool is_slow = share_from(level) < least_gain * share;
    level = next_level;
    share = share_from(next_level);
    return is_slow && ++slow_levels >= most_slow_levels;
}

void LawFinder::Pace::archive(Archive &archive) {
    archive.field("level", level);
    archive.field("share", share);
    archive.field("slow_levels", slow_levels);
    archive.field("has_hit", has_hit);
}

LawFinder::LawFinder(const Task &task, const FindingPlan &plan)
    : task_(&task),
      plan_(plan),
      is_on_cheap_model_(!task.problem.costs().empty()),
      sightings_(task.inputs.dimension()),
      pool_(task.inputs.dimension()),
      law_(task.inputs.dimension()),
      near_misses_(task.inputs.dimension()) {}

std::size_t LawFinder::room(const Settings &settings) const {
    if (!is_on_cheap_model_) return finest_calls_left(task_->problem, settings);
    Settings share = settings;
    share.max_calls = std::max(settings.max_calls / 3 * 2, settings.calls);
    share.max_cost = settings.max_cost / 2;
    return share.groups_left(task_->problem.costs().front());
}

bool LawFinder::is_late(const Settings &settings) const {
    return !is_on_cheap_model_ && settings.calls_left() < settings.calls;
}

// Levels that start from the inputs' own law are the safer way, if there are calls enough for them.
bool LawFinder::can_climb_from_start(const Settings &settings) const {
    return room(settings) >= 3000 + 100 * task_->inputs.dimension();
}

bool LawFinder::is_overdue(const Settings &settings) const {
    return !is_on_cheap_model_ && settings.calls_left() < settings.calls / 2;
}

std::size_t LawFinder::scout_count(const Settings &settings) const {
    const std::size_t wanted = std::min<std::size_t>(10 + 15 * task_->inputs.dimension(), 90);
    return std::min(settings.in_whole_batches(wanted), room(settings) / 8);
}

void LawFinder::make_search() {
    search_.emplace(task_->inputs.dimension(), task_->goal.event_score(), plan_.design_points,
                    search_budget_);
}

void LawFinder::start(const Settings &settings) {
    const std::size_t dimension = task_->inputs.dimension();
    if (dimension == 0 || dimension > FittedLaw::most_inputs) return finish();
    search_budget_ = room(settings);
    if (task_->goal.kind() == GoalKind::event && plan_.design_points > 0 &&
        RegionSearch::can_afford(dimension, search_budget_))
        make_search();
    if (task_->goal.kind() == GoalKind::expectation) law_.widen();
    stage_ = search_ ? Stage::searching : Stage::climbing;
}

void LawFinder::finish() {
    stage_ = Stage::found;
    near_misses_ = NearMisses(task_->inputs.dimension());
    is_on_cheap_model_ = false;
    sightings_ = Sightings(task_->inputs.dimension());
}

void LawFinder::prepare(const Settings &settings) {
    if (stage_ == Stage::starting) start(settings);
    if (search_ && room(settings) == 0) end_search(settings);
    if (stage_ == Stage::climbing && room(settings) < smallest_level &&
        std::exchange(is_on_cheap_model_, false))
        pace_ = {};
    if (stage_ == Stage::scouting && scout_count(settings) == 0) finish();
}

void LawFinder::propose(const Settings &settings, RandomStream &random, PointMatrix &points) const {
    const std::size_t most = std::min(room(settings), settings.largest_batch(task_->problem.point_size()));
    if (search_) return search_->propose(points, most, random);
    points = probes_for(task_->inputs.dimension(), std::exp(log_p_), 0, std::min(scout_count(settings), most),
                        random);
}

void LawFinder::absorb(const Round &round, const Settings &settings) {
    if (!search_) return end_scouting(round, settings);
    search_->absorb(round.points, round.scores);
    if (search_->is_finished()) end_search(settings);
}

void LawFinder::end_search(const Settings &settings) {
    if (!search_) return;
    search_->finish();
    const std::vector<DesignPoint> &points = search_->points();
    const bool is_rare = !points.empty() && std::ranges::all_of(points, [](const DesignPoint &point) {
        return normal_tail(Tail::upper, point.beta) < common_share / 2;
    });
    const bool is_in_doubt = !search_->has_converged() || search_->doubts().any();
    stage_ = Stage::climbing;
    if (is_rare && !(is_in_doubt && can_climb_from_start(settings))) {
        law_.centre_on(points);
        doubts_ = search_->doubts();
        // A descent that stopped half way shows where to climb from, but is no place to measure at. And
        // draws of a cheap model are worth spending on the law's shape.
        if (search_->has_converged() && !is_on_cheap_model_) finish();
    }
    search_.reset();
}

std::size_t LawFinder::level_size(const Settings &settings) const {
    const std::size_t available = room(settings);
    // With a target, no more than a fit needs.
    const std::size_t enough = (20 + 2 * task_->inputs.dimension()) * (settings.target_cov > 0 ? 1 : 10);
    const double kept_share = task_->goal.kind() == GoalKind::expectation ? 0.2 : plan_.kept_share;
    const auto most = static_cast<std::size_t>(static_cast<double>(enough) / kept_share);
    const std::size_t wanted =
        plan_.particles > 0 ? plan_.particles
                            : std::clamp(available / 12, smallest_level, std::max(most, smallest_level));
    const std::size_t largest =
        plan_.particles > 0 ? available : settings.largest_batch(task_->problem.point_size());
    return std::min({settings.in_whole_batches(wanted), largest, available});
}

double LawFinder::goal_threshold(const Round &round) const {
    if (task_->goal.kind() == GoalKind::event) return task_->goal.event_score();
    std::vector<double> masses(round.scores.size());
    for (std::size_t row = 0; row < masses.size(); ++row)
        masses[row] = std::exp(round.log_weights[row]) / static_cast<double>(masses.size());
    return ScoreCurve(round.scores, masses).quantile(task_->goal.probability());
}

void LawFinder::climb(const Round &round, const Settings &settings) {
    const std::size_t count = round.scores.size();
    if (count < smallest_level / 5) return;
    ++levels_;
    is_tried_ = !is_on_cheap_model_;
    if (task_->goal.kind() == GoalKind::expectation) return climb_to_mean(round, settings);
    const double threshold = goal_threshold(round);
    const std::size_t hits = count_from(round.scores, threshold);
    if (law_.is_plain() && static_cast<double>(hits) >= common_share * static_cast<double>(count))
        return finish();

    constexpr std::size_t fewest_kept = 10;
    const auto share = static_cast<std::size_t>(plan_.kept_share * static_cast<double>(count));
    const std::size_t kept = std::min(std::max(share, fewest_kept), count * 9 / 10);
    const std::optional<double> level = hits >= kept ? threshold : level_of(round.scores, kept);
    sightings_.add(round.points, round.scores, threshold);
    // A quantile that is still out of reach is put at the highest score or two, which are then no true hits.
    pace_.has_hit = pace_.has_hit || hits > (task_->goal.kind() == GoalKind::event ? 0U : 2U);
    if (!level) return law_.widen();
    const Integral sample = round.from(std::min(*level, threshold));
    if (hits < kept) {
        if (!move_to(sample, round, settings)) return;
        const bool is_at_rest = pace_.note(round.scores, *level);
        if (!pace_.has_hit || !(is_at_rest || is_overdue(settings)) || !sample.is_found()) return;
        law_.reach_for(sightings_.from(threshold), sample.mass.log_p, stray_share);
        return end_climb(threshold, sample);
    }

    // Many hits may yet be the wide parts' alone, and far from where the mass is.
    const bool is_even = sample.worth() >= static_cast<double>(std::min<std::size_t>(kept, 100)) / 2;
    if (is_even && !law_.is_plain()) {
        law_.improve(sample);
        note_losses(thin_fit(sample, round.scores));
    } else if (!move_to(sample, round, settings)) {
        return;
    }
    const bool is_last = ++levels_at_goal_ >= most_levels_at_goal || is_late(settings);
    const bool has_strays = sample.is_found() && law_.reach_for(sightings_.from(threshold), sample.mass.log_p,
                                                                is_last ? stray_share : stray_share_of_level);
    if (is_last || (is_even && !has_strays)) end_climb(threshold, sample);
}

bool LawFinder::move_to(const Integral &sample, const Round &round, const Settings &settings) {
    const Mixture thin = thin_fit(sample, round.scores);
    const bool is_thin = !thin.parts().empty();
    // The scouts of the search for design points could not have hit another region as thin as this.
    if (is_thin && law_.centres().rows() > 0 && can_climb_from_start(settings)) {
        law_ = FittedLaw(task_->inputs.dimension());
        near_misses_ = NearMisses(task_->inputs.dimension());
        doubts_ = {};
        pace_ = {};
        levels_at_goal_ = 0;
        return false;
    }
    law_.move_to(sample);
    if (is_thin) law_.narrow_to(thin);
    note_losses(thin);
    near_misses_.add(sample);
    return true;
}

void LawFinder::note_losses(const Mixture &thin) {
    if (!thin.parts().empty() && !near_misses_.is_empty()) lost_share_ = near_misses_.unexplained_by(thin);
}

// The goal is the law times |score|. Values far above its mean are a rare event that may carry much of it.
void LawFinder::climb_to_mean(const Round &round, const Settings &settings) {
    const Integral sample = round.by_size();
    if (!sample.is_found()) return;
    const bool is_last = ++levels_at_goal_ >= 2 * most_levels_at_goal || is_late(settings);
    const bool is_even = sample.worth() >= std::min(static_cast<double>(round.scores.size()) / 8, 50.0);
    is_even ? law_.improve(sample) : law_.move_to(sample);

    constexpr double far_above = 100;
    std::vector<std::size_t> rows;
    double log_p = -infinity;  // at which the least of them would make up the mean
    for (std::size_t row = 0; row < sample.weights.size(); ++row) {
        const double log_share = sample.mass.log_p - std::log(sample.weights[row]);
        if (log_share > -std::log(far_above)) continue;
        rows.push_back(row);
        log_p = std::max(log_p, log_share);
    }
    const bool has_strays =
        law_.reach_for(sample.points.select(rows), log_p, is_last ? stray_share : stray_share_of_level);
    if (!is_last && (has_strays || !is_even)) return;
    if (!has_strays) law_.prefer_plain(sample);
    finish();
}

void LawFinder::end_climb(double threshold, const Integral &sample) {
    // A cheap model's quantile says nothing of the finest one's values, so a level of that one follows.
    if (is_on_cheap_model_ && task_->goal.kind() == GoalKind::quantile) {
        is_on_cheap_model_ = false;
        sightings_ = Sightings(task_->inputs.dimension());
        pace_ = {};
        levels_at_goal_ = 0;
        return;
    }
    finish();
    if (!std::isnan(threshold_) || !sample.is_found() || task_->inputs.dimension() > most_inputs_for_strays)
        return;
    threshold_ = threshold;
    log_p_ = sample.mass.log_p;
    stage_ = Stage::scouting;
}

void LawFinder::end_scouting(const Round &round, const Settings &settings) {
    sightings_.add(round.points, round.scores, threshold_);
    const bool can_climb = !is_late(settings) && room(settings) >= 4 * smallest_level;
    if (!law_.reach_for(sightings_.from(threshold_), log_p_,
                        can_climb ? stray_share_of_level : stray_share) ||
        !can_climb)
        return finish();
    stage_ = Stage::climbing;
    levels_at_goal_ = 0;
}

bool LawFinder::reconsider(const Round &first, const Settings &settings) {
    if (std::exchange(is_tried_, true) || task_->goal.kind() == GoalKind::expectation ||
        (levels_ == 0 && law_.is_plain()) || room(settings) < 2 * smallest_level)
        return false;
    constexpr std::size_t draws_per_hit = 20;
    if (count_from(first.scores, goal_threshold(first)) * draws_per_hit >= first.scores.size()) return false;
    stage_ = Stage::climbing;
    pace_ = {};
    levels_at_goal_ = 0;
    return true;
}

void LawFinder::improve(const Round &round, double threshold) {
    if (law_.is_plain()) return;
    if (task_->goal.kind() == GoalKind::expectation) return law_.improve(round.by_size());
    // Where the levels ended short of a thin event, its few hits show less of its shape than the near misses
    // do.
    const std::size_t kept = std::min<std::size_t>(round.scores.size() / 10, 500);
    const bool is_short =
        pace_.has_hit && levels_at_goal_ == 0 && 5 * count_from(round.scores, threshold) < kept;
    const std::optional<double> level = is_short ? level_of(round.scores, kept) : std::nullopt;
    law_.improve(level && *level < threshold ? round.from(*level) : pool_.add(round, threshold));
}

bool LawFinder::follow_strays(const Round &round, double threshold) {
    if (task_->goal.kind() == GoalKind::expectation) return false;
    const Integral sample = round.from(threshold);
    return sample.is_found() && law_.reach_for(sample.points, sample.mass.log_p, stray_share);
}

void LawFinder::archive(Archive &archive) {
    archive.field("stage", stage_, Stage::found);
    archive.field("is_on_cheap_model", is_on_cheap_model_);
    archive.field("search_budget", search_budget_);
    archive.require((stage_ != Stage::searching || plan_.design_points > 0) &&
                        (!is_on_cheap_model_ || !task_->problem.costs().empty()),
                    "the stage of the search");
    if (archive.loading() && stage_ == Stage::searching) make_search();
    if (search_) archive.field("search", *search_);
    archive.field("doubts", doubts_);
    archive.field("sightings", sightings_);
    archive.field("pool", pool_);
    archive.field("law", law_);
    if (!archive.loading() || archive.has("pace")) {
        archive.field("pace", pace_);
        archive.field("near_misses", near_misses_);
        archive.field("lost_share", lost_share_);
        archive.require(lost_share_ >= 0, "lost_share");
    }
    archive.field("levels", levels_);
    archive.field("levels_at_goal", levels_at_goal_);
    archive.field("threshold", threshold_);
    archive.field("log_p", log_p_);
    archive.field("is_tried", is_tried_);
}

}  // namespace rareprob
