#include "methods/quadrature/grid.hpp"

#include <cmath>
#include <unordered_set>

#include "methods/quadrature/input_rules.hpp"

namespace rareprob {
namespace {

double binomial(std::size_t n, std::size_t k) {
    double value = k > n ? 0 : 1;
    for (std::size_t i = 0; i < std::min(k, n); ++i)
        value = value * static_cast<double>(n - i) / static_cast<double>(i + 1);
    return value;
}

// Smolyak's grid is a sum of tensor grids. That with `extra` nodes beyond one for each input has this factor.
double smolyak_factor(const GridShape &shape, std::size_t extra) {
    const std::size_t short_by = shape.most_nodes() - 1 - extra;
    return (short_by % 2 == 0 ? 1 : -1) * binomial(shape.nodes.size() - 1, short_by);
}

class Builder {
public:
    Builder(const InputMap &inputs, const GridShape &shape, Grid &grid, Workers &workers)
        : inputs_(inputs),
          shape_(shape),
          grid_(grid),
          workers_(workers),
          rows_(0, SameRow{&grid.points}, SameRow{&grid.points}) {
        for (std::size_t row = 0; row < grid.points.rows(); ++row) rows_.insert(row);
        for (std::size_t axis = 0; axis < shape.nodes.size(); ++axis) {
            // A copula is independent only in standard space.
            const Law *law =
                inputs.is_independent() ? inputs.laws()[inputs.random_columns()[axis]].get() : nullptr;
            const InputRules rules(law, shape.nodes[axis]);
            rules_.emplace_back();
            for (std::size_t count = shape.is_sparse ? 1 : shape.nodes[axis]; count <= shape.nodes[axis];
                 ++count)
                rules_.back().push_back(rules.rule(count));
        }
    }

    void build() {
        std::vector<std::size_t> choice(rules_.size());
        shape_.is_sparse && !choice.empty() ? add_sparse(choice, 0, 0) : add_tensor(choice, 1);
    }

private:
    struct SameRow {
        std::size_t operator()(std::size_t row) const {
            std::size_t hash = 0;
            for (const double number : (*points)[row]) hash = hash * 31 + std::hash<double>()(number);
            return hash;
        }
        bool operator()(std::size_t one, std::size_t other) const {
            return std::ranges::equal((*points)[one], (*points)[other]);
        }

        const PointMatrix *points;
    };

    // Each way to give further nodes to the axes from `first` on, once.
    void add_sparse(std::vector<std::size_t> &choice, std::size_t first, std::size_t extra) {
        if (const double factor = smolyak_factor(shape_, extra); factor != 0) add_tensor(choice, factor);
        for (std::size_t axis = first; axis < choice.size() && extra + 1 < shape_.nodes[axis]; ++axis) {
            ++choice[axis];
            add_sparse(choice, axis, extra + 1);
            --choice[axis];
        }
    }

    void add_tensor(std::span<const std::size_t> choice, double factor) {
        std::vector<std::size_t> places(choice.size());
        PointMatrix coordinates(choice.size());
        coordinates.resize(1);
        for (bool has_next = true; has_next;) {
            double weight = factor;
            bool carries = true;
            for (std::size_t axis = 0; axis < places.size(); ++axis) {
                const Rule &rule = rules_[axis][choice[axis]];
                coordinates[0][axis] = rule.nodes[places[axis]];
                weight *= rule.weights[places[axis]];
                if (carries) places[axis] = (places[axis] + 1) % rule.nodes.size();
                carries = carries && places[axis] == 0;
            }
            add_point(coordinates, weight);
            has_next = !carries;
        }
    }

    void add_point(const PointMatrix &coordinates, double weight) {
        const std::size_t row = grid_.points.rows();
        if (inputs_.is_independent()) {
            grid_.points.resize(row + 1);
            const std::span<double> point = grid_.points[row];
            for (std::size_t i = 0; i < point.size(); ++i) point[i] = inputs_.laws()[i]->support().lower;
            for (std::size_t axis = 0; axis < coordinates.columns(); ++axis)
                point[inputs_.random_columns()[axis]] = coordinates[0][axis];
        } else {
            PointMatrix point(inputs_.point_size());
            inputs_.to_inputs(coordinates, point, workers_);
            grid_.points.append(point[0]);
        }
        const auto [place, is_new] = rows_.insert(row);
        is_new ? grid_.weights.push_back(0) : grid_.points.resize(row);
        grid_.weights[*place] += weight;
    }

    const InputMap &inputs_;
    const GridShape &shape_;
    Grid &grid_;
    Workers &workers_;
    std::vector<std::vector<Rule>> rules_;  // of each axis
    std::unordered_set<std::size_t, SameRow, SameRow> rows_;
};

}  // namespace

double GridShape::most_points() const {
    double points = 1;
    if (!is_sparse || nodes.empty()) {
        for (const std::size_t count : nodes) points *= static_cast<double>(count);
        return points;
    }
    points = 0;
    for (std::size_t extra = 0; extra < most_nodes(); ++extra) {
        if (smolyak_factor(*this, extra) != 0) points += binomial(extra + 2 * nodes.size() - 1, extra);
    }
    return points;
}

Grid Grid::reshaped(const InputMap &inputs, const GridShape &shape, Workers &workers) const {
    Grid grid = *this;
    std::ranges::fill(grid.weights, 0);
    Builder(inputs, shape, grid, workers).build();
    return grid;
}

void Grid::archive(Archive &archive) {
    archive.field("points", points);
    archive.field("weights", weights);
    archive.require(weights.size() == points.rows(), "a grid");
}

}  // namespace rareprob
