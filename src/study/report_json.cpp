#include "study/report_json.hpp"

#include <algorithm>
#include <array>

#include "core/json_text.hpp"
#include "core/version.hpp"
#include "study/results.hpp"

namespace rareprob {
namespace {

bool is_left_out(std::string_view name) {
    constexpr std::array<std::string_view, 8> names{"report",        "json",    "callback_code", "threads",
                                                    "model_threads", "reissue", "checkpoint",    "verbose"};
    return name.ends_with("_row_size") || std::ranges::count(names, name) > 0;
}

std::string inputs_json(const Problem &problem) {
    std::vector<std::string> inputs;
    for (const Input &input : problem.inputs()) {
        inputs.push_back(JsonObject()
                             .add("name", input.name)
                             .add("law", input.form)
                             .add("parameters", input.is_custom() ? std::vector<double>() : input.parameters)
                             .text());
    }
    return json_list(inputs);
}

std::string problem_json(const Problem &problem) {
    JsonObject json;
    json.add_json("inputs", inputs_json(problem)).add_text("kind", kind_name(problem.kind()));
    if (const Chain &chain = problem.chain(); problem.kind() == ProblemKind::chain) {
        json.add_json("chain", JsonObject()
                                   .add("steps", static_cast<std::int64_t>(chain.steps))
                                   .add("state_size", count_value(chain.start.size()))
                                   .add_text("watch", chain.watch())
                                   .text());
    }
    if (!problem.costs().empty()) json.add("costs", problem.costs());
    if (!problem.correlation().empty()) json.add("correlation", problem.correlation());
    const Goal &goal = problem.goal();
    if (goal.kind() != GoalKind::expectation) json.add_text("relation", relation_text(goal.relation()));
    if (goal.kind() == GoalKind::event) json.add("threshold", goal.threshold());
    if (goal.kind() == GoalKind::quantile) json.add("probability", goal.probability());
    return json.text();
}

}  // namespace

std::string report_json(const Driver &driver) {
    const Study &study = driver.study();
    JsonObject json;
    json.add_text("version", version);
    for (const ResultSpec &result : result_specs(&study.method_entry())) {
        if (result.type == ValueType::array || is_left_out(result.name)) continue;
        json.add_json(result.name, result.name == "warnings" ? json_text_list(study.report().warnings)
                                                             : json_text(read_value(driver, result.name)));
    }
    JsonObject options;
    for (const std::string &name : option_names(&study.method_entry())) {
        if (!is_left_out(name)) options.add(name, read_value(driver, name));
    }
    return json.add_json("options", options.text()).add_json("problem", problem_json(study.problem())).text();
}

}  // namespace rareprob
