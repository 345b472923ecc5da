#include "problem/copula.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.hpp"
#include "numeric/linear_algebra.hpp"

namespace rareprob {
namespace {

// A matrix that the host computed is symmetric, with a unit diagonal, only up to rounding.
constexpr double rounding = 1e-9;

std::string entry_text(std::span<const double> matrix, const std::vector<Input> &inputs, std::size_t row,
                       std::size_t column) {
    return concat("the correlation of ", quote(inputs[row].name), " with ",
                  row == column ? "itself" : quote(inputs[column].name), " is ",
                  matrix[row * inputs.size() + column]);
}

void check_entries(std::span<const double> matrix, const std::vector<Input> &inputs) {
    const std::size_t size = inputs.size();
    for (std::size_t row = 0; row < size; ++row) {
        for (std::size_t column = 0; column < size; ++column) {
            const double entry = matrix[row * size + column];
            const auto refuse = [&](const auto &...remedy) {
                fail(RAREPROB_ERROR_ARGUMENT, "matrix: ", entry_text(matrix, inputs, row, column), remedy...);
            };
            if (row == column && !(std::abs(entry - 1) <= rounding)) refuse("; the diagonal must be 1");
            if (row != column && !(std::abs(entry) < 1)) {
                refuse("; it must lie strictly between -1 and 1, as a positive definite matrix's do");
            }
            if (column < row && std::abs(entry - matrix[column * size + row]) > rounding) {
                refuse(" but ", entry_text(matrix, inputs, column, row), "; the matrix must be symmetric");
            }
        }
    }
}

[[noreturn]] void fail_indefinite(std::span<const double> matrix, const std::vector<Input> &inputs,
                                  std::size_t row) {
    const auto earlier = matrix.subspan(row * inputs.size(), row);
    const auto strongest =
        std::ranges::max_element(earlier, {}, [](double entry) { return std::abs(entry); });
    fail(RAREPROB_ERROR_ARGUMENT,
         "matrix: the copula's correlations are not positive definite: those of input ",
         quote(inputs[row].name), " contradict those of the inputs before it (",
         entry_text(matrix, inputs, row, static_cast<std::size_t>(strongest - earlier.begin())),
         "); check their signs, or weaken them");
}

}  // namespace

std::vector<double> copula_correlation(std::span<const double> matrix, CorrelationKind kind,
                                       const std::vector<Input> &inputs) {
    check_entries(matrix, inputs);
    const std::size_t size = inputs.size();
    std::vector<double> correlation(size * size, 1);
    for (std::size_t row = 0; row < size; ++row) {
        for (std::size_t column = 0; column < row; ++column) {
            double entry = (matrix[row * size + column] + matrix[column * size + row]) / 2;
            if (kind == CorrelationKind::spearman) entry = 2 * std::sin(std::numbers::pi / 6 * entry);
            correlation[row * size + column] = correlation[column * size + row] = entry;
        }
    }
    std::vector<double> factor = correlation;
    if (const auto row = factor_cholesky(factor, size)) fail_indefinite(matrix, inputs, *row);
    return correlation;
}

std::vector<double> copula_factor(std::span<const double> correlation, const std::vector<Input> &inputs,
                                  std::span<const std::size_t> chosen) {
    if (correlation.empty()) return {};
    const std::size_t size = chosen.size();
    std::vector<double> factor(size * size);
    bool dependent = false;
    for (std::size_t row = 0; row < size; ++row) {
        for (std::size_t column = 0; column <= row; ++column) {
            factor[row * size + column] = correlation[chosen[row] * inputs.size() + chosen[column]];
            dependent = dependent || (column < row && factor[row * size + column] != 0);
        }
    }
    if (!dependent) return {};
    if (const auto row = factor_cholesky(factor, size)) fail_indefinite(correlation, inputs, chosen[*row]);
    return factor;
}

}  // namespace rareprob
