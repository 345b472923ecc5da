// How a search for design points fits its difference step to the model's noise.
#include "methods/local/design_search.hpp"

namespace rareprob {

using namespace local;

namespace {

constexpr std::size_t most_step_changes = 4;
// A new step costs a new descent, so it must differ by this factor.
constexpr double least_step_change = 1.5;
// Off the boundary the slope may be far from that at the design point, and the line of the survey may run
// across it. A step from there that is longer than this is measured again on the boundary.
constexpr double longest_early_step = 0.15;

}  // namespace

void StepChoice::archive(Archive &archive) {
    archive.field("step", step);
    archive.field("noise", noise);
    archive.field("changes", changes);
    archive.field("is_settled_inside", is_settled_inside);
    archive.field("is_settled_on_boundary", is_settled_on_boundary);
    archive.field("is_provisional", is_provisional);
    archive.require(step > 0 && step <= 1, "the difference step");
}

bool DesignSearch::wants_noise_survey() const {
    const bool is_on_boundary = descent_.is_on_boundary();
    const auto calls = static_cast<std::int64_t>(NoiseSurvey::usual_calls + 2 * (dimension_ + 2));
    if (descent_.ending() != Descent::Ending::none || choice_.changes >= most_step_changes ||
        calls > plan_.max_calls - calls_)
        return false;
    if (is_on_boundary && choice_.is_provisional) return true;
    return descent_.is_paused() &&
           !(is_on_boundary ? choice_.is_settled_on_boundary : choice_.is_settled_inside);
}

void DesignSearch::use_noise_survey() {
    const double noise = noise_survey_.value().relative_sd();
    noise_survey_.reset();
    const double step = std::max(plan_.step, std::min(step_for_noise(noise, dimension_), longest_step));
    const bool is_on_boundary = descent_.is_on_boundary();
    const bool may_shrink = is_on_boundary && choice_.is_provisional;
    const bool changes =
        step > least_step_change * choice_.step || (may_shrink && least_step_change * step < choice_.step);
    choice_.is_provisional = !is_on_boundary && (choice_.is_provisional || step > longest_early_step);
    if (is_on_boundary) {
        choice_.noise = noise;
        choice_.is_settled_on_boundary = !changes;
    } else {
        choice_.is_settled_inside = true;
    }
    if (!changes) return;
    choice_.step = step;
    ++choice_.changes;
    start_descent(Vector(descent_.best().point));
}

}  // namespace rareprob
