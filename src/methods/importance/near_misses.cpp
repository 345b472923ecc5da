#include "methods/importance/near_misses.hpp"

#include <cmath>

#include "methods/importance/thin_fit.hpp"

namespace rareprob {
namespace {

constexpr std::size_t points_per_level = 64;
constexpr std::size_t levels_remembered = 5;

}  // namespace

void NearMisses::add(const Integral &level) {
    if (points_.columns() > most_inputs_for_thin_fit ||
        points_.rows() >= levels_remembered * points_per_level)
        return;
    for (const std::size_t row : spaced_picks(level.shares, points_per_level, 0.5))
        points_.append(level.points[row]);
}

double NearMisses::unexplained_by(const Mixture &thin) const {
    std::size_t most = 0;
    for (std::size_t first = 0; first + points_per_level <= points_.rows(); first += points_per_level) {
        std::vector<double> distances(points_per_level);
        for (std::size_t i = 0; i < distances.size(); ++i)
            distances[i] = distance_to_thin(thin, points_[first + i]);
        std::ranges::sort(distances);
        // An even band ends two such quarters past its median. The rest is room for a bend, or an uneven
        // slope.
        const double median = distances[points_per_level / 2];
        const double farthest = median + 4 * (median - distances[points_per_level / 4]) + 0.6;
        most = std::max(
            most, static_cast<std::size_t>(distances.end() - std::ranges::upper_bound(distances, farthest)));
    }
    return static_cast<double>(most) / static_cast<double>(points_per_level - most);
}

void NearMisses::archive(Archive &archive) { archive.field("points", points_); }

}  // namespace rareprob
