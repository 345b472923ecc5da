#include "surrogate/correlation.hpp"

#include <cmath>
#include <numbers>

#include "surrogate/kernel.hpp"

namespace rareprob {

bool Correlation::extend(const PointMatrix &points, Workers &workers, const Panels *slopes) {
    const auto columns = [&](std::size_t first, std::size_t end, double *panel) {
        Panels others(points.columns(), end - first);
        others.set_columns(points.block(first, end - first));
        const std::size_t width = others.width();
        correlate(kernel, points[0].data(), end, points.columns(), others.row(0), panel,
                  slopes == nullptr ? nullptr : slopes->row(first / width));
        for (std::size_t i = first; i < end; ++i) panel[i * width + i - first] = 1 + (nugget + jitter);
    };
    // Without jitter the least eigenvalue, which can be far below the least pivot, must stay clear of
    // rounding.
    return factor.extend(points.rows(), columns, jitter > 0 ? jitter / 2 : 1e-9, workers);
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
    const double squares = dot(regression.residual(), regression.residual());
    if (squares > 0) deviance += std::exp(std::log(squares) - 2 * log_sd);
    if (likelihood == Likelihood::restricted)
        deviance += regression.log_determinant - observations.log_determinant;
    return -deviance / 2;
}

}  // namespace rareprob
