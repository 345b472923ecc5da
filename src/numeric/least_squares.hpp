// Least squares by the modified Gram-Schmidt process, H = Q R, whose R and residual are as accurate as
// Householder's (Bjorck, 1967).
#pragma once

#include <span>
#include <vector>

namespace rareprob {

struct LeastSquares {
    // `columns` holds those of H one after another, then the right-hand side. A column is dropped if no
    // more than `least_norm` of it is left by those before.
    LeastSquares(std::vector<double> columns, std::size_t rows, double least_norm);

    [[nodiscard]] std::size_t rank() const { return kept.size(); }
    [[nodiscard]] std::span<const double> residual() const { return std::span(vectors).last(length); }

    std::size_t length;
    std::vector<std::size_t> kept;
    std::vector<double> vectors;       // the columns of Q, then the residual
    std::vector<double> triangle;      // R' by rows, with reciprocals on the diagonal
    std::vector<double> coefficients;  // of the kept columns
    double log_determinant = 0;        // of H' H
};

}  // namespace rareprob
