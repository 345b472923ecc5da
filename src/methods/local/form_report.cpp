// What form and sorm say in words: their account and their warnings.
#include "methods/local/form.hpp"

namespace rareprob::local {
namespace {

using Ending = Descent::Ending;

std::string distance_text(const DesignPoint &site) { return rounded_text(std::abs(site.beta), 4); }

}  // namespace

Report Form::report(const Settings &settings) const {
    const std::vector<Mode> modes = final_modes();
    Report report{.estimate = {}, .account = account(modes), .warnings = {}};
    const double beyond = probability_of(modes, Formula::breitung);
    if (!plan_.radius) {
        report.estimate = {.value = beyond, .lower = 0, .upper = 1};
    } else if (!std::isnan(beyond)) {
        report.estimate.value = std::isnan(state_.last_score) ? modes.front().site.score : state_.last_score;
    }
    if (stop_reason(settings) != StopReason::running) warn_of_search(settings, report.warnings);
    if (stop_reason(settings) != StopReason::running) warn_of_findings(report.warnings);
    warn_of_shape(modes, report.warnings);
    if (state_.audit.has_doubts()) {
        report.warnings.emplace_back(
            "The model's gradients do not match the changes of its values, so the design point may be wrong. "
            "Give the derivatives of g by each input, in their own units, or set gradient to 0.");
    }
    return report;
}

std::string Form::account(const std::vector<Mode> &modes) const {
    if (task_.inputs.dimension() == 0) return "No input is random, so one call decides.";
    if (modes.empty()) return "No design point has been found.";
    const DesignPoint &site = modes.front().site;
    const Vector point = in_own_units(site.point);
    const Vector scores = normal_scores(site.point);
    std::vector<std::size_t> named = task_.inputs.random_columns();
    std::ranges::stable_sort(named, std::greater(),
                             [&](std::size_t input) { return std::abs(scores[input]); });
    constexpr std::size_t most_named = 5;
    const bool is_cut = named.size() > most_named;
    named.resize(std::min(named.size(), most_named));
    std::vector<std::string> parts;
    parts.reserve(named.size() + 1);
    for (const std::size_t input : named)
        parts.push_back(
            concat(task_.problem.inputs()[input].bare_name(), " = ", rounded_text(point[input], 4)));
    if (is_cut) parts.emplace_back("others");

    const std::string subject = !site.converged ? "The best point so far"
                                : modes.size() == 1
                                    ? "The design point"
                                    : concat("The nearest of ", modes.size(), " design points");
    std::string text =
        concat(subject, ", at distance ", distance_text(site), ", has ", join(parts, "and"), ".");
    if (site.beta < 0) text += " The inputs' medians are in the event.";
    if (modes.size() > plan_.points)
        text += " The estimate counts them all; max_design_points limits the list.";
    if (const double step = state_.search.findings().step; step > plan_.step && !plan_.has_gradients)
        text += concat(" The model's noise called for a difference step of ", rounded_text(step, 2), ".");
    if (modes.front().curvatures.empty()) return text;
    const Vector &curvatures = modes.front().curvatures;
    text += curvatures.size() == 1
                ? " The curvature there is "
                : concat(" The curvatures there go from ", rounded_text(curvatures.front(), 3), " to ");
    return concat(text, rounded_text(curvatures.back(), 3), "; the estimate is by Breitung's formula.");
}

void Form::warn_of_search(const Settings &settings, std::vector<std::string> &warnings) const {
    const std::vector<DesignPoint> found = state_.search.found();
    const bool has_converged = !found.empty() && found.front().converged;
    const std::string_view outcome =
        found.empty() ? "There is no estimate." : "The estimate rests on its best point, and may be far off.";
    if (wanted() > 0) {
        const std::string lack =
            concat("max_calls is ", settings.max_calls, ", and the next step needs ",
                   settings.calls + static_cast<std::int64_t>(wanted()), "; raise it and go on.");
        warnings.push_back(
            !has_converged ? concat("The search did not converge: ", lack, " ", outcome)
            : !state_.search.is_finished()
                ? concat("The checks and the search for more design points are cut short: ", lack)
                : concat("The estimate lacks corrections to the first order: ", lack));
    } else if (!has_converged) {
        const std::string_view cause =
            found.empty()
                ? "it met no boundary. The event may be impossible or certain, or the model flat or noisy"
            : found.front().ending == Ending::slow
                ? "its steps ran out. The model may be noisy"
                : "the model seems to jump, or to be flat or noisy, at the boundary";
        warnings.push_back(concat("The search did not converge: ", cause, ". ", outcome,
                                  " Try a larger difference_step, or use auto or subset."));
    }
    if (!has_converged) return;
    const DesignPoint &best = found.front();
    const auto is_better = [&](const DesignPoint &other) {
        return plan_.radius ? other.score > best.score + 0.01 * best.slope
                            : std::abs(other.beta) < std::abs(best.beta) - 0.01;
    };
    if (std::ranges::any_of(found, is_better)) {
        warnings.emplace_back(
            "Another search reached a more likely part of the boundary, but did not converge "
            "there. The estimate leaves that part out; check it with auto or subset.");
    }
    if (plan_.points > 1 && chosen(state_).size() == plan_.points && best.point.size() > 1) {
        warnings.push_back(concat("It found all the ", plan_.points,
                                  " points that max_design_points allows; there may be more."));
    } else if (state_.search.findings().may_have_more_points) {
        warnings.emplace_back(
            "The event has several design points, and there may be more, or a whole ring of them. "
            "The estimate may be too low; check it with auto or subset.");
    }
}

void Form::warn_of_findings(std::vector<std::string> &warnings) const {
    const SearchFindings findings = state_.search.findings();
    if (findings.ends_behind_point) {
        warnings.emplace_back(
            "The boundary is crossed again shortly behind a design point, as for a thin band or an island. "
            "The estimate takes all that lies behind the point, and may be far off; use subset or "
            "importance_sampling.");
    }
    if (findings.hiding_input) {
        warnings.push_back(
            concat("The law of input ", quote(task_.problem.inputs()[*findings.hiding_input].name),
                   " is flat at the design point. Other values of it bring the event nearer, but the search "
                   "found no design point among them. The estimate may be far off; use auto or subset."));
    }
    // From this step on, estimates on generated models of 2 to 10 inputs were off by over a fifth.
    constexpr double longest_sound_step = 0.4;
    const double needed = std::max(step_for_noise(findings.noise, task_.inputs.dimension()),
                                   findings.step > plan_.step ? findings.step : 0);
    if (needed > longest_sound_step) {
        warnings.push_back(concat("The model's noise or rounding needs a difference_step of ",
                                  rounded_text(needed, 2),
                                  ", which is too long to measure a slope. The estimate may be far off. Give "
                                  "more digits, or use subset."));
    }
}

void Form::warn_of_shape(const std::vector<Mode> &modes, std::vector<std::string> &warnings) const {
    if (modes.empty() || !modes.front().site.converged) return;
    const auto has_ending = [&](Ending ending) {
        return std::ranges::any_of(modes, [&](const Mode &mode) { return mode.site.ending == ending; });
    };
    if (modes.front().site.ending == Ending::out_of_reach) {
        warnings.push_back(
            concat("The boundary, if there is one, lies beyond the distance of ", farthest,
                   " in the direction that the search took, and its distance is extrapolated. It may be much "
                   "nearer in another: raise max_design_points, or check with auto or subset."));
    }
    if (has_ending(Ending::kink)) {
        warnings.emplace_back(
            "A design point lies on a kink of the boundary. The estimate takes a plane there, "
            "which may cut off far too much; check it with importance_sampling or auto.");
    } else if (!std::ranges::all_of(state_.shapes, &Shape::is_smooth)) {
        warnings.emplace_back(
            "The curvatures at a design point change with the step, so the estimate takes a plane "
            "there. The boundary has a kink, or the model is noisy and needs a larger difference_step.");
    }
    // By Breitung's formula, a plane then has under half of the probability.
    constexpr double least_stiffness = 0.25;
    if (modes.front().curvatures.empty() && modes.front().site.stiffness < least_stiffness) {
        warnings.emplace_back(
            "Beside the design point the boundary stays almost as near to the origin, so a plane may be far "
            "off. Check with auto or subset.");
    }
    if (modes.front().curvatures.empty() && modes.size() == 1) return;
    const double breitung = probability_of(modes, Formula::breitung);
    if (std::isnan(breitung)) {
        warnings.emplace_back(
            "The boundary bends round the origin so much that Breitung's formula does not hold, "
            "and a plane would be far off. There is no estimate; use auto or subset.");
        return;
    }
    const auto rarer = [&](double value) {
        return std::signbit(modes.front().site.beta) ? 1 - value : value;
    };
    const auto agrees = [&](Formula formula) {
        return std::abs(rarer(probability_of(modes, formula)) - rarer(breitung)) <= 0.25 * rarer(breitung);
    };
    if (!agrees(Formula::hohenbichler) || !agrees(Formula::tvedt)) {
        warnings.emplace_back(
            "Hohenbichler's or Tvedt's formula fails, or differs from Breitung's by over 25%: the "
            "curvatures are too large for any of them. Check with auto or subset.");
    }
}

}  // namespace rareprob::local
