#include "methods/chains/pilot.hpp"

#include <cmath>

namespace rareprob {
namespace {

using Kind = Potential::Kind;

constexpr std::size_t most_runs = 8;
constexpr std::size_t fewest_particles = 5;
constexpr double first_tail = 1e-7;

// The gain of a step is the share of a lead that all the later ones pass on.
std::vector<double> gains_from(std::span<const double> carry_overs) {
    std::vector<double> gains(carry_overs.size() + 1, 1);
    for (std::size_t step = carry_overs.size(); step > 0; --step)
        gains[step - 1] = std::clamp(gains[step] * carry_overs[step - 1], -1e100, 1e100);
    return gains;
}

}  // namespace

Pilot::Pilot(const Task &task, const Options &options, std::size_t particles)
    : goal_(&task.goal),
      chain_(&task.problem.chain()),
      particles_(particles),
      is_free_(options.text("potential") == "auto"),
      potential_{Kind::increment, options.real("alpha")} {
    const std::string &name = options.text("potential");
    if (name == "value") potential_.kind = Kind::value;
    if (name == "host") potential_ = {Kind::host, potential_.alpha > 0 ? potential_.alpha : 1};
    const bool has_alpha = potential_.alpha > 0 && name != "rank";
    const bool is_too_small = particles < fewest_particles;
    if (!has_alpha && (name == "rank" || (is_free_ && (chain_->watches_every_step || is_too_small))))
        turn_to_rank();
    if (chain_->steps == 1 || (is_too_small && potential_.kind != Kind::rank && !has_alpha)) potential_ = {};
    has_chosen_ = has_chosen_ || has_alpha || is_too_small || chain_->steps == 1;
}

double Pilot::smallest_tail_for(double probability) const {
    // An event at any step may be that much rarer at each one.
    return std::max(0.3 * probability / (chain_->watches_every_step ? static_cast<double>(chain_->steps) : 1),
                    1e-300);
}

void Pilot::turn_to_rank() {
    has_chosen_ = goal_->kind() == GoalKind::quantile;
    potential_ = {.kind = Kind::rank,
                  .smallest_tail = smallest_tail_for(has_chosen_ ? goal_->probability() : first_tail)};
}

void Pilot::learn(const ParticleRun &run, const Findings &findings, const Settings &settings) {
    ++runs_;
    // Pilots take no more than a third of the budget.
    const auto next_calls = static_cast<std::int64_t>(particles_ * chain_->steps);
    const bool is_last_run = runs_ >= most_runs || settings.calls_left() < next_calls ||
                             3 * next_calls * static_cast<std::int64_t>(runs_ + 1) > settings.max_calls;
    if (potential_.kind == Kind::rank) {
        set_depth(findings.ascent);
    } else {
        set_tilt(run, findings.ascent, is_last_run);
    }
    has_chosen_ = has_chosen_ || is_last_run;
}

void Pilot::set_depth(const Ascent &ascent) {
    const double tried = potential_.smallest_tail;
    // With fewer than a few particles to a decade, a deeper tail is out of reach.
    const double deepest = std::max(std::pow(10, -static_cast<double>(particles_) / 8), 1e-60);
    has_chosen_ = ascent.reached || tried <= deepest;
    if (ascent.reached) {
        potential_.smallest_tail = smallest_tail_for(std::exp(ascent.at_goal.log_p));
    } else if (!has_chosen_) {
        potential_.smallest_tail = std::max(tried * tried, deepest);
    }
}

// From the tilted mean to the goal. A quantile is placed as if the tail went on as a normal one.
double Pilot::gap(const PairMoments &tilted, const Ascent &ascent) const {
    if (goal_->kind() == GoalKind::event) return goal_->event_score() - tilted.mean_y;
    const double tail = std::clamp(std::exp(ascent.curve.at(tilted.mean_y).log_at_least), 1e-300, 0.5);
    return std::sqrt(tilted.variance_y) *
           (normal_quantile(Tail::upper, goal_->probability()) - normal_quantile(Tail::upper, tail));
}

void Pilot::set_tilt(const ParticleRun &run, const Ascent &ascent, bool is_last_run) {
    const auto count = static_cast<double>(particles_);
    if (runs_ == 1 && static_cast<double>(ascent.hits) >= 0.2 * count) {
        potential_ = {};
        has_chosen_ = true;
        return;
    }
    const PairMoments tilted = run.tilted_moments();
    const Trial trial = run.trial();
    const double way = gap(tilted, ascent);
    const double sds = std::abs(way) / std::sqrt(tilted.variance_y);
    // The tilted mean rises with alpha at the rate of the covariance; a skew bends it as it would a gamma
    // law's.
    const double skew = tilted.coskewness / (tilted.variance_x * std::sqrt(tilted.variance_y));
    const bool is_skewed = way > 0 && skew * std::sqrt(tilted.worth / 6) > 2;
    const double bend = is_skewed ? way * tilted.coskewness / (2 * tilted.covariance) : 0;
    const double rise = std::min(way / (tilted.covariance + bend), 5 / std::sqrt(tilted.variance_x));
    const bool can_tilt = tilted.covariance > 0 && std::isfinite(rise) && std::isfinite(sds);
    const bool is_even = std::min(trial.least_worth * count, tilted.worth) > 1.5 + count / 25;
    // Past some alpha a skewed law has no tilt at all. A few particles cannot tell either fault from chance.
    const bool is_risky =
        particles_ >= 50 && (!is_even || (is_skewed && skew > 0.5) || (is_last_run && sds > 3));
    if (is_free_ && (!can_tilt || is_risky)) return turn_to_rank();
    if (can_tilt) potential_.alpha = std::max(potential_.alpha + rise, potential_.alpha / 2);
    if (is_free_) potential_ = {Kind::fitted, potential_.alpha, gains_from(trial.carry_overs)};
    has_chosen_ = !can_tilt || sds <= 1;
    if (has_chosen_ || is_last_run) potential_.alpha *= 0.92;  // too much costs far more than too little
}

void Pilot::archive(Archive &archive) {
    archive.field("particles", particles_);
    archive.field("potential", potential_);
    archive.field("runs", runs_);
    archive.field("has_chosen", has_chosen_);
    archive.require(particles_ <= limits::particles && (has_chosen_ || particles_ > 0), "a pilot");
}

}  // namespace rareprob
