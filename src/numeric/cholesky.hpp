// The factor L of a positive definite matrix A = L L', which grows a few rows at a time.
#pragma once

#include <functional>

#include "core/workers.hpp"
#include "numeric/panels.hpp"

namespace rareprob {

// How many columns to solve at once with a factor of this size: a small factor stays in the cache, and a
// large one must serve several panels each time that it is read.
std::size_t columns_at_once(std::size_t size);

class Cholesky {
public:
    // Writes a panel with the columns of A from `first` on, in the rows before `end`.
    using Columns = std::function<void(std::size_t first, std::size_t end, double *panel)>;

    [[nodiscard]] std::size_t size() const { return size_; }
    // Stops short, and says false, at a squared diagonal element that is not above `least_pivot`.
    [[nodiscard]] bool extend(std::size_t size, const Columns &columns, double least_pivot, Workers &workers);
    void truncate(std::size_t size) noexcept { size_ = std::min(size, size_); }

    [[nodiscard]] double log_determinant() const;  // of A

    // panels = L^-1 panels, whose rows before `first` are taken for 0 and left alone.
    void solve(const Panels &panels, std::size_t first = 0) const;
    // panels = L'^-1 panels, only in the rows from `first` on.
    void solve_transposed(const Panels &panels, std::size_t first = 0) const;
    // Columns of L^-1 from `first` on, in the rows from `first` on.
    [[nodiscard]] Panels inverse_columns(std::size_t first, std::size_t count) const;

private:
    [[nodiscard]] MatrixView view() const { return MatrixView::by_rows(numbers_.data(), stride_); }
    void reserve(std::size_t size);
    bool append(PanelView panel, std::size_t solved, std::size_t count, double least_pivot);

    std::size_t size_ = 0;
    std::size_t stride_ = 0;
    UnclearedVector<double> numbers_;  // by rows, with reciprocals on the diagonal
};

}  // namespace rareprob
