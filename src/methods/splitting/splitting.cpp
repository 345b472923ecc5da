#include "methods/splitting/splitting.hpp"

#include <algorithm>
#include <cmath>
#include <new>
#include <utility>

namespace rareprob {
namespace {

// A pool that cannot measure its own error gives way to a run this many times its size.
constexpr std::int64_t fresh_start = 3;

// A move of a host's law that goes nowhere needs no call, so the budget does not limit such moves. A run is
// given up after this many batches of them in a row.
constexpr std::size_t most_empty_batches = 100'000;

// Moves seldom cross a flat stretch, so what lies beyond it is explored only if about this many of the first
// particles fall there. For a rare load, intervals held 50, 80 and 99 times in 100 with 1.2, 1.5 and 3.8.
constexpr double fewest_in_rare_part = 5;

// Past this size, several runs are as good as one, and take less memory.
double most_particles(const InputMap &inputs, const Settings &settings) {
    constexpr double numbers = 0x1p24;
    return std::max({std::min(numbers / static_cast<double>(inputs.dimension() + 1), 2e5),
                     2 * static_cast<double>(settings.batch), 100.0});
}

}  // namespace

Splitting::Splitting(const Task &task, const Options &options)
    : task_(task),
      law_(make_particle_law(task)),
      given_particles_(options.count("particles")),
      rare_parts_(rare_parts(task.inputs)),
      found_(task.inputs.dimension()) {
    require_fits(given_particles_, task.inputs.point_size());
}

OptionSpec Splitting::particles_option() {
    return automatic_option(
        "particles", 2, limits::particles,
        "the size of a single run, if it is enough; 0 sizes the runs from max_calls or target_cov");
}

Space Splitting::space() const {
    return task_.problem.kind() == ProblemKind::sampler ? Space::own_units : Space::standard_normal;
}

bool Splitting::propose(const Context &context, PointMatrix &points) {
    for (std::size_t empty_batches = 0;; ++empty_batches) {
        if (empty_batches == most_empty_batches && climb_) climb_->give_up();
        require_consistent(empty_batches <= most_empty_batches, "a run that asks for no point");
        advance(context.settings, context.workers);
        if (stop_reason(context.settings) != StopReason::running) return false;
        if (!climb_) {
            const std::optional<ClimbPlan> plan = next_plan(context.settings);
            if (!plan) return false;
            climb_ = make_climb(*plan);
        }
        climb_->propose(context, points);
        if (points.rows() > 0) return true;
    }
}

void Splitting::absorb(const Answers &answers, const Settings &settings, Workers &workers) {
    require_consistent(climb_ != nullptr, "a batch without a run");
    climb_->absorb(answers, workers);
    variety_.note(answers.scores);
    try {
        advance(settings, workers);
    } catch (const std::bad_alloc &) {
        must_advance_ = true;  // the answers are safe; `propose` tries again, and reports a second failure
    }
}

void Splitting::advance(const Settings &settings, Workers &workers) {
    if (!climb_) return;
    climb_->advance({settings, workers, found_.reached ? &found_ : nullptr});
    if (climb_->ending() != Climb::Ending::none) {
        record(*climb_, settings);
        climb_.reset();
    }
    must_advance_ = false;
}

void Splitting::record(const Climb &climb, const Settings &settings) {
    const Ascent &ascent = climb.ascent();
    // A small run has a bias of the order of 1/N and a heavy tail: beside a much larger one it is dropped.
    // A scout is dropped sooner still: it sized this run, so its weight would depend on its own estimate.
    const bool is_scout = found_.draws <= static_cast<std::int64_t>(scout_particles(settings));
    const std::int64_t factor = is_scout ? 2 : found_.reached && !found_.is_believed() ? fresh_start : 8;
    const bool is_plain = ascent.levels == 0 && found_.levels == 0 && found_.draws > 0;
    const bool supersedes = ascent.draws >= factor * found_.draws && !is_plain;
    found_ = supersedes || climb.ending() == Climb::Ending::too_rare ? Ascent(ascent) : found_.pooled(ascent);
    last_ending_ = climb.ending();
    last_particles_ = ascent.draws;
}

double Splitting::expected_depth() const {
    if (task_.goal.kind() == GoalKind::quantile) return -std::log(task_.goal.probability());
    if (found_.reached) return -found_.at_goal.log_p;
    constexpr double usual_depth = 8;
    // After a stall nothing tells the depth: plan for twice the way come so far.
    return last_ending_ == Climb::Ending::none ? usual_depth : -2 * found_.foothold.log_p;
}

double Splitting::particles_wanted(const Settings &settings) const {
    const auto fewest = static_cast<double>(std::max(scout_particles(settings), settings.batch));
    const double larger = 8 * static_cast<double>(last_particles_);
    if (given_particles_ > 0) return std::max(larger, fewest);
    if (last_ending_ == Climb::Ending::stalled && !found_.reached) return larger;
    if (settings.target_cov == 0) return infinity;
    const auto pooled = static_cast<double>(found_.draws);
    // Few families misjudge the variance: until there are more, the forecast stands in for it.
    constexpr double degrees_to_plan_on = 20;
    const bool is_measured =
        found_.reached && (found_.levels == 0 || found_.at_goal.degrees >= degrees_to_plan_on);
    const double per_particle =
        is_measured ? pooled * std::pow(found_.cov(), 2) : variance_per_particle(expected_depth());
    double missing = 1.1 * per_particle / std::pow(settings.target_cov, 2) - pooled;
    if (found_.reached && !found_.is_believed()) {
        missing = std::max(missing, fresh_start * pooled);
    } else if (found_.levels > 0 && is_measured) {
        missing = std::min(missing, 2 * pooled);  // one outsize family may have inflated the variance
    }
    const double to_explore = particles_to_explore();
    if (to_explore * expected_cost() <= static_cast<double>(settings.calls_left()))
        missing = std::max(missing, to_explore - pooled);
    return std::max({missing, (is_measured && variety_.has_varied() ? 0.15 : 1) * pooled, fewest});
}

double Splitting::expected_cost() const {
    const double forecast = calls_per_particle(expected_depth());
    // Plateaus are crossed in long strides, for far fewer calls than the depth foretells.
    if (!found_.reached)
        return last_ending_ == Climb::Ending::stalled ? std::clamp(forecast, 3.0, 15.0) : forecast;
    if (found_.levels == 0) return 1;
    return std::min(forecast, 1.5 * static_cast<double>(found_.calls) / static_cast<double>(found_.draws));
}

std::optional<ClimbPlan> Splitting::next_plan(const Settings &settings) const {
    using Role = ClimbPlan::Role;
    const bool is_first = last_ending_ == Climb::Ending::none;
    const bool knows_depth = found_.reached || task_.goal.kind() == GoalKind::quantile;
    const std::size_t scout = scout_particles(settings);
    if (settings.calls_left() == 0 || last_ending_ == Climb::Ending::too_rare) return std::nullopt;
    if (is_complete()) return std::nullopt;
    if (is_first && given_particles_ > 0) return ClimbPlan{Role::given, given_particles_};
    if (is_first && !knows_depth && is_worth_scouting(settings)) return ClimbPlan{Role::scout, scout};

    const double cost = expected_cost();
    const auto calls_left = static_cast<double>(settings.calls_left());
    // Only a rare part keeps it from its target, and the budget is too small to explore that.
    if (is_precise(settings) && particles_to_explore() * cost > calls_left) return std::nullopt;
    const double wanted = particles_wanted(settings);
    const bool takes_all = wanted * cost > 0.7 * calls_left;  // the rest would not be worth another run
    const double most = most_particles(task_.inputs, settings);
    double particles = takes_all ? calls_left / cost : wanted;
    particles /= std::ceil(particles / most);
    if (is_first) particles = std::max(particles, static_cast<double>(scout));

    // More plain draws always help; a climb much smaller than one that stalled does not.
    double fewest = cost == 1 ? 2 : std::max(static_cast<double>(scout) / 2, 2.0);
    if (!found_.reached && found_.levels > 0)
        fewest = std::max(fewest, std::min(static_cast<double>(last_particles_), most) / 2);
    if (!(particles >= fewest)) return std::nullopt;
    const auto allowance = static_cast<std::int64_t>(std::min(calls_left, std::ceil(particles * cost)));
    return ClimbPlan{knows_depth || takes_all ? Role::sized : Role::scout,
                     static_cast<std::size_t>(particles), allowance};
}

// To replace only the runs that die would keep the lucky ones among those that all but die, and so raise the
// mean by as much as the chance of death. So a run also needs several families in the event.
bool Splitting::is_complete() const {
    if (given_particles_ == 0 || !found_.reached) return false;
    const bool is_first = std::cmp_less_equal(found_.draws, given_particles_);
    if (!found_.at_goal.is_sound() || found_.hits < 3) return false;
    return is_first || !found_.mixes() ||
           (found_.is_believed() && std::cmp_greater_equal(found_.hits, fewest_hits));
}

std::vector<RarePart> Splitting::unexplored(const Ascent &ascent) const {
    std::vector<RarePart> parts;
    if (ascent.levels == 0) return parts;  // plain draws follow no slope
    std::ranges::copy_if(rare_parts_, std::back_inserter(parts), [&](const RarePart &part) {
        return part.chance * static_cast<double>(ascent.draws) < fewest_in_rare_part;
    });
    return parts;
}

double Splitting::particles_to_explore() const {
    if (!found_.reached) return 0;
    const std::vector<RarePart> parts = unexplored(found_);
    double particles = 0;
    for (std::span<const RarePart> rest = parts;
         could_outweigh(rest, std::exp(found_.at_goal.log_p), found_.cov()); rest = rest.subspan(1))
        particles = std::max(particles, std::ceil(fewest_in_rare_part / rest.front().chance) + 1);
    return particles;
}

bool Splitting::meets_target(const Settings &settings) const {
    return is_precise(settings) && particles_to_explore() == 0;
}

bool Splitting::is_precise(const Settings &settings) const {
    return variety_.has_varied() && draws_well() && found_.is_believed() &&
           found_.cov() <= settings.target_cov;
}

StopReason Splitting::stop_reason(const Settings &settings) const {
    if (climb_) return settings.calls_left() > 0 || must_advance_ ? StopReason::running : StopReason::budget;
    if (meets_target(settings)) return StopReason::target;
    if (!draws_well() && found_.reached) return StopReason::stalled;  // more calls would not mend that
    if (next_plan(settings)) return StopReason::running;
    // Particles that fell together as the last calls were spent were only too few.
    const bool is_spent =
        settings.calls_left() == 0 && (found_.reached || found_.levels > 0 || found_.draws == 0);
    if (is_spent) return StopReason::budget;
    if (!found_.reached) return StopReason::stalled;
    return is_complete() ? StopReason::complete : StopReason::budget;
}

void Splitting::archive(Archive &archive) {
    if (law_) archive.field("law", *law_);
    archive.field("found", found_);
    archive.field("last_ending", last_ending_, Climb::Ending::too_rare);
    archive.field("last_particles", last_particles_);
    archive.field("variety", variety_);
    archive.field("must_advance", must_advance_);
    if (archive.loading() && archive.has("climb")) climb_ = make_climb({});
    if (climb_) archive.field("climb", *climb_);
}

}  // namespace rareprob
