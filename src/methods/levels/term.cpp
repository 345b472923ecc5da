#include "methods/levels/term.hpp"

#include <array>
#include <cmath>

#include "numeric/intervals.hpp"

namespace rareprob {
namespace {

// Each part has its own margin, by its skewness and degrees of freedom, and the margins add in squares
// (Banerjee, 1961). Welch's rule covers too little here: a part whose sd came out low also gets few draws.
double mean_end(const Sum &sum, Tail side, double risk) {
    double margin = 0;
    for (const Part &part : sum.parts) {
        const Spread spread = part.spread();
        margin = std::hypot(margin, spread.sd / std::sqrt(spread.count) *
                                        mean_bound(side, risk, spread.skewness, std::llround(spread.count)));
    }
    return sum.value() + (side == Tail::upper ? margin : -margin);
}

// Each kind of draw has an exact bound on its probability, also when none was seen. Their margins add in
// squares (Zou and Donner, 2008).
double probability_end(const Sum &sum, Tail side, double risk) {
    double margin = 0;
    for (const Part &part : sum.parts) {
        const Term &term = *part.term;
        const double draws = term.sums.count();
        const double paired = term.coarse_level ? 1 : 0;
        const std::array<std::pair<std::int64_t, double>, 3> kinds{
            {{term.fine_only, 1},
             {term.coarse_only, -part.coefficient * paired},
             {term.both, (1 - part.coefficient) * paired}}};
        for (const auto &[count, weight] : kinds) {
            const double share = static_cast<double>(count) / draws;
            const double bound = binomial_bound(part.factor * weight > 0 ? side : opposite(side), risk, count,
                                                std::llround(draws));
            // A draw of one kind is not of another, which adds to the variance of their difference.
            const double rivalry = 1 / std::sqrt(1 - paired * std::min(share, 0.5));
            margin = std::hypot(margin, part.factor * weight * (bound - share) * rivalry);
        }
    }
    const double value = std::clamp(sum.value(), 0.0, 1.0);
    return std::clamp(side == Tail::upper ? value + margin : value - margin, 0.0, 1.0);
}

}  // namespace

void Term::add(double fine, double coarse) noexcept {
    sums.add(fine, coarse);
    fine_only += fine == 1 && coarse == 0 ? 1 : 0;
    coarse_only += fine == 0 && coarse == 1 ? 1 : 0;
    both += fine == 1 && coarse == 1 ? 1 : 0;
}

void Term::archive(Archive &archive) {
    archive.field("sums", sums);
    archive.field("fine_only", fine_only);
    archive.field("coarse_only", coarse_only);
    archive.field("both", both);
    archive.require(std::min({fine_only, coarse_only, both}) >= 0 &&
                        static_cast<double>(std::max({fine_only, coarse_only, both})) <= sums.count(),
                    "the counts of a level");
}

Spread Part::spread() const {
    Spread spread = term->sums.residual(coefficient);
    spread.mean *= factor;
    spread.sd *= std::abs(factor);
    // A fit takes one degree of freedom from the residuals, and its own error adds about as much again.
    if (is_fitted) spread.sd *= std::sqrt((spread.count - 1) / (spread.count - 3));
    if (factor < 0) spread.skewness = -spread.skewness;
    return spread;
}

double Part::sd(GoalKind goal) const {
    const Spread found = spread();
    return goal == GoalKind::event ? std::hypot(found.sd, factor / std::sqrt(found.count)) : found.sd;
}

double Sum::value() const {
    double total = known;
    for (const Part &part : parts) total += part.spread().mean;
    return total;
}

double Sum::standard_error() const {
    double error = 0;
    for (const Part &part : parts)
        error = std::hypot(error, part.sd(goal) / std::sqrt(part.term->sums.count()));
    return error;
}

double Sum::fewest_draws() const {
    double fewest = infinity;
    for (const Part &part : parts) fewest = std::min(fewest, part.term->sums.count());
    return fewest;
}

bool Sum::is_settled() const {
    if (goal == GoalKind::event) return true;
    constexpr double enough_carriers = 15;
    const double whole = standard_error();
    double heaviness = 0;
    for (const Part &part : parts) {
        const Spread spread = part.spread();
        heaviness +=
            std::pow(spread.sd / std::sqrt(spread.count) / whole, 4) * spread.kurtosis / spread.count;
    }
    return heaviness <= 1 / enough_carriers;
}

Estimate Sum::estimate(const Settings &settings) const {
    if (goal == GoalKind::event) {
        if (fewest_draws() == 0) return {.lower = 0, .upper = 1};
        const double probability = std::clamp(value(), 0.0, 1.0);
        return {.value = probability,
                .lower = probability_end(*this, Tail::lower, settings.end_risk()),
                .upper = probability_end(*this, Tail::upper, settings.end_risk()),
                .upper_bound = probability_end(*this, Tail::upper, 1 - settings.confidence),
                .cov = standard_error() / probability,
                .interval = IntervalKind::asymptotic};
    }
    if (fewest_draws() == 0) return {};
    if (fewest_draws() < 2 || !(standard_error() > 0) || !std::isfinite(value() + standard_error()))
        return {.value = value()};
    return {.value = value(),
            .lower = mean_end(*this, Tail::lower, settings.end_risk()),
            .upper = mean_end(*this, Tail::upper, settings.end_risk()),
            .cov = standard_error() / std::abs(value()),
            .interval = IntervalKind::asymptotic};
}

}  // namespace rareprob
