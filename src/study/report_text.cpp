#include "study/report_text.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace rareprob {
namespace {

struct Words {
    std::string_view name;
    std::string_view meaning;
};

const Words &words(StopReason reason) {
    static constexpr std::array<Words, 5> table{{{"running", "the study has not ended"},
                                                 {"target", "the precision asked for was reached"},
                                                 {"complete", "the method's plan ended"},
                                                 {"budget", "the budget allows no more useful calls"},
                                                 {"stalled", "the method could go no further"}}};
    return table.at(static_cast<std::size_t>(reason));
}

const Words &words(IntervalKind kind) {
    static constexpr std::array<Words, 6> table{{{"none", "nothing bounds the error"},
                                                 {"certain", "it holds if the Lipschitz constant does"},
                                                 {"exact", "it assumes nothing of the model"},
                                                 {"asymptotic", "it rests on a large sample"},
                                                 {"credible", "it rests on the surrogate"},
                                                 {"mixed", "it rests on a sample and on the surrogate"}}};
    return table.at(static_cast<std::size_t>(kind));
}

// Enough digits to tell the ends of the interval apart, and few more.
int digits_for(const Estimate &estimate) {
    const double size = std::max(std::abs(estimate.lower), std::abs(estimate.upper));
    const double needed = std::ceil(std::log10(size / (estimate.upper - estimate.lower))) + 2;
    return std::isfinite(needed) ? static_cast<int>(std::clamp(needed, 3.0, 15.0)) : 4;
}

std::string percent(double share, int digits) { return rounded_text(100 * share, digits) + "%"; }

std::string question(const Goal &goal) {
    const std::string_view relation = relation_text(goal.relation());
    if (goal.kind() == GoalKind::event) return concat("P(g ", relation, " ", goal.threshold(), ")");
    if (goal.kind() == GoalKind::expectation) return "the mean of g";
    return concat("the q with P(g ", relation, " q) = ", goal.probability());
}

std::string_view answer_name(const Goal &goal) {
    if (goal.kind() == GoalKind::event) return "probability";
    return goal.kind() == GoalKind::quantile ? "quantile" : "mean";
}

std::string interval_text(const Estimate &estimate) {
    const int digits = digits_for(estimate);
    return concat("[", rounded_text(estimate.lower, digits), ", ", rounded_text(estimate.upper, digits), "]");
}

std::string answer_text(const Estimate &estimate) {
    return std::isnan(estimate.value) ? "no estimate" : rounded_text(estimate.value, digits_for(estimate));
}

std::string answer_rows(const Study &study, const Estimate &estimate) {
    const Goal &goal = study.problem().goal();
    const bool is_event = goal.kind() == GoalKind::event;
    const bool is_certain = estimate.interval == IntervalKind::certain;
    const std::string level = is_certain ? "" : " at " + percent(study.settings().confidence, 12);
    std::string answer = answer_text(estimate);
    if (is_event && estimate.value == 0 && estimate.upper > 0)
        answer = "too small for these calls to measure";
    if (is_event && estimate.value > 0 && estimate.value < 0.5) {
        answer +=
            concat(" (reliability index beta = ", rounded_text(reliability_index(estimate.value), 3), ")");
    }
    std::string rows = report_row(answer_name(goal), answer);
    const Words &kind = words(estimate.interval);
    rows += report_row("interval",
                       estimate.interval == IntervalKind::none
                           ? concat("none: ", kind.meaning)
                           : concat(interval_text(estimate), level, "; ", kind.name, ": ", kind.meaning));
    if (is_event && estimate.interval != IntervalKind::none && !is_certain) {
        rows += report_row("upper bound", concat(rounded_text(estimate.upper_bound, digits_for(estimate)),
                                                 level, ", one-sided"));
    }
    if (goal.kind() == GoalKind::quantile && estimate.interval != IntervalKind::none) {
        const Tail side = tail_of(goal.from_rarer_side().relation());
        const double bound = study.quantile_bound(side);
        if (std::isfinite(bound)) {
            rows += report_row(side == Tail::upper ? "upper bound" : "lower bound",
                               concat(rounded_text(bound, digits_for(estimate)), level, ", one-sided"));
        }
    }
    if (!std::isnan(estimate.variance)) rows += report_row("variance", rounded_text(estimate.variance, 4));
    if (std::isfinite(estimate.cov)) {
        rows += report_row("precision",
                           concat("coefficient of variation ", percent(estimate.cov, 3),
                                  goal.kind() == GoalKind::quantile ? ", of the probability beyond q" : ""));
    }
    return rows;
}

std::string law_text(const Problem &problem) {
    const std::size_t inputs = problem.input_count();
    if (problem.kind() == ProblemKind::sampler) return "the host's sampler";
    std::vector<std::string> parts{concat(inputs, inputs == 1 ? " input" : " inputs")};
    if (!problem.correlation().empty()) parts.emplace_back("a Gaussian copula");
    if (problem.kind() == ProblemKind::log_weight) parts.emplace_back("a log-weight");
    if (!problem.costs().empty()) parts.push_back(concat(problem.costs().size(), " levels"));
    return join(parts, "and");
}

std::string chain_text(const Problem &problem) {
    const Chain &chain = problem.chain();
    if (problem.kind() != ProblemKind::chain) return "";
    return concat(chain.watches_every_step ? " at any of " : " after ", chain.steps,
                  chain.steps == 1 ? " step" : " steps");
}

std::string drivers_row(const Study &study) {
    const std::vector<Influence> influences = study.method().influences();
    std::vector<std::size_t> order(influences.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](std::size_t input) { return influences[input].share; });
    constexpr std::size_t most_named = 5;
    constexpr double least_share = 0.03;
    static constexpr std::array<std::string_view, 4> ways{"high", "low", "high or low", "near its median"};
    std::vector<std::string> parts;
    double rest = 0;
    for (const std::size_t input : order) {
        const Influence &influence = influences[input];
        if (parts.size() == most_named || influence.share < least_share) {
            rest += influence.share;
            continue;
        }
        parts.push_back(concat(study.problem().inputs()[input].bare_name(), " ",
                               ways.at(static_cast<std::size_t>(influence.way)), " (",
                               std::lround(100 * influence.share), "%)"));
    }
    if (rest >= least_share) {
        parts.push_back(parts.empty() ? "many inputs, each a little"
                                      : concat("others (", std::lround(100 * rest), "%)"));
    }
    return parts.empty() ? "" : report_row("driven by", join(parts, "and"));
}

}  // namespace

std::string_view stop_reason_name(StopReason reason) { return words(reason).name; }

std::string_view interval_name(IntervalKind kind) { return words(kind).name; }

double reliability_index(double probability) {
    if (std::isnan(probability)) return probability;
    if (probability <= 0 || probability >= 1) return probability <= 0 ? infinity : -infinity;
    return normal_quantile(Tail::upper, probability);
}

std::string report_text(const Study &study) {
    const Report report = study.report();
    const Tickets &tickets = study.tickets();
    const Problem &problem = study.problem();
    std::string text = concat("rareprob: ", question(problem.goal()), chain_text(problem), ", with ",
                              law_text(problem), "\n");
    text += answer_rows(study, report.estimate);
    text += report_row("method", concat(study.method_entry().name, ". ", report.account));
    text += drivers_row(study);
    text += report_row(
        "calls",
        concat(tickets.total_answered(),
               study.settings().max_calls < limits::calls ? concat(" of at most ", study.settings().max_calls)
                                                          : "",
               tickets.total_failed() > 0 ? concat("; ", tickets.total_failed(), " failed") : "",
               tickets.open_count() > 0 ? concat("; ", tickets.open_count(), " open") : ""));
    if (problem.kind() == ProblemKind::levels) {
        const double most = study.settings().max_cost;
        text +=
            report_row("cost", concat(rounded_text(study.cost(), 8),
                                      most < infinity ? concat(" of at most ", rounded_text(most, 8)) : ""));
    }
    const Words &stop = words(study.stop_reason());
    text += report_row("stop reason", concat(stop.name, ": ", stop.meaning));
    for (const std::string &warning : report.warnings) text += report_row("warning", warning);
    return text;
}

std::string progress_text(const Study &study) {
    const Estimate estimate = study.report().estimate;
    return concat("rareprob: ", study.tickets().total_answered(),
                  study.tickets().total_answered() == 1 ? " call, " : " calls, ",
                  answer_name(study.problem().goal()),
                  std::isnan(estimate.value) ? "" : concat(" ", answer_text(estimate)), " in ",
                  interval_text(estimate));
}

}  // namespace rareprob
