#include "methods/importance/weighted_tally.hpp"

#include <cmath>

namespace rareprob {
namespace {

constexpr double largest_heavy_share = 1.0 / 15;
// With fewer, the heavy draws that are missing may outweigh all that were seen.
constexpr double fewest_for_an_interval = 10;

}  // namespace

void WeightedTally::add(std::span<const double> scores, std::span<const double> log_weights) {
    is_mean() ? mean_.add(scores, log_weights) : tail_.add(scores, log_weights);
    variety_.note(scores);
    draws_ += std::ssize(scores);
}

bool WeightedTally::is_settled() const {
    return variety_.has_varied() && balance().heavy_share <= largest_heavy_share;
}

Report WeightedTally::report(const Settings &settings, std::string_view remedy) const {
    Report report;
    if (kind_ == GoalKind::event) report.estimate = {.lower = 0, .upper = 1};
    if (draws_ == 0) return report;
    Estimate &estimate = report.estimate;
    estimate = is_mean() ? mean_.estimate(settings) : tail_.estimate(settings);
    const auto drop_interval = [&] {
        estimate = {.value = estimate.value, .variance = estimate.variance};
        if (kind_ == GoalKind::event) std::tie(estimate.lower, estimate.upper) = std::pair(0.0, 1.0);
    };
    const Balance weights = balance();
    if (is_mean() && !std::isfinite(estimate.value)) {
        report.warnings.emplace_back("The model gave an infinite value, so the mean has no interval.");
    } else if (is_mean() && !variety_.has_varied()) {
        drop_interval();
        report.warnings.emplace_back(
            "Every draw gave the same value. A rare other value could move the mean by any amount, so there "
            "is no interval.");
    } else if (std::isnan(estimate.value)) {
        report.warnings.push_back(concat(kind_ == GoalKind::event
                                             ? "No draw fell in the event"
                                             : "The draws do not reach both sides of the quantile",
                                         ", so there is no estimate. ", remedy));
    } else if (weights.heavy_share > largest_heavy_share) {
        const bool is_hopeless = weights.effective_size < fewest_for_an_interval;
        if (is_hopeless) drop_interval();
        report.warnings.push_back(
            concat("The weights are degenerate: a few draws carry the ", is_mean() ? "variance of the " : "",
                   "estimate (the effective sample size is ", rounded_text(weights.effective_size, 3), " of ",
                   draws_, "), and ",
                   is_hopeless ? "give it no interval. " : "the interval may be too narrow. ", remedy));
    }
    return report;
}

void WeightedTally::archive(Archive &archive) {
    is_mean() ? archive.field("mean", mean_) : archive.field("tail", tail_);
    archive.field("variety", variety_);
    archive.field("draws", draws_);
}

}  // namespace rareprob
