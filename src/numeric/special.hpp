// Distribution functions that intervals and laws share. Each takes the tail it is asked about, so
// that no small probability is ever written as 1 - p.
#pragma once

namespace rareprob {

enum class Tail { lower, upper };

constexpr Tail opposite(Tail tail) { return tail == Tail::lower ? Tail::upper : Tail::lower; }

double normal_tail(Tail tail, double x);
double normal_quantile(Tail tail, double probability);

double student_tail(Tail tail, double x, double degrees);
double student_quantile(Tail tail, double probability, double degrees);

// The gamma law of scale 1.
double gamma_tail(Tail tail, double x, double shape);
double gamma_quantile(Tail tail, double probability, double shape);

// The beta law on [0, 1].
double beta_tail(Tail tail, double x, double alpha, double beta);
double beta_quantile(Tail tail, double probability, double alpha, double beta);

// log Gamma(1 + x) for x > -1, and log(Gamma(1 + 2x) / Gamma(1 + x)^2) for x > -1/2: both keep their
// relative accuracy near x = 0.
double log_factorial(double x);
double log_central_binomial(double x);

// log(numerator / denominator) and factor e^exponent, accurate near a ratio of 1 and with no overflow on the
// way.
double log_ratio(double numerator, double denominator);
double times_exp(double factor, double exponent);

}  // namespace rareprob
