// Integrates a weight on the surrogate.
//
// A small splitting run finds where the weight lies, however rare that is. Importance sampling from a
// mixture on its particles then measures it, at a hundredth of what splitting would need. Where those
// particles show that no mixture covers them, a large splitting run measures it instead.
#pragma once

#include "methods/kriging/mixture.hpp"
#include "methods/kriging/weight.hpp"

namespace rareprob {

struct Effort {
    std::size_t particles = 0;   // of the first splitting run
    std::size_t pilot = 0;       // draws that try a mixture
    double cov = 0;              // the precision wanted
    double worth = 0;            // the independent points wanted
    std::size_t most_calls = 0;  // of the last run; with 0 there is none

    static Effort rough() { return {.particles = 500, .pilot = 2500}; }
    static Effort thorough(double cov, std::size_t most_calls) {
        return {.particles = 3000, .pilot = 4000, .cov = cov, .most_calls = most_calls};
    }
};

// The search ends here.
inline constexpr double smallest_integral = 1e-30;

Integral integrate(const Belief &belief, const Weight &weight, const Effort &effort, RandomStream &random,
                   Workers &workers);

// Importance sampling alone, with `count` draws.
Integral sample_surrogate(const Belief &belief, const Weight &weight, const Mixture &mixture,
                          std::size_t count, RandomStream &random, Workers &workers);

// Roughly the score that the surrogate's mean passes with probability `tail`; NaN if none is found.
double predicted_quantile(const Belief &belief, double tail, RandomStream &random, Workers &workers);

}  // namespace rareprob
