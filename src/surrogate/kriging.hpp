// Universal kriging with given hyperparameters: the law of the process, without its noise, given values
// at some points. Points lie one after another; all numbers are finite. Threads may share a const one.
#pragma once

#include <span>
#include <vector>

#include "core/point_matrix.hpp"
#include "core/workers.hpp"
#include "surrogate/correlation.hpp"
#include "surrogate/hyperparameters.hpp"

namespace rareprob {

// The prediction of each value from all the others. Its sd includes the noise. Without a nugget, all the
// copies of a repeated point are left out together.
struct LeaveOneOut {
    std::vector<double> means;
    std::vector<double> sds;
    std::vector<double> residuals;  // (value - mean) / sd
};

class Kriging {
public:
    Kriging(PointMatrix points, std::vector<double> values, Hyperparameters hyperparameters);

    // Extends the factor, in O(size^2) a point, unless the jitter has to grow. If it throws, nothing has
    // changed.
    void add(std::span<const double> points, std::span<const double> values);

    [[nodiscard]] std::size_t size() const;
    [[nodiscard]] std::size_t dimension() const;
    [[nodiscard]] const PointMatrix &points() const;
    [[nodiscard]] const std::vector<double> &values() const;
    [[nodiscard]] const Hyperparameters &hyperparameters() const;
    // What was added to the nugget so that the matrix could be factored.
    [[nodiscard]] double jitter() const;
    // Of 1, then x_i, then x_i x_j for i <= j, in the inputs' own units.
    [[nodiscard]] std::vector<double> trend_coefficients() const;
    [[nodiscard]] double log_likelihood(Likelihood likelihood) const;

    // `sds` may be empty. An sd includes the doubt about the trend.
    void predict(std::span<const double> points, std::span<double> means, std::span<double> sds,
                 Workers &workers) const;
    // Over sd^2; a row for each of `first`.
    void covariance(std::span<const double> first, std::span<const double> second, std::span<double> matrix,
                    Workers &workers) const;
    [[nodiscard]] LeaveOneOut leave_one_out() const;

private:
    // What follows from the values and the factor.
    struct Solution {
        Solution(Observations data, const Cholesky &factor);

        Observations observations;
        LeastSquares regression;
        std::vector<double> coefficients;  // of the trend
        std::vector<double> weights;       // of the correlations, in the mean
        double rounding = 0;               // of a normalised mean
    };
    // A column for each of some points.
    struct Features {
        std::size_t count;
        Panels scaled;        // the inputs, in units of the ranges
        Panels correlations;  // k, with the data
        Panels terms;         // h, of the trend
    };
    // The same once whitened, with a row for each point.
    struct Profiles {
        PointMatrix scaled;
        PointMatrix v;
        PointMatrix minus_u;
    };

    [[nodiscard]] Solution first_solution(Observations observations);
    [[nodiscard]] Features features_of(std::span<const double> points, std::size_t first,
                                       std::size_t count) const;
    void whiten(const Features &features) const;
    void predict_few(const Features &features, std::span<double> means, std::span<double> sds) const;
    [[nodiscard]] double predicted_sd(double variance) const;
    [[nodiscard]] Profiles profiles_of(std::span<const double> points, Workers &workers) const;
    void covary(const Profiles &rows, const Features &columns, double *matrix, std::size_t stride) const;

    PointMatrix points_;
    std::vector<double> values_;
    Hyperparameters hyperparameters_;
    Scaling scaling_;
    PointMatrix scaled_points_;
    Correlation correlation_;
    Solution solution_;
};

}  // namespace rareprob
