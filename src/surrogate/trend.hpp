// The monomials of a trend, in inputs scaled to [-1, 1].
#pragma once

#include "surrogate/hyperparameters.hpp"
#include "surrogate/scaling.hpp"

namespace rareprob {

class TrendBasis {
public:
    TrendBasis(Trend trend, std::span<const Extent> extents);

    [[nodiscard]] std::size_t size() const { return terms_.size(); }
    void keep(std::span<const std::size_t> terms);

    // A row for each term and a column for each point.
    [[nodiscard]] Panels at(std::span<const double> points, std::size_t count) const;
    // The same polynomial in the inputs' own units, with 0 for the terms that were not kept.
    [[nodiscard]] std::vector<double> unscaled(std::span<const double> coefficients) const;

private:
    // The product of two of 1, x_1, x_2 ..., by their places in that list.
    struct Term {
        std::size_t first;
        std::size_t second;
    };

    Trend trend_;
    Scaling scaling_;
    std::vector<Term> terms_;
};

}  // namespace rareprob
