#include "numeric/vector_rows.hpp"

#include <algorithm>
#include <cmath>

#include "core/limits.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numeric/vector_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// The compiler vectorises these two loops for each target.

std::size_t count_at_least_on(std::span<const double> values, double bound) {
    std::size_t count = 0;
    for (const double value : values) count += value >= bound ? 1 : 0;
    return count;
}

void scale_and_shift_on(std::span<const double> from, std::span<const double> scales,
                        std::span<const double> shifts, std::span<double> to) {
    for (std::size_t first = 0; first < from.size(); first += scales.size()) {
        const std::size_t count = std::min(scales.size(), from.size() - first);
        for (std::size_t i = 0; i < count; ++i) to[first + i] = shifts[i] + scales[i] * from[first + i];
    }
}

// Rows are short, so a vector is at most 4 wide, and a row ends with pairs and then a single number.
using Four = hn::CappedTag<double, 4>;
using Two = hn::CappedTag<double, 2>;
using One = hn::CappedTag<double, 1>;

template <class D>
HWY_INLINE void combine_part(D d, double *row, double own_factor, const double *other, double factor,
                             std::size_t &at, std::size_t width) {
    for (; at + hn::Lanes(d) <= width; at += hn::Lanes(d)) {
        const auto own = hn::Mul(hn::Set(d, own_factor), hn::LoadU(d, row + at));
        hn::StoreU(hn::MulAdd(hn::Set(d, factor), hn::LoadU(d, other + at), own), d, row + at);
    }
}

void combine_rows_on(std::span<double> rows, double own_factor, RowPointers others,
                     std::span<const double> factors) {
    const std::size_t width = rows.size() / others.size();
    for (std::size_t i = 0; i < others.size(); ++i) {
        double *row = rows.data() + i * width;
        const double *other = others[i];
        const double factor = factors[i];
        std::size_t at = 0;
        combine_part(Four(), row, own_factor, other, factor, at, width);
        combine_part(Two(), row, own_factor, other, factor, at, width);
        combine_part(One(), row, own_factor, other, factor, at, width);
    }
}

void dot_rows_on(RowPointers left, RowPointers right, std::size_t width, std::span<double> products) {
    const Four d;
    for (std::size_t i = 0; i < products.size(); ++i) {
        auto sums = hn::Zero(d);
        std::size_t at = 0;
        for (; at + hn::Lanes(d) <= width; at += hn::Lanes(d)) {
            sums = hn::MulAdd(hn::LoadU(d, left[i] + at), hn::LoadU(d, right[i] + at), sums);
        }
        double sum = hn::GetLane(hn::SumOfLanes(d, sums));
        for (; at < width; ++at) sum += left[i][at] * right[i][at];
        products[i] = sum;
    }
}

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rareprob {

HWY_EXPORT(count_at_least_on);
std::size_t count_at_least(std::span<const double> values, double bound) {
    return HWY_DYNAMIC_DISPATCH(count_at_least_on)(values, bound);
}

std::size_t count_above(std::span<const double> values, double bound) {
    return bound == infinity ? 0 : count_at_least(values, std::nextafter(bound, infinity));
}

HWY_EXPORT(scale_and_shift_on);
void scale_and_shift(std::span<const double> from, std::span<const double> scales,
                     std::span<const double> shifts, std::span<double> to) {
    HWY_DYNAMIC_DISPATCH(scale_and_shift_on)(from, scales, shifts, to);
}

HWY_EXPORT(combine_rows_on);
void combine_rows(std::span<double> rows, double own_factor, RowPointers others,
                  std::span<const double> factors) {
    if (!others.empty()) HWY_DYNAMIC_DISPATCH(combine_rows_on)(rows, own_factor, others, factors);
}

HWY_EXPORT(dot_rows_on);
void dot_rows(RowPointers left, RowPointers right, std::size_t width, std::span<double> products) {
    HWY_DYNAMIC_DISPATCH(dot_rows_on)(left, right, width, products);
}

}  // namespace rareprob
#endif
