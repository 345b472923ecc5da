// The paths behind some particles, as a tree. Pruned to the living, it has about steps + N ln N nodes
// (Jacob, Murray and Rubenthaler, 2015).
#pragma once

#include <initializer_list>

#include "core/point_matrix.hpp"

namespace rareprob {

class Ancestry {
public:
    // Nodes count from 1.
    static constexpr std::size_t start = 0;

    // A node holds a value and a state.
    explicit Ancestry(std::size_t node_size) : nodes_(node_size) {}

    void reserve_more(std::size_t count);
    // Takes the first numbers of `answer`.
    std::size_t add(std::size_t parent, std::span<const double> answer);
    // Once that is worth it, drops the nodes that lead to none of the `tips`, and numbers those anew.
    void prune(std::initializer_list<std::span<std::size_t>> tips);

    // From step 1 on. What lies past the path's end is NaN.
    void write_path(std::size_t tip, std::span<double> path) const;
    void add_states(std::initializer_list<std::span<const std::size_t>> tips, PointMatrix &states) const;

    [[nodiscard]] bool holds(std::span<const std::size_t> tips) const;
    void archive(Archive &archive);

private:
    void mark(std::span<const std::size_t> tips, std::vector<std::size_t> &marks) const;

    PointMatrix nodes_;
    std::vector<std::size_t> parents_;
    std::size_t size_when_pruned_ = 0;
};

}  // namespace rareprob
