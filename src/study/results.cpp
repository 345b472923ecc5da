#include "study/results.hpp"

#include <cmath>

#include "core/names.hpp"
#include "study/report_json.hpp"
#include "study/report_text.hpp"

namespace rareprob {
namespace {

struct Result : ResultSpec {
    Value (*read)(const Driver &driver);
};

// A field of the estimate, or NaN for a study with another goal.
template <GoalKind goal, double Estimate::*field>
Value estimated(const Driver &driver) {
    const Study &study = driver.study();
    return study.problem().goal().kind() == goal ? study.report().estimate.*field : not_a_number;
}

template <std::size_t size>
Value constant(const Driver & /*driver*/) {
    return count_value(size);
}

Value upper_bound(const Driver &driver) {
    const Study &study = driver.study();
    if (study.problem().goal().kind() == GoalKind::quantile) return study.quantile_bound(Tail::upper);
    return estimated<GoalKind::event, &Estimate::upper_bound>(driver);
}

Value point_size(const Driver &driver) { return count_value(driver.study().point_size()); }

Value answer_size(const Driver &driver) { return count_value(driver.study().answer_size()); }

Value warnings(const Driver &driver) {
    std::string lines;
    for (const std::string &warning : driver.study().report().warnings) lines += warning + "\n";
    return lines;
}

Value open_ids(const Driver &driver) {
    const Tickets &tickets = driver.study().tickets();
    std::vector<double> ids;
    for (const std::size_t row : tickets.open_rows()) ids.push_back(static_cast<double>(tickets.id_of(row)));
    return ids;
}

Value open_points(const Driver &driver) {
    const Study &study = driver.study();
    PointMatrix points(study.point_size());
    for (const std::size_t row : study.tickets().open_rows()) points.append(study.points({row, 1}));
    return points.numbers();
}

const std::vector<Result> &common_results() {
    using enum ValueType;
    using enum GoalKind;
    using D = const Driver &;
    constexpr std::string_view count = "0 or more";
    constexpr std::string_view unit = "from 0 to 1";
    constexpr std::string_view any = "any";
    constexpr std::string_view points = "rows of point_size";
    static const std::vector<Result> table{
        {{"done", integer, "0 or 1", "1 once the study asks for no more points"},
         [](D d) { return count_value(d.study().is_done() ? 1 : 0); }},
        {{"stop_reason", text, "running, target, complete, budget or stalled", "why the study ended"},
         [](D d) -> Value { return std::string(stop_reason_name(d.study().stop_reason())); }},
        {{"method", text, "a method's name", "the method that the study was created with"},
         [](D d) -> Value { return std::string(d.study().method_entry().name); }},
        {{"goal", text, "event, quantile or expectation", "what the problem asks"},
         [](D d) -> Value { return std::string(goal_name(d.study().problem().goal().kind())); }},
        {{"calls", integer, count, "points answered; retries and added evaluations are not counted"},
         [](D d) -> Value { return d.study().tickets().total_answered(); }},
        {{"cost", real, count, "of those calls: each costs what its level does, or 1"},
         [](D d) -> Value { return d.study().cost(); }},
        {{"failed_calls", integer, count, "points for which the model gave NaN at least once"},
         [](D d) -> Value { return d.study().tickets().total_failed(); }},
        {{"callback_code", integer, any,
          "what the callback that ended the latest run, ask or tell returned, or 0"},
         [](D d) -> Value { return std::int64_t{d.callback_code()}; }},
        {{"point_size", integer, "1 or more", "the numbers in a point"}, point_size},
        {{"answer_size", integer, "1 or more", "the numbers in an answer"}, answer_size},

        {{"probability", real, unit, "of the event; NaN while there is no estimate"},
         estimated<event, &Estimate::value>},
        {{"lower", real, unit, "the lower end of the probability's interval"},
         estimated<event, &Estimate::lower>},
        {{"upper", real, unit, "the upper end of the probability's interval"},
         estimated<event, &Estimate::upper>},
        {{"upper_bound", real, any, "a one-sided upper bound of the probability, or of the quantile"},
         upper_bound},
        {{"beta", real, any, "the reliability index, -Phi^-1(probability)"},
         [](D d) -> Value {
             return reliability_index(std::get<double>(estimated<event, &Estimate::value>(d)));
         }},
        {{"quantile", real, any, "the quantile; NaN while there is no estimate"},
         estimated<quantile, &Estimate::value>},
        {{"quantile_lower", real, any, "the lower end of the quantile's interval"},
         estimated<quantile, &Estimate::lower>},
        {{"quantile_upper", real, any, "the upper end of the quantile's interval"},
         estimated<quantile, &Estimate::upper>},
        {{"mean", real, any, "of the model's value; NaN while there is no estimate"},
         estimated<expectation, &Estimate::value>},
        {{"mean_lower", real, any, "the lower end of the mean's interval"},
         estimated<expectation, &Estimate::lower>},
        {{"mean_upper", real, any, "the upper end of the mean's interval"},
         estimated<expectation, &Estimate::upper>},
        {{"variance", real, count, "of the model's value, for an expectation"},
         estimated<expectation, &Estimate::variance>},
        {{"cov", real, count,
          "the estimate's coefficient of variation; for a quantile, that of the probability beyond it"},
         [](D d) -> Value { return d.study().report().estimate.cov; }},
        {{"interval", text, "certain, exact, asymptotic, credible, mixed or none", "what the bounds rest on"},
         [](D d) -> Value { return std::string(interval_name(d.study().report().estimate.interval)); }},

        {{"warnings", text, any, "reasons to doubt the result, one a line"}, warnings},
        {{"report", text, any, "the result, for a person"},
         [](D d) -> Value { return report_text(d.study()); }},
        {{"json", text, any, "the problem, the options and the results but for arrays, for a program"},
         [](D d) -> Value { return report_json(d); }},

        {{"points", array, points, "the evaluated points that were kept"},
         [](D d) -> Value { return d.study().evaluations().points.numbers(); }},
        {{"points_row_size", integer, "point_size", "the length of a row of points"}, point_size},
        {{"values", array, "rows of answer_size", "the model's answers at `points`"},
         [](D d) -> Value { return d.study().evaluations().values; }},
        {{"values_row_size", integer, "answer_size", "the length of a row of values"}, answer_size},
        {{"event_points", array, points, "a sample of the inputs given the event, or beyond the quantile"},
         [](D d) -> Value { return d.study().event_points().numbers(); }},
        {{"event_points_row_size", integer, "point_size", "the length of a row of event_points"}, point_size},
        {{"trace", array, "rows of 4",
          "calls, with the estimate and the two ends of its interval at that time"},
         [](D d) -> Value { return d.study().trace(); }},
        {{"trace_row_size", integer, "4", "the length of a row of trace"}, constant<trace_row_size>},
        {{"open_ids", array, "rows of 1", "the points handed out and not yet answered"}, open_ids},
        {{"open_ids_row_size", integer, "1", "the length of a row of open_ids"}, constant<1>},
        {{"open_points", array, points, "the points of open_ids"}, open_points},
        {{"open_points_row_size", integer, "point_size", "the length of a row of open_points"}, point_size},
        {{"live_states", array, "rows of state_size",
          "the states of a chain that may still be handed out or shown; the host may forget all others"},
         [](D d) -> Value { return d.study().live_states().numbers(); }},
        {{"live_states_row_size", integer, "state_size, or 1", "the length of a row of live_states"},
         [](D d) { return count_value(std::max<std::size_t>(d.study().problem().chain().start.size(), 1)); }},
    };
    return table;
}

}  // namespace

std::vector<ResultSpec> result_specs(const MethodEntry *method) {
    std::vector<ResultSpec> specs(common_results().begin(), common_results().end());
    if (method != nullptr) specs.insert(specs.end(), method->results.begin(), method->results.end());
    return specs;
}

Value read_value(const Driver &driver, std::string_view name) {
    if (const Result *result = find_named(common_results(), name)) return result->read(driver);
    const Study &study = driver.study();
    const MethodEntry &method = study.method_entry();
    if (const ResultSpec *result = find_named(method.results, name))
        return study.method().result(result->name, study.settings());
    if (study.options().has(name)) return study.options().get(name, study.row_size());
    std::vector<std::string> choices = names_of(result_specs(&method));
    std::ranges::copy(option_names(&method), std::back_inserter(choices));
    fail_unknown_for(method, "result or option", name, choices);
}

}  // namespace rareprob
