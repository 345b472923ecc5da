// Confidence bounds. Each function gives one end: the `side` that the truth passes with
// probability `risk`. A two-sided 95% interval is both ends at a risk of 0.025.
#pragma once

#include <cstdint>

#include "numeric/special.hpp"

namespace rareprob {

// Clopper and Pearson's exact bound on a probability.
double binomial_bound(Tail side, double risk, std::int64_t hits, std::int64_t draws);

// Garwood's exact bound on the mean of a Poisson count; `count` need not be whole.
double poisson_bound(Tail side, double risk, double count);

// The rank, from 1 for the largest of `draws` values, of the one that bounds the q with
// P(value > q) = `tail`. It is 0 or draws + 1 where the sample is too small to hold such a value.
std::int64_t quantile_bound_rank(Tail side, double risk, double tail, std::int64_t draws);

// The fewest draws whose largest bounds that q from above (Wilks, 1941).
double draws_to_bound_quantile(double risk, double tail);

// The bound on a mean, in standard errors from the sample's. It is Student's, or the one corrected
// for skewness where that lies further out.
double mean_bound(Tail side, double risk, double skewness, std::int64_t draws);

}  // namespace rareprob
