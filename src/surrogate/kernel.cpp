#include "surrogate/kernel.hpp"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "surrogate/kernel.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "numeric/panel_row-inl.hpp"
#include "numeric/vector_math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {

HWY_INLINE PanelRow gap_to(const PanelRow &others, double coordinate) {
    return others.minus(PanelRow::all(coordinate));
}

// From differences: |x|^2 + |y|^2 - 2 x.y would lose the distance between close points. Three points at a
// time, so that no sum waits for its last term.
HWY_INLINE void square_distances(const double *points, std::size_t count, std::size_t dimension,
                                 const double *others, double *squares) {
    const std::size_t width = PanelRow::width();
    for (std::size_t first = 0; first < count; first += 3) {
        const std::size_t second = std::min(first + 1, count - 1);
        const std::size_t third = std::min(first + 2, count - 1);
        PanelRow first_sum = PanelRow::all(0);
        PanelRow second_sum = first_sum;
        PanelRow third_sum = first_sum;
        for (std::size_t j = 0; j < dimension; ++j) {
            const PanelRow other = PanelRow::load(others + j * width);
            first_sum.add_square(gap_to(other, points[first * dimension + j]));
            second_sum.add_square(gap_to(other, points[second * dimension + j]));
            third_sum.add_square(gap_to(other, points[third * dimension + j]));
        }
        first_sum.store(squares + first * width);
        second_sum.store(squares + second * width);
        third_sum.store(squares + third * width);
    }
}

// Replaces squared distances by correlations, as far as whole vectors of the tag go.
template <Kernel Kind, class D>
HWY_INLINE std::size_t apply_kernel(D d, std::size_t at, std::size_t size, double *numbers, double *slopes) {
    // A correlation stops falling at exp(-100), before products of them become subnormal and slow.
    constexpr double deepest = 100;
    for (; at + Lanes(d) <= size; at += Lanes(d)) {
        const auto square = LoadU(d, numbers + at);
        if constexpr (Kind == Kernel::gaussian) {
            const auto bell = decay<2>(d, Min(square, Set(d, 2 * deepest)));
            StoreU(bell, d, numbers + at);
            if (slopes != nullptr) StoreU(bell, d, slopes + at);
        } else {
            constexpr double twice_order = 2 * static_cast<int>(Kind) + 1;
            const auto t_square = Min(Mul(square, Set(d, twice_order)), Set(d, deepest * deepest));
            const auto t = Sqrt(t_square);
            const auto fall = decay<1>(d, t);
            if constexpr (Kind == Kernel::matern12) {
                StoreU(fall, d, numbers + at);
                if (slopes != nullptr) StoreU(Div(fall, Max(t, Set(d, 1e-100))), d, slopes + at);
            } else if constexpr (Kind == Kernel::matern32) {
                StoreU(MulAdd(t, fall, fall), d, numbers + at);
                if (slopes != nullptr) StoreU(Mul(fall, Set(d, 3.0)), d, slopes + at);
            } else {
                StoreU(MulAdd(MulAdd(t_square, Set(d, 1.0 / 3), t), fall, fall), d, numbers + at);
                if (slopes != nullptr) StoreU(Mul(MulAdd(t, fall, fall), Set(d, 5.0 / 3)), d, slopes + at);
            }
        }
    }
    return at;
}

template <Kernel Kind>
void apply_kernel(std::size_t size, double *numbers, double *slopes) {
    using Four = BundleTag<BundleTag<Doubles>>;
    // The Gaussian kernel needs few registers, so more of its chains can run side by side.
    using Bundle = std::conditional_t<Kind == Kernel::gaussian, BundleTag<Four>, Four>;
    const std::size_t done = apply_kernel<Kind>(Bundle(), 0, size, numbers, slopes);
    apply_kernel<Kind>(Doubles(), done, size, numbers, slopes);
}

void correlate_on(Kernel kernel, const double *points, std::size_t count, std::size_t dimension,
                  const double *others, double *correlations, double *slopes) {
    square_distances(points, count, dimension, others, correlations);
    const std::size_t size = count * PanelRow::width();
    switch (kernel) {
        case Kernel::matern12:
            return apply_kernel<Kernel::matern12>(size, correlations, slopes);
        case Kernel::matern32:
            return apply_kernel<Kernel::matern32>(size, correlations, slopes);
        case Kernel::matern52:
            return apply_kernel<Kernel::matern52>(size, correlations, slopes);
        case Kernel::gaussian:
            return apply_kernel<Kernel::gaussian>(size, correlations, slopes);
    }
}

HWY_INLINE void add_weighted_square(PanelRow &sum, const PanelRow &gap, const double *weights) {
    sum.add_product(gap.times(gap), PanelRow::load(weights));
}

void add_range_derivatives_on(const double *points, std::size_t count, const double *others, double *weights,
                              const double *slopes, std::span<double> sums) {
    const std::size_t width = PanelRow::width();
    const std::size_t dimension = sums.size();
    for (std::size_t i = 0; i < count * width; ++i) weights[i] *= slopes[i];
    for (std::size_t j = 0; j < dimension; ++j) {
        const PanelRow other = PanelRow::load(others + j * width);
        PanelRow even_sum = PanelRow::all(0);
        PanelRow odd_sum = even_sum;
        for (std::size_t i = 0; i < count; i += 2) {
            add_weighted_square(even_sum, gap_to(other, points[i * dimension + j]), weights + i * width);
            if (i + 1 == count) break;
            add_weighted_square(odd_sum, gap_to(other, points[(i + 1) * dimension + j]),
                                weights + (i + 1) * width);
        }
        sums[j] += even_sum.sum() + odd_sum.sum();
    }
}

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rareprob {

HWY_EXPORT(correlate_on);
void correlate(Kernel kernel, const double *points, std::size_t count, std::size_t dimension,
               const double *others, double *correlations, double *slopes) {
    HWY_DYNAMIC_DISPATCH(correlate_on)(kernel, points, count, dimension, others, correlations, slopes);
}

HWY_EXPORT(add_range_derivatives_on);
void add_range_derivatives(const double *points, std::size_t count, const double *others, double *weights,
                           const double *slopes, std::span<double> sums) {
    HWY_DYNAMIC_DISPATCH(add_range_derivatives_on)(points, count, others, weights, slopes, sums);
}

}  // namespace rareprob
#endif
