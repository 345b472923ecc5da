// Sums of products, added in order.
#pragma once

#include <numeric>
#include <span>

namespace rareprob {

// `second` may be the longer.
inline double dot(std::span<const double> first, std::span<const double> second) {
    return std::inner_product(first.begin(), first.end(), second.begin(), 0.0);
}

inline double sum_of_squares(std::span<const double> numbers) { return dot(numbers, numbers); }

}  // namespace rareprob
