// Results, by name. One table defines, reads and documents those of every method.
#pragma once

#include "study/driver.hpp"

namespace rareprob {

// Those of every method, then the method's own if one is given.
std::vector<ResultSpec> result_specs(const MethodEntry *method);

// A result or an option.
Value read_value(const Driver &driver, std::string_view name);

}  // namespace rareprob
