// Groups of nearby points, by k-means.
#pragma once

#include <span>
#include <vector>

#include "core/point_matrix.hpp"

namespace rareprob {

inline double squared_distance(std::span<const double> first, std::span<const double> second) {
    double sum = 0;
    for (std::size_t i = 0; i < first.size(); ++i) sum += (first[i] - second[i]) * (first[i] - second[i]);
    return sum;
}

// `count` of the `candidates`, each in turn the one farthest from those `taken` and those before it.
std::vector<std::size_t> farthest_first(const PointMatrix &candidates, const PointMatrix &taken,
                                        std::size_t count);

struct Cluster {
    std::vector<double> centre;
    double sd = 0;  // of a coordinate about the centre
    std::size_t size = 0;
};

// Its place, and the squared distance to its centre.
std::pair<std::size_t, double> nearest_cluster(std::span<const double> point,
                                               std::span<const Cluster> clusters);

// At most `count`, none of them empty. They start far apart, so that a small group has its own.
std::vector<Cluster> find_clusters(const PointMatrix &points, std::size_t count);

}  // namespace rareprob
