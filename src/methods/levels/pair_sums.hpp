// The moments of a fine and a coarse value drawn together, in constant memory.
#pragma once

#include "core/archive.hpp"

namespace rareprob {

// Of one quantity. Its moments are about its mean, over the powers of `sd`.
struct Spread {
    double count = 0;
    double mean = 0;
    double sd = 0;  // with the divisor n - 1
    double skewness = 0;
    double kurtosis = 0;
};

class PairSums {
public:
    void add(double fine, double coarse) noexcept;

    [[nodiscard]] double count() const { return sums_[0]; }
    // Of fine - coefficient * coarse.
    [[nodiscard]] Spread residual(double coefficient) const { return combination(1, 1 - coefficient); }
    [[nodiscard]] Spread coarse() const { return combination(0, 1); }
    // The coefficient that leaves the least variance; 0 if the coarse value has not varied.
    [[nodiscard]] double best_coefficient() const;

    void archive(Archive &archive);

private:
    static constexpr std::size_t powers = 5;

    [[nodiscard]] Spread combination(double of_difference, double of_coarse) const;
    [[nodiscard]] double mean_of(std::size_t i, std::size_t j) const {
        return sums_[i * powers + j] / count();
    }

    // Sums of d^i c^j, with d = fine - coarse so that close levels do not cancel. Each is taken from its
    // first value, and in a unit that keeps its fourth power in range.
    std::vector<double> sums_ = std::vector<double>(powers * powers);
    double first_difference_ = 0;
    double first_coarse_ = 0;
    double unit_ = 0;
};

}  // namespace rareprob
