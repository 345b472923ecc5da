#include "methods/lipschitz/point_tree.hpp"

#include <numeric>

namespace rareprob {
namespace {

constexpr std::size_t leaf_size = 16;

}  // namespace

void PointTree::widen(std::span<double> extent, std::span<const double> entry) const {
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
    if (!root_) root_ = build(PointMatrix(columns()));
    const auto way = [&](const Node &node) -> std::size_t { return entry[node.axis] < node.cut ? 0 : 1; };
    std::unique_ptr<Node> *place = &root_;
    for (;; place = &(*place)->children[way(**place)]) {
        const Node &node = **place;
        // A lopsided part is built anew, as in a scapegoat tree.
        if (node.children[0] ? 5 * node.children[way(node)]->size > 4 * node.size : node.size >= leaf_size) {
            PointMatrix entries(columns());
            gather(node, entries);
            *place = build(entries);
        }
        if (!(*place)->children[0]) break;
    }
    (*place)->numbers.insert((*place)->numbers.end(), entry.begin(), entry.end());
    for (Node *node = root_.get(); node != nullptr; node = node->children[way(*node)].get()) {
        widen(node->numbers, entry);
        ++node->size;
    }
}

void PointTree::gather(const Node &node, PointMatrix &entries) const {
    if (!node.children[0]) return entries.append(std::span(node.numbers).subspan(extent_size()), node.size);
    for (const auto &child : node.children) gather(*child, entries);
}

std::unique_ptr<PointTree::Node> PointTree::build(const PointMatrix &entries) const {
    std::vector<std::size_t> rows(entries.rows());
    std::iota(rows.begin(), rows.end(), 0);
    return build(entries, rows);
}

std::unique_ptr<PointTree::Node> PointTree::build(const PointMatrix &entries,
                                                  std::span<std::size_t> rows) const {
    auto node = std::make_unique<Node>();
    const bool is_leaf = rows.size() < leaf_size;
    std::vector<double> &numbers = node->numbers;
    numbers.reserve(extent_size() + (is_leaf ? leaf_size * columns() : 0));
    for (std::size_t i = 0; i < extent_size() / 2; ++i) numbers.insert(numbers.end(), {infinity, -infinity});
    node->size = rows.size();
    for (const std::size_t row : rows) {
        widen(numbers, entries[row]);
        if (is_leaf) numbers.insert(numbers.end(), entries[row].begin(), entries[row].end());
    }
    if (is_leaf) return node;
    const auto width = [&](std::size_t axis) {
        return metric_.along(axis, numbers[2 * axis + 1] - numbers[2 * axis]);
    };
    for (std::size_t axis = 1; axis < metric_.size(); ++axis) {
        if (width(axis) > width(node->axis)) node->axis = axis;
    }
    const std::size_t half = rows.size() / 2;
    std::ranges::nth_element(rows, rows.begin() + static_cast<std::ptrdiff_t>(half), {},
                             [&](std::size_t row) { return entries[row][node->axis]; });
    node->cut = entries[rows[half]][node->axis];
    node->children[0] = build(entries, rows.first(half));
    node->children[1] = build(entries, rows.subspan(half));
    return node;
}

void PointTree::archive(Archive &archive) {
    PointMatrix entries(columns());
    if (root_) gather(*root_, entries);
    archive.field("entries", entries);
    if (!archive.loading()) return;
    archive.require(std::ranges::all_of(entries.all(), [](double number) { return std::isfinite(number); }),
                    "entries");
    root_ = entries.rows() > 0 ? build(entries) : nullptr;
}

}  // namespace rareprob
