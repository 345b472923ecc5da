#include "methods/automatic/ledger.hpp"

#include <array>
#include <cmath>

namespace rareprob {
namespace {

// The columns of a threshold's sums. The first three each have those of the weights' powers 1 to 3.
constexpr std::size_t gains = 0;
constexpr std::size_t losses = 3;
constexpr std::size_t checks_in_event = 6;
constexpr std::size_t predicted = 9;
constexpr std::size_t predicted_variance = 10;

void add_powers(std::span<double> sums, double weight) {
    weight = std::min(weight, 1e90);
    sums[0] += weight;
    sums[1] += weight * weight;
    sums[2] += weight * weight * weight;
}

// How far from a weighted count its mean may lie, to one side.
double margin(std::span<const double> sums, double unseen, double runs, Tail side, double risk) {
    double sum = sums[0];
    double variance = std::max(sums[1] - sum * sum / runs, sums[1] / runs);
    if (side == Tail::upper) {
        // Close to the largest weight, and unlike it a ratio of sums.
        const double next = std::max(unseen, sums[1] > 0 ? sums[2] / sums[1] : 0);
        sum += next;
        variance += next * next;
    }
    if (!(variance > 0)) return 0;
    return std::abs(gamma_quantile(side, risk, sum * sum / variance) * variance / sum - sums[0]);
}

}  // namespace

void Baseline::archive(Archive &archive) {
    archive.field("probabilities", probabilities);
    archive.field("variances", variances);
    archive.field("unseen_gain", unseen_gain);
    archive.field("unseen_loss", unseen_loss);
    archive.require(variances.size() == probabilities.size(), "a baseline");
}

Ledger::Ledger(const Goal &goal, double probability) : thresholds_{goal.event_score()}, unit_(probability) {
    clear_sums();
}

Ledger::Ledger(const Goal &goal, const ScoreCurve &curve) : unit_(goal.probability()) {
    // Steps of a ten-thousandth of the probability in the middle, out to a factor of 60.
    constexpr int side = 128;
    for (int step = side; step >= -side; --step)
        thresholds_.push_back(curve.quantile(unit_ * std::exp(0.002 * std::sinh(0.065 * step))));
    clear_sums();
}

void Ledger::clear_sums() {
    sums_.resize(thresholds_.size());
    std::ranges::fill(sums_.all(), 0);
}

std::size_t Ledger::knots_up_to(double score) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(thresholds_, score) - thresholds_.begin());
}

void Ledger::add_baseline(const Baseline &baseline, std::size_t count) {
    const double factor = static_cast<double>(count) / unit_;
    for (std::size_t knot = 0; knot < thresholds_.size(); ++knot) {
        sums_[knot][predicted] += factor * baseline.probabilities[knot];
        sums_[knot][predicted_variance] += factor * factor * baseline.variances[knot];
    }
    const double share =
        static_cast<double>(count) / (static_cast<double>(runs_) + static_cast<double>(count));
    unseen_gain_ = std::lerp(unseen_gain_, baseline.unseen_gain / unit_, share);
    unseen_loss_ = std::lerp(unseen_loss_, baseline.unseen_loss / unit_, share);
}

void Ledger::add_check(double score, double predicted_score, double weight) {
    const std::size_t actual = knots_up_to(score);
    const std::size_t foreseen = knots_up_to(predicted_score);
    for (std::size_t knot = std::min(actual, foreseen); knot < std::max(actual, foreseen); ++knot)
        add_powers(sums_[knot].subspan(actual > foreseen ? gains : losses), weight / unit_);
    for (std::size_t knot = 0; knot < actual; ++knot)
        add_powers(sums_[knot].subspan(checks_in_event), weight / unit_);
    const std::size_t middle = thresholds_.size() / 2;
    hits_ += actual > middle ? 1 : 0;
    wrong_predictions_ += (actual > middle) != (foreseen > middle) ? 1 : 0;
    ++runs_;
}

void Ledger::add_draws(std::span<const double> scores, std::span<const double> weights) {
    std::vector<std::array<double, 3>> bins(thresholds_.size() + 1);
    for (std::size_t i = 0; i < scores.size(); ++i) {
        const std::size_t bin = knots_up_to(scores[i]);
        add_powers(bins[bin], weights[i] / unit_);
        hits_ += bin > thresholds_.size() / 2 ? 1 : 0;
    }
    std::array<double, 3> above{};
    for (std::size_t knot = thresholds_.size(); knot-- > 0;) {
        for (std::size_t power = 0; power < above.size(); ++power) {
            above.at(power) += bins[knot + 1].at(power);
            sums_[knot][gains + power] += above.at(power);
        }
    }
    runs_ += std::ssize(scores);
}

double Ledger::probability(std::size_t knot) const {
    const std::span<const double> sums = sums_[knot];
    return (sums[predicted] + sums[gains] - sums[losses]) / static_cast<double>(runs_) * unit_;
}

// A correction that is mostly noise is shrunk, as James and Stein would.
double Ledger::steadied(std::size_t knot) const {
    const std::span<const double> sums = sums_[knot];
    if (sums[predicted] == 0) return probability(knot);
    const double correction = sums[gains] - sums[losses];
    const double noise = sums[gains + 1] + sums[losses + 1];
    const double kept = noise > 0 ? correction * correction / (correction * correction + noise) : 0;
    return (sums[predicted] + kept * correction) / static_cast<double>(runs_) * unit_;
}

double Ledger::bound(std::size_t knot, Tail side, double risk, double unseen_share) const {
    const std::span<const double> sums = sums_[knot];
    const auto runs = static_cast<double>(runs_);
    const double of_runs = std::hypot(margin(sums.subspan(gains), unseen_gain_, runs, side, risk),
                                      margin(sums.subspan(losses), unseen_loss_, runs, opposite(side), risk));
    // Added in full: the runs' margin is often all allowance for what they did not see.
    const double distance =
        (of_runs + normal_quantile(Tail::upper, risk) * std::sqrt(sums[predicted_variance])) / runs * unit_;
    const double value = probability(knot);
    if (side == Tail::lower) {
        // Where the surrogate is of little help, the runs in the event tell more by themselves.
        const double alone =
            sums[checks_in_event] - margin(sums.subspan(checks_in_event), 0, runs, side, risk / 2);
        return std::clamp(std::max(value - distance, std::min(alone / runs * unit_, value / 2)), 0.0, 1.0);
    }
    return std::min(
        1.0, std::max(value, 0.0) + distance - std::log(risk) * unseen_share * std::max(value, distance));
}

// That of a normal estimate with as wide a 95% interval.
double Ledger::cov(std::size_t knot, double unseen_share) const {
    constexpr double risk = 0.025;
    const double lower = bound(knot, Tail::lower, risk, unseen_share);
    if (lower == 0) return infinity;
    return std::log(bound(knot, Tail::upper, risk, unseen_share) / lower) / 2 /
           normal_quantile(Tail::upper, risk);
}

Estimate Ledger::estimate(const Goal &goal, const Settings &settings, double unseen_share) const {
    if (goal.kind() == GoalKind::quantile)
        return quantile(goal.probability(), settings.end_risk(), unseen_share);
    const double lower = bound(0, Tail::lower, settings.end_risk(), unseen_share);
    const double upper = bound(0, Tail::upper, settings.end_risk(), unseen_share);
    const double value = std::clamp(steadied(0), lower, std::max(lower, upper));
    return {.value = value > 0 ? value : not_a_number,
            .lower = lower,
            .upper = upper,
            .upper_bound = std::max(value, bound(0, Tail::upper, 1 - settings.confidence, unseen_share)),
            .cov = cov(0, unseen_share)};
}

// The bounds are the nearest thresholds whose own intervals leave out `tail`.
Estimate Ledger::quantile(double tail, double risk, double unseen_share) const {
    const std::size_t size = thresholds_.size();
    std::size_t past = 0;  // the first threshold beyond the quantile
    for (std::size_t knot = 0; knot < size; ++knot) past += probability(knot) >= tail ? 1U : 0U;
    Estimate estimate;
    for (std::size_t knot = past; knot-- > 0 && estimate.lower == -infinity;) {
        if (bound(knot, Tail::lower, risk, unseen_share) >= tail) estimate.lower = thresholds_[knot];
    }
    for (std::size_t knot = past; knot < size && estimate.upper == infinity; ++knot) {
        if (bound(knot, Tail::upper, risk, unseen_share) < tail) estimate.upper = thresholds_[knot];
    }
    if (past == 0 || past == size) return estimate;
    const double drop = probability(past - 1) - probability(past);
    const double way = drop > 0 ? std::clamp((probability(past - 1) - tail) / drop, 0.0, 1.0) : 0.5;
    estimate.value = std::lerp(thresholds_[past - 1], thresholds_[past], way);
    if (std::isfinite(estimate.lower) && std::isfinite(estimate.upper))
        estimate.cov = cov(past - 1, unseen_share);
    return estimate;
}

void Ledger::archive(Archive &archive) {
    archive.field("thresholds", thresholds_);
    archive.field("sums", sums_);
    archive.field("unit", unit_);
    archive.field("unseen_gain", unseen_gain_);
    archive.field("unseen_loss", unseen_loss_);
    archive.field("runs", runs_);
    archive.field("hits", hits_);

    archive.field("wrong_predictions", wrong_predictions_);
    archive.require(
        sums_.rows() == thresholds_.size() && runs_ >= 0 && ((runs_ == 0 && hits_ == 0) || sums_.rows() > 0),
        "a ledger");
}

}  // namespace rareprob
