// The loop of a study: a batch is proposed, answered and absorbed.
#include "study/study.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "methods/registry.hpp"
#include "numeric/vector_rows.hpp"

namespace rareprob {
namespace {

Problem checked(Problem problem, const MethodEntry &method) {
    problem.check_complete();
    check_method_suits(method, problem);
    return problem;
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

void Study::resize_batch(std::size_t size) {
    if (method_->space() == Space::standard_normal) standard_.resize(size);
    points_.resize(size);
    values_.resize(size);
    scores_.resize(size);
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
    const std::span<double> copies = values_.block(rows.first, rows.count);
    // A score is never -0, which ties with 0 in any order.
    const std::span<double> scores = std::span(scores_).subspan(rows.first, rows.count);
    if (stride > 1) {
        std::ranges::copy(values, copies.begin());
        for (std::size_t i = 0; i < rows.count; ++i) scores[i] = sign * values[i * stride] + 0.0;
    }
    if (!(stride > 1 ? is_failed(values) : copy_and_turn(values, copies, sign, scores))) {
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

}  // namespace rareprob
