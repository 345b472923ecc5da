// Which particles are copied, and which dropped. Any rule that gives each a chance leaves the estimate
// unbiased, since a copy takes its parent's weight over the number of copies that it could expect.
#pragma once

#include "methods/chains/flock.hpp"

namespace rareprob {

struct Potential {
    // A particle's chance is its weight times exp(alpha trail). The trail is: its score; the sum of its
    // scores; the sum of the host's logarithms; or its score times a gain for each step.
    // With `rank` it is its weight over that of all the particles at least as high. That spreads the
    // particles evenly over the decades of the tail, whatever the scale of the score.
    enum class Kind { none, increment, value, host, fitted, rank };

    [[nodiscard]] std::string_view name() const;
    [[nodiscard]] double next_trail(double trail, const Flock &flock, std::size_t particle) const;
    void archive(Archive &archive);

    Kind kind = Kind::none;
    double alpha = 0;
    std::vector<double> gains{};
    double smallest_tail = 0;  // that `rank` gives particles to
};

// Adds to each chance its weight over the sum of the weights whose key is at least its own.
void add_rank_chances(std::span<const double> keys, std::span<const double> weights, double smallest_tail,
                      std::span<double> chances);

}  // namespace rareprob
