#include "numeric/special.hpp"

#include <cmath>
#include <numbers>

#include "core/limits.hpp"
#include "numeric/special_library.hpp"
#include "numeric/special_log_f.hpp"

namespace rareprob {
namespace {

constexpr double series_reach = 0.04;

// log Gamma(1 + x) less its linear term, for |x| < 2 series_reach: the sum of zeta(k) (-x)^k / k from k = 2.
double log_factorial_curve(double x) {
    double sum = 0;
    for (int k = 16; k >= 2; --k) sum = special_library::zeta(k) / k - x * sum;
    return x * x * sum;
}

}  // namespace

double log_factorial(double x) {
    if (std::abs(x) < series_reach) return log_factorial_curve(x) - std::numbers::egamma * x;
    return x > -1 && x < 1e100 ? special_library::log_gamma(1 + x) : not_a_number;
}

double log_central_binomial(double x) {
    if (std::abs(x) < series_reach) return log_factorial_curve(2 * x) - 2 * log_factorial_curve(x);
    return log_factorial(2 * x) - 2 * log_factorial(x);
}

double log_ratio(double numerator, double denominator) {
    const double ratio = numerator / denominator;
    if (ratio > 0.5 && ratio < 2) return std::log1p((numerator - denominator) / denominator);
    return std::isnormal(ratio) ? std::log(ratio) : std::log(numerator) - std::log(denominator);
}

double times_exp(double factor, double exponent) {
    if (std::abs(exponent) < 700) return factor * std::exp(exponent);
    const double third = std::exp(exponent / 3);
    return factor * third * third * third;
}

double normal_tail(Tail tail, double x) {
    return std::erfc((tail == Tail::lower ? -x : x) / std::numbers::sqrt2) / 2;
}

double normal_quantile(Tail tail, double probability) {
    const double x = special_library::normal_quantile(probability);
    return tail == Tail::lower ? x : 0 - x;
}

double student_tail(Tail tail, double x, const LogF &square) {
    const double beyond = square.probability(Tail::upper, 2 * std::log(std::abs(x))) / 2;
    return (x < 0) == (tail == Tail::lower) ? beyond : 1 - beyond;
}

double student_quantile(Tail tail, double probability, const LogF &square) {
    const bool outer = probability < 0.5;
    const double size =
        std::exp(square.quantile(Tail::upper, 2 * (outer ? probability : 1 - probability)) / 2);
    return outer == (tail == Tail::lower) ? 0 - size : size;
}

double student_tail(Tail tail, double x, double degrees) {
    return student_tail(tail, x, LogF::of_student(degrees));
}

double student_quantile(Tail tail, double probability, double degrees) {
    return student_quantile(tail, probability, LogF::of_student(degrees));
}

double gamma_tail(Tail tail, double x, double shape) {
    return LogF::of_gamma(shape).probability(tail, log_ratio(x < 0 ? 0 : x, shape));
}

double gamma_quantile(Tail tail, double probability, double shape) {
    return times_exp(shape, LogF::of_gamma(shape).quantile(tail, probability));
}

double beta_to_log_f(double below, double above, double alpha, double beta) {
    const double numerator = below * beta;
    const double denominator = above * alpha;
    if (std::isnormal(numerator) && std::isnormal(denominator)) return log_ratio(numerator, denominator);
    return log_ratio(below, above) + log_ratio(beta, alpha);
}

double beta_from_log_f(double s, double alpha, double beta) {
    const double odds = times_exp(alpha / beta, s);
    return odds < 1 ? odds / (1 + odds) : 1 - 1 / (1 + odds);
}

double beta_tail(Tail tail, double x, double alpha, double beta) {
    if (x <= 0 || x >= 1) return (x <= 0) == (tail == Tail::lower) ? 0 : 1;
    return LogF(alpha, beta).probability(tail, beta_to_log_f(x, 1 - x, alpha, beta));
}

double beta_quantile(Tail tail, double probability, double alpha, double beta) {
    return beta_from_log_f(LogF(alpha, beta).quantile(tail, probability), alpha, beta);
}

}  // namespace rareprob
