// Points that lie one after another. There may be no columns: every input can be a constant.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "core/archive.hpp"
#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/system.hpp"

namespace rareprob {

inline void require_fits(std::size_t rows, std::size_t columns) {
    if (rows > limits::array_numbers / std::max<std::size_t>(columns, 1)) {
        fail(RAREPROB_ERROR_LIMIT, rows, " points of ", columns, " numbers are past the limit of ",
             limits::array_numbers, " numbers in one array; use a smaller `particles`, `batch` or count");
    }
}

// How many more fit under a limit, which may have been lowered past what is held.
inline std::size_t room_under(std::size_t limit, std::size_t held) { return limit - std::min(limit, held); }

// Makes room for `more` items, so that adding them cannot throw. Growth is geometric.
template <class T, class Allocator>
void reserve_more(std::vector<T, Allocator> &items, std::size_t more) {
    const std::size_t needed = items.size() + more;
    if (needed > items.capacity()) items.reserve(std::max(needed, 2 * items.size()));
}

// Leaves new numbers unwritten: clearing them would cost a pass, and on one thread.
template <class T>
struct Uncleared : std::allocator<T> {
    template <class Other>
    struct rebind {
        using other = Uncleared<Other>;
    };
    T *allocate(std::size_t count) { return static_cast<T *>(allocate_array(count * sizeof(T))); }
    void deallocate(T *start, std::size_t count) noexcept { free_array(start, count * sizeof(T)); }
    void construct(T * /*place*/) {}
    void construct(T *place, T value) { *place = value; }
};

template <class T>
using UnclearedVector = std::vector<T, Uncleared<T>>;

class PointMatrix {
public:
    explicit PointMatrix(std::size_t columns = 0) : columns_(columns) {}

    [[nodiscard]] std::size_t rows() const { return rows_; }
    [[nodiscard]] std::size_t columns() const { return columns_; }

    [[nodiscard]] std::span<double> block(std::size_t first, std::size_t count) {
        return {numbers_.data() + first * columns_, count * columns_};
    }
    [[nodiscard]] std::span<const double> block(std::size_t first, std::size_t count) const {
        return {numbers_.data() + first * columns_, count * columns_};
    }
    [[nodiscard]] std::span<double> operator[](std::size_t row) { return block(row, 1); }
    [[nodiscard]] std::span<const double> operator[](std::size_t row) const { return block(row, 1); }
    [[nodiscard]] std::span<double> all() { return numbers_; }
    [[nodiscard]] std::span<const double> all() const { return numbers_; }
    [[nodiscard]] std::vector<double> numbers() const { return {numbers_.begin(), numbers_.end()}; }

    // New rows hold nothing until they are written.
    void resize(std::size_t rows) {
        require_fits(rows, columns_);
        numbers_.resize(rows * columns_);
        rows_ = rows;
    }

    void reserve_more(std::size_t rows) {
        require_fits(rows_ + rows, columns_);
        rareprob::reserve_more(numbers_, rows * columns_);
    }

    void append(std::span<const double> points, std::size_t rows = 1) {
        resize(rows_ + rows);
        std::copy_n(points.data(), points.size(), block(rows_ - rows, rows).data());  // a memmove
    }

    [[nodiscard]] PointMatrix select(std::span<const std::size_t> rows) const {
        PointMatrix part(columns_);
        part.reserve_more(rows.size());
        for (const std::size_t row : rows) part.append((*this)[row]);
        return part;
    }

    // The number of columns is the owner's to set, before loading.
    void archive(Archive &archive) {
        archive.field("rows", rows_);
        archive.field("numbers", numbers_);
        archive.require(rows_ <= limits::array_numbers && numbers_.size() == rows_ * columns_, "a matrix");
    }

private:
    std::size_t columns_;
    std::size_t rows_ = 0;
    UnclearedVector<double> numbers_;
};

}  // namespace rareprob
