// Whether the model has ever given two different values. One that has not is more often wrongly
// wired than known precisely, so no method claims its target before it has.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "core/archive.hpp"
#include "core/limits.hpp"

namespace rareprob {

class Variety {
public:
    [[nodiscard]] bool has_varied() const { return has_varied_; }

    void note(std::span<const double> scores) {
        if (std::isnan(first_)) first_ = scores.front();
        has_varied_ =
            has_varied_ || std::ranges::any_of(scores, [&](double score) { return score != first_; });
    }

    void archive(Archive &archive) {
        archive.field("first", first_);
        archive.field("has_varied", has_varied_);
    }

private:
    double first_ = not_a_number;
    bool has_varied_ = false;
};

}  // namespace rareprob
