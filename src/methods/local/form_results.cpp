// The results of form and sorm that are read by name.
#include "methods/local/form.hpp"

namespace rareprob::local {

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

std::vector<Mode> Form::final_modes() const {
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
    if (name == "design_betas_row_size") return count_value(1);
    if (name == "curvatures_row_size") return count_value(std::max<std::size_t>(tangents(), 1));
    if (name.ends_with("_row_size")) return count_value(task_.inputs.point_size());
    const std::vector<Mode> modes = final_modes();
    const bool has_converged = !modes.empty() && modes.front().site.converged;
    if (name == "converged") return count_value(has_converged ? 1 : 0);
    if (name == "breitung" || name == "hohenbichler" || name == "tvedt") {
        if (!has_converged || modes.front().curvatures.size() < tangents()) return not_a_number;
        using enum Formula;
        return probability_of(modes, name == "breitung" ? breitung : name == "tvedt" ? tvedt : hohenbichler);
    }
    Vector rows;
    for (const Mode &mode : std::span(modes).first(std::min(modes.size(), plan_.points))) {
        const Vector row = row_of(name, mode);
        rows.insert(rows.end(), row.begin(), row.end());
    }
    return rows;
}

Vector Form::row_of(std::string_view name, const Mode &mode) const {
    const DesignPoint &site = mode.site;
    if (name == "design_betas") return {site.beta};
    if (name == "design_points") return in_own_units(site.point);
    if (name == "curvatures")
        return mode.curvatures.empty() ? Vector(tangents(), not_a_number) : mode.curvatures;
    if (name == "importance_factors") {
        Vector shares = normal_scores(length(site.direction) > 0 ? site.direction : site.point);
        for (double &share : shares) share *= share;
        return shares;
    }
    Vector standard(task_.inputs.point_size());
    for (std::size_t i = 0; i < site.point.size(); ++i)
        standard[task_.inputs.random_columns()[i]] = site.point[i];
    return standard;
}

}  // namespace rareprob::local
