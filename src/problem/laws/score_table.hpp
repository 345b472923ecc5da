// A law whose quantile is linear in the normal score, between knots.
#pragma once

#include "problem/law.hpp"

namespace rareprob {

// `knots` are pairs of a normal score and a value, neither decreasing. Two of one value make an atom, and
// two of one score a gap. What lies past the first or the last is an atom there.
std::shared_ptr<const Law> make_score_table(std::span<const double> knots);

}  // namespace rareprob
