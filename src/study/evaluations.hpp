// Points in the inputs' own units with the model's values: what was paid for, in a form that does
// not depend on the method.
#pragma once

#include <cmath>

#include "core/point_matrix.hpp"

namespace rareprob {

inline bool is_failed(std::span<const double> answer) {
    return std::ranges::any_of(answer, [](double number) { return std::isnan(number); });
}

struct Evaluations {
    explicit Evaluations(std::size_t point_size) : points(point_size) {}

    [[nodiscard]] std::size_t size() const { return points.rows(); }

    // Makes room, so that adding `count` cannot throw.
    void reserve_more(std::size_t count) {
        points.reserve_more(count);
        rareprob::reserve_more(values, count * answer_size);
    }

    void append(std::span<const double> x, std::span<const double> y) {
        reserve_more(y.size() / answer_size);
        points.append(x, y.size() / answer_size);
        values.insert(values.end(), y.begin(), y.end());
    }

    [[nodiscard]] Evaluations from(std::size_t first) const {
        Evaluations rest(points.columns());
        rest.answer_size = answer_size;
        rest.append(points.block(first, size() - first), std::span(values).subspan(first * answer_size));
        return rest;
    }

    void archive(Archive &archive) {
        archive.field("points", points);
        archive.field("values", values);
        if (!archive.loading() || archive.has("answer_size")) archive.field("answer_size", answer_size);
        archive.require(answer_size > 0 && values.size() % answer_size == 0 &&
                            values.size() / answer_size == points.rows(),
                        "evaluations");
    }

    PointMatrix points;
    std::vector<double> values;  // whole answers
    std::size_t answer_size = 1;
};

}  // namespace rareprob
