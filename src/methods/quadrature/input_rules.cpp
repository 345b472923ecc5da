#include "methods/quadrature/input_rules.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numeric/dot.hpp"

namespace rareprob {
namespace {

// A stretch of normal scores, with the law's standardised values at its Gauss-Legendre nodes.
struct Panel {
    Panel(const Law &law, const Moments &moments, double start, double end) : from(start), to(end) {
        static const Rule legendre = Recurrence::uniform(12).rule(12);
        for (std::size_t i = 0; i < legendre.nodes.size(); ++i) {
            const double score = std::midpoint(from, to) + legendre.nodes[i] * (to - from) / 2;
            atoms.nodes.push_back(score);
            atoms.weights.push_back(legendre.weights[i] * (to - from) * std::exp(-score * score / 2));
        }
        law.from_normal(atoms.nodes);
        for (double &value : atoms.nodes) value = (value - moments.mean) / moments.sd;
    }

    [[nodiscard]] double integral() const { return dot(atoms.nodes, atoms.weights); }

    double from;
    double to;
    Rule atoms;
};

// Thousands of atoms with the law's moments. Panels are halved where its quantile has a kink or a jump.
Rule discretised(const Law &law, const Moments &moments) {
    constexpr double reach = 37;
    constexpr std::size_t most_halved = 4000;
    const double rounding = 1e-14 * (1 + std::abs(moments.mean) / moments.sd);
    std::vector<Panel> panels;
    for (double from = -reach; from < reach; from = panels.back().to)
        panels.emplace_back(law, moments, from, from + (from >= -8 && from < 8 ? 0.125 : 0.5));
    Rule all;
    const std::size_t first_count = panels.size();
    for (std::size_t next = 0; next < panels.size(); ++next) {
        const Panel panel = std::move(panels[next]);
        if (panels.size() < first_count + 2 * most_halved && panel.to - panel.from > 1e-12) {
            const double middle = std::midpoint(panel.from, panel.to);
            Panel left(law, moments, panel.from, middle);
            Panel right(law, moments, middle, panel.to);
            if (std::abs(left.integral() + right.integral() - panel.integral()) > rounding) {
                panels.push_back(std::move(left));
                panels.push_back(std::move(right));
                continue;
            }
        }
        all.nodes.insert(all.nodes.end(), panel.atoms.nodes.begin(), panel.atoms.nodes.end());
        all.weights.insert(all.weights.end(), panel.atoms.weights.begin(), panel.atoms.weights.end());
    }
    return all;
}

}  // namespace

InputRules::InputRules(const Law *law, std::size_t most_nodes) : law_(law) {
    if (law != nullptr && !law->is_normal()) {
        moments_ = law->moments();
        if (std::isfinite(moments_.mean) && std::isfinite(moments_.sd) && moments_.sd > 0) {
            recurrence_ = Recurrence::of(discretised(*law, moments_), most_nodes);
            is_of_score_ = false;
            if (stays_in_reach(most_nodes)) return;
        }
    }
    recurrence_ = Recurrence::standard_normal(most_nodes);
    is_of_score_ = true;
}

// The normal law's nodes reach about 2 sqrt(n).
bool InputRules::stays_in_reach(std::size_t count) const {
    const Rule found = rule(count);
    if (!std::ranges::all_of(found.weights, [](double weight) { return weight > 0; })) return false;
    const Support support = law_->support();
    if (found.nodes.size() < count && !law_->is_tabulated()) return false;
    const double least_tail = normal_tail(Tail::upper, 3 * std::sqrt(count) + 1);
    const auto tail_from = [&](Tail tail, double x) { return law_->probability(tail, x) + law_->mass_at(x); };
    const bool may_be_heavy = law_->is_tabulated();  // a custom law's table ends, however heavy its tail
    const auto is_near = [&](Tail tail, double node, double end) {
        return (std::isfinite(end) && !may_be_heavy) ||
               tail_from(tail, node + (tail == Tail::upper ? -1e-9 : 1e-9) * moments_.sd) > least_tail;
    };
    return is_near(Tail::lower, found.nodes.front(), support.lower) &&
           is_near(Tail::upper, found.nodes.back(), support.upper);
}

Rule InputRules::rule(std::size_t count) const {
    Rule rule = recurrence_.rule(count);
    if (law_ == nullptr) return rule;
    if (is_of_score_) {
        law_->from_normal(rule.nodes);
        return rule;
    }
    const auto [lower, upper] = law_->support();
    for (double &node : rule.nodes) node = std::clamp(moments_.mean + moments_.sd * node, lower, upper);
    return rule;
}

}  // namespace rareprob
