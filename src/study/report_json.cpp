#include "study/report_json.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "core/version.hpp"
#include "study/results.hpp"

namespace rareprob {
namespace {

using Json = nlohmann::ordered_json;

Json to_json(const Value &value) {
    return std::visit([](const auto &held) { return Json(held); }, value);
}

bool is_left_out(std::string_view name) {
    constexpr std::array<std::string_view, 8> names{"report",        "json",    "callback_code", "threads",
                                                    "model_threads", "reissue", "checkpoint",    "verbose"};
    return name.ends_with("_row_size") || std::ranges::count(names, name) > 0;
}

Json problem_json(const Problem &problem) {
    Json json{{"inputs", Json::array()}};
    for (const Input &input : problem.inputs()) {
        json["inputs"].push_back(
            {{"name", input.name},
             {"law", input.form},
             {"parameters", input.is_custom() ? Json::array() : Json(input.parameters)}});
    }
    json["kind"] = kind_name(problem.kind());
    if (const Chain &chain = problem.chain(); problem.kind() == ProblemKind::chain)
        json["chain"] = {
            {"steps", chain.steps}, {"state_size", chain.start.size()}, {"watch", chain.watch()}};
    if (!problem.costs().empty()) json["costs"] = problem.costs();
    if (!problem.correlation().empty()) json["correlation"] = problem.correlation();
    const Goal &goal = problem.goal();
    if (goal.kind() != GoalKind::expectation) json["relation"] = relation_text(goal.relation());
    if (goal.kind() == GoalKind::event) json["threshold"] = goal.threshold();
    if (goal.kind() == GoalKind::quantile) json["probability"] = goal.probability();
    return json;
}

}  // namespace

std::string report_json(const Driver &driver) {
    const Study &study = driver.study();
    Json json{{"version", version}};
    for (const ResultSpec &result : result_specs(&study.method_entry())) {
        if (result.type == ValueType::array || is_left_out(result.name)) continue;
        json[std::string(result.name)] = to_json(read_value(driver, result.name));
    }
    json["warnings"] = study.report().warnings;
    for (const std::string &name : option_names(&study.method_entry())) {
        if (!is_left_out(name)) json["options"][name] = to_json(read_value(driver, name));
    }
    json["problem"] = problem_json(study.problem());
    constexpr int one_line = -1;
    constexpr bool ascii_only = false;
    return json.dump(one_line, ' ', ascii_only, Json::error_handler_t::replace);  // names need not be UTF-8
}

}  // namespace rareprob
