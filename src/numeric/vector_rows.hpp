// Linear operations on many short rows at once, on the widest vectors that the processor has. BLAS
// would spend more on the call than on the row.
#pragma once

#include <span>

namespace rareprob {

using RowPointers = std::span<const double *const>;

std::size_t count_at_least(std::span<const double> values, double bound);
std::size_t count_above(std::span<const double> values, double bound);

// to = shifts + scales * from, with `scales` and `shifts` repeated as often as needed. `to` may be `from`.
void scale_and_shift(std::span<const double> from, std::span<const double> scales,
                     std::span<const double> shifts, std::span<double> to);

// row i = own_factor * row i + factors[i] * others[i]
void combine_rows(std::span<double> rows, double own_factor, RowPointers others,
                  std::span<const double> factors);

// products[i] = left[i] . right[i]
void dot_rows(RowPointers left, RowPointers right, std::size_t width, std::span<double> products);

}  // namespace rareprob
