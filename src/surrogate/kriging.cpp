// With L L' the correlation matrix of the data and L^-1 H = Q R, a point whose correlations with the data
// are k and whose trend terms are h has
//
//     mean = h' beta + k' weights,    variance / sd^2 = 1 - |v|^2 + |u|^2,
//
// where v = L^-1 k and u = R'^-1 h - Q' v. v comes by substitution, which costs what a product with L^-1
// would and stays accurate when the matrix is nearly singular.
#include "surrogate/kriging.hpp"

#include <cmath>

#include "surrogate/kernel.hpp"

namespace rareprob {
namespace {

// The rounding error of 1 - |v|^2.
constexpr double least_variance = 2 * epsilon;

Scaling range_scaling(const PointMatrix &points, std::span<const double> ranges) {
    if (ranges.size() != points.columns()) {
        fail(RAREPROB_ERROR_ARGUMENT, "a kriging has ", ranges.size(), " ranges; give one for each input (",
             points.columns(), ")");
    }
    return {extents_of(points), ranges};
}

}  // namespace

Kriging::Solution::Solution(Observations data, const Cholesky &factor)
    : observations(std::move(data)),
      regression(whitened_regression(observations, factor)),
      coefficients(observations.coefficients),
      weights(observations.size()) {
    for (std::size_t k = 0; k < regression.rank(); ++k)
        coefficients[regression.kept[k]] += regression.coefficients[k];
    Panels panel(weights.size(), 1);
    panel.set_columns(regression.residual());
    factor.solve_transposed(panel);
    panel.get_columns(weights);
    // Each correlation is off by about epsilon, and large weights of both signs magnify that.
    rounding = observations.rounding + epsilon * std::sqrt(dot(weights, weights));
}

Kriging::Kriging(PointMatrix points, std::vector<double> values, Hyperparameters hyperparameters)
    : points_(std::move(points)),
      values_(std::move(values)),
      hyperparameters_(std::move(hyperparameters)),
      scaling_(range_scaling(points_, hyperparameters_.ranges)),
      correlation_{hyperparameters_.kernel, hyperparameters_.nugget, 0, {}},
      solution_(first_solution({points_, values_, hyperparameters_.trend, hyperparameters_.nugget > 0})) {}

Kriging::Solution Kriging::first_solution(Observations observations) {
    Workers alone(1);
    scaled_points_ = scaling_(observations.points);
    correlation_.refactor(scaled_points_, alone);
    return {std::move(observations), correlation_.factor};
}

void Kriging::add(std::span<const double> points, std::span<const double> values) {
    require_few_enough(size() + values.size());
    PointMatrix all_points = points_;
    all_points.append(points, values.size());
    std::vector<double> all_values = values_;
    all_values.insert(all_values.end(), values.begin(), values.end());
    Observations observations(all_points, all_values, hyperparameters_.trend, hyperparameters_.nugget > 0);
    PointMatrix scaled = scaling_(observations.points);
    Workers alone(1);
    try {
        if (correlation_.extend(scaled, alone)) {
            solution_ = Solution(std::move(observations), correlation_.factor);
        } else {
            Correlation steadier{correlation_.kernel, correlation_.nugget, correlation_.jitter, {}};
            steadier.raise_jitter();
            steadier.refactor(scaled, alone);
            solution_ = Solution(std::move(observations), steadier.factor);
            correlation_ = std::move(steadier);
        }
    } catch (...) {
        correlation_.factor.truncate(scaled_points_.rows());
        throw;
    }
    points_ = std::move(all_points);
    values_ = std::move(all_values);
    scaled_points_ = std::move(scaled);
}

std::size_t Kriging::size() const { return values_.size(); }

std::size_t Kriging::dimension() const { return points_.columns(); }

const PointMatrix &Kriging::points() const { return points_; }

const std::vector<double> &Kriging::values() const { return values_; }

const Hyperparameters &Kriging::hyperparameters() const { return hyperparameters_; }

double Kriging::jitter() const { return correlation_.jitter; }

std::vector<double> Kriging::trend_coefficients() const {
    const Observations &data = solution_.observations;
    std::vector<double> coefficients = data.basis.unscaled(solution_.coefficients);
    for (double &coefficient : coefficients) coefficient *= data.unit;
    coefficients[0] += data.centre;
    return coefficients;
}

double Kriging::log_likelihood(Likelihood likelihood) const {
    const Observations &data = solution_.observations;
    const double log_unit = std::log(data.unit);
    return log_likelihood_of(data, correlation_.factor, solution_.regression, likelihood,
                             std::log(hyperparameters_.sd) - log_unit) -
           degrees_of_freedom(data, likelihood) * log_unit;
}

Kriging::Features Kriging::features_of(std::span<const double> points, std::size_t first,
                                       std::size_t count) const {
    points = points.subspan(first * dimension(), count * dimension());
    Features features{count, scaling_.panels(points, count), Panels(scaled_points_.rows(), count),
                      solution_.observations.basis.at(points, count)};
    for (std::size_t i = 0; i < features.scaled.count(); ++i) {
        correlate(correlation_.kernel, scaled_points_[0].data(), scaled_points_.rows(), dimension(),
                  features.scaled.row(i), features.correlations.row(i), nullptr);
    }
    return features;
}

// Turns k into v, and h into u.
void Kriging::whiten(const Features &features) const {
    const LeastSquares &regression = solution_.regression;
    const std::size_t rank = regression.rank();
    correlation_.factor.solve(features.correlations);
    for (std::size_t i = 0; i < features.terms.count(); ++i) {
        substitute(MatrixView::by_rows(regression.triangle.data(), rank), rank, features.terms[i]);
        subtract_product(MatrixView::by_rows(regression.vectors.data(), regression.length), rank,
                         regression.length, features.correlations[i], features.terms[i]);
    }
}

double Kriging::with_rounding(double sd) const {
    const double rounding = solution_.rounding * solution_.observations.unit;
    return std::clamp(std::max(sd, rounding), std::numeric_limits<double>::denorm_min(),
                      std::numeric_limits<double>::max());
}

void Kriging::predict_few(const Features &features, std::span<double> means, std::span<double> sds) const {
    const Observations &data = solution_.observations;
    const Panels sums(2, features.count);
    const std::size_t width = sums.width();
    for (std::size_t i = 0; i < sums.count(); ++i) {
        sum_weighted_rows(features.correlations[i], solution_.weights, sums.row(i, 0));
        sum_weighted_rows(features.terms[i], solution_.coefficients, sums.row(i, 1));
        for (std::size_t c = 0; c < std::min(width, features.count - i * width); ++c)
            means[i * width + c] =
                kept_finite(data.centre + data.unit * (sums.row(i, 0)[c] + sums.row(i, 1)[c]));
    }
    if (sds.empty()) return;
    whiten(features);
    for (std::size_t i = 0; i < sums.count(); ++i) {
        sum_squared_rows(features.correlations[i], data.size(), sums.row(i, 0));
        sum_squared_rows(features.terms[i], solution_.regression.rank(), sums.row(i, 1));
        for (std::size_t c = 0; c < std::min(width, features.count - i * width); ++c) {
            const double variance = std::max(1 - sums.row(i, 0)[c] + sums.row(i, 1)[c], least_variance);
            sds[i * width + c] = with_rounding(hyperparameters_.sd * std::sqrt(variance));
        }
    }
}

void Kriging::predict(std::span<const double> points, std::span<double> means, std::span<double> sds,
                      Workers &workers) const {
    const std::size_t step = columns_at_once(scaled_points_.rows());
    // A slice is worth waking a thread for.
    const std::size_t slice = step * (1 + 4096 / (step * (size() + 8)));
    workers.for_slices(means.size(), slice, [&](std::size_t first, std::size_t length) {
        for (std::size_t at = first; at < first + length; at += step) {
            const std::size_t count = std::min(step, first + length - at);
            predict_few(features_of(points, at, count), means.subspan(at, count),
                        sds.empty() ? sds : sds.subspan(at, count));
        }
    });
}

// k(x, x') - v' v' + u' u', by blocks of rows so that the memory needed does not grow.
void Kriging::covariance(std::span<const double> first, std::span<const double> second,
                         std::span<double> matrix, Workers &workers) const {
    if (dimension() == 0) {
        const Features only = features_of({}, 0, 1);
        double mean = 0;
        double sd = 0;
        predict_few(only, {&mean, 1}, {&sd, 1});
        return std::ranges::fill(matrix, std::pow(sd / hyperparameters_.sd, 2)), void();
    }
    const std::size_t rows = first.size() / dimension();
    const std::size_t columns = second.size() / dimension();
    const std::size_t depth = scaled_points_.rows();
    const std::size_t terms = solution_.coefficients.size();
    const std::size_t slice = columns_at_once(depth);
    constexpr std::size_t block = 1024;
    for (std::size_t top = 0; top < rows; top += block) {
        const std::size_t height = std::min(block, rows - top);
        UnclearedVector<double> scaled(height * dimension());
        UnclearedVector<double> v(height * depth);
        UnclearedVector<double> minus_u(height * terms);
        workers.for_slices(height, slice, [&](std::size_t at, std::size_t count) {
            const Features features = features_of(first, top + at, count);
            whiten(features);
            features.scaled.get_columns(std::span(scaled).subspan(at * dimension(), count * dimension()));
            features.correlations.get_columns(std::span(v).subspan(at * depth, count * depth));
            features.terms.get_columns(std::span(minus_u).subspan(at * terms, count * terms));
        });
        for (double &element : minus_u) element = -element;
        workers.for_slices(columns, slice, [&](std::size_t at, std::size_t count) {
            const Features features = features_of(second, at, count);
            whiten(features);
            const Panels result(height, 1);
            for (std::size_t i = 0; i < features.scaled.count(); ++i) {
                correlate(correlation_.kernel, scaled.data(), height, dimension(), features.scaled.row(i),
                          result.row(0), nullptr);
                subtract_product(MatrixView::by_rows(v.data(), depth), height, depth,
                                 features.correlations[i], result[0]);
                subtract_product(MatrixView::by_rows(minus_u.data(), terms), height,
                                 solution_.regression.rank(), features.terms[i], result[0]);
                const std::size_t left = i * result.width();
                for (std::size_t row = 0; row < height; ++row) {
                    std::copy_n(result.row(0, row), std::min(result.width(), count - left),
                                &matrix[(top + row) * columns + at + left]);
                }
            }
        });
    }
}

// With P = L'^-1 (I - Q Q') L^-1, the error at point i is weights[i] / P_ii, of variance sd^2 / P_ii
// (Dubrule, 1983).
LeaveOneOut Kriging::leave_one_out() const {
    const Observations &data = solution_.observations;
    const LeastSquares &regression = solution_.regression;
    const MatrixView basis = MatrixView::by_rows(regression.vectors.data(), data.size());
    std::vector<double> precisions(data.size());
    const std::size_t step = columns_at_once(data.size());
    for (std::size_t first = 0; first < data.size(); first += step) {
        const std::size_t count = std::min(step, data.size() - first);
        const Panels inverse = correlation_.factor.inverse_columns(first, count);
        Panels parts(regression.rank(), 1);
        const Panels sums(2, 1);
        for (std::size_t i = 0; i < inverse.count(); ++i) {
            std::fill(inverse.row(i), inverse.row(i, first), 0.0);
            sum_squared_rows(inverse[i], data.size(), sums.row(0, 0));
            parts.clear();
            subtract_product(basis, regression.rank(), data.size(), inverse[i], parts[0]);
            std::transform(parts.row(0), parts.row(1), parts.row(0), std::negate());
            subtract_product(basis.transposed(), data.size(), regression.rank(), parts[0], inverse[i]);
            sum_squared_rows(inverse[i], data.size(), sums.row(0, 1));
            // Nothing is left where a term of the trend rests on one point alone.
            for (std::size_t c = 0; c < std::min(sums.width(), count - i * sums.width()); ++c)
                precisions[first + i * sums.width() + c] =
                    std::max(sums.row(0, 1)[c], epsilon * sums.row(0, 0)[c]);
        }
    }

    LeaveOneOut result;
    for (std::size_t i = 0; i < size(); ++i) {
        const std::size_t place = data.places[i];
        const double mean = data.means[place] - solution_.weights[place] / precisions[place];
        const double sd = with_rounding(hyperparameters_.sd / std::sqrt(precisions[place]));
        result.means.push_back(kept_finite(data.centre + data.unit * mean));
        result.sds.push_back(sd);
        result.residuals.push_back((data.normalised(values_[i]) - mean) / (sd / data.unit));
    }
    return result;
}

}  // namespace rareprob
