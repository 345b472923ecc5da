// Dense linear algebra, on square matrices stored row by row.
#pragma once

#include <optional>
#include <span>

namespace rareprob {

// Replaces the lower triangle of a finite symmetric matrix by its Cholesky factor L. If the matrix
// is not positive definite, gives the first row at which that shows.
std::optional<std::size_t> factor_cholesky(std::span<double> matrix, std::size_t size);

// Replaces each row u of `points` by L u.
void multiply_by_factor(std::span<const double> factor, std::size_t size, std::span<double> points);

}  // namespace rareprob
