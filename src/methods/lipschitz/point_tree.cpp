#include "methods/lipschitz/point_tree.hpp"

#include <numeric>

namespace rareprob {
namespace {

constexpr std::size_t leaf_size = 16;

}  // namespace

void PointTree::widen(Node &node, std::size_t child, std::span<const double> entry) const {
    const auto extent = std::span(node.numbers).subspan(child * extent_size());
    const auto include = [&](std::size_t range, double lower, double upper) {
        extent[2 * range] = std::min(extent[2 * range], lower);
        extent[2 * range + 1] = std::max(extent[2 * range + 1], upper);
    };
    for (std::size_t i = 0; i < columns(); ++i) include(i, entry[i], entry[i]);
    for (std::size_t axis = 0; axis < metric_.size(); ++axis) {
        const double length = reach(axis, entry.back());
        include(columns() + axis, entry[axis] - length, entry[axis] + length);
    }
}

void PointTree::insert(std::span<const double> entry) {
    const auto way = [&](const Node &node) -> std::size_t { return entry[node.axis] < node.cut ? 0 : 1; };
    const auto next = [&](const Node &node) { return &(*node.children)[way(node)]; };
    Node *leaf = &root_;
    for (;; leaf = next(*leaf)) {
        // A lopsided part is built anew, as in a scapegoat tree.
        if (leaf->children ? 5 * next(*leaf)->size > 4 * leaf->size : leaf->size >= leaf_size) {
            PointMatrix entries(columns());
            gather(*leaf, entries);
            *leaf = build(entries);
        }
        if (!leaf->children) break;
    }
    leaf->numbers.insert(leaf->numbers.end(), entry.begin(), entry.end());
    ++leaf->size;
    for (Node *node = &root_; node != leaf; node = next(*node)) {
        widen(*node, way(*node), entry);
        ++node->size;
    }
}

void PointTree::gather(const Node &node, PointMatrix &entries) const {
    if (!node.children) return entries.append(node.numbers, node.size);
    for (const Node &child : *node.children) gather(child, entries);
}

std::size_t PointTree::widest_axis(const PointMatrix &entries, std::span<const std::size_t> rows) const {
    std::size_t widest = 0;
    double most = 0;
    for (std::size_t axis = 0; axis < metric_.size(); ++axis) {
        const auto ends = std::ranges::minmax(rows, {}, [&](std::size_t row) { return entries[row][axis]; });
        const double width = metric_.along(axis, entries[ends.max][axis] - entries[ends.min][axis]);
        if (width > most) {
            widest = axis;
            most = width;
        }
    }
    return widest;
}

PointTree::Node PointTree::build(const PointMatrix &entries) const {
    std::vector<std::size_t> rows(entries.rows());
    std::iota(rows.begin(), rows.end(), 0);
    return build(entries, rows);
}

PointTree::Node PointTree::build(const PointMatrix &entries, std::span<std::size_t> rows) const {
    Node node;
    node.size = rows.size();
    std::vector<double> &numbers = node.numbers;
    if (rows.size() < leaf_size) {
        numbers.reserve(leaf_size * columns());
        for (const std::size_t row : rows)
            numbers.insert(numbers.end(), entries[row].begin(), entries[row].end());
        return node;
    }
    node.axis = widest_axis(entries, rows);
    const std::size_t half = rows.size() / 2;
    std::ranges::nth_element(rows, rows.begin() + static_cast<std::ptrdiff_t>(half), {},
                             [&](std::size_t row) { return entries[row][node.axis]; });
    node.cut = entries[rows[half]][node.axis];
    numbers.resize(2 * extent_size());
    for (std::size_t i = 0; i < numbers.size(); ++i) numbers[i] = i % 2 == 0 ? infinity : -infinity;
    for (std::size_t i = 0; i < rows.size(); ++i) widen(node, i < half ? 0 : 1, entries[rows[i]]);
    node.children = std::make_unique<std::array<Node, 2>>();
    *node.children = {build(entries, rows.first(half)), build(entries, rows.subspan(half))};
    return node;
}

void PointTree::archive(Archive &archive) {
    PointMatrix entries(columns());
    gather(root_, entries);
    archive.field("entries", entries);
    if (!archive.loading()) return;
    archive.require(std::ranges::all_of(entries.all(), [](double number) { return std::isfinite(number); }),
                    "entries");
    root_ = build(entries);
}

}  // namespace rareprob
