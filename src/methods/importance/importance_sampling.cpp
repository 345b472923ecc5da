// Importance sampling from the user's law, or else around the design points. Where there are none to be had
// (a quantile, a mean, a model without a slope), the law is fitted as by `cross_entropy`.
#include "methods/importance/sampler.hpp"

namespace rareprob {

MethodEntry importance_sampling_entry() {
    OptionTable options = GivenLaw::options();
    options.push_back(integer_option("max_design_points", 16, 0, 32,
                                     "the most design points to look for, if no law is given"));
    std::vector<ResultSpec> results = sampler_results();
    results.push_back({"design_points", ValueType::array, "rows of the inputs",
                       "the design points that the draws were first centred on, in the inputs' own units"});
    results.push_back({"design_points_row_size", ValueType::integer, "the number of inputs",
                       "the length of a row of design_points"});
    return {.name = "importance_sampling",
            .help =
                "weighted draws around the design points, or from a law that is given or that a cheap "
                "model suggests",
            .goals = {GoalKind::event, GoalKind::quantile, GoalKind::expectation},
            .kinds = {ProblemKind::ordinary, ProblemKind::levels},
            .options = std::move(options),
            .results = std::move(results),
            .make = [](const Task &task, const Options &chosen) {
                GivenLaw law(task, chosen);
                return make_sampler(task, {.design_points = chosen.count("max_design_points")},
                                    law.is_given() ? std::optional(std::move(law)) : std::nullopt);
            }};
}

}  // namespace rareprob
