// The cross-entropy method: importance sampling from a Gaussian mixture that is fitted level by level. It
// needs no gradient, and its mixture follows several regions of the event at once.
#include "methods/importance/sampler.hpp"

namespace rareprob {

MethodEntry cross_entropy_entry() {
    // Some draws of each level go far and wide, and with more kept the levels would hardly rise.
    constexpr double most_kept = 0.3;
    return {.name = "cross_entropy",
            .help = "importance sampling from a Gaussian mixture fitted level by level: needs no gradient",
            .goals = {GoalKind::event, GoalKind::quantile, GoalKind::expectation},
            .options = {automatic_option("particles", 50, limits::particles, "the draws of each level"),
                        real_option("kept_share", FindingPlan().kept_share, 0.01, most_kept,
                                    "the share of a level's draws that the next law is fitted to")},
            .results = sampler_results(),
            .make = [](const Task &task, const Options &options) {
                return make_sampler(
                    task, {.particles = options.count("particles"), .kept_share = options.real("kept_share")},
                    std::nullopt);
            }};
}

}  // namespace rareprob
