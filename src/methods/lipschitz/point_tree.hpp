// Points with a score each, in a k-d tree that stays balanced as it grows.
#pragma once

#include <array>
#include <memory>

#include "core/point_matrix.hpp"
#include "methods/lipschitz/metric.hpp"

namespace rareprob {

class PointTree {
public:
    // What is known of some points without looking at them.
    struct Extent {
        Box box;
        double lowest;
        double highest;
        Box reach;  // holds all their cones
    };

    PointTree(const Metric &metric, double threshold) : metric_(metric), threshold_(threshold) {}

    // How far along that axis the cone of a point with that score goes.
    [[nodiscard]] double reach(std::size_t axis, double score) const {
        return metric_.constant(axis) > 0 ? std::abs(score - threshold_) / metric_.constant(axis) : infinity;
    }

    [[nodiscard]] std::size_t size() const { return root_.size; }
    // A point, then its score. If it throws, nothing has changed.
    void insert(std::span<const double> entry);

    // Calls meet(point, score) for the points of each extent whose floor(extent) is at most `bar`, the lower
    // floors first. `meet` may lower the bar. Callers do not let the order show, so the shape is not saved.
    template <class Floor, class Meet>
    void search(const Floor &floor, const double &bar, const Meet &meet) const {
        search(root_, floor, bar, meet);
    }

    void archive(Archive &archive);

private:
    // A large tree is searched at the speed of memory. With the children's extents here, a step down waits
    // for it once.
    struct Node {
        std::vector<double> numbers;  // a leaf's entries, or an Extent for each child
        std::unique_ptr<std::array<Node, 2>> children;
        std::size_t size = 0;
        std::size_t axis = 0;
        double cut = 0;
    };

    [[nodiscard]] std::size_t columns() const { return metric_.size() + 1; }
    [[nodiscard]] std::size_t extent_size() const { return 4 * metric_.size() + 2; }
    [[nodiscard]] Extent extent(const Node &node, std::size_t child) const {
        const std::size_t sides = 2 * metric_.size();
        const auto numbers = std::span(node.numbers).subspan(child * extent_size());
        return {numbers.first(sides), numbers[sides], numbers[sides + 1], numbers.subspan(sides + 2, sides)};
    }

    template <class Floor, class Meet>
    void search(const Node &node, const Floor &floor, const double &bar, const Meet &meet) const {
        if (!node.children) {
            for (std::size_t at = 0; at < node.numbers.size(); at += columns())
                meet(std::span(node.numbers).subspan(at, metric_.size()), node.numbers[at + metric_.size()]);
            return;
        }
        const std::array<Node, 2> &children = *node.children;
        for (const Node &child : children) {
            __builtin_prefetch(child.numbers.data());
            __builtin_prefetch(child.children.get());
        }
        const std::array floors{floor(extent(node, 0)), floor(extent(node, 1))};
        const std::size_t first = floors[1] < floors[0] ? 1 : 0;
        if (floors[first] <= bar) search(children[first], floor, bar, meet);
        if (floors[1 - first] <= bar) search(children[1 - first], floor, bar, meet);
    }

    void widen(Node &node, std::size_t child, std::span<const double> entry) const;
    [[nodiscard]] std::size_t widest_axis(const PointMatrix &entries,
                                          std::span<const std::size_t> rows) const;
    void gather(const Node &node, PointMatrix &entries) const;
    [[nodiscard]] Node build(const PointMatrix &entries) const;
    [[nodiscard]] Node build(const PointMatrix &entries, std::span<std::size_t> rows) const;

    const Metric &metric_;
    double threshold_;
    Node root_;
};

}  // namespace rareprob
