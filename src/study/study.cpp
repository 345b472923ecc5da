#include "study/study.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/names.hpp"
#include "methods/registry.hpp"

namespace rareprob {
namespace {

Problem checked(Problem problem, const MethodEntry &method) {
    problem.check_complete();
    check_method_suits(method, problem);
    return problem;
}

void append_trace_row(std::vector<double> &trace, std::int64_t calls, const Estimate &estimate) {
    trace.insert(trace.end(), {static_cast<double>(calls), estimate.value, estimate.lower, estimate.upper});
}

}  // namespace

Study::Study(Problem problem, const MethodEntry &method)
    : problem_(checked(std::move(problem), method)),
      goal_(problem_.goal().from_rarer_side()),
      inputs_(problem_),
      host_(problem_),
      entry_(method),
      options_(method),
      standard_(inputs_.dimension()),
      points_(point_size()),
      kept_(point_size()) {
    adopt(options_);
}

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

void Study::resize_batch(std::size_t size) {
    if (method_->space() == Space::standard_normal) standard_.resize(size);
    points_.resize(size);
    values_.resize(size);
    scores_.resize(size);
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

double Study::failed_score(FailedCallPolicy policy) const {
    return goal_.sign() * problem_.goal().sign() * (policy == FailedCallPolicy::event ? infinity : -infinity);
}

bool Study::prepare(Workers &workers) {
    absorb(workers);
    if (is_done()) return false;
    if (random_.lacks_host()) {
        fail(RAREPROB_ERROR_ORDER,
             "this study was saved with the host's random generator, and callbacks are not "
             "saved; restore the generator and call rareprob_study_set_rng before going on");
    }
    host_.check_complete();
    if (absorbed_ < tickets_.size()) return false;

    const Context context{settings_, random_, workers};
    if (method_->awaits_digest(settings_)) {
        method_->digest(context);
        if (is_done()) return has_ended_unasked_ = true;
    }

    // Until the new batch is whole the study has none, so a failure here leaves it ready to try again.
    tickets_.start_batch(0);
    absorbed_ = 0;
    const bool is_standard = method_->space() == Space::standard_normal;
    is_proposed_ = is_proposed_ || method_->propose(context, is_standard ? standard_ : points_);
    if (!is_proposed_) {
        has_ended_unasked_ = true;
        return true;
    }
    if (is_standard) inputs_.to_inputs(standard_, points_, workers);
    resize_batch(points_.rows());
    tickets_.start_batch(points_.rows());
    is_proposed_ = false;
    return true;
}

bool Study::digest(Workers &workers) {
    // Until the start, the options that the work depends on may still change.
    if (!has_started() || random_.lacks_host() || host_.is_incomplete()) return false;
    if (absorbed_ < tickets_.size() || !method_->awaits_digest(settings_)) return false;
    method_->digest({settings_, random_, workers});
    return true;
}

bool Study::repeat_step(const PointMatrix &batch, Workers &workers) {
    absorb(workers);
    if (!method_->absorbs_any_points() || absorbed_ < tickets_.size() ||
        std::cmp_greater(batch.rows(), settings_.calls_left()))
        return false;
    const Context context{settings_, random_, workers};
    if (method_->awaits_digest(settings_)) method_->digest(context);
    if (batch.rows() == 0) return true;
    if (!is_done()) method_->propose(context, points_);
    points_ = batch;
    resize_batch(batch.rows());
    tickets_.start_batch(batch.rows());
    absorbed_ = 0;
    return true;
}

Rows Study::take(std::size_t most) {
    if (reissues_) tickets_.release_all_inherited();
    return tickets_.take(most);
}

std::optional<std::size_t> Study::answer(Rows rows, std::span<const double> values) {
    const double sign = goal_.sign();
    const std::size_t stride = answer_size();
    std::ranges::copy(values, values_.block(rows.first, rows.count).begin());
    for (std::size_t i = 0; i < rows.count; ++i)
        scores_[rows.first + i] =
            sign * values[i * stride] + 0.0;  // never -0, which ties with 0 in any order
    double any_failed = 0;                    // a double, so that the loop vectorises
    for (const double number : values) any_failed = std::isnan(number) ? 1 : any_failed;
    if (any_failed == 0) {
        tickets_.answer(rows);
        return std::nullopt;
    }
    std::optional<std::size_t> first_left_open;
    for (std::size_t row = rows.first; row < rows.end(); ++row) {
        if (is_failed(values_[row])) {
            tickets_.note_failure(row);
            if (failed_call_policy_ == FailedCallPolicy::error) {
                first_left_open = first_left_open.value_or(row);
                continue;
            }
            scores_[row] = failed_score(failed_call_policy_);
            ++(failed_call_policy_ == FailedCallPolicy::event ? failed_as_event_ : failed_as_safe_);
        }
        tickets_.answer({row, 1});
    }
    return first_left_open;
}

std::size_t Study::absorbable() const {
    const std::size_t answered = tickets_.first_unanswered();
    return answered == tickets_.size() || method_->absorbs_in_pieces() ? answered - absorbed_ : 0;
}

void Study::absorb(Workers &workers) {
    extend_trace();  // if memory ran out there
    for (std::size_t count = absorbable(); count > 0; count = absorbable()) {
        // The trace has its rows at the same calls however the answers arrive.
        if (method_->absorbs_in_pieces() && next_trace_calls_ > settings_.calls) {
            count = std::min(count, static_cast<std::size_t>(next_trace_calls_ - settings_.calls));
        }
        absorb_rows({absorbed_, count}, workers);
        extend_trace();
    }
}

void Study::extend_trace() {
    if (settings_.calls < next_trace_calls_) return;
    append_trace_row(trace_, settings_.calls, report().estimate);
    next_trace_calls_ = settings_.calls + std::max<std::int64_t>(settings_.calls / 4, 10);
}

void Study::absorb_rows(Rows rows, Workers &workers) {
    const std::size_t to_keep = std::min(rows.count, room_to_keep(kept_));
    // Room for many at the start spares copying them as they grow.
    const std::size_t expected =
        std::min(settings_.affordable(room_to_keep(kept_)), 2 * settings_.largest_batch(row_size()));
    kept_.reserve_more(kept_.size() == 0 ? std::max(to_keep, expected) : to_keep);
    Settings settings = settings_;
    settings.calls += static_cast<std::int64_t>(rows.count);
    settings.cost = cost_of(rows, settings.cost);
    method_->absorb(
        {proposed().block(rows.first, rows.count), std::span(scores_).subspan(rows.first, rows.count),
         values_.block(rows.first, rows.count)},
        settings, workers);
    kept_.append(points_.block(rows.first, to_keep), values_.block(rows.first, to_keep));
    settings_ = settings;
    absorbed_ = rows.end();
}

// One by one, so that the sum does not depend on how the rows are cut.
double Study::cost_of(Rows rows, double before) const {
    if (problem_.costs().empty()) return before + static_cast<double>(rows.count);
    for (std::size_t row = rows.first; row < rows.end(); ++row) before += problem_.cost_of(points_[row]);
    return before;
}

double Study::cost() const {
    double cost = settings_.cost;
    for (std::size_t row = absorbed_; row < tickets_.handed(); ++row) {
        if (tickets_.is_answered(row)) cost = cost_of({row, 1}, cost);
    }
    return cost;
}

std::size_t Study::room_to_keep(const Evaluations &kept) const {
    return room_under(settings_.max_kept_points, kept.size() - added_count_);
}

const PointMatrix &Study::proposed() const {
    return method_->space() == Space::standard_normal ? standard_ : points_;
}

StopReason Study::stop_reason() const {
    const bool is_at_work = absorbed_ < tickets_.size() || method_->awaits_digest(settings_);
    return is_at_work ? StopReason::running : method_->stop_reason(settings_);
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

// NaN in place of the rest, which holds whatever the memory did.
PointMatrix Study::answers_so_far() const {
    PointMatrix values = values_;
    for (std::size_t row = 0; row < values.rows(); ++row) {
        if (!tickets_.is_answered(row)) std::ranges::fill(values[row], not_a_number);
    }
    return values;
}

void Study::archive(Archive &archive) {
    StudyOptions options = options_;
    archive.field("options", options);
    if (archive.loading()) use(std::move(options), true);
    archive.field("method", *method_);
    archive.field("random", random_);
    archive.field("tickets", tickets_);
    archive.field("absorbed", absorbed_);
    archive.field("added_count", added_count_);
    if (!archive.loading() || archive.has("has_ended_unasked"))
        archive.field("has_ended_unasked", has_ended_unasked_);
    archive.field("failed_as_event", failed_as_event_);
    archive.field("failed_as_safe", failed_as_safe_);
    archive.field("trace", trace_);
    archive.field("next_trace_calls", next_trace_calls_);
    archive.require(absorbed_ <= tickets_.first_unanswered() && trace_.size() % trace_row_size == 0 &&
                        tickets_.id_of(tickets_.size()) - 1 <= settings_.max_calls,
                    "the study's counts");
    if (archive.loading()) settings_.calls = tickets_.id_of(absorbed_) - 1;
    if (archive.loading()) settings_.cost = static_cast<double>(settings_.calls);
    if (!problem_.costs().empty()) archive.field("cost", settings_.cost);
    if (absorbed_ == tickets_.size()) return;

    if (method_->space() == Space::standard_normal) archive.field("standard", standard_);
    archive.field("points", points_);
    if (archive.loading()) {
        archive.field("values", values_);
    } else {
        PointMatrix values = answers_so_far();
        archive.field("values", values);
    }
    archive.field("scores", scores_);
    const std::size_t size = tickets_.size();
    archive.require(proposed().rows() == size && points_.rows() == size && values_.rows() == size &&
                        scores_.size() == size,
                    "the batch");
    for (std::size_t row = 0; row < size && archive.loading(); ++row)
        archive.require(problem_.has_level_of(points_[row]), "the levels of the batch");
}

void Study::restore_evaluations(Evaluations kept) {
    if (kept.size() < added_count_) fail(RAREPROB_ERROR_FORMAT, "it lacks evaluations that were added");
    if (kept.size() > 0 && kept.answer_size != answer_size())
        fail(RAREPROB_ERROR_FORMAT, "its evaluations do not fit its options");
    kept.answer_size = answer_size();
    kept_ = std::move(kept);
}

}  // namespace rareprob
