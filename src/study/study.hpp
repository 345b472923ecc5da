// One method applied to one problem. The study hands out the method's points, takes back their
// values in any order, and gives them to the method in the order of the ids: that is why results do
// not depend on how the host drives it. It also owns the budget and the policy for failed calls.
#pragma once

#include <optional>

#include "methods/method.hpp"
#include "problem/problem.hpp"
#include "study/evaluations.hpp"
#include "study/study_options.hpp"
#include "study/tickets.hpp"

namespace rareprob {

class Study {
public:
    Study(Problem problem, const MethodEntry &method);
    Study(const Study &) = delete;  // the method refers to members
    Study &operator=(const Study &) = delete;

    // Options that differ from the present ones in one value. Nothing changes until they are adopted.
    [[nodiscard]] StudyOptions with_option(std::string_view name, Value value) const;
    void adopt(StudyOptions options);
    void set_rng(RandomStream::HostGenerator generator) { random_.set_host(std::move(generator)); }
    [[nodiscard]] HostLaw &host_law() { return host_; }
    void add_evaluations(std::span<const double> x, std::span<const double> y);

    // Has the method propose, if the batch in hand is finished and the study is not. Gives whether the
    // study changed.
    bool prepare(Workers &workers);
    // Has the method digest its answers, if it waits to and can. Gives whether it did.
    bool digest(Workers &workers);
    // Does what `digest` did, or, given the batch that it led to, what `prepare` did. Gives false if the
    // study cannot have taken such a step.
    bool repeat_step(const PointMatrix &batch, Workers &workers);
    // Hands out up to `most` consecutive rows of the batch.
    Rows take(std::size_t most);
    // Records the answers to open rows. One with NaN is a failed call; gives the first that stays open for
    // that.
    std::optional<std::size_t> answer(Rows rows, std::span<const double> values);
    // Gives the method what it can take of the answers.
    void absorb(Workers &workers);

    [[nodiscard]] Tickets &tickets() { return tickets_; }
    [[nodiscard]] const Tickets &tickets() const { return tickets_; }
    [[nodiscard]] std::span<const double> points(Rows rows) const {
        return points_.block(rows.first, rows.count);
    }
    [[nodiscard]] std::size_t point_size() const { return problem_.point_size(); }
    [[nodiscard]] std::size_t answer_size() const { return values_.columns(); }
    // The numbers that keeping an evaluation takes, less the value.
    [[nodiscard]] std::size_t row_size() const { return point_size() + problem_.answer_size() - 1; }
    [[nodiscard]] const Problem &problem() const { return problem_; }
    [[nodiscard]] const MethodEntry &method_entry() const { return entry_; }
    [[nodiscard]] const Method &method() const { return *method_; }
    [[nodiscard]] const StudyOptions &options() const { return options_; }
    [[nodiscard]] const Settings &settings() const { return settings_; }

    // Of the points answered.
    [[nodiscard]] double cost() const;
    [[nodiscard]] StopReason stop_reason() const;
    [[nodiscard]] bool is_done() const { return stop_reason() != StopReason::running; }
    // The method's, in the model's own values, with the study's warnings.
    [[nodiscard]] Report report() const;
    // The one-sided bound of a quantile on that side, at the study's confidence.
    [[nodiscard]] double quantile_bound(Tail side) const;
    [[nodiscard]] PointMatrix event_points() const;
    // Of a chain: each that may still be handed out or shown, once.
    [[nodiscard]] PointMatrix live_states() const;
    // Rows of calls, estimate, lower, upper.
    [[nodiscard]] std::vector<double> trace() const;
    // Those that the method has absorbed, and those added; they only grow.
    [[nodiscard]] const Evaluations &settled_evaluations() const { return kept_; }
    // With those of the batch in hand.
    [[nodiscard]] Evaluations evaluations() const;
    [[nodiscard]] std::int64_t added_count() const { return static_cast<std::int64_t>(added_count_); }

    // All but the problem, the method's name and the settled evaluations.
    void archive(Archive &archive);
    void restore_evaluations(Evaluations kept);

private:
    void use(StudyOptions options, bool remakes_method);
    void offer(Method &method, std::span<const double> x, std::span<const double> y,
               FailedCallPolicy policy) const;
    [[nodiscard]] double failed_score(FailedCallPolicy policy) const;
    void resize_batch(std::size_t size);
    void extend_trace();
    void absorb_rows(Rows rows, Workers &workers);
    [[nodiscard]] double cost_of(Rows rows, double before) const;
    [[nodiscard]] std::size_t absorbable() const;
    [[nodiscard]] std::size_t room_to_keep(const Evaluations &kept) const;
    [[nodiscard]] const PointMatrix &proposed() const;
    [[nodiscard]] PointMatrix answers_so_far() const;
    [[nodiscard]] bool has_started() const {
        return has_ended_unasked_ || tickets_.id_of(tickets_.size()) > 1;
    }

    Problem problem_;
    Goal goal_;  // as the method sees it
    InputMap inputs_;
    HostLaw host_;
    const MethodEntry &entry_;
    StudyOptions options_;
    Settings settings_;
    FailedCallPolicy failed_call_policy_ = FailedCallPolicy::error;
    bool reissues_ = true;
    std::unique_ptr<Method> method_;
    RandomStream random_;

    Tickets tickets_;
    PointMatrix standard_;  // the batch, unless the method works in the inputs' own units
    PointMatrix points_;
    PointMatrix values_;
    std::vector<double> scores_;
    std::size_t absorbed_ = 0;
    bool is_proposed_ = false;        // but memory ran out before the batch had its tickets
    bool has_ended_unasked_ = false;  // the method found its answer without a further point

    Evaluations kept_;
    std::size_t added_count_ = 0;
    std::int64_t failed_as_event_ = 0;
    std::int64_t failed_as_safe_ = 0;
    std::vector<double> trace_;
    std::int64_t next_trace_calls_ = 10;
};

inline constexpr std::size_t trace_row_size = 4;

}  // namespace rareprob
