#include "methods/local/expansion.hpp"

#include <utility>

#include "methods/local/input_moments.hpp"
#include "numeric/linear_algebra.hpp"

namespace rareprob::local {
namespace {

// What an input adds by not being normal. A bend that is only rounding must not meet an infinite
// kurtosis.
double shape_term(const Law &law, double slope, double bend) {
    if (bend == 0) return 0;
    const auto [skewness, kurtosis] = cumulants_of(law);
    if (std::isinf(kurtosis) && std::abs(bend) < 1e-6) return 0;
    return slope * bend * skewness + bend * bend * kurtosis / 4;
}

}  // namespace

Expansion expand_moments(const Task &task, double centre, Vector slopes, Vector hessian) {
    const std::size_t size = slopes.size();
    Expansion expansion{.mean = centre};
    if (!std::isfinite(expansion.mean) || !std::isfinite(length(slopes)) || !std::isfinite(length(hessian)))
        return {};

    // So that the shares survive a variance that is out of a double's range.
    const double scale = std::max({length(slopes), length(hessian), std::numeric_limits<double>::min()});
    slopes = times(std::move(slopes), 1 / scale);
    hessian = times(std::move(hessian), 1 / scale);
    const Vector correlations = input_correlations(task.inputs, task.problem);
    Vector parts = slopes;
    Vector product = hessian;
    multiply_rows(correlations, size, parts);
    multiply_rows(correlations, size, product);
    for (std::size_t i = 0; i < size; ++i) {
        parts[i] *= slopes[i];
        if (hessian.empty()) continue;
        expansion.mean += scale * product[i * size + i] / 2;
        for (std::size_t j = 0; j < size; ++j) parts[i] += product[i * size + j] * product[j * size + i] / 2;
        parts[i] += shape_term(*task.inputs.laws()[task.inputs.random_columns()[i]], slopes[i],
                               hessian[i * size + i]);
    }
    const double sum = std::max(std::accumulate(parts.begin(), parts.end(), 0.0), 0.0);
    expansion.variance = scale * sum * scale;
    if (sum > 0 && std::isfinite(sum)) expansion.shares = times(std::move(parts), 1 / sum);
    return expansion;
}

}  // namespace rareprob::local
