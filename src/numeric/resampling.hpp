// Weighted samples, and picks among them.
#pragma once

#include "numeric/random.hpp"

namespace rareprob {

// `count` evenly spaced picks among items with these sizes, in order; `offset` is a uniform number.
std::vector<std::size_t> spaced_picks(std::span<const double> sizes, std::size_t count, double offset);

void shuffle(std::span<std::size_t> rows, RandomStream &random);

double one_uniform(RandomStream &random);

// Replaces logarithms, at least one of them finite, by weights that add up to 1. Gives ln of their former
// sum.
double normalise_logs(std::span<double> logs);

// The number of equal weights that these, which add up to 1, are worth.
double effective_count(std::span<const double> weights);

}  // namespace rareprob
