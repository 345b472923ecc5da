// Linear operations on many short rows at once, on the widest vectors that the processor has. BLAS
// would spend more on the call than on the row.
#pragma once

#include <cstdint>
#include <span>

namespace rareprob {

using RowPointers = std::span<const double *const>;

std::size_t count_at_least(std::span<const double> values, double bound);
std::size_t count_above(std::span<const double> values, double bound);
// For several bounds, with one pass through the memory.
void count_above(std::span<const double> values, std::span<const double> bounds,
                 std::span<std::size_t> counts);

// Copies `values`, and writes sign * value in `turned`, with 0 for -0. Gives whether any is NaN.
bool copy_and_turn(std::span<const double> values, std::span<double> copies, double sign,
                   std::span<double> turned);

// to = shifts + scales * from, with `scales` and `shifts` repeated as often as needed. `to` may be `from`.
void scale_and_shift(std::span<const double> from, std::span<const double> scales,
                     std::span<const double> shifts, std::span<double> to);

// row i = own_factor * row i + factor * others[i]
void combine_rows(std::span<double> rows, double own_factor, RowPointers others, double factor);

// A row's height is its product with a unit vector. `cut` is a height.
struct RowAxis {
    const double *direction;
    double cut;
};

// row i = own_factor * row i + factor * others[i], and then moved along axes[i] to the height landings[i].
// But if others[i] is lower than the cut, it is moved to the height of that.
void combine_and_land_rows(std::span<double> rows, double own_factor, RowPointers others, double factor,
                           std::span<const RowAxis *const> axes, std::span<const double> landings);

// Row i of `to` = row chosen[i] of `from`. They may be one array, if `chosen` rises.
void gather_rows(std::span<const double> from, std::span<const std::uint32_t> chosen, std::span<double> to);

// products[i] = left[i] . right[i]
void dot_rows(RowPointers left, RowPointers right, std::size_t width, std::span<double> products);

}  // namespace rareprob
