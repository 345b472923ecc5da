#include "numeric/linear_algebra.hpp"

#include <cblas.h>
#include <lapacke.h>

#include <algorithm>
#include <new>

#include "core/system.hpp"

namespace rareprob {
namespace {

// OpenBLAS maps a buffer of up to 128 MB for a call, and if that fails it tries again for ever.
void check_room_for_blas() {
    if (!can_map_memory(std::size_t{136} << 20U)) throw std::bad_alloc();
}

// From the last row up, so that it can work in place.
void multiply_small(std::span<const double> factor, std::span<double> point) {
    for (std::size_t row = point.size(); row-- > 0;) {
        double sum = 0;
        for (std::size_t column = 0; column <= row; ++column)
            sum += factor[row * point.size() + column] * point[column];
        point[row] = sum;
    }
}

}  // namespace

// A lower triangle by rows is an upper one by columns, which LAPACKE takes without a copy. An empty
// matrix is kept from both libraries, which print when they refuse an argument.

std::optional<std::size_t> factor_cholesky(std::span<double> matrix, std::size_t size) {
    if (size == 0) return std::nullopt;
    check_room_for_blas();
    const auto order = static_cast<lapack_int>(size);
    const lapack_int failed_minor = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', order, matrix.data(), order);
    if (failed_minor == 0) return std::nullopt;
    return static_cast<std::size_t>(failed_minor - 1);
}

Pivoting factor_with_pivoting(std::span<double> matrix, std::size_t size, double least_pivot) {
    if (size == 0) return {};
    std::vector<lapack_int> pivots(size);
    std::vector<double> work(2 * size);
    check_room_for_blas();
    const auto order = static_cast<lapack_int>(size);
    lapack_int rank = 0;
    LAPACKE_dpstrf_work(LAPACK_COL_MAJOR, 'U', order, matrix.data(), order, pivots.data(), &rank, least_pivot,
                        work.data());
    Pivoting pivoting{{}, static_cast<std::size_t>(rank)};
    for (const lapack_int pivot : pivots) pivoting.order.push_back(static_cast<std::size_t>(pivot - 1));
    return pivoting;
}

bool find_eigenvectors(std::span<double> matrix, std::size_t size) {
    if (size == 0) return true;
    std::vector<double> values(size);
    std::vector<double> work(3 * size);
    check_room_for_blas();
    const auto order = static_cast<lapack_int>(size);
    return LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'V', 'U', order, matrix.data(), order, values.data(),
                              work.data(), 3 * order) == 0;
}

// Not by BLAS: the matrix is small, and a point's bits must not depend on its place among the others.
void multiply_rows(std::span<const double> matrix, std::size_t size, std::span<double> points) {
    if (matrix.empty()) return;
    std::vector<double> columns(matrix.size());
    for (std::size_t i = 0; i < matrix.size(); ++i) columns[i] = matrix[i % size * size + i / size];
    std::vector<double> product(size);
    for (std::size_t first = 0; first < points.size(); first += size) {
        std::ranges::fill(product, 0);
        for (std::size_t k = 0; k < size; ++k) {
            const double factor = points[first + k];
            for (std::size_t i = 0; i < size; ++i) product[i] += factor * columns[k * size + i];
        }
        std::ranges::copy(product, points.subspan(first).begin());
    }
}

void multiply_by_factor(std::span<const double> factor, std::size_t size, std::span<double> points) {
    // A small product costs less than the call.
    if (constexpr std::size_t most_small_products = 40'000; points.size() * size <= most_small_products) {
        for (std::size_t at = 0; at < points.size(); at += size)
            multiply_small(factor, points.subspan(at, size));
        return;
    }
    check_room_for_blas();
    const auto order = static_cast<int>(size);
    cblas_dtrmm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, order,
                static_cast<int>(points.size() / size), 1, factor.data(), order, points.data(), order);
}

}  // namespace rareprob
