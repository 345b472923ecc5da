#include "numeric/vector_rows.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/limits.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numeric/vector_rows.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// The compiler vectorises these three loops for each target.

std::size_t count_at_least_on(std::span<const double> values, double bound) {
    std::size_t count = 0;
#pragma GCC unroll 4
    for (const double value : values) count += value >= bound ? 1 : 0;
    return count;
}

bool copy_and_turn_on(std::span<const double> values, std::span<double> copies, double sign,
                      std::span<double> turned) {
    std::size_t nans = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const double value = values[i];
        copies[i] = value;
        turned[i] = sign * value + 0.0;
        nans += std::isnan(value) ? 1 : 0;
    }
    return nans > 0;
}

void scale_and_shift_on(std::span<const double> from, std::span<const double> scales,
                        std::span<const double> shifts, std::span<double> to) {
    for (std::size_t first = 0; first < from.size(); first += scales.size()) {
        const std::size_t count = std::min(scales.size(), from.size() - first);
        for (std::size_t i = 0; i < count; ++i) to[first + i] = shifts[i] + scales[i] * from[first + i];
    }
}

// Rows are short, so a vector is at most 4 wide. A row's last vector ends where the row does, and so may
// overlap the one before. It is read first and written last.
using Four = hn::CappedTag<double, 4>;
using Two = hn::CappedTag<double, 2>;
using One = hn::CappedTag<double, 1>;

// With the widest vector that fits a row.
template <class Kernel, class... Arguments>
HWY_INLINE void on_rows(std::size_t width, const Arguments &...arguments) {
    if (width >= 4) return Kernel::run(Four(), width, arguments...);
    if (width >= 2) return Kernel::run(Two(), width, arguments...);
    if (width == 1) Kernel::run(One(), width, arguments...);
}

template <class D>
HWY_INLINE auto combination(D d, double own_factor, const double *own, double factor, const double *other) {
    return hn::MulAdd(hn::Set(d, factor), hn::LoadU(d, other),
                      hn::Mul(hn::Set(d, own_factor), hn::LoadU(d, own)));
}

struct CombineRows {
    template <class D>
    static void run(D d, std::size_t width, double *row, double own_factor, RowPointers others,
                    double factor) {
        const std::size_t last = width - hn::Lanes(d);
        for (const double *other : others) {
            const auto end = combination(d, own_factor, row + last, factor, other + last);
            for (std::size_t at = 0; at < last; at += hn::Lanes(d))
                hn::StoreU(combination(d, own_factor, row + at, factor, other + at), d, row + at);
            hn::StoreU(end, d, row + last);
            row += width;
        }
    }
};

// A few rows at a time, in two passes: in one, each row would wait for its own sums.
struct CombineAndLandRows {
    template <class D>
    static void run(D d, std::size_t width, double *rows, double own_factor, RowPointers others,
                    double factor, const RowAxis *const *axes, const double *landings) {
        constexpr std::size_t together = 32;
        std::array<double, together> shifts{};
        const std::size_t lanes = hn::Lanes(d);
        const std::size_t last = width - lanes;
        const auto overlap = hn::FirstN(d, (lanes - width % lanes) % lanes);
        for (std::size_t first = 0; first < others.size(); first += together) {
            const std::size_t stop = std::min(first + together, others.size());
            for (std::size_t i = first; i < stop; ++i) {
                double *row = rows + i * width;
                const double *other = others[i];
                const auto [direction, cut] = *axes[i];
                const auto end = combination(d, own_factor, row + last, factor, other + last);
                const auto counted_once = hn::IfThenZeroElse(overlap, hn::LoadU(d, direction + last));
                auto height = hn::Mul(end, counted_once);
                auto other_height = hn::Mul(hn::LoadU(d, other + last), counted_once);
                for (std::size_t at = 0; at < last; at += lanes) {
                    const auto along = hn::LoadU(d, direction + at);
                    const auto combined = combination(d, own_factor, row + at, factor, other + at);
                    height = hn::MulAdd(combined, along, height);
                    other_height = hn::MulAdd(hn::LoadU(d, other + at), along, other_height);
                    hn::StoreU(combined, d, row + at);
                }
                hn::StoreU(end, d, row + last);
                other_height = hn::SumOfLanes(d, other_height);
                const auto landing = hn::IfThenElse(hn::Lt(other_height, hn::Set(d, cut)), other_height,
                                                    hn::Set(d, landings[i]));
                shifts[i - first] = hn::GetLane(hn::Sub(landing, hn::SumOfLanes(d, height)));
            }
            for (std::size_t i = first; i < stop; ++i) {
                CombineRows::run(d, width, rows + i * width, 1, {&axes[i]->direction, 1}, shifts[i - first]);
            }
        }
    }
};

// Its ends: the processor follows a longer row by itself.
HWY_INLINE void prefetch_row(std::span<const double> row) {
    __builtin_prefetch(&row.front());
    __builtin_prefetch(&row.back());
}

struct GatherRows {
    template <class D>
    static void run(D d, std::size_t width, const double *from, std::span<const std::uint32_t> chosen,
                    double *rows) {
        const std::size_t last = width - hn::Lanes(d);
        constexpr std::size_t ahead = 24;  // rows; in a large array neither side is in the cache
        for (std::size_t i = 0; i < chosen.size() + ahead; ++i) {
            if (i < chosen.size()) {
                prefetch_row({from + chosen[i] * width, width});
                prefetch_row({rows + i * width, width});
            }
            if (i < ahead) continue;
            const double *row = from + chosen[i - ahead] * width;
            double *to = rows + (i - ahead) * width;
            for (std::size_t at = 0; at < last; at += hn::Lanes(d))
                hn::StoreU(hn::LoadU(d, row + at), d, to + at);
            hn::StoreU(hn::LoadU(d, row + last), d, to + last);
        }
    }
};

void combine_rows_on(std::span<double> rows, double own_factor, RowPointers others, double factor) {
    on_rows<CombineRows>(rows.size() / others.size(), rows.data(), own_factor, others, factor);
}

void combine_and_land_rows_on(std::span<double> rows, double own_factor, RowPointers others, double factor,
                              std::span<const RowAxis *const> axes, std::span<const double> landings) {
    on_rows<CombineAndLandRows>(rows.size() / others.size(), rows.data(), own_factor, others, factor,
                                axes.data(), landings.data());
}

void gather_rows_on(std::span<const double> from, std::span<const std::uint32_t> chosen,
                    std::span<double> to) {
    on_rows<GatherRows>(to.size() / chosen.size(), from.data(), chosen, to.data());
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

void count_above(std::span<const double> values, std::span<const double> bounds,
                 std::span<std::size_t> counts) {
    constexpr std::size_t cached = 2048;
    std::ranges::fill(counts, 0);
    for (std::size_t first = 0; first < values.size(); first += cached) {
        const auto part = values.subspan(first, std::min(cached, values.size() - first));
        for (std::size_t i = 0; i < bounds.size(); ++i) counts[i] += count_above(part, bounds[i]);
    }
}

HWY_EXPORT(copy_and_turn_on);
bool copy_and_turn(std::span<const double> values, std::span<double> copies, double sign,
                   std::span<double> turned) {
    return HWY_DYNAMIC_DISPATCH(copy_and_turn_on)(values, copies, sign, turned);
}

HWY_EXPORT(scale_and_shift_on);
void scale_and_shift(std::span<const double> from, std::span<const double> scales,
                     std::span<const double> shifts, std::span<double> to) {
    HWY_DYNAMIC_DISPATCH(scale_and_shift_on)(from, scales, shifts, to);
}

HWY_EXPORT(combine_rows_on);
void combine_rows(std::span<double> rows, double own_factor, RowPointers others, double factor) {
    if (!others.empty()) HWY_DYNAMIC_DISPATCH(combine_rows_on)(rows, own_factor, others, factor);
}

HWY_EXPORT(combine_and_land_rows_on);
void combine_and_land_rows(std::span<double> rows, double own_factor, RowPointers others, double factor,
                           std::span<const RowAxis *const> axes, std::span<const double> landings) {
    if (!others.empty())
        HWY_DYNAMIC_DISPATCH(combine_and_land_rows_on)(rows, own_factor, others, factor, axes, landings);
}

HWY_EXPORT(gather_rows_on);
void gather_rows(std::span<const double> from, std::span<const std::uint32_t> chosen, std::span<double> to) {
    if (!chosen.empty()) HWY_DYNAMIC_DISPATCH(gather_rows_on)(from, chosen, to);
}

HWY_EXPORT(dot_rows_on);
void dot_rows(RowPointers left, RowPointers right, std::size_t width, std::span<double> products) {
    HWY_DYNAMIC_DISPATCH(dot_rows_on)(left, right, width, products);
}

}  // namespace rareprob
#endif
