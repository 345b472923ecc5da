// Turns a host's quantile function into a table. A table needs no callback: any thread may read it, a
// surrogate may read it millions of times, and it is saved with the study.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace rareprob {

// Writes the x with those tails; throws if the host's callback fails.
using HostQuantile =
    std::function<void(std::span<const double> below, std::span<const double> above, std::span<double> x)>;

// The knots of make_score_table.
std::vector<double> tabulate(const HostQuantile &quantile);

}  // namespace rareprob
