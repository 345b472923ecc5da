#include "surrogate/validation.hpp"

#include <algorithm>
#include <cmath>

#include "core/limits.hpp"
#include "core/text.hpp"
#include "numeric/special.hpp"

namespace rareprob {

Validation Validation::of(std::span<const double> residuals) {
    Validation validation{.count = residuals.size()};
    double squares = 0;
    for (const double residual : residuals) {
        const double size = std::isnan(residual) ? infinity : std::abs(residual);
        validation.beyond_three += size > 3 ? 1 : 0;
        validation.largest = std::max(validation.largest, size);
        squares += size * size / static_cast<double>(residuals.size());
    }
    validation.root_mean_square = std::sqrt(squares);
    return validation;
}

double Validation::limit() const {
    return normal_quantile(Tail::upper, 0.025 / static_cast<double>(std::max<std::size_t>(count, 1)));
}

std::string Validation::complaint() const {
    return concat("The surrogate fails leave-one-out validation: it mispredicts one of its ", count,
                  " points by ", rounded_text(largest, 3), " standard deviations, where ",
                  rounded_text(limit(), 3), " are allowed, and ", beyond_three, " by more than 3.");
}

void Validation::archive(Archive &archive) {
    archive.field("count", count);
    archive.field("beyond_three", beyond_three);
    archive.field("largest", largest);
    archive.field("root_mean_square", root_mean_square);
}

}  // namespace rareprob
