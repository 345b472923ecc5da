// The laws of extremes and of excesses. Each is a link of an exponential variable E, or of one of the Gumbel
// variables log E (minima) and -log E (maxima). Their moments follow from E[E^c] = Gamma(1 + c).
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "numeric/roots.hpp"
#include "problem/laws/form.hpp"
#include "problem/laws/linked.hpp"

namespace rareprob {
namespace {

double exponential_tail(Tail tail, double y) { return tail == Tail::upper ? std::exp(-y) : -std::expm1(-y); }

double exponential_quantile(Tail tail, double probability) {
    return tail == Tail::upper ? -std::log(probability) : -std::log1p(-probability);
}

class Exponential final : public Standard {
public:
    double lowest() const override { return 0; }
    double probability(Tail tail, double y) const override { return exponential_tail(tail, y); }
    double quantile(Tail tail, double probability) const override {
        return exponential_quantile(tail, probability);
    }
    double log_density(double y) const override { return -y; }
    void from_ranks(std::span<double> values) const override { exponential_quantiles(values); }
};

// The sign of log E.
enum class Extreme { minima = 1, maxima = -1 };

class Gumbel final : public Standard {
public:
    explicit Gumbel(Extreme extreme) : sign_(static_cast<double>(extreme)) {}
    double probability(Tail tail, double y) const override {
        return exponential_tail(turned(tail), std::exp(sign_ * y));
    }
    double quantile(Tail tail, double probability) const override {
        return sign_ * std::log(exponential_quantile(turned(tail), probability));
    }
    double log_density(double y) const override { return sign_ * y - std::exp(sign_ * y); }
    void from_ranks(std::span<double> values) const override {
        gumbel_quantiles(values, turned(Tail::upper));
    }

private:
    Tail turned(Tail tail) const { return sign_ > 0 ? tail : opposite(tail); }
    double sign_;
};

constexpr double gumbel_sd = std::numbers::pi / (std::numbers::sqrt2 * std::numbers::sqrt3);

// The location and scale that take a law with the moments `unit` to the given `mean,sd`.
struct Placement {
    double location;
    double scale;
};

Placement place(Moments unit, const Arguments &given) {
    if (!std::isfinite(unit.sd)) {
        fail(RAREPROB_ERROR_ARGUMENT, "shape is ", given[2],
             ", for which the law has no finite sd; give its scale and location instead of mean and sd");
    }
    const double scale = given[1] / unit.sd;
    return {given[0] - scale * unit.mean, scale};
}

Moments placed(Moments unit, Placement at) {
    return {at.location + at.scale * unit.mean, at.scale * unit.sd};
}

TailPowers upper_power(double index) { return {infinity, index > 0 ? 1 / index : infinity}; }

// E^exponent: the Weibull law of shape 1 / exponent, or the Frechet law of shape -1 / exponent.

Moments power_moments(double exponent) {
    if (exponent <= -1) return {infinity, infinity};
    const double mean = std::exp(log_factorial(exponent));
    return {mean, exponent <= -0.5 ? infinity : mean * std::sqrt(std::expm1(log_central_binomial(exponent)))};
}

std::shared_ptr<const Law> power_law(double exponent, Placement at) {
    return make_linked(std::make_unique<Gumbel>(exponent > 0 ? Extreme::minima : Extreme::maxima),
                       Link::power(at.location, at.scale, std::abs(exponent)),
                       placed(power_moments(exponent), at), upper_power(-exponent));
}

std::shared_ptr<const Law> power_law_of_moments(double exponent, const Arguments &given) {
    return power_law(exponent, place(power_moments(exponent), given));
}

std::shared_ptr<const Law> power_law_of_mean(double exponent, const Arguments &given) {
    return power_law(exponent, {given.shift, mean_above_shift(given) / power_moments(exponent).mean});
}

// Finds the shape too. The Frechet law's sd grows without bound as the exponent nears -1/2.
template <Extreme Kind>
std::shared_ptr<const Law> fit_power_law(const Arguments &given) {
    constexpr auto sign = static_cast<double>(Kind);
    constexpr bool weibull = Kind == Extreme::minima;
    const double target = std::log1p(std::pow(variation(given, 1e-15, weibull ? 1e15 : 100), 2));
    const auto spread = [](double size) { return log_central_binomial(sign * size); };
    return power_law_of_mean(sign * solve_increasing(spread, target, 1e-16, weibull ? 100 : 0.5), given);
}

Moments gumbel_moments(Extreme extreme) {
    return {-static_cast<double>(extreme) * std::numbers::egamma, gumbel_sd};
}

std::shared_ptr<const Law> gumbel(Extreme extreme, Placement at) {
    return make_linked(std::make_unique<Gumbel>(extreme), Link::linear(at.location, at.scale),
                       placed(gumbel_moments(extreme), at));
}

Moments gev_moments(double shape) {
    if (std::abs(shape) < smallest_size) return gumbel_moments(Extreme::maxima);
    if (shape >= 1) return {infinity, infinity};
    return {std::expm1(log_factorial(-shape)) / shape, power_moments(-shape).sd / std::abs(shape)};
}

std::shared_ptr<const Law> gev(double shape, Placement at) {
    return make_linked(std::make_unique<Gumbel>(Extreme::maxima), Link::box_cox(at.location, at.scale, shape),
                       placed(gev_moments(shape), at), upper_power(shape));
}

// The generalised Pareto law, which is the exponential one at shape 0.

Moments pareto_moments(double shape) {
    const double mean = shape < 1 ? 1 / (1 - shape) : infinity;
    return {mean, shape < 0.5 ? mean / std::sqrt(1 - 2 * shape) : infinity};
}

std::shared_ptr<const Law> pareto(double shape, Placement at) {
    return make_linked(std::make_unique<Exponential>(), Link::box_cox(at.location, at.scale, shape),
                       placed(pareto_moments(shape), at), upper_power(shape));
}

std::shared_ptr<const Law> fit_pareto(const Arguments &given) {
    const double shape = (1 - std::pow(variation(given, 0.1, 100), -2)) / 2;
    return pareto(shape, {given.shift, mean_above_shift(given) * (1 - shape)});
}

using namespace parameter;
constexpr Parameter power_shape{"shape", 0.01, 1e15};
// With the moments given, the bound lies about `shape` sds from the mean, and its rounding must not show.
constexpr Parameter fitted_power_shape{"shape", 0.01, 1000};
constexpr Parameter tail_shape{"shape", -100, 100};

// clang-format off
constexpr std::array extreme_value_family{
    LawForm{"exponential", {rate}, LawForm::optional_location, "", "P(X > x) = exp(-rate x)",
         [](const Arguments &given) { return pareto(0, {given.shift, 1 / given[0]}); }},
    LawForm{"exponential", {scale}, LawForm::optional_location, "", "P(X > x) = exp(-x / scale)",
         [](const Arguments &given) { return pareto(0, {given.shift, given[0]}); }},
    LawForm{"exponential", {mean}, LawForm::optional_location, "mean > location",
         "the exponential law with this mean",
         [](const Arguments &given) { return pareto(0, {given.shift, mean_above_shift(given)}); }},
    LawForm{"exponential", {mean, sd}, LawForm::nothing, "", "the exponential law that starts at mean - sd",
         [](const Arguments &given) { return pareto(0, place(pareto_moments(0), given)); }},

    LawForm{"weibull", {power_shape, scale}, LawForm::optional_location, "", "P(X > x) = exp(-(x / scale)^shape)",
         [](const Arguments &given) { return power_law(1 / given[0], {given.shift, given[1]}); }},
    LawForm{"weibull", {mean, sd}, LawForm::optional_location, "1e-15 <= sd / (mean - location) <= 1e15",
         "the Weibull law with these moments", fit_power_law<Extreme::minima>},
    LawForm{"weibull", {mean, sd, fitted_power_shape}, LawForm::nothing, "",
         "the Weibull law of this shape, moved and scaled to these moments",
         [](const Arguments &given) { return power_law_of_moments(1 / given[2], given); }},

    LawForm{"rayleigh", {scale}, LawForm::optional_location, "", "P(X > x) = exp(-(x / scale)^2 / 2)",
         [](const Arguments &given) {
             return power_law(0.5, {given.shift, std::numbers::sqrt2 * given[0]});
         }},
    LawForm{"rayleigh", {mean}, LawForm::optional_location, "mean > location", "the Rayleigh law with this mean",
         [](const Arguments &given) { return power_law_of_mean(0.5, given); }},
    LawForm{"rayleigh", {mean, sd}, LawForm::nothing, "", "the Rayleigh law, moved and scaled to these moments",
         [](const Arguments &given) { return power_law_of_moments(0.5, given); }},

    LawForm{"gumbel", {location, scale}, LawForm::nothing, "",
         "of maxima: P(X <= x) = exp(-exp(-(x - location) / scale))",
         [](const Arguments &given) { return gumbel(Extreme::maxima, {given[0], given[1]}); }},
    LawForm{"gumbel", {mean, sd}, LawForm::nothing, "", "the Gumbel law of maxima with these moments",
         [](const Arguments &given) {
             return gumbel(Extreme::maxima, place(gumbel_moments(Extreme::maxima), given));
         }},
    LawForm{"gumbel_min", {location, scale}, LawForm::nothing, "",
         "of minima: P(X > x) = exp(-exp((x - location) / scale))",
         [](const Arguments &given) { return gumbel(Extreme::minima, {given[0], given[1]}); }},
    LawForm{"gumbel_min", {mean, sd}, LawForm::nothing, "", "the Gumbel law of minima with these moments",
         [](const Arguments &given) {
             return gumbel(Extreme::minima, place(gumbel_moments(Extreme::minima), given));
         }},

    LawForm{"frechet", {power_shape, scale}, LawForm::optional_location, "", "P(X <= x) = exp(-(x / scale)^-shape)",
         [](const Arguments &given) { return power_law(-1 / given[0], {given.shift, given[1]}); }},
    LawForm{"frechet", {mean, sd}, LawForm::optional_location, "1e-15 <= sd / (mean - location) <= 100",
         "the Frechet law with these moments", fit_power_law<Extreme::maxima>},
    LawForm{"frechet", {mean, sd, fitted_power_shape}, LawForm::nothing, "shape > 2",
         "the Frechet law of this shape, moved and scaled to these moments",
         [](const Arguments &given) { return power_law_of_moments(-1 / given[2], given); }},

    LawForm{"generalised_extreme_value", {location, scale, tail_shape}, LawForm::nothing, "",
         "P(X <= x) = exp(-(1 + shape (x - location) / scale)^(-1 / shape)); shape > 0 is a heavy tail",
         [](const Arguments &given) { return gev(given[2], {given[0], given[1]}); }},
    LawForm{"generalised_extreme_value", {mean, sd, tail_shape}, LawForm::nothing, "shape < 0.5",
         "the law of this shape, moved and scaled to these moments; shape > 0 is a heavy tail",
         [](const Arguments &given) { return gev(given[2], place(gev_moments(given[2]), given)); }},

    LawForm{"generalised_pareto", {scale, tail_shape}, LawForm::optional_location, "",
         "P(X > x) = (1 + shape x / scale)^(-1 / shape); shape > 0 is a heavy tail",
         [](const Arguments &given) { return pareto(given[1], {given.shift, given[0]}); }},
    LawForm{"generalised_pareto", {mean, sd}, LawForm::optional_location, "0.1 <= sd / (mean - location) <= 100",
         "the generalised Pareto law with these moments", fit_pareto},
    LawForm{"generalised_pareto", {mean, sd, tail_shape}, LawForm::nothing, "shape < 0.5",
         "the law of this shape, moved and scaled to these moments; shape > 0 is a heavy tail",
         [](const Arguments &given) { return pareto(given[2], place(pareto_moments(given[2]), given)); }},
};
// clang-format on

}  // namespace

std::span<const LawForm> extreme_value_forms() { return extreme_value_family; }

}  // namespace rareprob
