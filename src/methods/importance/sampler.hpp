// Importance sampling: draws come from a law q in place of the inputs' own, and each has the weight
// (their density) / q. The mean of the weighted answers then has no bias, whatever q is, and little variance
// if q is near the inputs' law in the event.
//
// The draws come in rounds. A fitted q changes between them, but each round is weighted by the q that it was
// drawn from, so the rounds simply add up. The draws that found q are left out, since the end of that work
// depends on them.
#pragma once

#include "methods/importance/given_law.hpp"
#include "methods/importance/law_finder.hpp"

namespace rareprob {

// It finds a law by the `plan` unless one is `given`.
std::unique_ptr<Method> make_sampler(const Task &task, const FindingPlan &plan,
                                     std::optional<GivenLaw> given);

// Those that both methods have.
std::vector<ResultSpec> sampler_results();

}  // namespace rareprob
