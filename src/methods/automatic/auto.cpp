// Picks a method from the goal, and runs it with its default options.
#include "methods/registry.hpp"

namespace rareprob {
namespace {

std::string_view choose(const Task &task) {
    // Subset simulation starts as plain sampling, so it costs little if the event is not rare after all.
    constexpr double common_tail = 0.03;  // above it, plain sampling has the smaller variance
    const Goal &goal = task.goal;
    const bool may_be_rare = goal.kind() == GoalKind::event ||
                             (goal.kind() == GoalKind::quantile && goal.probability() < common_tail);
    return may_be_rare && task.inputs.dimension() > 0 ? "subset" : "monte_carlo";
}

class Automatic final : public Method {
public:
    explicit Automatic(const Task &task) : task_(task), chosen_name_(choose(task)) { make_chosen(); }

    [[nodiscard]] Space space() const override { return chosen_->space(); }
    [[nodiscard]] bool absorbs_in_pieces() const override { return chosen_->absorbs_in_pieces(); }

    bool propose(const Context &context, PointMatrix &points) override {
        return chosen_->propose(context, points);
    }
    void absorb(const Answers &answers, const Settings &settings, Workers &workers) override {
        chosen_->absorb(answers, settings, workers);
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        return chosen_->stop_reason(settings);
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        Report report = chosen_->report(settings);
        report.account = concat("It chose the method ", chosen_name_, ". ", report.account);
        return report;
    }

    [[nodiscard]] PointMatrix event_points() const override { return chosen_->event_points(); }
    [[nodiscard]] Value result(std::string_view /*name*/, const Settings & /*settings*/) const override {
        return chosen_name_;
    }

    void archive(Archive &archive) override {
        archive.field("chosen_method", chosen_name_);
        archive.require(chosen_name_ == "subset" || chosen_name_ == "monte_carlo", "chosen_method");
        if (archive.loading()) make_chosen();
        archive.field("chosen", *chosen_);
    }

private:
    void make_chosen() {
        const MethodEntry &entry = method_named(chosen_name_);
        chosen_ = entry.make(task_, Options(entry.options));
    }

    Task task_;

    std::string chosen_name_;
    std::unique_ptr<Method> chosen_;
};

}  // namespace

MethodEntry auto_entry() {
    return {
        .name = "auto",
        .help = "picks a method from the goal",
        .goals = {GoalKind::event, GoalKind::quantile, GoalKind::expectation},
        .options = {},
        .results = {{"chosen_method", ValueType::text, "a method's name", "the method that does the work"}},
        .make = [](const Task &task, const Options & /*options*/) -> std::unique_ptr<Method> {
            return std::make_unique<Automatic>(task);
        }};
}

}  // namespace rareprob
