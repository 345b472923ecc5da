#include "methods/local/form.hpp"

namespace rareprob::local {
namespace {

using Ending = Descent::Ending;

std::string distance_text(const DesignPoint &site) { return rounded_text(std::abs(site.beta), 4); }

}  // namespace

std::vector<ResultSpec> Form::result_specs(bool is_second_order) {
    using enum ValueType;
    constexpr std::string_view points = "rows of point_size";
    std::vector<ResultSpec> specs{
        {"converged", integer, "0 or 1", "1 once the search has reached a design point"},
        {"design_points", array, points, "in the inputs' own units, the nearest first"},
        {"design_points_row_size", integer, "point_size", "the length of a row of design_points"},
        {"standard_design_points", array, points, "the same in standard normal space; 0 for a constant"},
        {"standard_design_points_row_size", integer, "point_size",
         "the length of a row of standard_design_points"},
        {"design_betas", array, "rows of 1",
         "their distances from the origin; negative if that is in the event"},
        {"design_betas_row_size", integer, "1", "the length of a row of design_betas"},
        {"importance_factors", array, points, "each input's share at each design point; a row sums to 1"},
        {"importance_factors_row_size", integer, "point_size", "the length of a row of importance_factors"}};
    if (!is_second_order) return specs;
    constexpr std::string_view unit = "from 0 to 1";
    specs.insert(
        specs.end(),
        {{"curvatures", array, "rows of the random inputs less 1",
          "principal, at each design point; positive away from the origin; NaN if not measured"},
         {"curvatures_row_size", integer, "the random inputs less 1, or 1",
          "the length of a row of curvatures"},
         {"breitung", real, unit, "the probability by Breitung's formula; NaN where it does not hold"},
         {"hohenbichler", real, unit, "the same by Hohenbichler's"},
         {"tvedt", real, unit, "the same by Tvedt's"}});
    return specs;
}

std::vector<Form::Mode> Form::final_modes() const {
    return std::isnan(state_.last_score) ? modes(state_) : moved_to(modes(state_), state_.last_radius);
}

Vector Form::in_own_units(const Vector &point) const {
    PointMatrix standard(point.size());
    PointMatrix own(task_.inputs.point_size());
    Workers alone(1);
    standard.append(point);
    task_.inputs.to_inputs(standard, own, alone);
    return own.numbers();
}

// Unlike the coordinates of standard space, they do not depend on the order of correlated inputs.
Vector Form::normal_scores(const Vector &direction) const {
    PointMatrix standard(direction.size());
    PointMatrix scores(task_.inputs.point_size());
    standard.append(direction);
    task_.inputs.to_normal_scores(standard, scores);
    return unit(scores.numbers());
}

std::vector<Influence> Form::influences() const {
    const std::vector<DesignPoint> points = chosen(state_);
    if (points.empty() || !points.front().converged) return {};
    std::vector<Influence> influences;
    for (const double score : normal_scores(points.front().direction))
        influences.push_back({score * score, score > 0 ? Influence::Way::high : Influence::Way::low});
    return influences;
}

Value Form::result(std::string_view name, const Settings & /*settings*/) const {
    const std::size_t tangents = std::max<std::size_t>(task_.inputs.dimension(), 1) - 1;
    if (name == "design_betas_row_size") return count_value(1);
    if (name == "curvatures_row_size") return count_value(std::max<std::size_t>(tangents, 1));
    if (name.ends_with("_row_size")) return count_value(task_.inputs.point_size());
    const std::vector<Mode> modes = final_modes();
    const bool has_converged = !modes.empty() && modes.front().site.converged;
    if (name == "converged") return count_value(has_converged ? 1 : 0);
    if (name == "breitung" || name == "hohenbichler" || name == "tvedt") {
        if (!has_converged || modes.front().curvatures.size() < tangents) return not_a_number;
        using enum Formula;
        return probability(modes, name == "breitung" ? breitung : name == "tvedt" ? tvedt : hohenbichler);
    }
    Vector rows;
    for (const auto &[site, curvatures] : modes) {
        Vector row;
        if (name == "design_betas") row = {site.beta};
        if (name == "design_points") row = in_own_units(site.point);
        if (name == "curvatures") row = curvatures.empty() ? Vector(tangents, not_a_number) : curvatures;
        if (name == "standard_design_points") {
            row.assign(task_.inputs.point_size(), 0);
            for (std::size_t i = 0; i < site.point.size(); ++i)
                row[task_.inputs.random_columns()[i]] = site.point[i];
        }
        if (name == "importance_factors") {
            row = normal_scores(length(site.direction) > 0 ? site.direction : site.point);
            for (double &score : row) score *= score;
        }
        rows.insert(rows.end(), row.begin(), row.end());
    }
    return rows;
}

Report Form::report(const Settings &settings) const {
    const std::vector<Mode> modes = final_modes();
    Report report{.estimate = {}, .account = account(modes), .warnings = {}};
    const double beyond = probability(modes, Formula::breitung);
    if (!plan_.radius) {
        report.estimate = {.value = beyond, .lower = 0, .upper = 1};
    } else if (!std::isnan(beyond)) {
        report.estimate.value = std::isnan(state_.last_score) ? modes.front().site.score : state_.last_score;
    }
    if (stop_reason(settings) != StopReason::running) warn_of_search(settings, report.warnings);
    warn_of_shape(modes, report.warnings);
    if (state_.audit.has_doubts()) {
        report.warnings.emplace_back(
            "The model's gradients do not match the changes of its values, so the design point may be wrong. "
            "Give "
            "the derivatives of g by each input, in their own units, or set gradient to 0.");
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
        warnings.push_back(!has_converged ? concat("The search did not converge: ", lack, " ", outcome)
                           : !state_.search.is_finished()
                               ? concat("The search for more design points is cut short: ", lack)
                               : concat("The estimate lacks corrections to the first order: ", lack));
    } else if (!has_converged) {
        const std::string_view cause =
            found.empty()
                ? "it met no boundary. The event may be impossible or certain, or the model flat or noisy"
            : found.front().ending == Ending::slow
                ? "its steps ran out. The model may be noisy"
                : "the model seems to jump, or to be flat or noisy, at the boundary";
        warnings.push_back(concat("The search did not converge: ", cause, ". ", outcome,
                                  " Raise difference_step for a noisy model, or use auto or subset."));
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
    if (plan_.points > 1 && chosen(state_).size() == plan_.points && found.front().point.size() > 1) {
        warnings.push_back(concat("It found all the ", plan_.points,
                                  " points that max_design_points allows; there may be more."));
    }
}

void Form::warn_of_shape(const std::vector<Mode> &modes, std::vector<std::string> &warnings) const {
    if (modes.empty() || !modes.front().site.converged) return;
    const auto has_ending = [&](Ending ending) {
        return std::ranges::any_of(modes, [&](const Mode &mode) { return mode.site.ending == ending; });
    };
    if (modes.front().site.ending == Ending::out_of_reach) {
        warnings.push_back(concat("The boundary, if there is one, lies beyond the distance of ", farthest,
                                  " that the search reaches. Its distance is extrapolated."));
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
    if (modes.front().curvatures.empty() && modes.size() == 1) return;
    const double breitung = probability(modes, Formula::breitung);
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
        return std::abs(rarer(probability(modes, formula)) - rarer(breitung)) <= 0.25 * rarer(breitung);
    };
    if (!agrees(Formula::hohenbichler) || !agrees(Formula::tvedt)) {
        warnings.emplace_back(
            "Hohenbichler's or Tvedt's formula fails, or differs from Breitung's by over 25%: the "
            "curvatures are too large for any of them. Check with auto or subset.");
    }
}

}  // namespace rareprob::local
