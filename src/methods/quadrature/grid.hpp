// The points and weights of a tensor grid, or of Smolyak's sparse one.
#pragma once

#include "problem/input_map.hpp"

namespace rareprob {

struct GridShape {
    // Exact for a tensor grid. A sparse one has fewer points, by as many as its parts share.
    [[nodiscard]] double most_points() const;
    [[nodiscard]] std::size_t most_nodes() const { return nodes.empty() ? 1 : std::ranges::max(nodes); }

    bool is_sparse = false;
    std::vector<std::size_t> nodes;  // for each input that varies; all the same if sparse
};

struct Grid {
    explicit Grid(std::size_t point_size) : points(point_size) {}

    // With the same points first, those that the new shape does not use with a weight of 0.
    [[nodiscard]] Grid reshaped(const InputMap &inputs, const GridShape &shape, Workers &workers) const;
    void archive(Archive &archive);

    PointMatrix points;  // all different
    std::vector<double> weights;
};

}  // namespace rareprob
