// What `lipschitz` tells of its cells and of its constant.
#include "methods/lipschitz/lipschitz.hpp"
#include "methods/lipschitz/side.hpp"

namespace rareprob {

Report Lipschitz::report(const Settings &settings) const {
    return {estimate(settings), account(), warnings(settings)};
}

std::string Lipschitz::account() const {
    const Cells &cells = refinement_.cells();
    const std::size_t dimension = refinement_.dimension();
    if (refinement_.cones().is_contradicted()) return "The constant is wrong, so its cells prove nothing.";
    if (refinement_.cones().size() == 0) return "It has no run yet.";
    std::string text =
        concat("Of ", cells.inside().rows() + cells.outside().rows() + cells.size(), " cells, ",
               cells.inside().rows(), " lie in the event and ", cells.size(), " are undecided.");
    if (const double cut = cut_mass(cells); cut > 0)
        text += concat(" The upper bound includes ", rounded_text(cut, 2), " cut off unbounded inputs.");
    if (!refinement_.masses().are_exact())
        text += " Their masses are sampled, and the interval includes that error.";
    if (is_complete()) return text + " More calls would not narrow the bounds.";
    const double calls = history_.calls_to_halve(dimension);
    if (!std::isfinite(calls))
        return text + " The gap is not yet falling enough to forecast the calls that would halve it.";
    text += concat(" Halving the gap should take about ", rounded_text(calls, calls < 1e6 ? 6 : 2),
                   calls == 1 ? " more call" : " more calls");
    return text + (dimension > 1 ? concat("; with ", dimension,
                                          " inputs, each halving ends up multiplying the calls by ",
                                          std::size_t{1} << (dimension - 1), ".")
                                 : ".");
}

double Lipschitz::slope_seen() const {
    const auto &[first, second, excess] = refinement_.cones().contradiction();
    if (first.empty() || second.empty()) return first.empty() ? not_a_number : infinity;
    return std::abs(first.back() - second.back()) / Metric({}, metric_.size()).between(first, second);
}

std::string Lipschitz::contradiction_text() const {
    const auto &[first, second, excess] = refinement_.cones().contradiction();
    const auto run_text = [&](std::span<const double> entry) {
        return concat(task_.goal.sign() * entry.back() + 0.0, " at (",
                      task_.problem.point_text(entry.first(metric_.size())), ")");
    };
    if (second.empty()) {
        return concat("The model failed or was infinite: it counts as ", run_text(first),
                      ". No lipschitz_constant holds for that, so there are no bounds. Use another method.");
    }
    const std::string runs = concat("The model gave ", run_text(first), " and ", run_text(second));
    if (slope_seen() == infinity)
        return runs +
               ". It is noisy, so no lipschitz_constant holds, and there are no bounds. Use another method.";
    const std::string allowed = metric_.is_sum()
                                    ? concat(rounded_text(excess, 4), " times what lipschitz_constant allows")
                                    : concat("above lipschitz_constant = ", metric_.constant(0));
    return concat(
        runs, ": a slope of ", rounded_text(slope_seen(), 6), ", ", allowed,
        ". So there are no bounds. Create a study with a larger constant, and give it these runs with "
        "rareprob_study_add_evaluations.");
}

std::vector<std::string> Lipschitz::warnings(const Settings &settings) const {
    std::vector<std::string> warnings;
    if (constexpr std::size_t most_useful = 4; refinement_.dimension() > most_useful) {
        warnings.push_back(concat(
            "With ", refinement_.dimension(), " inputs these bounds are seldom of use: each halving of ",
            "their gap multiplies the calls by ", std::size_t{1} << (refinement_.dimension() - 1),
            ". The method is meant for 1 to 4 inputs; use auto."));
    }
    if (ignored_ > 0)
        warnings.push_back(
            concat(ignored_, " of the added evaluations lie outside the inputs' ranges, and are not used."));
    const StopReason stop = stop_reason(settings);
    const Estimate found = estimate(settings);
    if (stop == StopReason::stalled) {
        warnings.push_back(contradiction_text());
    } else if (stop != StopReason::running && found.lower == 0 && found.upper > 0) {
        warnings.push_back(concat(
            "No cell is known to lie in the event, so only the upper bound says anything.",
            stop == StopReason::budget ? " Raise max_calls, or give a smaller constant if one holds." : ""));
    } else if (stop == StopReason::complete && !refinement_.masses().are_exact() &&
               found.cov > settings.target_cov && settings.target_cov > 0) {
        warnings.emplace_back(
            "The error of the masses is above target_cov. Create a study with more `particles`, and "
            "give it these runs with rareprob_study_add_evaluations.");
    }
    return warnings;
}

std::vector<double> Lipschitz::cell_rows() const {
    const Cells &cells = refinement_.cells();
    std::vector<double> rows;
    const auto add = [&](Box box, double side, double mass) {
        rows.insert(rows.end(), box.begin(), box.end());
        rows.insert(rows.end(), {side, mass});
    };
    for (std::size_t i = 0; i < cells.inside().rows(); ++i)
        add(cells.inside()[i], 1, cells.inside_masses()[i]);
    for (std::size_t i = 0; i < cells.size(); ++i) add(cells.box(i), 0, cells[i].mass);
    for (std::size_t i = 0; i < cells.outside().rows(); ++i) {
        const Box box = cells.outside()[i];
        add(box, -1, refinement_.masses().are_exact() ? MassRange(task_.inputs, box).most : not_a_number);
    }
    return rows;
}

Value Lipschitz::result(std::string_view name, const Settings & /*settings*/) const {
    if (name == "cells") return cell_rows();
    if (name == "cells_row_size") return count_value(2 * metric_.size() + 2);
    if (name == "cut_mass") return cut_mass(refinement_.cells());
    if (name == "slope_seen") return slope_seen();
    const bool can_narrow = !refinement_.cones().is_contradicted() && !is_complete();
    return can_narrow ? history_.calls_to_halve(refinement_.dimension()) : infinity;
}

}  // namespace rareprob
