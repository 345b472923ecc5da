// With L L' the correlation matrix of the data and L^-1 H = Q R, a point whose correlations with the data
// are k and whose trend terms are h has
//
//     mean = h' beta + k' weights,    variance / sd^2 = 1 - |v|^2 + |u|^2,
//
// where v = L^-1 k and u = R'^-1 h - Q' v. v comes by substitution, which costs what a product with L^-1
// would and stays accurate when the matrix is nearly singular.
#include "surrogate/kriging.hpp"

#include <cmath>
#include <functional>

#include "surrogate/kernel.hpp"

namespace rareprob {
namespace {

// The rounding error of 1 - |v|^2.
constexpr double least_variance = 2 * epsilon;

Scaling range_scaling(const PointMatrix &points, std::span<const double> ranges) {
    if (points.columns() == 0) fail(RAREPROB_ERROR_ARGUMENT, "a kriging has 0 inputs; give at least 1");
    require_range_for_each_input(ranges, points.columns());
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
    rounding = observations.rounding + epsilon * std::sqrt(dot_in_lanes(weights, weights));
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

// From a variance over sd^2. Rounding bounds it below, that of the variance and that of the mean.
double Kriging::predicted_sd(double variance) const {
    return kept_positive(std::max(hyperparameters_.sd * std::sqrt(std::max(variance, least_variance)),
                                  solution_.rounding * solution_.observations.unit));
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
        for (std::size_t c = 0; c < std::min(width, features.count - i * width); ++c)
            sds[i * width + c] = predicted_sd(1 - sums.row(i, 0)[c] + sums.row(i, 1)[c]);
    }
}

void Kriging::predict(std::span<const double> points, std::span<double> means, std::span<double> sds,
                      Workers &workers) const {
    // With few data, as many panels as fit in the first cache share the cost of a slice.
    const std::size_t step = columns_at_once(scaled_points_.rows());
    const std::size_t slice = step * std::max<std::size_t>(1, 3000 / (step * (size() + dimension())));
    workers.for_slices(means.size(), slice, [&](std::size_t first, std::size_t count) {
        predict_few(features_of(points, first, count), means.subspan(first, count),
                    sds.empty() ? sds : sds.subspan(first, count));
    });
}

Kriging::Profiles Kriging::profiles_of(std::span<const double> points, Workers &workers) const {
    Profiles profiles{PointMatrix(dimension()), PointMatrix(scaled_points_.rows()),
                      PointMatrix(solution_.coefficients.size())};
    const std::size_t rows = points.size() / dimension();
    for (PointMatrix *part : {&profiles.scaled, &profiles.v, &profiles.minus_u}) part->resize(rows);
    workers.for_slices(rows, columns_at_once(scaled_points_.rows()),
                       [&](std::size_t first, std::size_t count) {
                           const Features features = features_of(points, first, count);
                           whiten(features);
                           features.scaled.get_columns(profiles.scaled.block(first, count));
                           features.correlations.get_columns(profiles.v.block(first, count));
                           features.terms.get_columns(profiles.minus_u.block(first, count));
                       });
    for (double &element : profiles.minus_u.block(0, rows)) element = -element;
    return profiles;
}

// k(x, y) - v(x)' v(y) + u(x)' u(y), into rows that are `stride` apart.
void Kriging::covary(const Profiles &rows, const Features &columns, double *matrix,
                     std::size_t stride) const {
    const std::size_t height = rows.v.rows();
    const auto view = [](const PointMatrix &part) {
        return MatrixView::by_rows(part[0].data(), part.columns());
    };
    const double least = kept_finite(std::pow(predicted_sd(0) / hyperparameters_.sd, 2));
    const Panels priors(height, 1);
    const Panels result(height, 1);
    for (std::size_t i = 0; i < columns.scaled.count(); ++i) {
        correlate(correlation_.kernel, rows.scaled[0].data(), height, dimension(), columns.scaled.row(i),
                  priors.row(0), nullptr);
        std::copy(priors.row(0), priors.row(1), result.row(0));
        subtract_product(view(rows.v), height, rows.v.columns(), columns.correlations[i], result[0]);
        subtract_product(view(rows.minus_u), height, solution_.regression.rank(), columns.terms[i],
                         result[0]);
        const std::size_t left = i * result.width();
        const std::size_t width = std::min(result.width(), columns.count - left);
        for (std::size_t row = 0; row < height; ++row) {
            for (std::size_t c = 0; c < width; ++c) {
                const bool is_variance = priors.row(0, row)[c] == 1;
                const double value = result.row(0, row)[c];
                matrix[row * stride + left + c] = is_variance ? std::max(value, least) : value;
            }
        }
    }
}

void Kriging::covariance(std::span<const double> first, std::span<const double> second,
                         std::span<double> matrix, Workers &workers) const {
    if (matrix.empty()) return;
    const std::size_t rows = first.size() / dimension();
    const std::size_t columns = second.size() / dimension();
    constexpr std::size_t block = 1024;  // bounds the memory
    for (std::size_t top = 0; top < rows; top += block) {
        const Profiles profiles =
            profiles_of(first.subspan(top * dimension(), std::min(block, rows - top) * dimension()), workers);
        workers.for_slices(columns, columns_at_once(scaled_points_.rows()),
                           [&](std::size_t left, std::size_t count) {
                               const Features features = features_of(second, left, count);
                               whiten(features);
                               covary(profiles, features, &matrix[top * columns + left], columns);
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
        const double sd = predicted_sd(1 / precisions[place]);
        result.means.push_back(kept_finite(data.centre + data.unit * mean));
        result.sds.push_back(sd);
        result.residuals.push_back((data.normalised(values_[i]) - mean) / (sd / data.unit));
    }
    return result;
}

}  // namespace rareprob
