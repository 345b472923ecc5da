// Points in the inputs' own units with the model's values: what was paid for, in a form that does
// not depend on the method.
#pragma once

#include "core/point_matrix.hpp"

namespace rareprob {

struct Evaluations {
    explicit Evaluations(std::size_t point_size) : points(point_size) {}

    [[nodiscard]] std::size_t size() const { return values.size(); }

    // Makes room, so that adding `count` cannot throw.
    void reserve_more(std::size_t count) {
        points.reserve_more(count);
        rareprob::reserve_more(values, count);
    }

    void append(std::span<const double> x, std::span<const double> y) {
        reserve_more(y.size());
        points.append(x, y.size());
        values.insert(values.end(), y.begin(), y.end());
    }

    [[nodiscard]] Evaluations from(std::size_t first) const {
        Evaluations rest(points.columns());
        rest.append(points.block(first, size() - first), std::span(values).subspan(first));
        return rest;
    }

    void archive(Archive &archive) {
        archive.field("points", points);
        archive.field("values", values);
        archive.require(values.size() == points.rows(), "evaluations");
    }

    PointMatrix points;
    std::vector<double> values;
};

}  // namespace rareprob
