// The symmetric bells (normal, logistic, Student), and the lognormal law.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "numeric/special_log_f.hpp"
#include "problem/laws/form.hpp"
#include "problem/laws/linked.hpp"
#include "problem/laws/table.hpp"

namespace rareprob {
namespace {

class Normal final : public Standard {
public:
    double probability(Tail tail, double y) const override { return normal_tail(tail, y); }
    double quantile(Tail tail, double probability) const override {
        return normal_quantile(tail, probability);
    }
    double log_density(double y) const override { return -(y * y + std::log(2 * std::numbers::pi)) / 2; }
    void from_ranks(std::span<double> values) const override { normal_quantiles(values); }
    bool is_normal() const override { return true; }
};

class Logistic final : public Standard {
public:
    double probability(Tail tail, double y) const override {
        return 1 / (1 + std::exp(tail == Tail::lower ? -y : y));
    }
    double quantile(Tail tail, double probability) const override {
        const double y = probability < 0.25 ? std::log(probability / (1 - probability))
                                            : 2 * std::atanh(2 * probability - 1);
        return tail == Tail::lower ? y : -y;
    }
    double log_density(double y) const override {
        return -std::abs(y) - 2 * std::log1p(std::exp(-std::abs(y)));
    }
    void from_ranks(std::span<double> values) const override { logistic_quantiles(values); }
};

class Student final : public Standard {
public:
    explicit Student(double degrees) : square_(LogF::of_student(degrees)) {}
    double probability(Tail tail, double y) const override { return student_tail(tail, y, square_); }
    double quantile(Tail tail, double probability) const override {
        return student_quantile(tail, probability, square_);
    }
    double log_density(double y) const override {
        constexpr double flat_top = 1e-10;  // the density changes by less than an ulp within it
        const double log_size = std::log(std::max(std::abs(y), flat_top));
        return square_.log_density(2 * log_size) - log_size;
    }

private:
    LogF square_;
};

std::shared_ptr<const Law> lognormal(double median, double sdlog, double location) {
    if (sdlog == 0) return make_constant(location + median);
    const double mean = median * std::exp(sdlog * sdlog / 2);
    return make_linked(std::make_unique<Normal>(), Link::power(location, median, sdlog),
                       {location + mean, mean * std::sqrt(std::expm1(sdlog * sdlog))});
}

std::shared_ptr<const Law> lognormal_of_moments(const Arguments &given) {
    const double square = std::pow(variation(given, smallest_size, 1e48), 2);
    const Link link = Link::power(given.shift, mean_above_shift(given) / std::sqrt(1 + square),
                                  std::sqrt(std::log1p(square)));
    return make_linked(std::make_unique<Normal>(), link, {given[0], given[1]});
}

constexpr double logistic_sd = std::numbers::pi / std::numbers::sqrt3;

std::shared_ptr<const Law> logistic(double location, double scale) {
    return make_linked(std::make_unique<Logistic>(), Link::linear(location, scale),
                       {location, scale * logistic_sd});
}

std::shared_ptr<const Law> student(double degrees, double location, double scale) {
    Moments moments{not_a_number, not_a_number};
    if (degrees > 1)
        moments = {location, degrees > 2 ? scale * std::sqrt(degrees / (degrees - 2)) : infinity};
    return make_linked(std::make_unique<Student>(degrees), Link::linear(location, scale), moments,
                       {degrees, degrees});
}

std::shared_ptr<const Law> student_of_moments(const Arguments &given) {
    const double degrees = given[2];
    if (degrees <= 2) {
        fail(RAREPROB_ERROR_ARGUMENT, "degrees is ", degrees,
             ", but the law has an sd only above 2; use student(degrees,location,scale)");
    }
    return student(degrees, given[0], given[1] * std::sqrt((degrees - 2) / degrees));
}

using namespace parameter;
// Past 15, the variance comes from tail probabilities that a double cannot hold.
constexpr Parameter sdlog{"sdlog", smallest_size, 15, true};
constexpr Parameter meanlog{"meanlog", -345, 345};
constexpr Parameter degrees{"degrees", 0.1, 1e15};

// clang-format off
constexpr std::array bell_family{
    LawForm{"normal", {mean, sd}, LawForm::nothing, "", "the Gaussian law",
         [](const Arguments &given) {
             return make_linked(std::make_unique<Normal>(), Link::linear(given[0], given[1]),
                                {given[0], given[1]});
         }},
    LawForm{"lognormal", {mean, sd}, LawForm::optional_location, "mean > location",
         "log X is normal; mean and sd are those of X", lognormal_of_moments},
    LawForm{"lognormal", {meanlog, sdlog}, LawForm::optional_location, "",
         "the natural logarithm of X is normal(meanlog, sdlog)",
         [](const Arguments &given) { return lognormal(std::exp(given[0]), given[1], given.shift); }},
    LawForm{"lognormal", {positive("median"), sdlog}, LawForm::nothing, "",
         "the natural logarithm of X / median is normal(0, sdlog)",
         [](const Arguments &given) { return lognormal(given[0], given[1], 0); }},
    LawForm{"logistic", {location, scale}, LawForm::nothing, "",
         "P(X <= x) = 1 / (1 + exp(-(x - location) / scale))",
         [](const Arguments &given) { return logistic(given[0], given[1]); }},
    LawForm{"logistic", {mean, sd}, LawForm::nothing, "", "the logistic law with these moments",
         [](const Arguments &given) { return logistic(given[0], given[1] / logistic_sd); }},
    LawForm{"student", {degrees}, LawForm::nothing, "", "Student's t law; degrees need not be whole",
         [](const Arguments &given) { return student(given[0], 0, 1); }},
    LawForm{"student", {degrees, location, scale}, LawForm::nothing, "", "location + scale T, for Student's T",
         [](const Arguments &given) { return student(given[0], given[1], given[2]); }},
    LawForm{"student", {mean, sd, degrees}, LawForm::nothing, "degrees > 2",
         "Student's law, moved and scaled to these moments", student_of_moments},
};
// clang-format on

}  // namespace

std::span<const LawForm> bell_forms() { return bell_family; }

}  // namespace rareprob
