#include "methods/splitting/ascent.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "methods/sampling/tally.hpp"

#include "numeric/intervals.hpp"

namespace rareprob {
namespace {

constexpr double usual_risk = 0.025;

// The weighted mean of two independent estimates; degrees of freedom by Welch and Satterthwaite.
LogEstimate pool(const LogEstimate &first, const LogEstimate &second, double second_weight) {
    const double log_p = log_average(first.log_p, second.log_p, second_weight);
    const double second_share = second_weight * std::exp(second.log_p - log_p);
    const double first_part = std::pow(1 - second_share, 2) * first.variance;
    const double second_part = std::pow(second_share, 2) * second.variance;
    const double variance = first_part + second_part;
    const auto doubt = [&](double part, double degrees) {
        return part > 0 ? std::pow(part / variance, 2) / std::max(degrees, 1.0) : 0;
    };
    return {log_p, variance, 1 / (doubt(first_part, first.degrees) + doubt(second_part, second.degrees))};
}

// A bound on ln P of the goal's event. Without a sound variance or moves that mix, the upper one is that of
// the foothold, a larger event, and the lower one is Markov's: P(estimate >= p / risk) <= risk.
double log_bound(const Ascent &ascent, const LogEstimate &at_goal, Tail side, double risk) {
    const bool is_sound = ascent.is_sound();
    if (side == Tail::lower) {
        if (!ascent.reached) return -infinity;
        return is_sound ? at_goal.log_bound(side, risk) : at_goal.log_p + std::log(risk);
    }
    return (is_sound ? at_goal : ascent.foothold).log_bound(side, risk);
}

Estimate probability_estimate(const Ascent &ascent, const Settings &settings) {
    Estimate estimate = binomial_estimate(ascent.draw_hits, ascent.draws, settings);
    if (!ascent.reached) {
        estimate.value = not_a_number;
        estimate.cov = infinity;
    }
    if (ascent.levels == 0) return estimate;
    const auto bound = [&](Tail side, double risk) {
        return std::exp(log_bound(ascent, ascent.at_goal, side, risk));
    };
    const double upper = bound(Tail::upper, settings.end_risk());
    const double upper_bound = bound(Tail::upper, 1 - settings.confidence);
    if (ascent.reached) {
        const double value = std::exp(ascent.at_goal.log_p);
        return {.value = value,
                .lower = std::min(bound(Tail::lower, settings.end_risk()), value),
                .upper = std::max(upper, value),
                .upper_bound = upper_bound,
                .cov = ascent.cov(),
                .interval = IntervalKind::asymptotic};
    }
    if (upper < estimate.upper && upper > estimate.lower) {
        estimate.upper = upper;
        estimate.upper_bound = std::min(estimate.upper_bound, upper_bound);
        estimate.interval = IntervalKind::asymptotic;
    }
    return estimate;
}

// Where the curve may be low by a factor f, the quantile may be as high as where the curve is p / f.
Estimate quantile_estimate(const Ascent &ascent, const Goal &goal, const Settings &settings) {
    Estimate estimate;
    if (ascent.curve.size() == 0) return estimate;
    const double log_tail = std::log(goal.probability());
    const double risk = settings.end_risk();
    // A sample says nothing of a probability that fewer than this many of its points would stand for.
    const double fewest_points = -std::log(risk);
    const auto score_below = [&](double log_p) {
        if (-std::expm1(log_p) * static_cast<double>(ascent.draws) < fewest_points) return -infinity;
        return ascent.curve.quantile(log_p).value_or(ascent.curve[ascent.curve.size() - 1].score);
    };
    estimate.interval = IntervalKind::asymptotic;
    if (!ascent.reached) {
        estimate.lower = score_below(log_tail - std::log(risk));
        return estimate;
    }
    LogEstimate at_goal = ascent.at_goal;
    const auto log_factor = [&](Tail side) { return log_bound(ascent, at_goal, side, risk) - at_goal.log_p; };
    estimate.value = ascent.quantile(goal);
    estimate.cov = ascent.cov();
    estimate.lower = std::min(score_below(log_tail - log_factor(Tail::lower)), estimate.value);
    // Further out, the curve rests on fewer of the final particles.
    at_goal.variance += std::min(1.0, std::expm1(log_factor(Tail::upper)) / static_cast<double>(ascent.hits));
    const double log_beyond = log_tail - std::max(0.0, log_factor(Tail::upper));
    if (log_beyond < ascent.log_grain + std::log(fewest_points)) return estimate;
    estimate.upper = ascent.curve.quantile(log_beyond).value_or(infinity);
    return estimate;
}

}  // namespace

bool LogEstimate::is_sound() const { return degrees >= 2; }

bool LogEstimate::bounds_better_than(const LogEstimate &other) const {
    return is_sound() && log_bound(Tail::upper, usual_risk) < other.log_bound(Tail::upper, usual_risk);
}

double LogEstimate::cov() const { return std::sqrt(std::expm1(variance)); }

double LogEstimate::log_bound(Tail side, double risk) const {
    // The logarithm of an unbiased estimate is low by half its variance, on average.
    const double depth = -log_p - variance / 2;
    if (degrees == infinity && depth > 0 && variance > 0) {
        const double step = variance / depth;  // 1/N for an ideal run, where depth/step counts its steps
        return -step * poisson_bound(opposite(side), risk, depth / step);
    }
    const double margin = student_quantile(Tail::upper, risk, std::min(degrees, 1e9)) * std::sqrt(variance);
    if (side == Tail::lower) return std::min(0.0, -margin - depth);
    // A run that lacks its largest families is low, and so is its variance.
    const double skew_allowance = 1 + 0.6 / std::sqrt(degrees);
    return std::min(0.0, skew_allowance * margin - depth);
}

void LogEstimate::archive(Archive &archive) {
    archive.field("log_p", log_p);
    archive.field("variance", variance);
    archive.field("degrees", degrees);
}

Ascent Ascent::pooled(const Ascent &other) const {
    if (std::pair(other.reached, other.draws) > std::pair(reached, draws)) return other.pooled(*this);
    const double other_weight = static_cast<double>(other.draws) / static_cast<double>(draws + other.draws);
    Ascent both = *this;
    // To leave out the runs that stalled would keep only the lucky ones.
    both.at_goal =
        pool(at_goal, other.reached ? other.at_goal : LogEstimate{.log_p = -infinity}, other_weight);
    if (other.draws > draws) both.foothold = other.foothold;
    both.draws += other.draws;
    both.draw_hits += other.draw_hits;
    both.unmixed_draws += other.unmixed_draws;
    both.stalled_draws += other.stalled_draws;
    both.levels = std::max(levels, other.levels);
    both.hits += other.hits;
    both.runs += other.runs;
    both.calls += other.calls;
    both.moves_accepted += other.moves_accepted;
    both.curve = curve.averaged(other.curve, other_weight);
    return both;
}

bool Ascent::is_sound() const {
    return reached && mixes() && 5 * stalled_draws <= draws && at_goal.is_sound();
}

bool Ascent::is_believed() const {
    constexpr double fewest_degrees = 8;
    return reached && (levels == 0 || (is_sound() && at_goal.degrees >= fewest_degrees));
}

bool Ascent::refutes(const Ascent &other) const {
    return draws > other.draws && foothold.log_bound(Tail::upper, usual_risk) < other.at_goal.log_p;
}

double Ascent::cov() const {
    if (!reached) return infinity;
    return levels == 0 ? binomial_cov(hits, draws) : at_goal.cov();
}

Estimate Ascent::estimate(const Goal &goal, const Settings &settings) const {
    return goal.kind() == GoalKind::event ? probability_estimate(*this, settings)
                                          : quantile_estimate(*this, goal, settings);
}

double Ascent::quantile(const Goal &goal) const {
    if (!reached || curve.size() == 0) return not_a_number;
    return curve.quantile(std::log(goal.probability())).value_or(curve[curve.size() - 1].score);
}

void Ascent::archive(Archive &archive) {
    archive.field("reached", reached);
    archive.field("unmixed_draws", unmixed_draws);
    archive.field("at_goal", at_goal);
    archive.field("foothold", foothold);
    archive.field("draws", draws);
    archive.field("draw_hits", draw_hits);
    archive.field("stalled_draws", stalled_draws);
    archive.field("levels", levels);
    archive.field("hits", hits);
    archive.field("runs", runs);
    archive.field("calls", calls);
    archive.field("moves_accepted", moves_accepted);
    archive.field("log_grain", log_grain);
    archive.field("curve", curve);
    archive.field("sample", sample);
    archive.require(draw_hits >= 0 && draw_hits <= draws, "draw_hits");
}

}  // namespace rareprob
