// How many draws each term of a sum gets in the next batch.
#pragma once

#include "methods/levels/term.hpp"

namespace rareprob {

class Allocation {
public:
    Allocation(const Problem &problem, const Sum &sum, const Settings &settings)
        : problem_(problem), sum_(sum), settings_(settings) {}

    // Whether the budgets pay for a draw that would be of use.
    [[nodiscard]] bool can_draw() const;
    // The part of each draw, in order. `cov` is that of the estimate, or infinite while it is not believed.
    [[nodiscard]] std::vector<std::uint8_t> next_draws(double cov) const;

private:
    using Counts = std::vector<double>;  // of new draws, for each part

    [[nodiscard]] double cost_of(const Part &part) const;
    [[nodiscard]] double cost_of(const Counts &counts) const;
    [[nodiscard]] double calls_of(const Counts &counts) const;
    [[nodiscard]] std::size_t affordable(std::span<const std::uint8_t> draws) const;
    [[nodiscard]] std::vector<std::uint8_t> pilot(double sets) const;
    [[nodiscard]] Counts draws_per_cost() const;
    [[nodiscard]] Counts best_counts(double cov) const;

    const Problem &problem_;
    const Sum &sum_;
    const Settings &settings_;
};

}  // namespace rareprob
