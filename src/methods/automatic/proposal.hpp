// The law that `auto` draws from, fitted to a sample of the event.
#pragma once

#include "methods/kriging/mixture.hpp"

namespace rareprob {

// Each cluster has a part of its own shape, and a round one that keeps the weights bounded. Half of the
// sample's families choose the number of clusters.
Mixture proposal_for(const Integral &sample);

// Half for each of the samples that has points; with no parts if neither has.
Mixture proposal_for_both(const Integral &first, const Integral &second);

// The number of independent points past which a fit gains little.
double worth_for_a_fit(const Integral &sample);

// A step of the cross-entropy method, from a `pilot` drawn from the `present` mixture. The `first` keeps a
// share.
Mixture refitted(const Mixture &present, const Mixture &first, const Integral &pilot);

// With a share on the far side of the origin: a limit on |x| has two regions, and a sample may hold one.
Mixture with_mirror_image(const Mixture &mixture);

}  // namespace rareprob
