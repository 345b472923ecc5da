#include "methods/registry.hpp"

#include <algorithm>

#include "core/names.hpp"

namespace rareprob {

// Each is defined in its method's file.
MethodEntry auto_entry();
MethodEntry monte_carlo_entry();
MethodEntry subset_entry();
MethodEntry last_particle_entry();
MethodEntry kriging_posterior_entry();
MethodEntry kriging_region_entry();
MethodEntry kriging_defensive_entry();

const std::vector<MethodEntry> &methods() {
    static const std::vector<MethodEntry> entries{
        auto_entry(),
        monte_carlo_entry(),
        subset_entry(),
        last_particle_entry(),
        kriging_posterior_entry(),
        kriging_region_entry(),
        kriging_defensive_entry(),
    };
    return entries;
}

const MethodEntry &method_named(std::string_view name) { return require_named(methods(), "method", name); }

void check_method_suits(const MethodEntry &method, const Goal &goal) {
    const auto suits = [&](const MethodEntry &entry) {
        return std::ranges::count(entry.goals, goal.kind()) > 0;
    };
    if (suits(method)) return;
    std::vector<std::string> others;
    for (const MethodEntry &entry : methods()) {
        if (suits(entry)) others.emplace_back(entry.name);
    }
    fail(RAREPROB_ERROR_UNSUPPORTED, "method ", quote(method.name), " does not answer the goal ",
         quote(goal_name(goal.kind())), "; use ", join(others, "or"));
}

}  // namespace rareprob
