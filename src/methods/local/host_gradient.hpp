// The gradient that a host returns with each value.
#pragma once

#include "methods/local/descent.hpp"
#include "methods/method.hpp"

namespace rareprob::local {

// Of the score, at a point of standard space, from the model's in the inputs' own units.
Vector standard_gradient(const Task &task, std::span<const double> point, std::span<const double> own);

// Holds the gradients against the values, from each call to the next. A wrong gradient leads a search to a
// wrong point, at which all seems well.
class GradientAudit {
public:
    void note(Site site);
    [[nodiscard]] bool has_doubts() const { return mismatches_ > 0 && 3 * mismatches_ >= pairs_; }
    void archive(Archive &archive);

private:
    Site last_;
    std::size_t pairs_ = 0;
    std::size_t mismatches_ = 0;
};

}  // namespace rareprob::local
