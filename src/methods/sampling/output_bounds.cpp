// Scale the values to [0, 1]. The mean m of n independent ones lies above their average x by more than
//   the d with n KL(x, x + d) = ln(1/a), with probability at most a (Hoeffding, 1963);
//   sqrt(2 v ln(2/a) / n) + 7 ln(2/a) / (3 (n - 1)), likewise, where v is the sample variance (Maurer and
//   Pontil, 2009).
// The first is the nearer for few draws, the second for many that keep far from the bounds. They share the
// risk, and the nearer is used.
#include "methods/sampling/output_bounds.hpp"

#include <cmath>

#include "numeric/roots.hpp"

namespace rareprob {
namespace {

double hoeffding_reach(double average, double terms, double risk) {
    if (average >= 1) return 0;
    const auto divergence = [&](double reach) {
        const double of_ones = average > 0 ? average * std::log1p(reach / average) : 0;
        return -of_ones - (1 - average) * std::log1p(-reach / (1 - average));
    };
    return solve_increasing(divergence, -std::log(risk) / terms, 1e-20, 1 - average);
}

double bernstein_reach(double variance, double terms, double risk) {
    if (terms < 2) return 1;
    const double level = std::log(2 / risk);
    return std::sqrt(2 * variance * level / terms) + 7 * level / (3 * (terms - 1));
}

}  // namespace

OptionSpec output_bounds_option() {
    const auto accepts = [](const Value &value) {
        const auto &ends = std::get<std::vector<double>>(value);
        return ends.empty() ||
               (ends.size() == 2 && -1e300 <= ends[0] && ends[0] < ends[1] && ends[1] <= 1e300);
    };
    return {"output_bounds",
            std::vector<double>(),
            "empty, or a lower and a greater upper bound, from -1e300 to 1e300",
            accepts,
            "what the model's value cannot pass; a mean's interval then holds at any number of draws",
            {}};
}

OutputBounds::OutputBounds(const Task &task, const Options &options)
    : bounds_(options.array("output_bounds")) {
    if (are_given() && task.goal.kind() != GoalKind::expectation) {
        fail(RAREPROB_ERROR_UNSUPPORTED, "output_bounds is for the goal 'expectation', not ",
             quote(goal_name(task.goal.kind())), ", whose interval needs no bound; leave it out");
    }
}

void OutputBounds::note(std::span<const double> values) noexcept {
    if (!are_given()) return;
    for (const double value : values) {
        if (value >= bounds_[0] && value <= bounds_[1]) continue;
        if (breaches_ == 0) first_breach_ = value;
        ++breaches_;
    }
}

void OutputBounds::apply(std::int64_t terms, double variance, const Settings &settings,
                         Report &report) const {
    if (!are_given()) return;
    const double least = bounds_[0];
    const double most = bounds_[1];
    if (breaches_ > 0) {
        report.warnings.push_back(
            concat("The model broke output_bounds [", least, ", ", most, "] in ", breaches_,
                   breaches_ == 1 ? " draw" : " draws", ", first with ", first_breach_,
                   ". The interval does not use them. Correct the bounds or the model."));
        return;
    }
    Estimate &estimate = report.estimate;
    estimate.lower = least;
    estimate.upper = most;
    estimate.interval = IntervalKind::exact;
    report.account += " The interval rests on output_bounds.";
    report.warnings.clear();
    if (terms == 0) return;

    const double range = most - least;
    const auto count = static_cast<double>(terms);
    // At the smallest scales a variance underflows; 1/2 is the most that it can be.
    const double scaled_variance = range > 1e-140 ? std::fmin(variance / range / range, 0.5) : 0.5;
    const double by_variance = bernstein_reach(scaled_variance, count, 0.1 * settings.end_risk());
    const auto reach = [&](double from_other_end) {
        return range * std::min(hoeffding_reach(from_other_end / range, count, 0.9 * settings.end_risk()),
                                by_variance);
    };
    estimate.value = std::clamp(estimate.value, least, most);
    estimate.lower = std::max(estimate.value - reach(most - estimate.value), least);
    estimate.upper = std::min(estimate.value + reach(estimate.value - least), most);
}

void OutputBounds::archive(Archive &archive) {
    if (!are_given()) return;
    archive.field("breaches", breaches_);
    archive.field("first_breach", first_breach_);
}

}  // namespace rareprob
