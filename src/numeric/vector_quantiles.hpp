// Quantile functions of whole columns, in place, on the widest vectors that the processor has. A result does
// not depend on its place in the column.
//
// They work on ranks. A rank r > 0 is the probability of the lower tail, and r < 0 is minus that of the upper
// tail. So a uniform number is a rank as it stands, and either tail keeps all its digits. A tail below the
// least normal double counts as that double.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

#include "numeric/special.hpp"

namespace rareprob {

struct TailProbability {
    Tail tail;
    double probability;
};

inline TailProbability smaller_tail(double rank) {
    const double given = std::abs(rank);
    return {given == 0.5 || std::signbit(rank) == (given > 0.5) ? Tail::lower : Tail::upper,
            std::max(std::min(given, 1 - given), std::numeric_limits<double>::min())};
}

inline double rank_of(Tail tail, double probability) {
    return tail == Tail::lower ? probability : -probability;
}

// The range into which results are moved.
struct Clamp {
    double least;
    double most;
};

void ranks_of_normal(std::span<double> values);

// Turns ranks within a window into ranks of the whole law, given the probabilities of its three parts.
void ranks_of_window(std::span<double> ranks, double below, double inside, double above);

// From ranks to standard laws.
void normal_quantiles(std::span<double> ranks);
void logistic_quantiles(std::span<double> ranks);
void exponential_quantiles(std::span<double> ranks);
// The Gumbel law whose `short_tail` falls as exp(-exp |y|): the lower one for maxima.
void gumbel_quantiles(std::span<double> ranks, Tail short_tail);

// From ranks to bounded laws.
void uniform_quantiles(std::span<double> ranks, double lower, double upper, Clamp clamp);
void triangular_quantiles(std::span<double> ranks, double lower, double mode, double upper, Clamp clamp);

// From a standard y to: location + scale y; location + scale exp(shape y);
// location + scale (exp(shape y) - 1) / shape.
void apply_linear(std::span<double> values, double location, double scale, Clamp clamp);
void apply_power(std::span<double> values, double location, double scale, double shape, Clamp clamp);
void apply_box_cox(std::span<double> values, double location, double scale, double shape, Clamp clamp);

}  // namespace rareprob
