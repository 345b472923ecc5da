// The laws that are given by their bounds: uniform, log-uniform and triangular.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "numeric/roots.hpp"
#include "problem/laws/continuous.hpp"
#include "problem/laws/form.hpp"

namespace rareprob {
namespace {

// A law whose vector kernel is accurate enough to be its quantile function too.
class KernelLaw : public ContinuousLaw {
protected:
    using ContinuousLaw::ContinuousLaw;
    double width() const { return support().upper - support().lower; }
    double distance(Tail tail, double x) const {
        return tail == Tail::lower ? x - support().lower : support().upper - x;
    }

private:
    double inner_quantile(Tail tail, double probability) const final {
        double value = rank_of(tail, probability);
        from_ranks({&value, 1});
        return value;
    }
};

class Uniform final : public KernelLaw {
public:
    explicit Uniform(Support bounds) : KernelLaw(bounds) {}
    Moments moments() const override {
        return {(support().lower + support().upper) / 2, width() / (2 * std::numbers::sqrt3)};
    }
    double log_density(double /*x*/, double /*step*/) const override { return -std::log(width()); }
    void from_ranks(std::span<double> values) const override {
        uniform_quantiles(values, support().lower, support().upper, interior());
    }

private:
    double inner_probability(Tail tail, double x) const override { return distance(tail, x) / width(); }
};

class Triangular final : public KernelLaw {
public:
    Triangular(Support bounds, double mode) : KernelLaw(bounds), mode_(mode) {}

    Moments moments() const override {
        const double left = distance(Tail::lower, mode_) / width();
        return {(support().lower + support().upper + mode_) / 3,
                width() * std::sqrt((1 - left * (1 - left)) / 18)};
    }

    double log_density(double x, double step) const override {
        const Tail tail = step < mode_ - x ? Tail::lower : Tail::upper;
        const double height =
            (distance(tail, x) + (tail == Tail::lower ? step : -step)) / distance(tail, mode_);
        return log_ratio(2 * height, width());
    }

    double kink() const override { return mode_; }

    void from_ranks(std::span<double> values) const override {
        triangular_quantiles(values, support().lower, mode_, support().upper, interior());
    }

private:
    Tail side(double x) const { return x < mode_ ? Tail::lower : Tail::upper; }
    double relative_height(double x) const { return distance(side(x), x) / distance(side(x), mode_); }

    // A triangle; or the whole of one side and a trapezium.
    double inner_probability(Tail tail, double x) const override {
        if (side(x) == tail) return distance(tail, x) / width() * relative_height(x);
        return (distance(tail, mode_) + std::abs(x - mode_) * (1 + relative_height(x))) / width();
    }

    double mode_;
};

// (sd / mean)^2 of a log-uniform law with log(upper / lower) = 2 h. It is h coth(h) - 1, here by Lambert's
// continued fraction where that would cancel.
double log_uniform_spread(double h) {
    if (h > 1) return h / std::tanh(h) - 1;
    double fraction = 0;
    for (int odd = 19; odd >= 3; odd -= 2) fraction = h * h / (odd + fraction);
    return fraction;
}

class LogUniform final : public ContinuousLaw {
public:
    explicit LogUniform(Support bounds)
        : ContinuousLaw(bounds), log_width_(log_ratio(bounds.upper, bounds.lower)) {}

    Moments moments() const override {
        const double mean = (support().upper - support().lower) / log_width_;
        return {mean, mean * std::sqrt(log_uniform_spread(log_width_ / 2))};
    }

    double log_density(double x, double step) const override { return -std::log((x + step) * log_width_); }

    void from_ranks(std::span<double> values) const override {
        uniform_quantiles(values, 0, 1, {0, 1});
        apply_power(values, 0, support().lower, log_width_, interior());
    }

private:
    double inner_probability(Tail tail, double x) const override {
        return (tail == Tail::lower ? log_ratio(x, support().lower) : log_ratio(support().upper, x)) /
               log_width_;
    }

    double inner_quantile(Tail tail, double probability) const override {
        return tail == Tail::lower ? times_exp(support().lower, probability * log_width_)
                                   : times_exp(support().upper, -probability * log_width_);
    }

    double log_width_;
};

std::shared_ptr<const Law> uniform(Support bounds) { return std::make_shared<Uniform>(bounds); }

std::shared_ptr<const Law> uniform_of_moments(const Arguments &given) {
    const double radius = std::numbers::sqrt3 * given[1];
    return uniform({given[0] - radius, given[0] + radius});
}

std::shared_ptr<const Law> log_uniform(Support bounds) { return std::make_shared<LogUniform>(bounds); }

std::shared_ptr<const Law> log_uniform_of_moments(const Arguments &given) {
    const double target = std::pow(variation(given, 1e-15, 10), 2);
    const double log_width = 2 * solve_increasing(log_uniform_spread, target, 1e-15, 200);
    return log_uniform(
        {given[0] * (log_width / std::expm1(log_width)), given[0] * (log_width / -std::expm1(-log_width))});
}

std::shared_ptr<const Law> triangular(Support bounds, double mode) {
    return std::make_shared<Triangular>(bounds, mode);
}

// With sides l and r about the mode, r - l = 3 (mean - mode) and 18 sd^2 = (r - l)^2 + 3 l r.
std::shared_ptr<const Law> triangular_of_moments(const Arguments &given) {
    const double sd = given[1];
    const double mode = given[2];
    const double least_sd = std::abs(given[0] - mode) / std::numbers::sqrt2;
    if (sd < least_sd) {
        fail(RAREPROB_ERROR_ARGUMENT, "sd is ", sd, "; with this mean and mode it must be at least ",
             least_sd);
    }
    const double lean = 3 * (given[0] - mode) / sd;
    const double width = std::sqrt(24 - lean * lean / 3);
    return triangular(
        {mode - sd * std::max(width - lean, 0.0) / 2, mode + sd * std::max(width + lean, 0.0) / 2}, mode);
}

using namespace parameter;
constexpr Parameter mode{"mode"};

// clang-format off
constexpr std::array bounded_family{
    LawForm{"uniform", {lower, upper}, LawForm::nothing, "lower <= upper", "the same density all over [lower, upper]",
         [](const Arguments &given) { return uniform({given[0], given[1]}); }},
    LawForm{"uniform", {mean, sd}, LawForm::nothing, "", "uniform within sqrt(3) sd of the mean", uniform_of_moments},
    LawForm{"log_uniform", {positive("lower"), positive("upper")}, LawForm::nothing, "lower <= upper",
         "log X is uniform; lower and upper are the bounds of X",
         [](const Arguments &given) { return log_uniform({given[0], given[1]}); }},
    LawForm{"log_uniform", {mean, sd}, LawForm::nothing, "mean > 0, sd <= 10 mean",
         "the log-uniform law with these moments", log_uniform_of_moments},
    LawForm{"triangular", {lower, mode, upper}, LawForm::nothing, "lower <= mode <= upper",
         "the density rises in a line from lower to mode, and falls in a line to upper",
         [](const Arguments &given) { return triangular({given[0], given[2]}, given[1]); }},
    LawForm{"triangular", {mean, sd, mode}, LawForm::nothing, "|mean - mode| <= sqrt(2) sd",
         "the triangular law with these moments and this mode", triangular_of_moments},
};
// clang-format on

}  // namespace

std::span<const LawForm> bounded_forms() { return bounded_family; }

}  // namespace rareprob
