// What a splitting method tells of its runs.
#include <cmath>

#include "methods/splitting/splitting.hpp"

namespace rareprob {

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
        const double rate = std::get<double>(result("acceptance_rate", settings));
        report.account +=
            std::isnan(rate) ? "." : concat("; ", std::lround(100 * rate), "% of their moves were accepted.");
    }
    const bool is_ordinary = task_.problem.kind() == ProblemKind::ordinary;
    allow_for_unexplored(unexplored(ascent), task_,
                         concat(remedy(), is_ordinary ? ", or use importance_sampling." : "."), report);
    allow_for_draws(task_, law_.get(), report);
    return report;
}

std::string_view Splitting::remedy() const {
    return is_complete() ? "Start again with more particles" : "Raise max_calls";
}

std::vector<std::string> Splitting::warnings(const Settings &settings) const {
    const Ascent &ascent = best();
    const StopReason stop = stop_reason(settings);
    std::vector<std::string> warnings;
    if (!ascent.reached && stop == StopReason::budget) {
        warnings.emplace_back(
            "The budget ran out before the particles reached the goal: there is a bound, but no "
            "estimate. Raise max_calls to go on.");
    } else if (last_ending_ == Climb::Ending::too_rare) {
        warnings.emplace_back(
            "The probability of the level fell below 1e-300 short of the goal: there is a bound, "
            "but no estimate. Check the threshold and the relation.");
    } else if (stop == StopReason::stalled && !ascent.reached) {
        warnings.push_back(
            concat("All particles came to one same value, short of the goal: there is a bound, but no "
                   "estimate. The event may be impossible, or the particles too few to pass a plateau or "
                   "to stay apart. ",
                   remedy(), "."));
    }
    if (!ascent.mixes()) {
        warnings.push_back(concat(
            "The moves do not mix: particles stay close to those they were copied from, so the "
            "estimate may be far off and the interval is a wide one from an earlier level. The model "
            "may be noisy, or its event thin or in several parts. ",
            remedy(), task_.problem.kind() == ProblemKind::log_weight ? "." : ", or use monte_carlo."));
    } else if (ascent.reached && ascent.levels > 0 && !ascent.is_sound()) {
        warnings.push_back(
            concat("The final particles descend from too few ancestors to measure the error, so the "
                   "interval is a wide one from an earlier level. ",
                   remedy(), "."));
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

Value Splitting::result(std::string_view name, const Settings & /*settings*/) const {
    const Ascent &ascent = best();
    if (name == "tail_curve") return ascent.curve.rows(task_.goal);
    if (name == "tail_curve_row_size") return count_value(2);
    if (name == "particles_used") return ascent.draws;
    if (name == "levels") return ascent.levels;
    const auto moves = static_cast<double>(ascent.calls - ascent.draws);
    return moves > 0 ? static_cast<double>(ascent.moves_accepted) / moves : not_a_number;
}

}  // namespace rareprob
