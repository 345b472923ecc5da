// The first way of `auto`: rounds that each learn a surrogate further, then check it with true runs.
//
// The result is the better of the last two checks; the last is most of a large budget. An earlier one gives a
// result sooner, and shows the surrogate its mistakes.
#pragma once

#include "methods/automatic/check.hpp"
#include "methods/automatic/finding.hpp"
#include "methods/automatic/learner.hpp"
#include "methods/stream_key.hpp"

namespace rareprob {

class SurrogateRounds {
public:
    explicit SurrogateRounds(const Task &task);

    // Whether they have handed over to sampling, and a larger budget has not given them a new chance.
    [[nodiscard]] bool have_ended(const Settings &settings) const;
    // Where the last surrogate puts the event; it may have no parts.
    [[nodiscard]] const Mixture &mixture() const { return mixture_; }

    // In the inputs' own units. Gives false once they have ended.
    bool propose(const Context &context, PointMatrix &points);
    // If they throw, nothing has changed.
    void absorb(const Answers &answers, const Settings &settings);
    void add_evaluations(const Answers &added);

    [[nodiscard]] bool meets_target(const Settings &settings) const;
    [[nodiscard]] Estimate estimate(const Settings &settings) const;
    [[nodiscard]] Report report(const Settings &settings) const;
    // The one that the result comes from.
    [[nodiscard]] const Finding &finding() const { return former_.ledger.runs() > 0 ? former_ : latest_; }
    [[nodiscard]] std::size_t design_size() const { return learner_ ? learner_->design().size() : 0; }

    void archive(Archive &archive);

private:
    enum class Stage { between, learning, checking };
    enum class Handover { none, many_inputs, many_calls, few_calls, no_event, common_event, ties, poor_fit };

    bool propose_in_stage(const Context &context, PointMatrix &points);
    void begin_round(const Settings &settings);
    [[nodiscard]] bool only_lengthens_check(double calls, const Settings &settings) const;
    [[nodiscard]] Learner::Brief brief(const Settings &settings) const;
    [[nodiscard]] std::size_t most_design_runs() const;
    // Whether the goal is a quantile among values that repeat.
    [[nodiscard]] bool seeks_atom() const;
    [[nodiscard]] Handover reason_to_leave(const Settings &settings) const;
    void hand_over(Handover reason, const Settings &settings) noexcept;
    void begin_check(const Settings &settings, Workers &workers);
    bool propose_check(const Context &context, PointMatrix &points);
    [[nodiscard]] bool outdates(const Finding &next, const Finding &former) const;
    [[nodiscard]] std::int64_t round_end(const Settings &settings) const {
        return is_ahead_of_budget_ ? round_end_ : std::min(round_end_, settings.max_calls);
    }

    [[nodiscard]] std::string account() const;
    [[nodiscard]] std::string_view handover_text() const;
    [[nodiscard]] std::string why_wide() const;

    Task task_;
    std::unique_ptr<DesignRules> rules_;  // these two are null if the inputs are too many
    std::unique_ptr<Learner> learner_;
    StreamKey key_;
    Stage stage_ = Stage::between;
    Handover handover_ = Handover::none;
    std::int64_t budget_at_handover_ = 0;
    std::int64_t rounds_ = 0;
    std::int64_t round_start_ = 0;  // in calls
    std::int64_t round_end_ = 0;
    bool is_ahead_of_budget_ = false;  // the round counts on further raises
    std::int64_t planned_runs_ = 0;    // of its check, before any lengthening
    std::size_t added_ = 0;
    std::size_t added_since_ = 0;  // the last spell of learning

    Mixture mixture_;
    Check check_;  // in hand
    Finding latest_;
    Finding former_;  // stands for it while it is the better
};

}  // namespace rareprob
