// What the layout of a design hides from leave-one-out validation. That test is fair only if a point left
// out is as new to the others as a point to be predicted. On a grid it is not: each of its coordinates
// stays in the data.
#pragma once

#include <string>
#include <vector>

#include "core/point_matrix.hpp"
#include "surrogate/hyperparameters.hpp"

namespace rareprob {

// The groups of equal or nearly equal values that an input takes, as on a grid or in clusters.
struct Levels {
    // From 0 for the lowest.
    [[nodiscard]] std::size_t number_of(double value) const;
    // How many hold more than one point.
    [[nodiscard]] std::size_t shared() const;

    std::size_t input;
    std::vector<double> tops;        // the highest value of each
    std::vector<std::size_t> sizes;  // in distinct points
};

// For each of the `inputs` in which most points share a level with another.
std::vector<Levels> levels_of(const PointMatrix &points, std::span<const std::size_t> inputs);

// Why no cross-validation on a design can vouch for the predictions between its points.
enum class BlindSpot { none, few_levels, one_at_a_time, few_points };

// Judges the `inputs` listed. `estimated` counts the hyperparameters that were fitted to these points.
BlindSpot blind_spot_of(const PointMatrix &points, std::span<const std::size_t> inputs, Trend trend,
                        std::size_t estimated);

// Two sentences: the cause, and the remedy.
std::string blind_spot_text(BlindSpot spot);

}  // namespace rareprob
