#include "surrogate/trend.hpp"

#include <functional>

namespace rareprob {

TrendBasis::TrendBasis(Trend trend, std::span<const Extent> extents) : trend_(trend), scaling_(extents) {
    const std::size_t count = trend_terms(trend, extents.size());
    for (std::size_t first = 0; size() < count; ++first) {
        for (std::size_t second = first; second <= extents.size() && size() < count; ++second) {
            if (trend != Trend::squares || first == 0 || first == second) terms_.push_back({first, second});
        }
    }
}

void TrendBasis::keep(std::span<const std::size_t> terms) {
    for (std::size_t i = 0; i < terms.size(); ++i) terms_[i] = terms_[terms[i]];
    terms_.resize(terms.size());
}

Panels TrendBasis::at(std::span<const double> points, std::size_t count) const {
    Panels panels(size(), count);
    std::fill(panels.row(0), panels.row(panels.count()), 1.0);
    if (size() == 1) return panels;
    const Panels inputs = scaling_.panels(points, count);
    for (std::size_t i = 0; i < panels.count(); ++i) {
        for (std::size_t k = 0; k < size(); ++k) {
            double *row = panels.row(i, k);
            for (const std::size_t place : {terms_[k].first, terms_[k].second})
                if (place > 0)
                    std::transform(row, row + panels.width(), inputs.row(i, place - 1), row,
                                   std::multiplies());
        }
    }
    return panels;
}

std::vector<double> TrendBasis::unscaled(std::span<const double> coefficients) const {
    const std::size_t dimension = scaling_.dimension();
    std::vector<double> result(trend_terms(std::min(trend_, Trend::quadratic), dimension));
    const auto of_term = [&](std::size_t first, std::size_t second) -> double & {
        return result[first * (2 * dimension + 1 - first) / 2 + second];
    };
    // Each factor is slope x + shift.
    const auto slope = [&](std::size_t place) { return place == 0 ? 0 : scaling_.factor(place - 1); };
    const auto shift = [&](std::size_t place) { return place == 0 ? 1 : scaling_(place - 1, 0); };
    for (std::size_t k = 0; k < size(); ++k) {
        const auto [first, second] = terms_[k];
        of_term(first, second) += coefficients[k] * slope(first) * slope(second);
        of_term(0, first) += coefficients[k] * slope(first) * shift(second);
        of_term(0, second) += coefficients[k] * shift(first) * slope(second);
        of_term(0, 0) += coefficients[k] * shift(first) * shift(second);
    }
    return result;
}

}  // namespace rareprob
