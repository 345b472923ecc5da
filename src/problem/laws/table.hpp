// The laws that may have atoms: a table of quantiles, and a constant.
#pragma once

#include <memory>

#include "problem/law.hpp"

namespace rareprob {

std::shared_ptr<const Law> make_constant(double value);

// `law`, which is a table, given that it lies in the closed `window`.
std::shared_ptr<const Law> truncate_table(const Law &law, Support window);

}  // namespace rareprob
