// What a study has found so far, in the terms of its problem.
#include <algorithm>
#include <utility>

#include "study/study.hpp"

namespace rareprob {
namespace {

void append_trace_row(std::vector<double> &trace, std::int64_t calls, const Estimate &estimate) {
    trace.insert(trace.end(), {static_cast<double>(calls), estimate.value, estimate.lower, estimate.upper});
}

}  // namespace

void Study::extend_trace() {
    if (settings_.calls < next_trace_calls_) return;
    append_trace_row(trace_, settings_.calls, report().estimate);
    next_trace_calls_ = settings_.calls + std::max<std::int64_t>(settings_.calls / 4, 10);
}

Report Study::report() const {
    Report report = method_->report(settings_);
    Estimate &estimate = report.estimate;
    if (goal_.kind() == GoalKind::quantile && goal_.sign() < 0) {
        estimate.value = 0 - estimate.value;
        estimate.lower = 0 - std::exchange(estimate.upper, 0 - estimate.lower);
    }
    const auto warn_of_failed = [&](std::int64_t count, std::string_view side) {
        if (count == 0) return;
        report.warnings.push_back(
            concat(count, count == 1 ? " failed call (NaN) was" : " failed calls (NaN) were", " counted as ",
                   side, ", as on_failed_call asks. The result rests on that."));
    };
    warn_of_failed(failed_as_event_, "in the event");
    warn_of_failed(failed_as_safe_, "safe");
    if (added_count_ > 0 && !method_->uses_added_evaluations()) {
        report.warnings.push_back(concat("The ", added_count_,
                                         " added evaluations are kept in `points`, but this ",
                                         "method cannot use them: it needs points that it drew itself."));
    }
    return report;
}

// It is an end of the interval that has the whole risk at each end.
double Study::quantile_bound(Tail side) const {
    Settings one_sided = settings_;
    one_sided.confidence = 2 * settings_.confidence - 1;
    const Estimate of_score = method_->report(one_sided).estimate;
    const double end = (side == Tail::upper) == (goal_.sign() > 0) ? of_score.upper : of_score.lower;
    return goal_.sign() > 0 ? end : 0 - end;
}

PointMatrix Study::event_points() const {
    PointMatrix sample = method_->event_points();
    sample.resize(std::min(sample.rows(), settings_.max_event_points));
    if (method_->space() == Space::own_units) return sample;
    PointMatrix points(point_size());
    Workers alone(1);
    inputs_.to_inputs(sample, points, alone);
    return points;
}

PointMatrix Study::live_states() const {
    const std::size_t size = problem_.chain().start.size();
    PointMatrix states(size);
    if (size == 0) return states;
    const PointMatrix held = method_->live_states();
    std::vector<std::span<const double>> rows{problem_.chain().start};
    for (std::size_t row = 0; row < held.rows(); ++row) {
        if (!is_failed(held[row])) rows.push_back(held[row]);
    }
    for (std::size_t row = absorbed_; row < tickets_.handed(); ++row) {
        if (tickets_.is_answered(row) && !is_failed(values_[row]))
            rows.push_back(values_[row].subspan(1, size));
    }
    std::ranges::sort(rows, std::ranges::lexicographical_compare);
    for (std::size_t i = 0; i < rows.size(); ++i) {
        if (i == 0 || !std::ranges::equal(rows[i], rows[i - 1])) states.append(rows[i]);
    }
    return states;
}

std::vector<double> Study::trace() const {
    std::vector<double> trace = trace_;
    const auto calls = static_cast<double>(settings_.calls);
    if (!trace.empty() && trace[trace.size() - trace_row_size] == calls)
        trace.resize(trace.size() - trace_row_size);
    if (settings_.calls > 0) append_trace_row(trace, settings_.calls, report().estimate);
    return trace;
}

Evaluations Study::evaluations() const {
    Evaluations all = kept_;
    for (std::size_t row = absorbed_; row < tickets_.handed() && room_to_keep(all) > 0; ++row) {
        if (tickets_.is_answered(row)) all.append(points_[row], values_[row]);
    }
    return all;
}

}  // namespace rareprob
