// With C = L L', a change dC moves the log-likelihood by -trace(W dC) / 2, where W = C^-1 - a a' / sd^2 and
// a = L'^-1 (whitened residual). The restricted likelihood takes g g' from W too, for each column g of
// L'^-1 Q. W is made a few columns at a time and serves all the ranges at once.
#include "surrogate/likelihood.hpp"

#include <cmath>

#include "surrogate/kernel.hpp"

namespace rareprob {

LikelihoodSurface::LikelihoodSurface(const Observations &observations, Likelihood likelihood, double sd,
                                     Workers &workers, double least_noise)
    : observations_(observations),
      likelihood_(likelihood),
      fixed_sd_(sd),
      least_noise_(least_noise),
      workers_(workers),
      slopes_(observations.size(), observations.size()) {}

double LikelihoodSurface::evaluate(const Hyperparameters &hyperparameters, double jitter) {
    scaled_points_ = Scaling(observations_.extents, hyperparameters.ranges)(observations_.points);
    correlation_.kernel = hyperparameters.kernel;
    correlation_.nugget = hyperparameters.nugget;
    correlation_.jitter = jitter;
    correlation_.refactor(scaled_points_, workers_, &slopes_);
    const LeastSquares regression = whitened_regression(observations_, correlation_.factor);
    const std::span<const double> residual = regression.residual();
    const std::span<const double> vectors = likelihood_ == Likelihood::plain ? residual : regression.vectors;
    whitened_.assign(vectors.begin(), vectors.end());

    const double freedom = std::max(1.0, degrees_of_freedom(observations_, likelihood_));
    // Past the bound, a fixed sd only scales the surface, and would make it overflow.
    log_sd_ = fixed_sd_ > 0 ? std::max(std::log(fixed_sd_) - std::log(observations_.unit), -100.0)
                            : std::log(std::max(std::sqrt(dot_in_lanes(residual, residual) / freedom),
                                                observations_.rounding));
    slope_through_sd_ = 0;
    if (fixed_sd_ == 0 && least_noise_ > 0) {
        const double least =
            std::log(least_noise_ / observations_.unit) - std::log(hyperparameters.nugget) / 2;
        if (least > log_sd_) {
            log_sd_ = least;
            slope_through_sd_ = (freedom - dot_in_lanes(residual, residual) * std::exp(-2 * least)) / 2;
        }
    }
    return log_likelihood_of(observations_, correlation_.factor, regression, likelihood_, log_sd_);
}

double LikelihoodSurface::sd() const {
    if (fixed_sd_ > 0) return fixed_sd_;
    return kept_positive(std::exp(log_sd_) * observations_.unit);
}

std::vector<double> LikelihoodSurface::gradient() const {
    const std::size_t size = observations_.size();
    std::vector<double> corrections = whitened_;
    const double inverse_sd = std::exp(-log_sd_);
    for (double &element : std::span(corrections).last(size)) element *= inverse_sd;
    Panels panels(size, corrections.size() / size);
    panels.set_columns(corrections);
    correlation_.factor.solve_transposed(panels);
    panels.get_columns(corrections);

    const std::size_t slice = columns_at_once(size);
    const std::size_t length = scaled_points_.columns() + 1;
    std::vector<double> sums((size + slice - 1) / slice * length);
    Workers alone(1);  // a few points are done before a thread wakes
    (size < 100 ? alone : workers_).for_slices(size, slice, [&](std::size_t first, std::size_t count) {
        add_derivatives(first, count, corrections, std::span(sums).subspan(first / slice * length, length));
    });
    std::vector<double> gradient(length);
    for (std::size_t i = 0; i < sums.size(); ++i) gradient[i % length] -= sums[i];
    gradient.back() = gradient.back() * (correlation_.nugget / 2) + slope_through_sd_;
    return gradient;
}

// From the columns [first, first + count) of W: below the diagonal for the ranges, and on it for the nugget.
void LikelihoodSurface::add_derivatives(std::size_t first, std::size_t count,
                                        std::span<const double> corrections, std::span<double> sums) const {
    const std::size_t size = observations_.size();
    const std::size_t dimension = scaled_points_.columns();
    const std::size_t depth = corrections.size() / size;
    const Panels weights = correlation_.factor.inverse_columns(first, count);
    correlation_.factor.solve_transposed(weights, first);

    const std::size_t width = weights.width();
    Panels factors(depth, 1);
    Panels others(dimension, 1);
    const Panels slopes(size, 1);
    for (std::size_t i = 0; i < weights.count(); ++i) {
        const std::size_t top = first + i * width;
        const std::size_t columns = std::min(width, size - top);
        factors.clear();
        for (std::size_t k = 0; k < depth; ++k)
            std::copy_n(&corrections[k * size + top], columns, factors.row(0, k));
        subtract_product(MatrixView::by_rows(&corrections[top], size).transposed(), size - top, depth,
                         factors[0], weights[i].from(top));
        for (std::size_t c = 0; c < columns; ++c) {
            double *row = weights.row(i, top + c);
            sums.back() += row[c];
            std::fill(row + c, row + width, 0.0);
        }
        for (std::size_t row = top; row < size; ++row) {
            const double *from = slopes_.column(row) + top * width;
            double *to = slopes.row(0, row);
            for (std::size_t c = 0; c < width; ++c) to[c] = c < columns ? from[c * width] : 0;
        }
        others.set_columns(scaled_points_.block(top, columns));
        add_range_derivatives(scaled_points_[top].data(), size - top, others.row(0), weights.row(i, top),
                              slopes.row(0, top), sums.first(dimension));
    }
}

}  // namespace rareprob
