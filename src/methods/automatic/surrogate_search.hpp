// Where a surrogate puts the event.
//
// Splitting on a surrogate is misled by a gentle slope just as on the model. So chains also descend from the
// design's runs in the event, and from distant points that the surrogate puts there.
#pragma once

#include "methods/kriging/design.hpp"
#include "methods/kriging/integration.hpp"

namespace rareprob {

class SurrogateSearch {
public:
    SurrogateSearch(const InputMap &inputs, const Design &design, const Belief &belief, RandomStream &random,
                    Workers &workers);

    // A rough sample of where the event may be.
    [[nodiscard]] Integral possible_event();

    struct Proposal {
        Mixture mixture;  // with no parts if the surrogate's mean is nowhere in the event

        PointMatrix event_points;  // equally likely
    };
    // To draw a check's candidates from.
    [[nodiscard]] Proposal proposal();

private:
    [[nodiscard]] Integral descend(const Integral &scout);
    [[nodiscard]] Integral sample(const Weight &weight, const Mixture &mixture, std::size_t count) {
        return sample_surrogate(belief_, weight, mixture, count, random_, workers_);
    }

    const Belief &belief_;
    RandomStream &random_;
    Workers &workers_;
    PointMatrix hits_;  // in standard space
};

}  // namespace rareprob
