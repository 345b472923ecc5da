// What a host may change in a study: its options, and the evaluations that it adds.
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/names.hpp"
#include "study/study.hpp"

namespace rareprob {

StudyOptions Study::with_option(std::string_view name, Value value) const {
    StudyOptions options = options_;
    options.set(name, std::move(value));
    const Value now = options.get(name, row_size());
    if (has_started() && options.is_fixed_at_start(name) && now != options_.get(name, row_size())) {
        fail(RAREPROB_ERROR_ORDER, plain_name(name), " cannot become ", value_text(now),
             " once points are drawn; set it before the first ask or run, or create a new study");
    }
    const Settings settings = options.settings(row_size());
    if (settings.max_calls < tickets_.total_handed()) {
        fail(RAREPROB_ERROR_ARGUMENT, "max_calls is ", settings.max_calls, ", but ", tickets_.total_handed(),
             " points are already handed out; give at least that");
    }
    if (const double handed = cost_of({absorbed_, tickets_.handed() - absorbed_}, settings_.cost);
        settings.max_cost < std::min(handed, settings_.max_cost)) {
        fail(RAREPROB_ERROR_ARGUMENT, "max_cost is ", settings.max_cost,
             ", but the points already handed out cost ", handed, "; give at least that");
    }
    if (problem_.goal().kind() == GoalKind::expectation &&
        options.failed_call_policy() != FailedCallPolicy::error) {
        fail(RAREPROB_ERROR_ARGUMENT, "on_failed_call is ", value_text(now),
             ", but an expectation has no such side; ",
             "keep 'error', and have the model give a value for its failed runs");
    }
    require_fits(options.common().count("batch"), row_size());
    return options;
}

void Study::adopt(StudyOptions options) {
    const Settings former = settings_;
    use(std::move(options), !has_started());
    if (settings_.max_calls >= former.max_calls && settings_.max_cost >= former.max_cost) return;
    std::size_t affordable = std::min(tickets_.size(), absorbed_ + method_->batch_still_wanted(settings_));
    double cost = settings_.cost;
    for (std::size_t row = absorbed_; row < affordable; ++row) {
        cost = cost_of({row, 1}, cost);
        if (cost > settings_.max_cost) affordable = row;
    }
    affordable = std::max(affordable, tickets_.handed());
    if (affordable >= tickets_.size()) return;
    tickets_.cut_batch(affordable);
    resize_batch(affordable);
}

void Study::use(StudyOptions options, bool remakes_method) {
    Settings settings = options.settings(row_size());
    settings.calls = settings_.calls;
    settings.cost = settings_.cost;
    if (problem_.costs().empty() && settings.max_cost < static_cast<double>(settings.max_calls))
        settings.max_calls = static_cast<std::int64_t>(settings.max_cost);
    const FailedCallPolicy policy = options.failed_call_policy();
    const bool reissues = options.common().integer("reissue") == 1;
    const std::int64_t seed = options.common().integer("seed");
    if (remakes_method) {
        std::unique_ptr<Method> method = entry_.make({goal_, inputs_, problem_, host_}, options.own());
        const std::size_t size = problem_.answer_size() + method->extra_answers();
        if (kept_.size() > 0 && size != answer_size()) {
            fail(RAREPROB_ERROR_ORDER, "this option would change answer_size from ", answer_size(), " to ",
                 size, "; set it before adding evaluations");
        }
        offer(*method, kept_.points.all(), kept_.values, policy);  // before the start, all were added
        method_ = std::move(method);
        values_ = PointMatrix(size);
        kept_.answer_size = size;
    }
    is_proposed_ = false;  // such a batch may not suit the new options
    options_ = std::move(options);
    settings_ = settings;
    failed_call_policy_ = policy;
    reissues_ = reissues;
    random_.set_seed(seed);
}

void Study::add_evaluations(std::span<const double> x, std::span<const double> y) {
    const std::size_t count = y.size() / answer_size();
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (std::isfinite(x[i])) continue;
        const std::size_t place = i % point_size();
        fail(RAREPROB_ERROR_ARGUMENT, "x holds ", x[i],
             place < problem_.inputs().size() ? concat(" for input ", quote(problem_.inputs()[place].name))
                                              : concat(" at place ", place + 1),
             " of point ", i / point_size() + 1, "; give finite values. Nothing was added.");
    }
    for (std::size_t row = 0; row < count; ++row) {
        const auto point = x.subspan(row * point_size(), point_size());
        if (problem_.has_level_of(point)) continue;
        fail(RAREPROB_ERROR_ARGUMENT, "x holds the level ", point.back(), " for point ", row + 1,
             "; give a whole number from 0 to ", problem_.costs().size() - 1, ". Nothing was added.");
    }
    for (std::size_t row = 0; row < count && failed_call_policy_ == FailedCallPolicy::error; ++row) {
        if (!is_failed(y.subspan(row * answer_size(), answer_size()))) continue;
        fail(RAREPROB_ERROR_ARGUMENT, "y holds NaN for point ", row + 1,
             "; leave failed runs out, or set on_failed_call. Nothing was added.");
    }
    kept_.reserve_more(count);
    offer(*method_, x, y, failed_call_policy_);
    kept_.append(x, y);
    added_count_ += count;
}

void Study::offer(Method &method, std::span<const double> x, std::span<const double> y,
                  FailedCallPolicy policy) const {
    PointMatrix points(point_size());
    std::vector<double> scores;
    std::vector<double> rows;
    for (std::size_t row = 0; row < x.size() / point_size(); ++row) {
        const auto answer = y.subspan(row * answer_size(), answer_size());
        if (is_failed(answer) && policy == FailedCallPolicy::error) continue;
        points.append(x.subspan(row * point_size(), point_size()));
        scores.push_back(is_failed(answer) ? failed_score(policy) : goal_.sign() * answer[0] + 0.0);
        rows.insert(rows.end(), answer.begin(), answer.end());
    }
    if (!scores.empty()) method.add_evaluations({points.all(), scores, rows});
}

}  // namespace rareprob
