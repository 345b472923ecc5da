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

    [[nodiscard]] std::size_t size() const { return root_ ? root_->size : 0; }
    // A point, then its score. If it throws, nothing has changed.
    void insert(std::span<const double> entry);

    // Calls meet(point, score) for the points of each extent whose floor(extent) is at most `bar`, the lower
    // floors first. `meet` may lower the bar. Callers do not let the order show, so the shape is not saved.
    template <class Floor, class Meet>
    void search(const Floor &floor, const double &bar, const Meet &meet) const {
        if (root_ && floor(extent(*root_)) <= bar) search(*root_, floor, bar, meet);
    }

    void archive(Archive &archive);

private:
    struct Node {
        std::vector<double> numbers;  // an Extent; then a leaf's entries
        std::array<std::unique_ptr<Node>, 2> children;
        std::size_t size = 0;
        std::size_t axis = 0;
        double cut = 0;
    };

    [[nodiscard]] std::size_t columns() const { return metric_.size() + 1; }
    [[nodiscard]] std::size_t extent_size() const { return 4 * metric_.size() + 2; }
    [[nodiscard]] Extent extent(const Node &node) const {
        const std::size_t sides = 2 * metric_.size();
        return {std::span(node.numbers).first(sides), node.numbers[sides], node.numbers[sides + 1],
                std::span(node.numbers).subspan(sides + 2, sides)};
    }

    template <class Floor, class Meet>
    void search(const Node &node, const Floor &floor, const double &bar, const Meet &meet) const {
        if (!node.children[0]) {
            for (std::size_t at = extent_size(); at < node.numbers.size(); at += columns())
                meet(std::span(node.numbers).subspan(at, metric_.size()), node.numbers[at + metric_.size()]);
            return;
        }
        const std::array floors{floor(extent(*node.children[0])), floor(extent(*node.children[1]))};
        const std::size_t first = floors[1] < floors[0] ? 1 : 0;
        if (floors[first] <= bar) search(*node.children[first], floor, bar, meet);
        if (floors[1 - first] <= bar) search(*node.children[1 - first], floor, bar, meet);
    }

    void widen(std::span<double> extent, std::span<const double> entry) const;
    void gather(const Node &node, PointMatrix &entries) const;
    [[nodiscard]] std::unique_ptr<Node> build(const PointMatrix &entries) const;
    [[nodiscard]] std::unique_ptr<Node> build(const PointMatrix &entries, std::span<std::size_t> rows) const;

    const Metric &metric_;
    double threshold_;
    std::unique_ptr<Node> root_;
};

}  // namespace rareprob
