// The best answer that the budget allows. For an event or a quantile it learns and checks a surrogate while
// that pays, and then samples the model itself. Other goals and kinds of problem are left to other methods.
#include <cmath>

#include "methods/automatic/delegate.hpp"
#include "methods/automatic/influence.hpp"
#include "methods/automatic/sampling_rounds.hpp"
#include "methods/automatic/surrogate_rounds.hpp"
#include "methods/registry.hpp"

namespace rareprob {
namespace {

class Automatic final : public Method {
public:
    explicit Automatic(const Task &task) : task_(task), learning_(task), sampling_(task) {}

    [[nodiscard]] Space space() const override { return Space::own_units; }
    [[nodiscard]] bool uses_added_evaluations() const override { return true; }
    void add_evaluations(const Answers &added) override { learning_.add_evaluations(added); }

    bool propose(const Context &context, PointMatrix &points) override {
        if (!learning_.have_ended(context.settings)) sampling_.pause();
        if (learning_.propose(context, points)) return true;
        if (!sampling_.is_active()) sampling_.begin(learning_.mixture(), context.settings);
        return sampling_.propose(context, points);
    }

    void absorb(const Answers &answers, const Settings &settings, Workers &workers) override {
        if (sampling_.is_active()) return sampling_.absorb(answers.scores, settings, workers);
        learning_.absorb(answers, settings);
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        if (sampling_.is_active() && learning_.have_ended(settings)) {
            const StopReason reason = sampling_.stop_reason(settings);
            // More of the same would not settle a dispute with the surrogate's check.
            const bool is_disputed =
                reason == StopReason::target && report(settings).estimate.cov > settings.target_cov;
            return is_disputed ? StopReason::stalled : reason;
        }
        if (learning_.meets_target(settings)) return StopReason::target;
        return settings.calls_left() > 0 ? StopReason::running : StopReason::budget;
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        Report report = learning_.report(settings);
        if (!sampling_.is_active()) return report;
        Report later = sampling_.report(settings);
        if (!later.account.empty()) report.account += concat(" ", later.account);
        if (rests_on_surrogate()) return report;
        reconcile(later, learning_.estimate(with_high_confidence(settings)));
        report.estimate = later.estimate;
        std::ranges::move(later.warnings, std::back_inserter(report.warnings));
        return report;
    }

    [[nodiscard]] PointMatrix event_points() const override {
        PointMatrix points(task_.inputs.point_size());
        Workers alone(1);
        task_.inputs.to_inputs(true_event_points(), points, alone);
        return points;
    }

    [[nodiscard]] std::vector<Influence> influences() const override {
        if (!rests_on_surrogate()) return influences_in(task_.inputs, true_event_points());
        constexpr double most_cov = 0.5;  // of a surrogate whose picture of the event is worth showing
        if (!(learning_.estimate(any_settings).cov < most_cov)) return {};
        return influences_in(task_.inputs, learning_.finding().predicted_event);
    }

    [[nodiscard]] Value result(std::string_view name, const Settings & /*settings*/) const override {
        if (name == "design_runs") return count_value(learning_.design_size());
        if (name == "input_shares_row_size") return count_value(1);
        if (name == "chosen_method") {
            if (rests_on_surrogate()) return std::string("checked_kriging");
            return std::string(sampling_.rests_on_draws() ? "importance_sampling" : "subset");
        }
        std::vector<double> shares;
        for (const Influence &influence : influences()) shares.push_back(influence.share);
        return shares;
    }

    void archive(Archive &archive) override {
        archive.field("learning", learning_);
        archive.field("sampling", sampling_);
    }

private:
    // For what does not depend on them.
    static constexpr Settings any_settings{.max_calls = limits::calls, .confidence = 0.95};

    // A checked result stands until sampling has one.
    [[nodiscard]] bool rests_on_surrogate() const {
        return !sampling_.is_active() || (std::isnan(sampling_.report(any_settings).estimate.value) &&
                                          std::isfinite(learning_.estimate(any_settings).cov));
    }

    [[nodiscard]] PointMatrix true_event_points() const {
        const Goal &goal = task_.goal;
        const double threshold =
            goal.kind() == GoalKind::event ? goal.event_score() : report(any_settings).estimate.value;
        return rests_on_surrogate() ? learning_.finding().event_sample.from(threshold)
                                    : sampling_.event_points(threshold);
    }

    Task task_;
    SurrogateRounds learning_;
    SamplingRounds sampling_;
};

std::unique_ptr<Method> make_auto(const Task &task, const Options & /*options*/) {
    if (task.goal.kind() == GoalKind::expectation || task.inputs.dimension() == 0 ||
        task.problem.kind() != ProblemKind::ordinary)
        return std::make_unique<Delegate>(task);
    return std::make_unique<Automatic>(task);
}

}  // namespace

MethodEntry auto_entry() {
    using enum ValueType;
    return {
        .name = "auto",
        .help = "the best answer that the budget allows: a checked surrogate while it pays, then sampling",
        .goals = {GoalKind::event, GoalKind::quantile, GoalKind::expectation},
        .kinds = {ProblemKind::ordinary, ProblemKind::log_weight, ProblemKind::sampler, ProblemKind::chain,
                  ProblemKind::levels},
        .options = {},
        .results = {{"chosen_method", text, "checked_kriging, importance_sampling or a method's name",
                     "what the estimate comes from"},
                    {"design_runs", integer, "0 or more", "the runs that the surrogate is built on"},
                    {"input_shares", array, "rows of 1",
                     "each input's share in driving the event; empty until the event is found"},
                    {"input_shares_row_size", integer, "1", "the length of a row of input_shares"}},
        .make = make_auto};
}

}  // namespace rareprob
