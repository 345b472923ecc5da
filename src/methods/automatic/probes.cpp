#include "methods/automatic/probes.hpp"

#include <cmath>
#include <numeric>

#include "numeric/clusters.hpp"
#include "numeric/special.hpp"

namespace rareprob {

namespace {

constexpr std::size_t few_inputs = 3;

PointMatrix random_probes(std::size_t dimension, double probability, std::size_t made, std::size_t count,
                          RandomStream &random) {
    const double index =
        probability > 0 ? normal_quantile(Tail::upper, std::clamp(probability, 1e-12, 0.02)) : 4.5;
    const double reach = index + 1.2;  // a half-space beyond it has a few hundredths of the probability
    const auto sides = static_cast<double>(dimension);
    const double radius = std::max(reach, (index + 0.3) * std::sqrt(sides) / 1.6);

    PointMatrix points(dimension);
    points.resize(count);
    random.normals(points.all());
    std::vector<double> uniforms(count);
    random.uniforms(uniforms);
    for (std::size_t row = 0; row < count; ++row) {
        const std::span<double> point = points[row];
        const std::size_t number = made + row;
        if (number % 2 == 0 && number < 4 * dimension) {
            std::ranges::fill(point, 0);
            point[number / 4] = number % 4 == 0 ? reach : -reach;
            continue;
        }
        // Some lie inside the sphere, for islands: with few inputs, nearly all.
        const double inside = dimension > few_inputs ? 0.25 : 0.9;
        const double share = std::pow(std::min(1.0, uniforms[row] / inside), 1 / std::min(sides, 3.0));
        const double length =
            std::sqrt(std::inner_product(point.begin(), point.end(), point.begin(), 1e-300));
        for (double &coordinate : point)
            coordinate = std::clamp(coordinate * share * radius / length, -reach, reach);
    }
    return points;
}

}  // namespace

PointMatrix probes_for(std::size_t dimension, double probability, std::size_t made, std::size_t count,
                       RandomStream &random) {
    if (dimension > few_inputs || count > 500)
        return random_probes(dimension, probability, made, count, random);
    // So few inputs can be covered, if the points keep apart.
    const PointMatrix candidates = random_probes(dimension, probability, made, 10 * count, random);
    return candidates.select(farthest_first(candidates, PointMatrix(), count));
}

}  // namespace rareprob
