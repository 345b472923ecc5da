#include "problem/flat_parts.hpp"

#include <cmath>

#include "core/limits.hpp"

namespace rareprob {
namespace {

// Phi^-1 of P(X <= x), from the smaller tail.
double normal_score_of(const Law &law, double x) {
    const double below = law.probability(Tail::lower, x);
    const Tail tail = below <= 0.5 ? Tail::lower : Tail::upper;
    const double smaller = law.probability(tail, x);
    if (smaller == 0) return tail == Tail::lower ? -infinity : infinity;
    return normal_quantile(tail, smaller);
}

}  // namespace

std::vector<FlatPart> flat_parts(const InputMap &inputs) {
    constexpr double last_score = 37;
    std::vector<FlatPart> parts;
    for (std::size_t coordinate = 0; coordinate < inputs.dimension(); ++coordinate) {
        const std::size_t input = inputs.random_columns()[coordinate];
        const Law &law = *inputs.laws()[input];
        if (!law.is_tabulated()) continue;
        std::vector<double> values;
        for (double score = -last_score; score <= last_score; score += narrowest_flat_part)
            values.push_back(score);
        law.from_normal(values);
        double previous = not_a_number;
        for (const double value : values) {
            if (value != previous && law.mass_at(value) > 0) {
                parts.push_back({input, coordinate, normal_score_of(law, std::nextafter(value, -infinity)),
                                 normal_score_of(law, value)});
            }
            previous = value;
        }
    }
    return parts;
}

}  // namespace rareprob
