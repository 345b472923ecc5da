#include "numeric/cholesky.hpp"

#include <algorithm>
#include <cmath>

namespace rareprob {
namespace {

// So many rows of a panel stay in the first cache, and a block of the factor in the second.
constexpr std::size_t block_rows = 208;

// Substitutes in the rows [solved, rows) of panel(0) ... panel(count - 1).
template <class Panel>
void substitute_by_blocks(MatrixView triangle, std::size_t solved, std::size_t rows, std::size_t count,
                          const Panel &panel) {
    for (std::size_t top = solved; top < rows; top += block_rows) {
        const std::size_t height = std::min(block_rows, rows - top);
        for (std::size_t left = 0; left < top; left += block_rows) {
            for (std::size_t i = 0; i < count; ++i) {
                subtract_product(triangle.from(top, left), height, std::min(block_rows, top - left),
                                 panel(i).from(left), panel(i).from(top));
            }
        }
        for (std::size_t i = 0; i < count; ++i)
            substitute(triangle.from(top, top), height, panel(i).from(top));
    }
}

}  // namespace

std::size_t columns_at_once(std::size_t size) { return size <= 320 ? panel_width() : 96; }

void Cholesky::reserve(std::size_t size) {
    if (size <= stride_) return;
    // An odd number of cache lines, so that a column's elements do not evict each other.
    const std::size_t stride = ((size + size_ / 8 + 7) / 8 | 1U) * 8;
    UnclearedVector<double> numbers(stride * stride);
    for (std::size_t i = 0; i < size_; ++i) std::copy_n(&numbers_[i * stride_], i + 1, &numbers[i * stride]);
    numbers_ = std::move(numbers);
    stride_ = stride;
}

// With A = [A11 A12; A21 A22], the new rows are L21 = (L11^-1 A12)' and the factor of A22 - L21 L21'.
bool Cholesky::extend(std::size_t size, const Columns &columns, double least_pivot, Workers &workers) {
    reserve(size);
    const std::size_t width = panel_width();
    const std::size_t slice = columns_at_once(size);
    const std::size_t step = slice == width ? width : slice * std::min<std::size_t>(workers.count(), 4);
    const Panels panels(size, std::min(step, size - size_));
    while (size_ < size) {
        const std::size_t known = size_;
        const std::size_t count = std::min(step, size - known);
        workers.for_slices(count, slice, [&](std::size_t first, std::size_t length) {
            for (std::size_t at = first; at < first + length; at += width)
                columns(known + at, std::min(known + at + width, size), panels.row(at / width));
            substitute_by_blocks(view(), 0, known, (length + width - 1) / width,
                                 [&](std::size_t i) { return panels[first / width + i]; });
        });
        for (std::size_t at = 0; at < count; at += width)
            if (!append(panels[at / width], known, std::min(width, count - at), least_pivot)) return false;
    }
    return true;
}

bool Cholesky::append(PanelView panel, std::size_t solved, std::size_t count, double least_pivot) {
    const std::size_t top = size_;
    substitute_by_blocks(view(), solved, top, 1, [&](std::size_t /*index*/) { return panel; });
    for (std::size_t c = 0; c < count; ++c) {
        double *row = &numbers_[(top + c) * stride_];
        for (std::size_t k = 0; k < top; ++k) row[k] = panel.from(k).first[c];
    }
    subtract_product(view().from(top, 0), count, top, panel, panel.from(top));
    for (std::size_t c = 0; c < count; ++c) {
        double *column = panel.from(top + c).first;
        if (!(column[c] > least_pivot)) return false;
        const double reciprocal = 1 / std::sqrt(column[c]);
        numbers_[(top + c) * (stride_ + 1)] = reciprocal;
        std::fill_n(column, c + 1, 0.0);
        for (std::size_t i = c + 1; i < count; ++i)
            numbers_[(top + i) * stride_ + top + c] = column[i] *= reciprocal;
        if (c + 1 == count) break;
        subtract_product(view().from(top + c + 1, top + c), count - c - 1, 1, panel.from(top + c),
                         panel.from(top + c + 1));
    }
    size_ += count;
    return true;
}

double Cholesky::log_determinant() const {
    double sum = 0;
    for (std::size_t i = 0; i < size_; ++i) sum += std::log(numbers_[i * (stride_ + 1)]);
    return -2 * sum;
}

void Cholesky::solve(const Panels &panels, std::size_t first) const {
    substitute_by_blocks(view().from(first, first), 0, size_ - first, panels.count(),
                         [&](std::size_t i) { return panels[i].from(first); });
}

// Read from its last element backward, L' is a lower triangle too.
void Cholesky::solve_transposed(const Panels &panels, std::size_t first) const {
    const MatrixView last = view().from(size_ - 1, size_ - 1);
    substitute_by_blocks({last.first, -last.column_step, -last.row_step}, 0, size_ - first, panels.count(),
                         [&](std::size_t i) { return panels[i].from(size_ - 1).reversed(); });
}

Panels Cholesky::inverse_columns(std::size_t first, std::size_t count) const {
    Panels panels(size_, count);
    for (std::size_t i = 0; i < panels.count(); ++i)
        std::fill(panels.row(i, first), panels.row(i, size_), 0.0);
    for (std::size_t c = 0; c < count; ++c) panels.column(c)[(first + c) * panels.width()] = 1;
    solve(panels, first);
    return panels;
}

}  // namespace rareprob
