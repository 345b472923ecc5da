#include "numeric/linear_algebra.hpp"

#include <cblas.h>
#include <lapacke.h>

namespace rareprob {

// A lower triangle by rows is an upper one by columns, which LAPACKE takes without a copy. An empty
// matrix is kept from both libraries: under R, an argument that they refuse ends in a longjmp.

std::optional<std::size_t> factor_cholesky(std::span<double> matrix, std::size_t size) {
    if (size == 0) return std::nullopt;
    const auto order = static_cast<lapack_int>(size);
    const lapack_int failed_minor = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', order, matrix.data(), order);
    if (failed_minor == 0) return std::nullopt;
    return static_cast<std::size_t>(failed_minor - 1);
}

void multiply_by_factor(std::span<const double> factor, std::size_t size, std::span<double> points) {
    if (points.empty()) return;
    const auto order = static_cast<int>(size);
    cblas_dtrmm(CblasColMajor, CblasLeft, CblasUpper, CblasTrans, CblasNonUnit, order,
                static_cast<int>(points.size() / size), 1, factor.data(), order, points.data(), order);
}

}  // namespace rareprob
