// A surrogate seen from outside: points in the inputs' own units, and values in the model's, whatever
// the scales of its kriging. All numbers given are finite.
#pragma once

#include "numeric/random.hpp"
#include "surrogate/surrogate.hpp"

namespace rareprob {

// The prediction of each value from all the others, with the noise.
struct CrossValidation {
    std::vector<double> means;
    std::vector<double> variances;
    std::vector<double> residuals;  // standardised on the kriging's scale, where they should be normal
};

class Emulator {
public:
    explicit Emulator(Surrogate surrogate);

    [[nodiscard]] const Surrogate &surrogate() const { return surrogate_; }
    [[nodiscard]] const Kriging &kriging() const { return surrogate_.kriging; }
    [[nodiscard]] const PointMatrix &points() const { return points_; }
    [[nodiscard]] const std::vector<double> &values() const { return values_; }

    // If it throws, nothing has changed.
    void add(std::span<const double> x, std::span<const double> y);

    // `variances` may be empty.
    void predict(std::span<const double> x, std::span<double> means, std::span<double> variances,
                 Workers &workers) const;
    void covariance(std::span<const double> a, std::span<const double> b, std::span<double> matrix,
                    Workers &workers) const;
    void simulate(std::span<const double> x, RandomStream &random, std::span<double> paths,
                  Workers &workers) const;
    [[nodiscard]] CrossValidation cross_validation() const;

private:
    [[nodiscard]] bool is_warped() const { return surrogate_.warp.scale > 0; }
    // From the kriging's means and sds to the model's means and variances, in place.
    void to_model_moments(std::span<double> means, std::span<double> spreads) const;

    Surrogate surrogate_;
    PointMatrix points_;
    std::vector<double> values_;
};

}  // namespace rareprob
