#include "methods/splitting/splitting.hpp"

#include <algorithm>
#include <cmath>
#include <new>

namespace rareprob {
namespace {

// Past this size, several runs are as good as one, and take less memory.
double most_particles(const InputMap &inputs, const Settings &settings) {
    constexpr double numbers = 0x1p24;
    return std::max({std::min(numbers / static_cast<double>(inputs.dimension() + 1), 2e5),
                     2 * static_cast<double>(settings.batch), 100.0});
}

}  // namespace

Splitting::Splitting(const Task &task, const Options &options)
    : task_(task), given_particles_(options.count("particles")), found_(task.inputs.dimension()) {
    require_fits(given_particles_, task.inputs.point_size());
}

OptionSpec Splitting::particles_option() {
    return automatic_option("particles", 2, limits::particles,
                            "the size of one single run; 0 sizes the runs from max_calls or target_cov");
}

std::vector<ResultSpec> Splitting::results() {
    return {
        {"tail_curve", ValueType::array, "rows of 2",
         "values v of the model with P(g relation v), from the bulk of its law to the goal"},
        {"tail_curve_row_size", ValueType::integer, "2", "the length of a row of tail_curve"},
        {"particles_used", ValueType::integer, "0 or more",
         "the first particles of the runs behind the result"},
        {"levels", ValueType::integer, "0 or more", "how many times the level was raised in a run"},
        {"acceptance_rate", ValueType::real, "from 0 to 1", "the share of moves accepted; NaN with no move"}};
}

bool Splitting::propose(const Context &context, PointMatrix &points) {
    advance(context.settings, context.workers);
    if (!climb_ && !meets_target(context.settings)) {
        if (const std::optional<ClimbPlan> plan = next_plan(context.settings)) climb_ = make_climb(*plan);
    }
    if (climb_) climb_->propose(context, points);
    return climb_ != nullptr;
}

void Splitting::absorb(const Answers &answers, const Settings &settings, Workers &workers) {
    climb_->absorb(answers, workers);
    variety_.note(answers.scores);
    try {
        advance(settings, workers);
    } catch (const std::bad_alloc &) {
        return;  // The answers are safe. `propose` tries again, and reports it if memory is still short.
    }
}

void Splitting::advance(const Settings &settings, Workers &workers) {
    if (!climb_) return;
    climb_->advance({settings, workers, found_.reached ? &found_ : nullptr});
    if (climb_->ending() == Climb::Ending::none) return;
    record(*climb_);
    climb_.reset();
}

void Splitting::record(const Climb &climb) {
    const Ascent &ascent = climb.ascent();
    // A small run has a bias of the order of 1/N and a heavy tail: beside a much larger one it is dropped.
    const bool supersedes = ascent.draws >= 8 * found_.draws && (ascent.levels > 0 || found_.levels > 0);
    if (!found_.reached || (ascent.reached ? supersedes : ascent.refutes(found_))) {
        found_ = Ascent(ascent);
    } else if (ascent.reached) {
        found_ = found_.pooled(ascent);
    }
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
    if (last_ending_ == Climb::Ending::stalled) return 8 * static_cast<double>(last_particles_);
    if (settings.target_cov == 0) return infinity;
    const auto pooled = static_cast<double>(found_.draws);
    // Few families misjudge the variance: until there are more, the forecast stands in for it.
    constexpr double degrees_to_plan_on = 20;
    const bool is_measured =
        found_.reached && (found_.levels == 0 || found_.at_goal.degrees >= degrees_to_plan_on);
    const double per_particle =
        is_measured ? pooled * std::pow(found_.cov(), 2) : variance_per_particle(expected_depth());
    double missing = 1.1 * per_particle / std::pow(settings.target_cov, 2) - pooled;
    // One outsize family can inflate a measured variance, and would soon be diluted.
    if (found_.levels > 0 && pooled > static_cast<double>(scout_particles(settings)))
        missing = std::min(missing, pooled);
    return std::max({missing, (is_measured && variety_.has_varied() ? 0.15 : 1) * pooled,
                     static_cast<double>(std::max(scout_particles(settings), settings.batch))});
}

std::optional<ClimbPlan> Splitting::next_plan(const Settings &settings) const {
    using Role = ClimbPlan::Role;
    const bool is_first = last_ending_ == Climb::Ending::none;
    const bool knows_depth = found_.reached || task_.goal.kind() == GoalKind::quantile;
    if (settings.calls_left() == 0 || last_ending_ == Climb::Ending::too_rare) return std::nullopt;
    if (given_particles_ > 0)
        return is_first ? std::optional(ClimbPlan{Role::given, given_particles_}) : std::nullopt;
    if (is_first && !knows_depth && is_worth_scouting(settings))
        return ClimbPlan{Role::scout, scout_particles(settings)};

    double cost = calls_per_particle(expected_depth());
    // Plateaus are crossed in long strides, for far fewer calls than the depth foretells.
    if (found_.reached)
        cost = std::min(cost, 1.5 * static_cast<double>(found_.calls) / static_cast<double>(found_.draws));
    const auto calls_left = static_cast<double>(settings.calls_left());
    const double affordable = calls_left / cost;
    const double wanted = particles_wanted(settings);
    const bool takes_all = wanted > 0.7 * affordable;  // the rest would not be worth another run
    const double most = most_particles(task_.inputs, settings);
    double particles = takes_all ? affordable : wanted;
    particles /= std::ceil(particles / most);

    double fewest = cost == 1 ? 2 : std::max(static_cast<double>(scout_particles(settings)) / 2, 2.0);
    if (last_ending_ == Climb::Ending::stalled)
        fewest = std::min(2 * static_cast<double>(last_particles_), most / 2);
    if (particles < fewest && !is_first) return std::nullopt;
    if (is_first) particles = std::max(particles, static_cast<double>(scout_particles(settings)));
    const auto allowance = static_cast<std::int64_t>(std::min(calls_left, std::ceil(particles * cost)));
    return ClimbPlan{knows_depth || takes_all ? Role::sized : Role::scout,
                     static_cast<std::size_t>(particles), allowance};
}

bool Splitting::meets_target(const Settings &settings) const {
    constexpr double fewest_degrees = 8;
    const bool is_believed = found_.levels == 0 || (found_.mixed && found_.at_goal.degrees >= fewest_degrees);
    return variety_.has_varied() && is_believed && found_.cov() <= settings.target_cov;
}

StopReason Splitting::stop_reason(const Settings &settings) const {
    if (climb_) return settings.calls_left() > 0 ? StopReason::running : StopReason::budget;
    if (meets_target(settings)) return StopReason::target;
    if (next_plan(settings)) return StopReason::running;
    if (!found_.reached)
        return last_ending_ == Climb::Ending::none ? StopReason::budget : StopReason::stalled;
    return given_particles_ > 0 && settings.calls_left() > 0 ? StopReason::complete : StopReason::budget;
}

const Ascent &Splitting::best() const {
    if (!climb_) return found_;
    const Ascent &current = climb_->ascent();
    if (found_.reached) return current.refutes(found_) ? current : found_;
    const bool is_ahead =
        current.draws >= found_.draws && current.foothold.log_p <= found_.foothold.log_p / 2;
    return is_ahead ? current : found_;
}

Report Splitting::report(const Settings &settings) const {
    const Ascent &ascent = best();
    Report report{ascent.estimate(task_.goal, settings), {}, warnings(settings)};
    report.account =
        concat(ascent.draws, " particles", ascent.runs > 1 ? concat(" in ", ascent.runs, " runs") : "");
    if (ascent.levels == 0) {
        report.account += " were drawn independently, and none was moved.";
    } else {
        report.account += concat(" climbed ", ascent.levels, ascent.levels == 1 ? " level" : " levels");
        const double rate = std::get<double>(result("acceptance_rate"));
        report.account +=
            std::isnan(rate) ? "." : concat("; ", std::lround(100 * rate), "% of their moves were accepted.");
    }
    return report;
}

std::vector<std::string> Splitting::warnings(const Settings &settings) const {
    const Ascent &ascent = best();
    std::vector<std::string> warnings;
    const StopReason stop = stop_reason(settings);
    if (!ascent.reached && stop == StopReason::budget) {
        warnings.emplace_back(
            "The budget ran out before the particles reached the goal: there is a bound, but no estimate. "
            "Raise max_calls to go on.");
    }
    if (stop == StopReason::stalled) {
        warnings.emplace_back(
            last_ending_ == Climb::Ending::too_rare
                ? "The probability of the level fell below 1e-300 short of the threshold: there "
                  "is a bound, but no estimate. Check the threshold and the relation."
                : "All particles gave one same value, short of the goal: there is a bound, but no "
                  "estimate. The event may be impossible, or lie past a plateau that needs more "
                  "particles.");
    }
    if (!ascent.mixed) {
        warnings.emplace_back(
            "The moves do not mix: particles stay close to those they were copied from, so the estimate may "
            "be far off and the interval is a wide one from an earlier level. The model may be noisy, or its "
            "event thin or in several parts. Raise max_calls or particles, or use monte_carlo.");
    } else if (ascent.reached && ascent.levels > 0 && !ascent.at_goal.is_sound()) {
        warnings.emplace_back(
            "The final particles descend from too few ancestors to measure the error, so the interval is a "
            "wide "
            "one from an earlier level. Raise max_calls or particles.");
    }
    return warnings;
}

PointMatrix Splitting::event_points() const {
    const Goal &goal = task_.goal;
    const Population &sample = best().sample;
    if (goal.kind() == GoalKind::event) return sample.states;
    const double quantile = best().quantile(goal);
    if (std::isnan(quantile)) return PointMatrix(sample.states.columns());
    Workers alone(1);
    return sample.select(sample.at_least(goal.lowest_score(goal.sign() * quantile)), sample.size(), alone)
        .states;
}

Value Splitting::result(std::string_view name) const {
    const Ascent &ascent = best();
    if (name == "tail_curve") return ascent.curve.rows(task_.goal);
    if (name == "tail_curve_row_size") return count_value(2);
    if (name == "particles_used") return ascent.draws;
    if (name == "levels") return ascent.levels;
    const auto moves = static_cast<double>(ascent.calls - ascent.draws);
    return moves > 0 ? static_cast<double>(ascent.moves_accepted) / moves : not_a_number;
}

void Splitting::archive(Archive &archive) {
    archive.field("found", found_);
    archive.field("last_ending", last_ending_, Climb::Ending::too_rare);
    archive.field("last_particles", last_particles_);
    archive.field("variety", variety_);
    if (archive.loading() && archive.has("climb")) climb_ = make_climb({});
    if (climb_) archive.field("climb", *climb_);
}

}  // namespace rareprob
