// Every method, by name. The contract tests run over this list.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

const std::vector<MethodEntry> &methods();

const MethodEntry &method_named(std::string_view name);

// Refuses a method that cannot answer the goal or use the kind of problem, and names those that can.
void check_method_suits(const MethodEntry &method, const Problem &problem);

}  // namespace rareprob
