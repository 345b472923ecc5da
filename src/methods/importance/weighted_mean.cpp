#include "methods/importance/weighted_mean.hpp"

#include <cmath>

#include "numeric/intervals.hpp"

namespace rareprob {
namespace {

double effective_size(const RunningMoments &sizes) {
    const auto count = static_cast<double>(sizes.count());
    if (count == 0 || !(sizes.mean() > 0 && sizes.mean() < infinity)) return 0;
    return count < 2 ? 1 : count / (1 + std::pow(sizes.sd() / sizes.mean(), 2) * (count - 1) / count);
}

Balance balance_of(const RunningMoments &sizes) {
    const double size = effective_size(sizes);
    if (size == 0 || sizes.count() < 2) return {size};
    const double spread = sizes.sd() / sizes.mean();
    const double third = 1 + spread * spread * (3 + (spread > 0 ? spread * sizes.skewness() : 0));
    return {size, third / (1 + spread * spread) / static_cast<double>(sizes.count())};
}

}  // namespace

void WeightedMean::add(std::span<const double> values, std::span<const double> log_weights) {
    if (std::isnan(origin_)) origin_ = std::isfinite(values.front()) ? values.front() : 0;
    std::vector<double> weights(values.size());
    std::ranges::transform(log_weights, weights.begin(), [](double log) { return std::exp(log); });
    weights_.add(weights);
    std::vector<double> terms(values.size());
    const auto add_to = [&](RunningMoments &moments, const auto &function) {
        for (std::size_t i = 0; i < terms.size(); ++i)
            terms[i] = weights[i] > 0 ? weights[i] * function(values[i]) : 0;
        moments.add(terms);
    };
    add_to(terms_, [](double value) { return value; });
    add_to(sizes_, [](double value) { return std::abs(value); });
    add_to(squares_, [](double value) { return value * value; });
    add_to(offsets_, [&](double value) { return value - origin_; });
    add_to(squared_offsets_, [&](double value) { return (value - origin_) * (value - origin_); });
}

// Under the ideal law the terms differ by their rounding alone, which does not average out.
double WeightedMean::standard_error() const {
    constexpr double rounding = 0x1p-48;
    return std::max(terms_.sd() / std::sqrt(terms_.count()), rounding * std::abs(terms_.mean()));
}

Balance WeightedMean::balance() const {
    const double size = effective_size(sizes_);
    if (size == 0) return {};
    const auto count = static_cast<double>(terms_.count());
    const bool has_spread = terms_.sd() > 1e-12 * sizes_.mean();
    return {size, (has_spread ? terms_.kurtosis() : 1) / count};
}

double WeightedMean::cov() const {
    const bool is_known = terms_.count() > 1 && std::isfinite(terms_.mean()) && terms_.mean() != 0;
    return is_known ? standard_error() / std::abs(terms_.mean()) : infinity;
}

// Dividing by the weights' sum steadies it, unless the law was made for a tail and that sum is itself noise.
double WeightedMean::variance() const {
    if (effective_size(weights_) < effective_size(squares_) / 2) {
        const double raw = squares_.mean() - terms_.mean() * terms_.mean();
        if (raw > 0) return raw;
    }
    const double size = effective_size(weights_);
    if (size <= 1) return not_a_number;
    const double offset = offsets_.mean() / weights_.mean();
    return std::max(squared_offsets_.mean() / weights_.mean() - offset * offset, 0.0) * size / (size - 1);
}

Estimate WeightedMean::estimate(const Settings &settings) const {
    if (terms_.count() == 0) return {};
    Estimate estimate{.value = terms_.mean(), .variance = variance()};
    if (terms_.count() < 2 || !std::isfinite(estimate.value) || !(standard_error() > 0)) return estimate;
    const double skewness = terms_.sd() > 0 ? terms_.skewness() : 0;
    // On the side of the long tail, one more heavy term: the third moment over the second is its size.
    const double unseen = skewness * balance_of(sizes_).unseen_factor() / std::sqrt(terms_.count());
    const auto bound = [&](Tail side) {
        const double more = side == Tail::upper ? std::max(unseen, 0.0) : std::min(unseen, 0.0);
        return estimate.value +
               standard_error() * (mean_bound(side, settings.end_risk(), skewness, terms_.count()) + more);
    };
    estimate.lower = bound(Tail::lower);
    estimate.upper = bound(Tail::upper);
    estimate.cov = cov();
    estimate.interval = IntervalKind::asymptotic;
    return estimate;
}

void WeightedMean::archive(Archive &archive) {
    archive.field("terms", terms_);
    archive.field("sizes", sizes_);
    archive.field("squares", squares_);
    archive.field("weights", weights_);
    archive.field("origin", origin_);
    archive.field("offsets", offsets_);
    archive.field("squared_offsets", squared_offsets_);
}

}  // namespace rareprob
