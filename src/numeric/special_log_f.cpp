#include "numeric/special_log_f.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/limits.hpp"
#include "numeric/quadrature.hpp"
#include "numeric/special_library.hpp"

namespace rareprob {
namespace {

// d - log(1 + d) for |d| < 0.1, from the series of atanh.
double small_log_deficit(double d) {
    const double v = d / (2 + d);
    const double w = v * v;
    const double series = 1. / 3 + w * (1. / 5 + w * (1. / 7 + w * (1. / 9 + w * (1. / 11 + w / 13))));
    return v * (d - 2 * w * series);
}

}  // namespace

LogF::LogF(double a, double b)
    : a_(a), b_(b), a_share_(a / (a + b)), b_share_(b / (a + b)), curvature_(a * b_share_) {
    const auto stirling_ratio = [](double shape) {
        return shape > 1e-100 && shape < 1e100 ? special_library::stirling_ratio(shape) : not_a_number;
    };
    log_peak_ = std::log(std::sqrt(curvature_ / (2 * std::numbers::pi)) * stirling_ratio(a + b) /
                         (stirling_ratio(a) * stirling_ratio(b)));
    lower_level_ = log_peak_ - std::log(a) + (a + b) * std::log1p(a / b);
    upper_level_ = log_peak_ - std::log(b) + (a + b) * std::log1p(b / a);

    constexpr double narrow_curvature = 1000;
    if (curvature_ > narrow_curvature) {
        const double two_sds = 2 / std::sqrt(curvature_);
        lower_anchor_tail_ = probability(Tail::lower, -two_sds);
        upper_anchor_tail_ = probability(Tail::upper, two_sds);
        anchor_ = -two_sds;
    }
}

// B / b is then 1 within 1e-20.
LogF LogF::of_gamma(double shape) { return {shape, 1e40}; }

LogF LogF::mirrored() const {
    LogF mirror = *this;
    std::swap(mirror.a_, mirror.b_);
    std::swap(mirror.a_share_, mirror.b_share_);
    std::swap(mirror.lower_level_, mirror.upper_level_);
    std::swap(mirror.lower_anchor_tail_, mirror.upper_anchor_tail_);
    return mirror;
}

// The density is x^a y^b / B(a, b). Taken relative to the mode, its logarithm is a sum of two terms of one
// sign, so nothing cancels however large the shapes are.
LogF::Point LogF::at(double s) const {
    const bool left = s <= 0;
    const double near_share = left ? a_share_ : b_share_;
    const double far_share = left ? b_share_ : a_share_;
    const double t = -std::abs(s);
    const double expm1_t = t > -0.5 ? std::expm1(t) : std::exp(t) - 1;
    const double exp_t = t > -0.5 ? 1 + expm1_t : std::exp(t);
    const double far_ratio = 1 / (far_share + near_share * exp_t);

    // The relative changes of x and y since the mode, the one that falls first.
    const double fall = far_share * expm1_t * far_ratio;
    const double rise = -near_share * expm1_t * far_ratio;
    const double log_far_ratio = rise < 0.1 ? rise - small_log_deficit(rise) : std::log1p(rise);
    const double near_deficit = fall > -0.1 ? small_log_deficit(fall) : fall - (t + log_far_ratio);
    const double far_deficit = rise < 0.1 ? small_log_deficit(rise) : rise - log_far_ratio;

    const double near = near_share * exp_t * far_ratio;
    const double far = far_share * far_ratio;
    const double slope = -curvature_ * expm1_t * far_ratio;
    if (left) return {near, far, slope, log_peak_ - a_ * near_deficit - b_ * far_deficit};
    return {far, near, -slope, log_peak_ - b_ * near_deficit - a_ * far_deficit};
}

// The density over P(S <= s): the even part of the incomplete beta function's continued fraction, as
// DiDonato and Morris write it (ACM TOMS 708), summed by Steed's method.
double LogF::continued_fraction(const Point &point) const {
    constexpr int most_terms = 500;  // about 100 are needed at worst
    double inverse = 1 / (a_ + 1);
    double sum = a_ * (point.slope + 1) * inverse;
    double ratio = 0;
    double change = 0;
    for (int term = 1; term <= most_terms; ++term) {
        const double m = term;
        const double scaled_x = point.x * inverse;
        const double shared = m * (b_ - m) * scaled_x;
        inverse = 1 / (a_ + 2 * m + 1);
        const double numerator = (a_ + (m - 1)) * (a_ + b_ + (m - 1)) * scaled_x * shared;
        const double denominator = m + shared + (a_ + m) * (point.slope + 1 + m * (1 + point.y)) * inverse;
        const double carried = numerator * ratio;
        ratio = 1 / (denominator + carried);
        change = term == 1 ? numerator * ratio : -change * carried * ratio;
        sum += change;
        if (!(std::abs(change) > 2e-16 * sum)) break;
    }
    return sum;
}

// For s left of the mode, or barely right of it.
LogF::LowerTail LogF::near_lower_tail(double s, const Point &point) const {
    if (s > anchor_) {
        const double mass = lower_anchor_tail_ +
                            gauss_legendre([&](double t) { return std::exp(log_density(t)); }, anchor_, s);
        return {std::log(mass), std::exp(point.log_density) / mass};
    }
    const double slope = continued_fraction(point);
    return {point.log_density - std::log(slope), slope};
}

LogF::LowerTail LogF::lower_tail(double s, const Point &point) const {
    if (point.slope + point.y - point.x >= 0) return near_lower_tail(s, point);
    // Here the lower tail holds at least a fifth of min(b, 1/2), so the complement is accurate.
    const LowerTail upper =
        mirrored().near_lower_tail(-s, {point.y, point.x, -point.slope, point.log_density});
    const double beyond = std::exp(upper.log_probability);
    return {std::log1p(-beyond), upper.slope * beyond / (1 - beyond)};
}

double LogF::probability(Tail tail, double s) const {
    if (tail == Tail::upper) return mirrored().probability(Tail::lower, -s);
    if (std::isinf(s)) return s < 0 ? 0 : 1;
    return std::exp(lower_tail(s, at(s)).log_probability);
}

// The two exponential asymptotes bracket the quantile, and one of them is close in a far tail.
LogF::Guess LogF::guess_quantile(double probability, double log_probability) const {
    const double least = (log_probability - lower_level_) / a_;
    const double most = (upper_level_ - std::log1p(-probability)) / b_;
    const double lower_gap = (a_ + b_) / (a_ + 1) * (a_ / b_) * std::exp(least);
    const auto past = [](double gap) { return gap * (1 + gap); };
    if (lower_gap < 0.1) return {least, least + past(lower_gap), most};
    const double upper_gap = (a_ + b_) / (b_ + 1) * (b_ / a_) * std::exp(-most);
    if (upper_gap < 0.1) return {least, most - past(upper_gap), most};

    // Paulson (1942): the cube roots of A / a and B / b are nearly normal.
    const double z = normal_quantile(Tail::lower, probability);
    const double a_variance = 1 / (9 * a_);
    const double b_variance = 1 / (9 * b_);
    const double a_mean = 1 - a_variance;
    const double b_mean = 1 - b_variance;
    const double spread = a_mean * a_mean * b_variance + (b_mean * b_mean - z * z * b_variance) * a_variance;
    const double root = (a_mean * a_mean - z * z * a_variance) / (a_mean * b_mean - z * std::sqrt(spread));
    const double paulson = 3 * std::log(root);
    if (paulson > least && paulson < most) return {least, paulson, most};
    return {least, std::min(least + past(std::min(lower_gap, 1.0)), (least + most) / 2), most};
}

// Solves g(s) = log P(S <= s) = log(probability). The derivatives of g cost almost nothing beside g, so each
// step inverts its Taylor series to the fourth order, and one or two steps are the rule.
double LogF::lower_quantile(double probability) const {
    if (!(probability > 0)) return probability == 0 ? -infinity : not_a_number;
    constexpr int most_steps = 200;
    const double target = std::log(probability);
    auto [least, s, most] = guess_quantile(probability, target);
    double last_miss = infinity;
    for (int step = 0; step < most_steps; ++step) {
        const Point point = at(s);
        const auto [g, slope] = lower_tail(s, point);
        (g < target ? least : most) = s;
        const double newton = (target - g) / slope;

        // The second, third and fourth derivatives of g, over the first.
        const double bend = (a_ + b_) * point.x * point.y;
        const double second = point.slope - slope;
        const double third = second * (second - slope) - bend;
        const double fourth =
            third * (second - slope) - 2 * second * (bend + slope * second) - bend * (point.y - point.x);
        const double c2 = second * newton / 2;
        const double c3 = third * newton * newton / 6;
        const double c4 = fourth * newton * newton * newton / 24;
        const double reach = std::abs(newton) * std::max({std::abs(second), std::sqrt(bend), slope, 1.0});
        const double series = 1 - c2 + (2 * c2 * c2 - c3) + (5 * c2 * (c3 - c2 * c2) - c4);
        const double next = s + (reach < 0.7 ? newton * series : newton);
        if (reach < 2e-3 || next == s) return next;

        const double miss = std::abs(target - g);
        const bool slow = miss > 10 && miss > last_miss / 4;
        s = next > least && next < most && !slow ? next : (least + most) / 2;
        if (s == least || s == most) break;
        last_miss = miss;
    }
    return s;
}

double LogF::quantile(Tail tail, double probability) const {
    if (probability > 0.5) return quantile(opposite(tail), 1 - probability);
    return tail == Tail::lower ? lower_quantile(probability) : -mirrored().lower_quantile(probability);
}

}  // namespace rareprob
