#include "surrogate/correlation.hpp"

#include <cmath>
#include <numbers>

#include "numeric/philox.hpp"
#include "surrogate/kernel.hpp"

namespace rareprob {
namespace {

constexpr double least_bare_eigenvalue = 1e-12;

// Roughly, as the mean of |L^-1 z|^2 over a few fixed vectors z of standard normal numbers.
double trace_of_inverse(const Cholesky &factor) {
    constexpr std::size_t probes = 3;
    UnclearedVector<double> numbers(probes * factor.size());
    philox_normals(0, 0, numbers);
    Panels panels(factor.size(), probes);
    panels.set_columns(numbers);
    factor.solve(panels);
    panels.get_columns(numbers);
    return dot_in_lanes(numbers, numbers) / probes;
}

}  // namespace

bool Correlation::extend(const PointMatrix &points, Workers &workers, const Panels *slopes) {
    const auto columns = [&](std::size_t first, std::size_t end, double *panel) {
        Panels others(points.columns(), end - first);
        others.set_columns(points.block(first, end - first));
        const std::size_t width = others.width();
        correlate(kernel, points[0].data(), end, points.columns(), others.row(0), panel,
                  slopes == nullptr ? nullptr : slopes->row(first / width));
        for (std::size_t i = first; i < end; ++i) panel[i * width + i - first] = 1 + (nugget + jitter);
    };
    if (jitter > 0) return factor.extend(points.rows(), columns, jitter / 2, workers);
    // Without jitter every eigenvalue must stay clear of rounding, and the least can be far below every
    // pivot.
    return factor.extend(points.rows(), columns, least_bare_eigenvalue, workers) &&
           (nugget >= least_bare_eigenvalue || trace_of_inverse(factor) < 1 / least_bare_eigenvalue);
}

void Correlation::refactor(const PointMatrix &points, Workers &workers, const Panels *slopes) {
    for (;; raise_jitter()) {
        factor.truncate(0);
        if (extend(points, workers, slopes)) return;
        if (jitter > 1) fail(RAREPROB_ERROR_ARGUMENT, "a kriging's points, ranges and nugget must be finite");
    }
}

LeastSquares whitened_regression(const Observations &observations, const Cholesky &factor) {
    Panels panels(observations.size(), observations.basis.size() + 1);
    panels.set_columns(observations.columns);
    factor.solve(panels);
    std::vector<double> whitened(observations.columns.size());
    panels.get_columns(whitened);
    return {std::move(whitened), observations.size(), 0};
}

double degrees_of_freedom(const Observations &observations, Likelihood likelihood) {
    const std::size_t spent = likelihood == Likelihood::restricted ? observations.basis.size() : 0;
    return static_cast<double>(observations.size() - spent);
}

double log_likelihood_of(const Observations &observations, const Cholesky &factor,
                         const LeastSquares &regression, Likelihood likelihood, double log_sd) {
    double deviance =
        degrees_of_freedom(observations, likelihood) * (std::log(2 * std::numbers::pi) + 2 * log_sd);
    deviance += factor.log_determinant();
    const double squares = dot_in_lanes(regression.residual(), regression.residual());
    if (squares > 0) deviance += std::exp(std::log(squares) - 2 * log_sd);
    if (likelihood == Likelihood::restricted)
        deviance += regression.log_determinant - observations.log_determinant;
    return -deviance / 2;
}

}  // namespace rareprob
