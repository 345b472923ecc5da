#include "numeric/panels.hpp"

#include <algorithm>
#include <memory>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numeric/panels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "numeric/panel_row-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {

std::size_t panel_width_on() { return PanelRow::width(); }

// Consecutive rows of a panel, in registers.
template <std::size_t Rows>
struct Tile {
    PanelRow head;
    Tile<Rows - 1> tail;

    // A tile is never made empty: on ARM, GCC compiles an implicit constructor for the wrong instruction set.
    static HWY_INLINE Tile load(PanelView panel) {
        if constexpr (Rows > 1) {
            return {PanelRow::load(panel.first), Tile<Rows - 1>::load(panel.from(1))};
        } else {
            return {PanelRow::load(panel.first), {}};
        }
    }
    HWY_INLINE void store(PanelView panel) const {
        head.store(panel.first);
        if constexpr (Rows > 1) tail.store(panel.from(1));
    }
    HWY_INLINE void subtract(MatrixView column, const PanelRow &source) {
        head.subtract_product(PanelRow::all(*column.first), source);
        if constexpr (Rows > 1) tail.subtract(column.from(1, 0), source);
    }
    HWY_INLINE void substitute(MatrixView triangle) {
        head = head.times(PanelRow::all(*triangle.first));
        if constexpr (Rows > 1) {
            tail.subtract(triangle.from(1, 0), head);
            tail.substitute(triangle.from(1, 1));
        }
    }
};

template <>
struct Tile<0> {};

// A row of weights times a panel. One sum would wait for each of its terms, so three run side by side.
HWY_INLINE PanelRow weighted_sum(MatrixView weights, std::size_t depth, PanelView panel) {
    PanelRow first = PanelRow::all(0);
    PanelRow second = first;
    PanelRow third = first;
    const auto add = [&](PanelRow &sum, std::size_t k) HWY_ATTR {
        sum.add_product(PanelRow::all(*weights.from(0, k).first), PanelRow::load(panel.from(k).first));
    };
    std::size_t k = 0;
    for (; k + 3 <= depth; k += 3) {
        add(first, k);
        add(second, k + 1);
        add(third, k + 2);
    }
    for (; k < depth; ++k) add(first, k);
    second.add_product(third, PanelRow::all(1));
    first.add_product(second, PanelRow::all(1));
    return first;
}

template <std::size_t Rows, bool Substitutes>
HWY_INLINE void update_tile(MatrixView matrix, std::size_t depth, PanelView source, PanelView target) {
    if constexpr (Rows == 1 && !Substitutes)
        return PanelRow::load(target.first).minus(weighted_sum(matrix, depth, source)).store(target.first);
    Tile<Rows> tile = Tile<Rows>::load(target);
    HWY_UNROLL(8)
    for (std::size_t k = 0; k < depth; ++k)
        tile.subtract(matrix.from(0, k), PanelRow::load(source.from(k).first));
    if constexpr (Substitutes) tile.substitute(matrix.from(0, depth));
    tile.store(target);
}

template <bool Substitutes, std::size_t Rows = 4>
HWY_INLINE void update_rows(MatrixView matrix, std::size_t row, std::size_t rows, std::size_t depth,
                            PanelView source, PanelView target) {
    for (; row + Rows <= rows; row += Rows)
        update_tile<Rows, Substitutes>(matrix.from(row, 0), Substitutes ? row : depth, source,
                                       target.from(row));
    if constexpr (Rows > 1) update_rows<Substitutes, Rows / 2>(matrix, row, rows, depth, source, target);
}

void subtract_product_on(MatrixView matrix, std::size_t rows, std::size_t depth, PanelView source,
                         PanelView target) {
    update_rows<false>(matrix, 0, rows, depth, source, target);
}

void substitute_on(MatrixView triangle, std::size_t rows, PanelView panel) {
    update_rows<true>(triangle, 0, rows, 0, panel, panel);
}

void sum_weighted_rows_on(PanelView panel, std::span<const double> weights, double *sums) {
    weighted_sum(MatrixView::by_rows(weights.data(), weights.size()), weights.size(), panel).store(sums);
}

// From the last row up: after a substitution those are the small ones. Two sums run side by side.
void sum_squared_rows_on(PanelView panel, std::size_t rows, double *sums) {
    PanelRow even = PanelRow::all(0);
    PanelRow odd = even;
    for (; rows >= 2; rows -= 2) {
        odd.add_square(PanelRow::load(panel.from(rows - 1).first));
        even.add_square(PanelRow::load(panel.from(rows - 2).first));
    }
    if (rows == 1) odd.add_square(PanelRow::load(panel.first));
    even.add_product(odd, PanelRow::all(1));
    even.store(sums);
}

double dot_on(std::span<const double> left, std::span<const double> right) {
    PanelRow sums = PanelRow::all(0);
    std::size_t i = 0;
    for (; i + PanelRow::width() <= left.size(); i += PanelRow::width())
        sums.add_product(PanelRow::load(&left[i]), PanelRow::load(&right[i]));
    double rest = 0;
    for (; i < left.size(); ++i) rest += left[i] * right[i];
    return sums.sum() + rest;
}

// The compiler vectorises it for each target.
void subtract_multiple_on(double factor, std::span<const double> source, std::span<double> target) {
    for (std::size_t i = 0; i < source.size(); ++i) target[i] -= factor * source[i];
}

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rareprob {

HWY_EXPORT(panel_width_on);
std::size_t panel_width() { return HWY_DYNAMIC_DISPATCH(panel_width_on)(); }

Panels::Panels(std::size_t rows, std::size_t columns)
    : rows_(rows), width_(panel_width()), count_((columns + width_ - 1) / width_) {
    constexpr std::size_t cache_line = 64;
    storage_.resize(count_ * rows_ * width_ + cache_line / sizeof(double));
    void *start = storage_.data();
    std::size_t room = cache_line;
    first_ = static_cast<double *>(std::align(cache_line, 0, start, room));
}

void Panels::clear() { std::fill(row(0), row(count_), 0.0); }

void Panels::set_columns(std::span<const double> vectors) {
    if (rows_ == 0) return;
    const std::size_t columns = vectors.size() / rows_;
    std::fill(row(columns / width_), row(count_), 0.0);
    for (std::size_t c = 0; c < columns; ++c) {
        double *to = column(c);
        for (std::size_t i = 0; i < rows_; ++i) to[i * width_] = vectors[c * rows_ + i];
    }
}

void Panels::get_columns(std::span<double> vectors) const {
    for (std::size_t c = 0; c * rows_ < vectors.size(); ++c) {
        const double *from = column(c);
        for (std::size_t i = 0; i < rows_; ++i) vectors[c * rows_ + i] = from[i * width_];
    }
}

HWY_EXPORT(subtract_product_on);
void subtract_product(MatrixView matrix, std::size_t rows, std::size_t depth, PanelView source,
                      PanelView target) {
    HWY_DYNAMIC_DISPATCH(subtract_product_on)(matrix, rows, depth, source, target);
}

HWY_EXPORT(substitute_on);
void substitute(MatrixView triangle, std::size_t rows, PanelView panel) {
    HWY_DYNAMIC_DISPATCH(substitute_on)(triangle, rows, panel);
}

HWY_EXPORT(sum_weighted_rows_on);
void sum_weighted_rows(PanelView panel, std::span<const double> weights, double *sums) {
    HWY_DYNAMIC_DISPATCH(sum_weighted_rows_on)(panel, weights, sums);
}

HWY_EXPORT(sum_squared_rows_on);
void sum_squared_rows(PanelView panel, std::size_t rows, double *sums) {
    HWY_DYNAMIC_DISPATCH(sum_squared_rows_on)(panel, rows, sums);
}

HWY_EXPORT(dot_on);
double dot_in_lanes(std::span<const double> left, std::span<const double> right) {
    return HWY_DYNAMIC_DISPATCH(dot_on)(left, right);
}

HWY_EXPORT(subtract_multiple_on);
void subtract_multiple(double factor, std::span<const double> source, std::span<double> target) {
    HWY_DYNAMIC_DISPATCH(subtract_multiple_on)(factor, source, target);
}

}  // namespace rareprob
#endif
