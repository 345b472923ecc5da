#include "methods/local/input_moments.hpp"

#include <numbers>

#include "core/limits.hpp"

namespace rareprob::local {
namespace {

// The trapezoidal rule, which under a normal density is exact to rounding for a smooth law.
constexpr std::size_t nodes_a_side = 1280;
constexpr double spacing = 1.0 / 64;
constexpr std::size_t hermite_terms = 48;

double node(std::size_t index) { return (static_cast<double>(index) - nodes_a_side) * spacing; }

double weight(std::size_t index) {
    return spacing * std::exp(-node(index) * node(index) / 2) / std::sqrt(2 * std::numbers::pi);
}

Vector standardised_values(const Law &law) {
    Vector values(2 * nodes_a_side + 1);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = node(i);
    law.from_normal(values);
    const Moments moments = law.moments();
    for (double &value : values) value = (value - moments.mean) / moments.sd;
    return values;
}

// On the orthonormal Hermite polynomials of degree 1 and above.
Vector hermite_coefficients(const Law &law) {
    if (law.is_normal()) return {1};
    const Vector values = standardised_values(law);
    Vector coefficients(hermite_terms);
    for (std::size_t i = 0; i < values.size(); ++i) {
        const double weighted = std::isfinite(values[i]) ? weight(i) * values[i] : 0;
        double lower = 1;
        double polynomial = node(i);
        for (std::size_t k = 0; k < hermite_terms; ++k) {
            coefficients[k] += weighted * polynomial;
            const auto degree = static_cast<double>(k + 1);
            const double higher = (node(i) * polynomial - std::sqrt(degree) * lower) / std::sqrt(degree + 1);
            lower = polynomial;
            polynomial = higher;
        }
    }
    return coefficients;
}

}  // namespace

// Mehler's formula: the sum over k of a_k b_k rho^k.
Vector input_correlations(const InputMap &inputs, const Problem &problem) {
    if (inputs.is_independent()) return {};
    const std::vector<std::size_t> &columns = inputs.random_columns();
    const std::size_t size = columns.size();
    std::vector<Vector> series(size);
    Vector correlations(size * size);
    for (std::size_t i = 0; i < size; ++i) {
        correlations[i * size + i] = 1;
        for (std::size_t j = 0; j < i; ++j) {
            const double rho = problem.correlation()[columns[i] * inputs.point_size() + columns[j]];
            if (rho == 0) continue;
            for (const std::size_t k : {i, j}) {
                if (series[k].empty()) series[k] = hermite_coefficients(*inputs.laws()[columns[k]]);
            }
            double sum = 0;
            for (std::size_t k = std::min(series[i].size(), series[j].size()); k-- > 0;)
                sum = rho * (sum + series[i][k] * series[j][k]);
            correlations[i * size + j] = correlations[j * size + i] = sum;
        }
    }
    return correlations;
}

Cumulants cumulants_of(const Law &law) {
    if (law.is_normal()) return {};
    const Vector values = standardised_values(law);
    double third = 0;
    double fourth = 0;
    double at_ends = 0;
    for (std::size_t i = 0; i < values.size(); ++i) {
        const double cube = weight(i) * values[i] * values[i] * values[i];
        third += cube;
        fourth += cube * values[i];
        if (i == 0 || i + 1 == values.size()) at_ends += cube * values[i];
    }
    if (!std::isfinite(fourth) || at_ends > 1e-5 * fourth) return {0, infinity};
    return {third, fourth - 3};
}

}  // namespace rareprob::local
