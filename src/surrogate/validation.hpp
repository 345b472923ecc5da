// Judges a surrogate by its standardised leave-one-out residuals (Jones, Schonlau and Welch, 1998).
#pragma once

#include <span>
#include <string>

#include "core/archive.hpp"

namespace rareprob {

struct Validation {
    std::size_t count = 0;
    std::size_t beyond_three = 0;
    double largest = 0;  // in size
    double root_mean_square = 0;

    static Validation of(std::span<const double> residuals);

    // A right model stays within it 95 times in 100. It would pass 3 a quarter of the time at 100 points.
    [[nodiscard]] double limit() const;
    [[nodiscard]] bool passes() const { return count > 0 && largest <= limit(); }
    // A sentence, for a validation that fails.
    [[nodiscard]] std::string complaint() const;

    void archive(Archive &archive);
};

}  // namespace rareprob
