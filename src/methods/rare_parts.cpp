#include "methods/rare_parts.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "problem/flat_parts.hpp"

namespace rareprob {
namespace {

// A few dozen points step over a stretch with a higher chance, as over those of a Poisson law.
constexpr double highest_rare_chance = 0.05;

// On one side of an input, the likeliest part holds the others.
double probability_of_any(std::span<const RarePart> parts) {
    std::set<std::pair<std::size_t, double>> sides;
    double sum = 0;
    for (const RarePart &part : parts)
        sum += sides.emplace(part.input, part.side).second ? part.probability : 0;
    return sum;
}

}  // namespace

std::vector<RarePart> rare_parts(const InputMap &inputs) {
    std::vector<RarePart> parts;
    for (const FlatPart &flat : flat_parts(inputs)) {
        const auto add_if_rare = [&](double side, double start, double edge) {
            const double probability = normal_tail(Tail::upper, edge);
            const double chance = probability / normal_tail(Tail::upper, start);
            if (probability > 0 && chance < highest_rare_chance)
                parts.push_back({flat.input, side, edge, probability, chance});
        };
        add_if_rare(1, flat.from, flat.to);
        add_if_rare(-1, -flat.to, -flat.from);
    }
    std::ranges::stable_sort(parts, {}, &RarePart::edge);
    return parts;
}

bool could_outweigh(std::span<const RarePart> parts, double probability, double cov) {
    return probability_of_any(parts) > probability * std::min(cov, 1.0);
}

void allow_for_unexplored(std::span<const RarePart> parts, const Task &task, std::string_view remedy,
                          Report &report) {
    Estimate &estimate = report.estimate;
    if (parts.empty() || task.goal.kind() == GoalKind::expectation) return;
    if (task.goal.kind() == GoalKind::quantile) {
        if (!could_outweigh(parts, task.goal.probability(), estimate.cov)) return;
        estimate.upper = infinity;
    } else {
        const bool matters =
            could_outweigh(parts, std::isnan(estimate.value) ? estimate.upper : estimate.value, estimate.cov);
        const double unexplored = probability_of_any(parts);
        estimate.upper = std::min(1.0, estimate.upper + unexplored);
        estimate.upper_bound = std::min(1.0, estimate.upper_bound + unexplored);
        if (!matters) return;
    }
    const RarePart &likeliest = parts.front();
    report.warnings.push_back(concat(
        "The input ", task.problem.inputs()[likeliest.input].name,
        " keeps one value over a long stretch of its law, and is ", likeliest.side > 0 ? "higher" : "lower",
        " with a probability of ", rounded_text(likeliest.probability, 2),
        ". Too few points went there to tell what the model does, so the estimate may be far off. The "
        "interval allows for that. ",
        remedy));
}

}  // namespace rareprob
