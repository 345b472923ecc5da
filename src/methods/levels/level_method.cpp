#include "methods/levels/level_method.hpp"

#include <cmath>

#include "methods/levels/allocation.hpp"

namespace rareprob {

LevelMethod::LevelMethod(const Task &task, std::vector<Term> terms)
    : task_(task), terms_(std::move(terms)), event_points_(task.problem.point_size()) {}

bool LevelMethod::propose(const Context &context, PointMatrix &points) {
    const Sum planned = planned_sum();
    if (planned.fewest_draws() >= 2 && !sum().is_settled()) unsettled_at_ = context.settings.cost;
    draws_ = Allocation(task_.problem, planned, context.settings).next_draws(believed_cov());
    PointMatrix inputs(task_.inputs.point_size());
    inputs.resize(draws_.size());
    task_.inputs.draw(context.random, inputs, context.workers);
    points.resize(0);
    const auto add = [&](std::size_t draw, std::size_t level) {
        points.resize(points.rows() + 1);
        *std::ranges::copy(inputs[draw], points[points.rows() - 1].begin()).out = static_cast<double>(level);
    };
    for (std::size_t draw = 0; draw < draws_.size(); ++draw) {
        const Term &term = terms_[draws_[draw]];
        add(draw, term.level);
        if (term.coarse_level) add(draw, *term.coarse_level);
    }
    return true;
}

void LevelMethod::absorb(const Answers &answers, const Settings &settings, Workers & /*workers*/) {
    const bool is_event = task_.goal.kind() == GoalKind::event;
    const double lowest_hit = is_event ? task_.goal.event_score() : infinity;
    const auto quantity = [&](std::size_t row) {
        if (!is_event) return answers.scores[row];
        return answers.scores[row] >= lowest_hit ? 1.0 : 0.0;
    };
    const std::size_t size = event_points_.columns();
    const std::size_t room = is_event ? room_under(settings.max_event_points, event_points_.rows()) : 0;
    event_points_.reserve_more(std::min(room, answers.scores.size()));
    const std::size_t most_kept = event_points_.rows() + room;
    std::size_t row = 0;
    for (const std::uint8_t number : draws_) {
        Term &term = terms_[number];
        if (row + term.calls() > answers.scores.size()) break;  // the budget was lowered
        term.add(quantity(row), term.coarse_level ? quantity(row + 1) : 0);
        if (&term == &terms_.back()) {
            variety_.note(answers.scores.subspan(row, 1));
            if (event_points_.rows() < most_kept && quantity(row) == 1)
                event_points_.append(answers.points.subspan(row * size, size));
        }
        row += term.calls();
    }
    draws_.clear();
}

double LevelMethod::believed_cov() const {
    const Sum found = sum();
    if (found.fewest_draws() < 10 || !variety_.has_varied() || !found.is_settled()) return infinity;
    const double cov = found.standard_error() / (found.goal == GoalKind::event ? std::max(found.value(), 0.0)
                                                                               : std::abs(found.value()));
    return cov > 0 ? cov : infinity;
}

StopReason LevelMethod::stop_reason(const Settings &settings) const {
    if (!objection().empty()) return StopReason::stalled;
    // A heavy tail looks light whenever its largest draws are missing, so it must look so for long.
    if (believed_cov() <= settings.target_cov && settings.cost >= 3 * unsettled_at_)
        return StopReason::target;
    const Sum found = sum();
    return Allocation(task_.problem, found, settings).can_draw() ? StopReason::running : StopReason::budget;
}

double LevelMethod::gain(const Settings &settings) const {
    const Sum found = sum();
    if (found.fewest_draws() < 2) return not_a_number;
    const double probability = std::clamp(found.value(), 0.0, 1.0);
    const double sd = std::sqrt(found.goal == GoalKind::event ? probability * (1 - probability) : variance());
    return std::pow(sd / found.standard_error(), 2) * task_.problem.costs().back() / settings.cost;
}

Report LevelMethod::report(const Settings &settings) const {
    Report report{sum().estimate(settings), account(), {}};
    Estimate &estimate = report.estimate;
    const bool is_event = task_.goal.kind() == GoalKind::event;
    if (const std::string reason = objection(); !reason.empty()) {
        estimate = is_event ? Estimate{.lower = 0, .upper = 1} : Estimate{};
        report.warnings.push_back(reason);
        return report;
    }
    if (!is_event && sum().fewest_draws() >= 2) estimate.variance = variance();
    if (const double times = gain(settings); times > 0 && std::isfinite(times)) {
        report.account += concat(" For this precision, the finest level alone would cost ",
                                 rounded_text(times, 3), " times as much.");
    }
    report.warnings = warnings(estimate, settings);
    return report;
}

std::vector<std::string> LevelMethod::warnings(const Estimate &estimate, const Settings &settings) const {
    const Sum found = sum();
    const std::string_view raise = settings.max_cost < infinity ? "Raise max_cost." : "Raise max_calls.";
    if (found.fewest_draws() < (found.goal == GoalKind::event ? 1 : 2)) {
        if (stop_reason(settings) == StopReason::running) return {};
        return {
            concat("The budget does not pay for two draws of each term, so there is no interval. ", raise)};
    }
    if (found.goal == GoalKind::event) {
        if (estimate.lower > 0) return {};
        return {
            concat("The draws are too few for an event this rare, so only the upper bound says anything. ",
                   raise, " Or use the method importance_sampling.")};
    }
    if (!std::isfinite(estimate.value))
        return {"The model gave an infinite value, so the mean has no interval."};
    if (estimate.interval == IntervalKind::none)
        return {
            "No term varied. A rare other value could move the mean by any amount, so there is no interval."};
    std::vector<std::string> warnings;
    for (const Term &term : terms_) {
        if (!term.coarse_level || term.sums.residual(1).sd > 0) continue;
        warnings.push_back(concat(
            "Levels ", *term.coarse_level, " and ", term.level, " never differed but by a constant. If they ",
            "do so rarely, the interval is too narrow. Check that the model reads the level."));
    }
    if (!found.is_settled()) {
        warnings.push_back(
            concat("A few draws carry most of the variance: a term has few draws or a heavy tail, and ",
                   "the interval may be too narrow. ", raise));
    }
    return warnings;
}

void LevelMethod::archive(Archive &archive) {
    for (std::size_t i = 0; i < terms_.size(); ++i) archive.field(concat("term_", i), terms_[i]);
    archive.field("draws", draws_);
    archive.field("event_points", event_points_);
    archive.field("variety", variety_);
    archive.field("unsettled_at", unsettled_at_);
    archive.require(std::ranges::all_of(draws_, [&](std::size_t term) { return term < terms_.size(); }),
                    "draws");
}

ResultSpec LevelMethod::gain_result() {
    return {"gain", ValueType::real, "0 or more",
            "what this precision would cost with the finest level alone, over what it did"};
}

}  // namespace rareprob
