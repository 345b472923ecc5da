// The law that the user tells importance sampling to draw from.
#pragma once

#include "methods/importance/marginal_change.hpp"
#include "methods/kriging/mixture.hpp"

namespace rareprob {

struct GivenLaw {
    GivenLaw(const Task &task, const Options &options);
    static OptionTable options();

    [[nodiscard]] bool is_given() const { return !mixture.parts().empty(); }
    // Whether its tails are so light along some input that the weights have no finite variance.
    [[nodiscard]] bool is_narrow() const;

    Mixture mixture;  // from `shift` and `scale`; it has no parts if no option is set
    MarginalChange change;
};

}  // namespace rareprob
