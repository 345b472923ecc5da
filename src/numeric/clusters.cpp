#include "numeric/clusters.hpp"

#include <cmath>

namespace rareprob {
namespace {

// One step of Lloyd's algorithm. The sd is about the former centre, so no less than the true one.
std::vector<Cluster> regrouped(const PointMatrix &points, const std::vector<Cluster> &clusters) {
    std::vector<Cluster> next(clusters.size(), {std::vector<double>(points.columns())});
    for (std::size_t row = 0; row < points.rows(); ++row) {
        const auto [nearest, distance] = nearest_cluster(points[row], clusters);
        Cluster &cluster = next[nearest];
        std::ranges::transform(cluster.centre, points[row], cluster.centre.begin(), std::plus());
        cluster.sd += distance;
        ++cluster.size;
    }
    std::erase_if(next, [](const Cluster &cluster) { return cluster.size == 0; });
    for (Cluster &cluster : next) {
        for (double &coordinate : cluster.centre) coordinate /= static_cast<double>(cluster.size);
        cluster.sd = std::sqrt(cluster.sd / static_cast<double>(cluster.size * points.columns()));
    }
    return next;
}

}  // namespace

std::pair<std::size_t, double> nearest_cluster(std::span<const double> point,
                                               std::span<const Cluster> clusters) {
    std::pair<std::size_t, double> nearest{0, infinity};
    for (std::size_t i = 0; i < clusters.size(); ++i) {
        const double distance = squared_distance(point, clusters[i].centre);
        if (distance < nearest.second) nearest = {i, distance};
    }
    return nearest;
}

std::vector<std::size_t> farthest_first(const PointMatrix &candidates, const PointMatrix &taken,
                                        std::size_t count) {
    std::vector<double> distances(candidates.rows(), infinity);
    const auto take = [&](std::span<const double> point) {
        for (std::size_t row = 0; row < candidates.rows(); ++row)
            distances[row] = std::min(distances[row], squared_distance(candidates[row], point));
    };
    for (std::size_t row = 0; row < taken.rows(); ++row) take(taken[row]);
    std::vector<std::size_t> chosen;
    while (chosen.size() < count) {
        chosen.push_back(static_cast<std::size_t>(std::ranges::max_element(distances) - distances.begin()));
        take(candidates[chosen.back()]);
        distances[chosen.back()] = -1;
    }
    return chosen;
}

std::vector<Cluster> find_clusters(const PointMatrix &points, std::size_t count) {
    std::vector<Cluster> clusters;
    for (const std::size_t row : farthest_first(points, PointMatrix(), std::min(count, points.rows())))
        clusters.push_back({{points[row].begin(), points[row].end()}});
    constexpr int steps = 4;
    for (int step = 0; step < steps; ++step) clusters = regrouped(points, clusters);
    return clusters;
}

}  // namespace rareprob
