// The correlation matrix of the data, K + (nugget + jitter) I = L L', and the regression that it whitens.
#pragma once

#include "numeric/cholesky.hpp"
#include "numeric/least_squares.hpp"
#include "surrogate/observations.hpp"

namespace rareprob {

// Rounding moves the eigenvalues of K by a few epsilon.
inline constexpr double least_jitter = 64 * epsilon;

struct Correlation {
    Kernel kernel = Kernel::matern52;
    double nugget = 0;
    double jitter = 0;
    Cholesky factor;

    // Takes in the points that the factor lacks, all in units of the ranges; false if the jitter is too
    // small. `slopes`, unless null, gets those of the kernel above the diagonal.
    [[nodiscard]] bool extend(const PointMatrix &points, Workers &workers, const Panels *slopes = nullptr);
    // Starts anew, and raises the jitter until it is enough.
    void refactor(const PointMatrix &points, Workers &workers, const Panels *slopes = nullptr);
    void raise_jitter() { jitter = std::max(least_jitter, 4 * jitter); }
};

// Generalised least squares: of L^-1 residuals on L^-1 H.
LeastSquares whitened_regression(const Observations &observations, const Cholesky &factor);

// n for the plain likelihood, and n - p for the restricted one.
double degrees_of_freedom(const Observations &observations, Likelihood likelihood);

// Of the normalised values, whose process has the sd exp(log_sd). With m degrees of freedom and S the sum of
// the squared whitened residuals, -2 ln(likelihood) = m ln(2 pi sd^2) + ln |L L'| + S / sd^2; the restricted
// one adds ln |H' (L L')^-1 H| - ln |H' H|, and so does not depend on how the trend is written.
double log_likelihood_of(const Observations &observations, const Cholesky &factor,
                         const LeastSquares &regression, Likelihood likelihood, double log_sd);

}  // namespace rareprob
