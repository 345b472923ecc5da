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
MethodEntry lipschitz_entry();
MethodEntry particle_system_entry();
MethodEntry importance_sampling_entry();
MethodEntry cross_entropy_entry();
MethodEntry control_variate_entry();
MethodEntry multilevel_entry();
MethodEntry quadrature_entry();
MethodEntry taylor_entry();
MethodEntry form_entry();
MethodEntry sorm_entry();

const std::vector<MethodEntry> &methods() {
    static const std::vector<MethodEntry> entries{
        auto_entry(),
        monte_carlo_entry(),
        subset_entry(),
        last_particle_entry(),
        kriging_posterior_entry(),
        kriging_region_entry(),
        kriging_defensive_entry(),
        lipschitz_entry(),
        particle_system_entry(),
        importance_sampling_entry(),
        cross_entropy_entry(),
        control_variate_entry(),
        multilevel_entry(),
        quadrature_entry(),
        taylor_entry(),
        form_entry(),
        sorm_entry(),
    };
    return entries;
}

const MethodEntry &method_named(std::string_view name) { return require_named(methods(), "method", name); }

void check_method_suits(const MethodEntry &method, const Problem &problem) {
    const GoalKind goal = problem.goal().kind();
    if (goal == GoalKind::expectation && problem.kind() == ProblemKind::log_weight) {
        fail(RAREPROB_ERROR_UNSUPPORTED,
             "no method answers the goal 'expectation' under a log_weight; ask for ",
             "an event or a quantile, or give the law as a sampler");
    }
    const auto takes_kind = [&](const MethodEntry &entry) {
        return std::ranges::count(entry.kinds, problem.kind()) > 0;
    };
    const auto suits = [&](const MethodEntry &entry) {
        return takes_kind(entry) && std::ranges::count(entry.goals, goal) > 0;
    };
    if (suits(method)) return;
    std::vector<std::string> others;
    for (const MethodEntry &entry : methods()) {
        if (suits(entry)) others.emplace_back(entry.name);
    }
    std::string fault = concat("does not answer the goal ", quote(goal_name(goal)));
    if (!takes_kind(method)) {
        fault =
            problem.kind() == ProblemKind::ordinary
                ? concat("needs a problem made with rareprob_problem_set_", kind_name(method.kinds.front()))
                : concat("cannot use a problem made with rareprob_problem_set_", kind_name(problem.kind()));
    }
    fail(RAREPROB_ERROR_UNSUPPORTED, "method ", quote(method.name), " ", fault, "; use ", join(others, "or"));
}

}  // namespace rareprob
