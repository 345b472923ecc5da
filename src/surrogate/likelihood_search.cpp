#include "surrogate/likelihood_search.hpp"

#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

namespace rareprob {
namespace {

// Over the extent of the input.
constexpr double shortest_range = 1e-4;
constexpr double longest_range = 1e4;
constexpr double least_nugget = 1e-12;
constexpr double usual_nugget = 1e-2;
constexpr double largest_nugget = 1e4;

}  // namespace

LikelihoodSearch::LikelihoodSearch(const Observations &observations, const FitPlan &plan, Workers &workers)
    : observations_(observations),
      plan_(plan),
      surface_(observations, plan.likelihood, plan.sd, workers, plan.least_noise),
      trial_{Kernel::matern52, plan.trend, plan.ranges, 1, plan.nugget} {
    trial_.ranges.resize(observations.extents.size());
    for (std::size_t j = 0; j < trial_.ranges.size(); ++j) {
        if (trial_.ranges[j] > 0) continue;
        // The data say nothing of a range if the input is constant, or if the trend leaves no residual.
        trial_.ranges[j] = extent(j);
        if (observations.extents[j].radius > 0 && !observations.follows_trend) free_inputs_.push_back(j);
    }
    search_.lower.assign(free_inputs_.size(), std::log(shortest_range));
    search_.upper.assign(free_inputs_.size(), std::log(longest_range));
    if (plan.estimates_nugget) {
        search_.lower.push_back(std::log(least_nugget));
        search_.upper.push_back(std::log(observations.follows_trend ? least_nugget : largest_nugget));
    }
    search_.curvature =
        static_cast<double>(observations.size()) / static_cast<double>(free_inputs_.size() + 1);
    search_.tolerance = plan.tolerance;
    search_.most_evaluations = 300;
}

double LikelihoodSearch::extent(std::size_t input) const {
    const auto [centre, radius] = observations_.extents[input];
    return radius > 0 ? kept_finite(2 * radius) : std::max(1.0, std::abs(centre));
}

void LikelihoodSearch::move_to(std::span<const double> point) {
    for (std::size_t i = 0; i < free_inputs_.size(); ++i)
        trial_.ranges[free_inputs_[i]] = kept_positive(std::exp(point[i]) * extent(free_inputs_[i]));
    if (plan_.estimates_nugget) trial_.nugget = std::exp(point.back());
}

// Minus the score. The gradient may be empty.
double LikelihoodSearch::loss(std::span<const double> point, std::span<double> gradient) {
    move_to(point);
    const std::span<const double> logs = point.first(free_inputs_.size());
    const double mean = std::accumulate(logs.begin(), logs.end(), 0.0) /
                        static_cast<double>(std::max<std::size_t>(logs.size(), 1));
    const double precision = plan_.range_spread > 0 ? std::pow(plan_.range_spread, -2) : 0;
    // A jitter that came and went would break the surface; with nothing to search, it is the kriging's own.
    double score = surface_.evaluate(trial_, point.empty() ? 0 : least_jitter);
    for (const double log_range : logs) score -= precision * (log_range - mean) * (log_range - mean) / 2;
    if (score > best_.score || best_.score == -infinity) {
        best_ = {trial_, score};
        best_.hyperparameters.sd = surface_.sd();
    }
    if (gradient.empty()) return -score;
    const std::vector<double> slopes = surface_.gradient();
    for (std::size_t i = 0; i < logs.size(); ++i)
        gradient[i] = precision * (logs[i] - mean) - slopes[free_inputs_[i]];
    if (plan_.estimates_nugget) gradient.back() = -slopes.back();
    return -score;
}

LikelihoodSearch::Point LikelihoodSearch::likeliest_stretch(const Point &point,
                                                            std::span<const double> log_factors) {
    if (free_inputs_.empty()) return point;
    Minimum best{point, infinity};
    for (const double log_factor : log_factors) {
        Point stretched = point;
        for (std::size_t i = 0; i < free_inputs_.size(); ++i) stretched[i] += log_factor;
        search_.confine(stretched);
        const double value = loss(stretched, {});
        if (value < best.value) best = {stretched, value};
    }
    return best.point;
}

double LikelihoodSearch::climb(Point start) {
    const Objective objective = [this](auto point, auto gradient) { return loss(point, gradient); };
    search_.value_to_beat = -highest_score_;
    const double score = -minimise(objective, std::move(start), search_).value;
    highest_score_ = std::max(highest_score_, best_.score);
    return score;
}

// Ranges 1 to e^2 times as long, by a Kronecker sequence; in the third round they are all e times shorter.
LikelihoodSearch::Point LikelihoodSearch::scattered(Point point, std::size_t round) const {
    for (std::size_t i = 0; i < free_inputs_.size(); ++i) {
        const double irrational =
            std::sqrt(static_cast<double>(i * i + i + 2)) + static_cast<double>(i) / std::numbers::phi;
        point[i] += round == 3 ? -1 : 2 * std::fmod(static_cast<double>(round) * irrational, 1);
    }
    if (plan_.estimates_nugget) point.back() += round % 2 == 1 ? -10 : 3;
    return point;
}

LikelihoodPeak LikelihoodSearch::explore(Kernel kernel) {
    trial_.kernel = kernel;
    best_ = {};
    // Two points of the unit cube are about sqrt(d / 6) apart.
    const std::size_t inputs = free_inputs_.size();
    Point centre(inputs, std::log(static_cast<double>(inputs) / 6) / 2);
    if (plan_.estimates_nugget) centre.push_back(std::log(usual_nugget));
    centre = likeliest_stretch(centre, std::array{-2.0, -1.0, 0.0, 1.0});
    climb(centre);
    if (centre.empty()) return best_;

    // A small sample often has several peaks, one for each guess at which inputs matter. A large one seldom
    // has, and its climbs cost more: it is content once two end at about the same height.
    const auto size = static_cast<double>(observations_.size());
    const double work = size * size * (size + 4 * static_cast<double>(inputs));
    const bool is_small = work < 2e6;
    const std::size_t further_starts = is_small ? 5 : work < 2e8 ? 3 : 1;
    for (std::size_t round = 1; round <= further_starts; ++round) {
        const double earlier = best_.score;
        const double gap = std::abs(climb(scattered(centre, round)) - earlier);
        if (!is_small && gap < 0.1 + (highest_score_ - best_.score) / 10) break;
    }
    return best_;
}

LikelihoodPeak LikelihoodSearch::refine(Kernel kernel, const Hyperparameters &start) {
    trial_.kernel = kernel;
    best_ = {};
    Point point;
    for (const std::size_t input : free_inputs_)
        point.push_back(std::log(start.ranges[input] / extent(input)));
    if (plan_.estimates_nugget) point.push_back(std::log(start.nugget > 0 ? start.nugget : usual_nugget));
    // A smoother kernel takes shorter ranges.
    const double stretch = kernel > start.kernel ? -1 : 1;
    if (kernel != start.kernel) point = likeliest_stretch(point, std::array{0.0, stretch, 2 * stretch});
    climb(point);
    return best_;
}

}  // namespace rareprob
