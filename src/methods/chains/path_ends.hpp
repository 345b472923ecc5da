// A weighted sample of the ends of paths, which can be thinned without bias.
#pragma once

#include "core/point_matrix.hpp"

namespace rareprob {

struct PathEnds {
    explicit PathEnds(std::size_t point_size) : points(point_size) {}

    [[nodiscard]] std::size_t size() const { return points.rows(); }
    void reserve_more(std::size_t count);
    void add(std::span<const double> point, double outcome, double weight, std::size_t node);
    // Of equal weights, from those whose outcome is at least `lowest`: as many as they are worth, or `most`.
    [[nodiscard]] PathEnds thinned(double lowest, std::size_t most, double offset) const;

    void archive(Archive &archive);

    PointMatrix points;  // the last one of each path
    std::vector<double> outcomes;
    std::vector<double> weights;
    std::vector<std::size_t> nodes;  // of an Ancestry
};

}  // namespace rareprob
