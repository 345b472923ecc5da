// What the check of one surrogate found, and how much room it leaves for regions that it could not see.
#pragma once

#include "methods/automatic/event_sample.hpp"
#include "methods/automatic/ledger.hpp"

namespace rareprob {

struct Finding {
    explicit Finding(std::size_t dimension) : predicted_event(dimension), event_sample(dimension) {}

    // With no interval if no run fell in the event: that refutes the surrogate, and what it picked says
    // nothing of the rest.
    [[nodiscard]] Estimate estimate(const Goal &goal, const Settings &settings,
                                    bool seeks_atom = false) const;
    [[nodiscard]] double cov(const Goal &goal) const { return estimate(goal, {.confidence = 0.95}).cov; }
    // Whether a longer check would gain more than further learning and probes.
    [[nodiscard]] bool lacks_only_runs() const;
    // Each a clause that follows "because".
    [[nodiscard]] std::vector<std::string> weaknesses() const;

    void archive(Archive &archive);

    // Of the surrogate, as the Learner had it.
    double doubt = 0;
    double chance_to_miss = 1;
    std::size_t strays = 0;
    PointMatrix predicted_event;  // equally likely points, in standard space

    Ledger ledger;
    EventSample event_sample;
};

}  // namespace rareprob
