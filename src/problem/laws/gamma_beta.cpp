// The gamma and beta laws.
#include <cmath>

#include "core/error.hpp"
#include "numeric/special_log_f.hpp"
#include "problem/laws/form.hpp"
#include "problem/laws/linked.hpp"

namespace rareprob {
namespace {

// Below the least shape, half of the law lies under the least double.
constexpr double least_shape = 1e-3;
constexpr double most_shape = 1e12;

// The logarithm of a gamma variable over its mean.
class LogGamma final : public Standard {
public:
    explicit LogGamma(double shape) : law_(LogF::of_gamma(shape)) {}
    double probability(Tail tail, double y) const override { return law_.probability(tail, y); }
    double quantile(Tail tail, double probability) const override { return law_.quantile(tail, probability); }
    double log_density(double y) const override { return law_.log_density(y); }

private:
    LogF law_;
};

std::shared_ptr<const Law> gamma_law(double shape, double unshifted_mean, double location) {
    return make_linked(std::make_unique<LogGamma>(shape), Link::power(location, unshifted_mean, 1),
                       {location + unshifted_mean, unshifted_mean / std::sqrt(shape)});
}

std::shared_ptr<const Law> gamma_of_moments(const Arguments &given) {
    return gamma_law(std::pow(variation(given, 1e-6, 30), -2), mean_above_shift(given), given.shift);
}

class Beta final : public ContinuousLaw {
public:
    Beta(double alpha, double beta, Support bounds)
        : ContinuousLaw(bounds), alpha_(alpha), beta_(beta), law_(alpha, beta) {}

    Moments moments() const override {
        const double sum = alpha_ + beta_;
        return {value_at(0), width() * std::sqrt(alpha_ * beta_ / (sum + 1)) / sum};
    }

    double log_density(double x, double step) const override {
        const double below = (x - support().lower) + step;
        const double above = (support().upper - x) - step;
        return law_.log_density(beta_to_log_f(below, above, alpha_, beta_)) - log_ratio(below, width()) -
               std::log(above);
    }

private:
    double width() const { return support().upper - support().lower; }

    // Measured from the nearer bound.
    double value_at(double s) const {
        const double odds = times_exp(alpha_ / beta_, s);
        if (odds <= 1) return support().lower + times_exp(width() * (alpha_ / beta_), s) / (1 + odds);
        return support().upper - times_exp(width() * (beta_ / alpha_), -s) / (1 + 1 / odds);
    }

    double inner_probability(Tail tail, double x) const override {
        return law_.probability(tail, beta_to_log_f(x - support().lower, support().upper - x, alpha_, beta_));
    }
    double inner_quantile(Tail tail, double probability) const override {
        return value_at(law_.quantile(tail, probability));
    }

    double alpha_;
    double beta_;
    LogF law_;
};

std::shared_ptr<const Law> beta_of_moments(double mean, double sd, Support bounds) {
    const double below = mean - bounds.lower;
    const double above = bounds.upper - mean;
    const double sum = (below / sd) * (above / sd) - 1;
    if (sum <= 0) {
        fail(RAREPROB_ERROR_ARGUMENT, "sd is ", sd, "; with this mean and these bounds it must be below ",
             std::sqrt(below * above));
    }
    const double width = bounds.upper - bounds.lower;
    const double alpha =
        checked({"the alpha of this mean and sd", least_shape, most_shape}, sum * (below / width));
    const double beta =
        checked({"the beta of this mean and sd", least_shape, most_shape}, sum * (above / width));
    return std::make_shared<Beta>(alpha, beta, bounds);
}

std::shared_ptr<const Law> beta_law(double alpha, double beta, Support bounds) {
    return std::make_shared<Beta>(alpha, beta, bounds);
}

using namespace parameter;
constexpr Parameter shape{"shape", least_shape, most_shape};
constexpr Parameter alpha{"alpha", least_shape, most_shape};
constexpr Parameter beta{"beta", least_shape, most_shape};

// clang-format off
constexpr std::array gamma_beta_family{
    LawForm{"gamma", {shape, scale}, LawForm::optional_location, "",
         "the density is proportional to x^(shape - 1) exp(-x / scale)",
         [](const Arguments &given) { return gamma_law(given[0], given[0] * given[1], given.shift); }},
    LawForm{"gamma", {shape, rate}, LawForm::optional_location, "",
         "the density is proportional to x^(shape - 1) exp(-rate x)",
         [](const Arguments &given) { return gamma_law(given[0], given[0] / given[1], given.shift); }},
    LawForm{"gamma", {mean, sd}, LawForm::optional_location, "1e-6 <= sd / (mean - location) <= 30",
         "the gamma law with these moments", gamma_of_moments},

    LawForm{"beta", {alpha, beta}, LawForm::nothing, "",
         "on [0, 1], the density is proportional to x^(alpha - 1) (1 - x)^(beta - 1)",
         [](const Arguments &given) { return beta_law(given[0], given[1], {0, 1}); }},
    LawForm{"beta", {alpha, beta, lower, upper}, LawForm::nothing, "lower <= upper",
         "beta(alpha,beta), stretched to [lower, upper]",
         [](const Arguments &given) { return beta_law(given[0], given[1], {given[2], given[3]}); }},
    LawForm{"beta", {{{"mean", 0, 1}, sd}}, LawForm::nothing, "sd^2 < mean (1 - mean)",
         "the beta law on [0, 1] with these moments",
         [](const Arguments &given) { return beta_of_moments(given[0], given[1], {0, 1}); }},
    LawForm{"beta", {mean, sd, lower, upper}, LawForm::nothing, "sd^2 < (mean - lower) (upper - mean)",
         "the beta law on [lower, upper] with these moments",
         [](const Arguments &given) { return beta_of_moments(given[0], given[1], {given[2], given[3]}); }},
};
// clang-format on

}  // namespace

std::span<const LawForm> gamma_beta_forms() { return gamma_beta_family; }

}  // namespace rareprob
