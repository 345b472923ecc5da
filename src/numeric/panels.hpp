// Products and substitutions on panels: matrices a few vectors wide, whose columns are worked on side by
// side. No column affects another, and sums run in order, so no bit depends on how the work is cut.
//
// Fused with the kriging's kernel they are as fast as OpenBLAS, whose bits would depend on how it is cut.
#pragma once

#include <cstddef>
#include <span>

#include "core/point_matrix.hpp"

namespace rareprob {

// Depends on the processor.
std::size_t panel_width();

// Element (i, k) of a matrix is at first[i * row_step + k * column_step].
struct MatrixView {
    const double *first;
    std::ptrdiff_t row_step;
    std::ptrdiff_t column_step;

    static MatrixView by_rows(const double *first, std::size_t stride) {
        return {first, static_cast<std::ptrdiff_t>(stride), 1};
    }
    [[nodiscard]] MatrixView transposed() const { return {first, column_step, row_step}; }
    [[nodiscard]] MatrixView from(std::size_t row, std::size_t column) const {
        return {first + static_cast<std::ptrdiff_t>(row) * row_step +
                    static_cast<std::ptrdiff_t>(column) * column_step,
                row_step, column_step};
    }
};

// The rows of a panel from one of them on, downward or upward.
struct PanelView {
    double *first;
    std::ptrdiff_t row_step;

    [[nodiscard]] PanelView reversed() const { return {first, -row_step}; }
    [[nodiscard]] PanelView from(std::size_t row) const {
        return {first + static_cast<std::ptrdiff_t>(row) * row_step, row_step};
    }
};

// A matrix whose columns are cut into panels. It holds nothing until it is written.
class Panels {
public:
    Panels(std::size_t rows, std::size_t columns);
    Panels(const Panels &) = delete;
    Panels(Panels &&) = default;
    Panels &operator=(const Panels &) = delete;
    Panels &operator=(Panels &&) = default;
    ~Panels() = default;

    [[nodiscard]] std::size_t count() const { return count_; }
    [[nodiscard]] std::size_t width() const { return width_; }
    [[nodiscard]] double *row(std::size_t panel, std::size_t index = 0) const {
        return first_ + (panel * rows_ + index) * width_;
    }
    [[nodiscard]] PanelView operator[](std::size_t panel) const {
        return {row(panel), static_cast<std::ptrdiff_t>(width_)};
    }
    // A column's elements are width() apart.
    [[nodiscard]] double *column(std::size_t index) const { return row(index / width_) + index % width_; }

    void clear();
    // Between the columns and vectors that lie one after another. Columns left over become 0.
    void set_columns(std::span<const double> vectors);
    void get_columns(std::span<double> vectors) const;

private:
    std::size_t rows_;
    std::size_t width_;
    std::size_t count_;
    UnclearedVector<double> storage_;
    double *first_;  // on a cache line
};

// target -= matrix source, for a matrix of `rows` by `depth`.
void subtract_product(MatrixView matrix, std::size_t rows, std::size_t depth, PanelView source,
                      PanelView target);

// panel = triangle^-1 panel, for a lower triangle whose diagonal is held as reciprocals.
void substitute(MatrixView triangle, std::size_t rows, PanelView panel);

// sums[c] = the sum over i of weights[i] panel(i, c), or of panel(i, c)^2.
void sum_weighted_rows(PanelView panel, std::span<const double> weights, double *sums);
void sum_squared_rows(PanelView panel, std::size_t rows, double *sums);

// Faster than `dot` on long vectors, and rounded differently.
double dot_in_lanes(std::span<const double> left, std::span<const double> right);
// target -= factor source.
void subtract_multiple(double factor, std::span<const double> source, std::span<double> target);

}  // namespace rareprob
