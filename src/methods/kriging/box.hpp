// The box that a space-filling design covers. It cuts each input at the normal scores -reach and reach.
// A bounded input is spread evenly in its own units, any other in its normal score; with a copula the
// box is sheared along the dependence.
#pragma once

#include "numeric/random.hpp"
#include "problem/input_map.hpp"

namespace rareprob {

class Box {
public:
    // A `reach` of 0 is chosen from the number of inputs.
    Box(const InputMap &inputs, double reach);

    // Appends `count` points, in the inputs' own units, far from each other and from those `taken`.
    void fill(std::size_t count, const PointMatrix &taken, RandomStream &random, Workers &workers,
              PointMatrix &points) const;

private:
    enum class Spread { own_units, normal_score, atoms };
    struct Side {
        Spread spread;
        double lower;
        double upper;
    };

    [[nodiscard]] PointMatrix to_standard(PointMatrix cube) const;
    void draw_in(PointMatrix &standard, std::size_t first_number) const;
    [[nodiscard]] PointMatrix to_cube(const PointMatrix &points) const;
    [[nodiscard]] const Law &law(std::size_t side) const {
        return *inputs_.laws()[inputs_.random_columns()[side]];
    }

    const InputMap &inputs_;
    double reach_;
    std::vector<Side> sides_;
};

}  // namespace rareprob
