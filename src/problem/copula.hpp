// The Gaussian copula: the inputs' normal scores are L u, with u standard normal and L L' their
// correlation matrix.
#pragma once

#include <span>
#include <vector>

#include "problem/input.hpp"

namespace rareprob {

enum class CorrelationKind { gaussian, spearman };

// The copula's correlation matrix, from the user's, which has a row for each input and is checked.
std::vector<double> copula_correlation(std::span<const double> matrix, CorrelationKind kind,
                                       const std::vector<Input> &inputs);

// L for the inputs numbered in `chosen`; empty if they are independent.
std::vector<double> copula_factor(std::span<const double> correlation, const std::vector<Input> &inputs,
                                  std::span<const std::size_t> chosen);

}  // namespace rareprob
