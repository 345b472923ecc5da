#include "numeric/least_squares.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/panels.hpp"

namespace rareprob {

LeastSquares::LeastSquares(std::vector<double> columns, std::size_t rows, double least_norm)
    : length(rows), vectors(std::move(columns)) {
    const std::size_t terms = vectors.size() / length - 1;
    const auto vector = [&](std::size_t j) { return std::span(vectors).subspan(j * length, length); };
    // Moves column j behind the kept ones, and takes them out of it.
    const auto reduce = [&](std::size_t j, double *parts) {
        const std::span<double> rest = vector(rank());
        if (j != rank()) std::ranges::copy(vector(j), rest.begin());
        for (std::size_t k = 0; k < rank(); ++k) {
            parts[k] = dot_in_lanes(vector(k), rest);
            subtract_multiple(parts[k], vector(k), rest);
        }
        return rest;
    };

    const std::size_t most = std::min(terms, length);
    std::vector<double> wide(most * most);
    for (std::size_t j = 0; j < terms && rank() < most; ++j) {
        const std::span<double> rest = reduce(j, &wide[rank() * most]);
        const double norm = std::sqrt(dot_in_lanes(rest, rest));
        if (!(norm > least_norm)) continue;
        const double reciprocal = wide[rank() * (most + 1)] = 1 / norm;
        for (double &element : rest) element *= reciprocal;
        log_determinant += 2 * std::log(norm);
        kept.push_back(j);
    }
    triangle.resize(rank() * rank());
    for (std::size_t j = 0; j < rank(); ++j) std::copy_n(&wide[j * most], j + 1, &triangle[j * rank()]);

    coefficients.resize(rank());
    reduce(terms, coefficients.data());
    vectors.resize((rank() + 1) * length);
    for (std::size_t j = rank(); j-- > 0;) {
        coefficients[j] *= triangle[j * (rank() + 1)];
        subtract_multiple(coefficients[j], std::span(triangle).subspan(j * rank(), j), coefficients);
    }
}

}  // namespace rareprob
