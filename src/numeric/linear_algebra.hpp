// Dense linear algebra, on square matrices stored row by row.
#pragma once

#include <optional>
#include <span>
#include <vector>

namespace rareprob {

// Replaces the lower triangle of a finite symmetric matrix by its Cholesky factor L. If the matrix
// is not positive definite, gives the first row at which that shows.
std::optional<std::size_t> factor_cholesky(std::span<double> matrix, std::size_t size);

struct Pivoting {
    std::vector<std::size_t> order;  // row i of the factor belongs to row order[i] of the matrix
    std::size_t rank = 0;
};

// The same for a matrix that may be singular, taking the largest pivot first. Only the first `rank` columns
// hold the factor: no pivot above `least_pivot` is left after them.
Pivoting factor_with_pivoting(std::span<double> matrix, std::size_t size, double least_pivot);

// Replaces the rows of a finite symmetric matrix by its eigenvectors, from the least eigenvalue up. Gives
// whether that worked.
bool find_eigenvectors(std::span<double> matrix, std::size_t size);

// Replaces each row u of `points` by A u; an empty `matrix` leaves them.
void multiply_rows(std::span<const double> matrix, std::size_t size, std::span<double> points);

// Replaces each row u of `points` by L u.
void multiply_by_factor(std::span<const double> factor, std::size_t size, std::span<double> points);

}  // namespace rareprob
