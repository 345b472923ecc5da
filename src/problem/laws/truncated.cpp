// A law with a density, given that it lies in a window.
//
// The probability between two points is a difference of two tails of the whole law. When the points are
// close, as in a narrow window or next to a bound, that difference cancels; but then the density hardly
// changes between them, and its integral is taken instead.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "core/error.hpp"
#include "numeric/quadrature.hpp"
#include "problem/laws/continuous.hpp"

namespace rareprob {
namespace {

// Leaves room for tail probabilities of 1e-100 within the window.
constexpr double least_mass = 1e-200;
// A difference below this share of its terms is not used.
constexpr double cancelling_share = 1.0 / 32;
// The same for draws, whose distance from a bound needs only 10 digits.
constexpr double cancelling_share_of_draws = 0x1p-12;

// A point, with the whole law's two tails there.
struct Cut {
    double x;
    double below;
    double above;

    double tail(Tail side) const { return side == Tail::lower ? below : above; }
    double smaller_tail() const { return std::min(below, above); }
};

Cut cut_at(const Law &law, double x) {
    return {x, law.probability(Tail::lower, x), law.probability(Tail::upper, x)};
}

// `breaks`, with `extra` in its place if it falls among them.
std::vector<double> with_break(std::vector<double> breaks, double extra) {
    if (extra > breaks.front() && extra < breaks.back())
        breaks.insert(std::ranges::upper_bound(breaks, extra), extra);
    return breaks;
}

// The integral of the density, over `unit`. The density alone may be beyond the doubles.
double integrate_density(const ContinuousLaw &law, double from, double to, double unit) {
    const double width = to - from;
    const double level = law.log_density(from, width / 2);
    if (from == to || !std::isfinite(level)) return 0;
    const auto relative = [&](double share) {
        return std::exp(law.log_density(from, width * share) - level);
    };
    const double mean_relative = integrate(relative, with_break({0, 1}, (law.kink() - from) / width));
    return times_exp(width, level - std::log(unit)) * mean_relative;
}

// P(left < X <= right) / unit
double mass_between(const ContinuousLaw &law, const Cut &left, const Cut &right, double unit) {
    const double larger = std::min(right.below, left.above);
    const double difference = larger - (right.below <= left.above ? left.below : right.above);
    return difference >= cancelling_share * larger ? difference / unit
                                                   : integrate_density(law, left.x, right.x, unit);
}

class Truncated final : public ContinuousLaw {
public:
    Truncated(std::shared_ptr<const ContinuousLaw> whole, Support window)
        : ContinuousLaw(window),
          whole_(std::move(whole)),
          lower_(cut_at(*whole_, window.lower)),
          upper_(cut_at(*whole_, window.upper)),
          mass_(mass_between(*whole_, lower_, upper_, 1)) {
        if (!(mass_ >= least_mass)) {
            fail(RAREPROB_ERROR_ARGUMENT, "the truncation [", window.lower, ", ", window.upper,
                 "] holds less than ", least_mass,
                 " of the law's probability; widen it, or check the other parameters");
        }
    }

    double log_density(double x, double step) const override {
        return whole_->log_density(x, step) - std::log(mass_);
    }

    Moments moments() const override {
        const bool narrow = mass_ < cancelling_share * std::min(upper_.below, lower_.above);
        return narrow ? moments_by_density() : moments_by_quantiles();
    }

    void from_ranks(std::span<double> values) const override {
        std::array<double, 256> ranks;
        for (std::size_t start = 0; start < values.size(); start += ranks.size()) {
            const std::span<double> part =
                values.subspan(start, std::min(ranks.size(), values.size() - start));
            std::ranges::copy(part, ranks.begin());
            ranks_of_window(part, lower_.below, mass_, upper_.above);
            whole_->from_ranks(part);
            apply_linear(part, 0, 1, interior());
            redo_near_bounds(part, ranks);
        }
    }

private:
    const Cut &end(Tail tail) const { return tail == Tail::lower ? lower_ : upper_; }

    void redo_near_bounds(std::span<double> values, std::span<const double> ranks) const {
        const double near_lower = cancelling_share_of_draws * lower_.smaller_tail() / mass_;
        const double near_upper = cancelling_share_of_draws * upper_.smaller_tail() / mass_;
        const double near_either = std::max(near_lower, near_upper);
        for (std::size_t i = 0; i < values.size(); ++i) {
            const double given = std::abs(ranks[i]);
            if (std::min(given, 1 - given) >= near_either) continue;
            const auto [tail, probability] = smaller_tail(ranks[i]);
            if (probability < (tail == Tail::lower ? near_lower : near_upper))
                values[i] = quantile(tail, probability);
        }
    }

    double inner_probability(Tail tail, double x) const override {
        const Cut cut = cut_at(*whole_, x);
        return tail == Tail::lower ? mass_between(*whole_, lower_, cut, mass_)
                                   : mass_between(*whole_, cut, upper_, mass_);
    }

    double inner_quantile(Tail tail, double probability) const override {
        const Cut &bound = end(tail);
        const double mass = probability * mass_;
        const double inward = tail == Tail::lower ? 1 : -1;
        if (mass < 1e-7 * bound.smaller_tail()) {
            return polish(tail, probability,
                          bound.x + inward * times_exp(probability, -log_density(bound.x, 0)));
        }
        const double x = bound.tail(tail) <= 0.5
                             ? whole_->quantile(tail, bound.tail(tail) + mass)
                             : whole_->quantile(opposite(tail), bound.tail(opposite(tail)) - mass);
        return mass < cancelling_share * bound.smaller_tail() ? polish(tail, probability, x) : x;
    }

    // Newton's method on the integral of the density, from a start that has several digits.
    double polish(Tail tail, double probability, double x) const {
        constexpr int most_steps = 6;
        const double bound = end(tail).x;
        for (int step = 0; step < most_steps; ++step) {
            x = std::clamp(x, support().lower, support().upper);
            if (x == bound) break;
            const double reached = integrate_density(*whole_, std::min(bound, x), std::max(bound, x), mass_);
            const double change = times_exp(probability - reached, -log_density(x, 0));
            if (!std::isfinite(change)) break;
            const double previous = std::exchange(x, tail == Tail::lower ? x + change : x - change);
            if (x == previous || std::abs(probability - reached) < 1e-9 * probability) break;
        }
        return x;
    }

    // In shares of the window's width, which keep their digits however few doubles the window holds.
    Moments moments_by_density() const {
        const double width = upper_.x - lower_.x;
        const double level = whole_->log_density(lower_.x, width / 2);
        const std::vector<double> breaks = with_break({0, 1}, (whole_->kink() - lower_.x) / width);
        const auto moment = [&](double centre, int order) {
            return integrate(
                [&](double t) {
                    return std::pow(t - centre, order) *
                           std::exp(whole_->log_density(lower_.x, width * t) - level);
                },
                breaks);
        };
        const double total = moment(0, 0);
        const double mean = moment(0, 1) / total;
        return {lower_.x + width * mean, width * std::sqrt(moment(mean, 2) / total)};
    }

    Moments moments_by_quantiles() const {
        const double median = quantile(Tail::lower, 0.5);
        const auto moment = [&](double centre, double unit, int order) {
            return half_moment(Tail::lower, centre, unit, order) +
                   half_moment(Tail::upper, centre, unit, order);
        };
        const double mean = median + moment(median, 1, 1);
        if (!std::isfinite(mean)) return {mean, std::abs(mean)};
        // A unit near the sd keeps the squares within the doubles.
        double unit = 0;
        for (const Tail tail : {Tail::lower, Tail::upper}) {
            for (const double depth : depths(tail)) {
                unit = std::max(unit, std::abs(quantile(tail, std::exp(depth)) - mean) * std::exp(depth / 2));
            }
        }
        return {mean, unit > 0 ? unit * std::sqrt(moment(mean, unit, 2)) : 0};
    }

    // The logarithms of tail probabilities between which half_moment integrates.
    std::vector<double> depths(Tail tail) const {
        const double deepest = std::log(std::isfinite(whole_->tail_power(tail)) ? 1e-100 : 1e-300 / mass_);
        std::vector<double> breaks{std::log(0.5)};
        for (int depth = -2; depth > deepest; depth = std::max(2 * depth, depth - 40))
            breaks.push_back(depth);
        breaks.push_back(deepest);
        std::ranges::reverse(breaks);
        return with_break(std::move(breaks), std::log(probability(tail, whole_->kink())));
    }

    // The part of E[((X - centre) / unit)^order] from one side of the median.
    double half_moment(Tail tail, double centre, double unit, int order) const {
        const auto term = [&](double depth) {
            return std::pow((quantile(tail, std::exp(depth)) - centre) * std::exp(depth / order) / unit,
                            order);
        };
        const std::vector<double> breaks = depths(tail);
        const double remainder = power_tail_share(tail, std::exp(breaks.front()), order);
        if (std::isinf(remainder)) return tail == Tail::lower && order == 1 ? -infinity : infinity;
        return integrate(term, breaks) + term(breaks.front()) * remainder;
    }

    // What a power tail adds to a moment beyond its quantile x at `probability`, over probability x^order.
    // Near the last finite moment, that is nearly all of it.
    double power_tail_share(Tail tail, double probability, int order) const {
        const double power = whole_->tail_power(tail);
        const Cut &bound = end(tail);
        if (std::isinf(power) || bound.tail(tail) > 1e15 * probability * mass_) return 0;
        const double growth = order - power;
        if (std::isinf(bound.x)) return growth < 0 ? -power / growth : infinity;
        const double extent = log_ratio(std::abs(bound.x), std::abs(quantile(tail, probability)));
        if (!(extent > 0 && std::isfinite(extent))) return 0;
        const double integral = growth == 0 ? extent : std::expm1(growth * extent) / growth;
        return power * integral * (1 + bound.tail(tail) / (probability * mass_));
    }

    std::shared_ptr<const ContinuousLaw> whole_;
    Cut lower_;
    Cut upper_;
    double mass_;
};

}  // namespace

std::shared_ptr<const Law> truncate_continuous(std::shared_ptr<const ContinuousLaw> law, Support window) {
    return std::make_shared<Truncated>(std::move(law), window);
}

}  // namespace rareprob
