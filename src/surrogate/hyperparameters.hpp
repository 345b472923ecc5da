// The prior of kriging: value(x) = trend(x)' beta + sd (Z(x) + sqrt(nugget) noise), with Z a centred
// Gaussian process whose correlation is the kernel of r = |(x - x') / ranges|.
#pragma once

#include <vector>

#include "core/archive.hpp"

namespace rareprob {

enum class Kernel { matern12, matern32, matern52, gaussian };
// `squares` is quadratic with no cross terms. Only the method auto takes it.
enum class Trend { constant, linear, quadratic, squares };
enum class Likelihood { restricted, plain };

// With all cross terms for a quadratic one.
constexpr std::size_t trend_terms(Trend trend, std::size_t dimension) {
    if (trend == Trend::constant) return 1;
    if (trend == Trend::squares) return 2 * dimension + 1;
    return trend == Trend::linear ? dimension + 1 : (dimension + 1) * (dimension + 2) / 2;
}

struct Hyperparameters {
    Kernel kernel = Kernel::matern52;
    Trend trend = Trend::constant;
    std::vector<double> ranges;  // in the units of each input
    double sd = 1;               // in those of the values; a variance could overflow
    double nugget = 0;           // the variance of the noise, over sd^2

    void archive(Archive &archive) {
        archive.field("kernel", kernel, Kernel::gaussian);
        archive.field("trend", trend, Trend::squares);
        archive.field("ranges", ranges);
        archive.field("sd", sd);
        archive.field("nugget", nugget);
    }
};

}  // namespace rareprob
