#include "methods/kriging/axes.hpp"

#include <cmath>

#include "numeric/dot.hpp"
#include "numeric/linear_algebra.hpp"

namespace rareprob {

std::vector<double> principal_axes(const Kriging &kriging, std::span<const double> present,
                                   Workers &workers) {
    const std::size_t size = kriging.dimension();
    constexpr double step = 0.05;  // of a normal score
    std::vector<double> products(size * size);
    PointMatrix neighbours(size);
    neighbours.resize(2 * size);
    std::vector<double> means(2 * size);
    std::vector<double> slope(size);
    bool has_slope = false;
    for (std::size_t row = 0; row < kriging.size(); ++row) {
        for (std::size_t i = 0; i < 2 * size; ++i) {
            std::ranges::copy(kriging.points()[row], neighbours[i].begin());
            neighbours[i][i / 2] += i % 2 == 0 ? step : -step;
        }
        kriging.predict(neighbours.all(), means, {}, workers);
        for (std::size_t i = 0; i < size; ++i)
            slope[i] = (means[2 * i] - means[2 * i + 1]) / kriging.hyperparameters().sd;
        // Each point counts alike, so that a steep part does not hide a gentle one.
        const double square = sum_of_squares(slope);
        if (!std::isnormal(square)) continue;
        has_slope = true;
        for (std::size_t i = 0; i < size * size; ++i)
            products[i] += slope[i / size] * slope[i % size] / square;
    }
    if (!has_slope || !find_eigenvectors(products, size)) return {};
    if (present.empty()) return products;
    std::vector<double> axes(size * size);
    for (std::size_t i = 0; i < size * size; ++i) {
        for (std::size_t k = 0; k < size; ++k)
            axes[i] += products[i / size * size + k] * present[k * size + i % size];
    }
    return axes;
}

}  // namespace rareprob
