// A normal law fitted to a sample: its points are mean + L z, with z standard normal.
#pragma once

#include "core/point_matrix.hpp"

namespace rareprob {

class Frame {
public:
    // The standard normal law.
    explicit Frame(std::size_t dimension) : mean_(dimension), scales_(dimension, 1) {}

    // A sample with no spread leaves it as it is.
    void fit(const PointMatrix &sample);

    // From points to z, and back.
    [[nodiscard]] PointMatrix whitened(PointMatrix points) const;
    [[nodiscard]] PointMatrix coloured(PointMatrix whitened) const;

    void archive(Archive &archive);

private:
    std::vector<double> mean_;
    std::vector<double> scales_;
    std::vector<double> factor_;  // of the correlations; empty where there are too many to measure
};

}  // namespace rareprob
