// The mean of a weight h over the inputs' law, with a sample of the law that is h times it.
#pragma once

#include "methods/kriging/belief.hpp"
#include "methods/splitting/ascent.hpp"
#include "numeric/resampling.hpp"

namespace rareprob {

struct Integral {
    explicit Integral(std::size_t dimension) : points(dimension) {}

    // With the final particles of a splitting run as its sample, less any coordinates past `dimension`; h
    // is 1.
    Integral(std::size_t dimension, const Ascent &ascent);

    // If not, h is negligible wherever it was sought, and `mass` is that of a larger set.
    [[nodiscard]] bool is_found() const { return !shares.empty(); }
    [[nodiscard]] double value() const;
    [[nodiscard]] double variance_per_call() const;  // relative
    // The number of independent points that the sample is worth.
    [[nodiscard]] double worth() const;
    // How many points `draw` can give before two are of one family.
    [[nodiscard]] double unrelated_draws() const;
    // Rows of the sample in a random order, each as often as its share calls for, from as many
    // families as can be.
    [[nodiscard]] std::vector<std::size_t> draw(std::size_t count, RandomStream &random) const;

    LogEstimate mass;
    bool is_sound = true;   // whether the variance of `mass` can be believed
    std::size_t calls = 0;  // of the surrogate

    PointMatrix points;  // in standard normal space
    Predictions predictions;
    std::vector<double> weights;        // h
    std::vector<double> shares;         // they add up to 1
    std::vector<std::size_t> families;  // in order; points of different families are independent
};

// Turns `shares` from the logarithms of the terms of `calls` independent draws, those that are not 0, into
// what they are, and sets the mass.
void add_up_draws(Integral &integral);

}  // namespace rareprob
