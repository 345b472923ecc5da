#include "methods/automatic/delegate.hpp"

#include "methods/registry.hpp"

namespace rareprob {
namespace {

constexpr std::string_view guided = "kriging_defensive";

std::string_view usual_method(const Task &task) {
    const ProblemKind kind = task.problem.kind();
    if (kind == ProblemKind::levels)
        return task.goal.kind() == GoalKind::expectation ? "multilevel" : "importance_sampling";
    if (task.goal.kind() == GoalKind::expectation || kind == ProblemKind::ordinary) return "monte_carlo";
    return kind == ProblemKind::chain ? "particle_system" : "subset";
}

}  // namespace

Delegate::Delegate(const Task &task)
    : task_(task),
      name_(usual_method(task)),
      chosen_(make(name_)),
      added_points_(task.problem.point_size()) {}

std::unique_ptr<Method> Delegate::make(std::string_view name) const {
    const MethodEntry &entry = method_named(name);
    return entry.make(task_, Options(entry.options));
}

// For a mean, a surrogate pays where calls are few enough to be costly, and many enough to learn from.
void Delegate::choose(const Settings &settings) {
    const std::size_t inputs = task_.inputs.dimension();
    const std::size_t runs = added_scores_.size() + static_cast<std::size_t>(settings.max_calls);
    const bool is_guided = task_.problem.kind() == ProblemKind::ordinary && inputs > 0 &&
                           task_.inputs.point_size() <= 30 && settings.max_calls >= 30 &&
                           settings.max_calls <= 20'000 && runs >= 80 + 8 * inputs;
    if (is_guided) {
        std::unique_ptr<Method> method = make(guided);
        const std::size_t count =
            std::min<std::size_t>(added_scores_.size(), 1000);  // more would take minutes to fit
        if (count > 0)
            method->add_evaluations({added_points_.block(0, count), std::span(added_scores_).first(count)});
        name_ = guided;
        chosen_ = std::move(method);
    }
    added_points_.resize(0);
    added_scores_.clear();
    is_chosen_ = true;
}

bool Delegate::propose(const Context &context, PointMatrix &points) {
    if (!is_chosen_) choose(context.settings);
    return chosen_->propose(context, points);
}

void Delegate::absorb(const Answers &answers, const Settings &settings, Workers &workers) {
    chosen_->absorb(answers, settings, workers);
}

void Delegate::add_evaluations(const Answers &added) {
    if (is_chosen_) return chosen_->add_evaluations(added);
    reserve_more(added_scores_, added.scores.size());
    added_points_.append(added.points, added.scores.size());
    added_scores_.insert(added_scores_.end(), added.scores.begin(), added.scores.end());
}

Report Delegate::report(const Settings &settings) const {
    Report report = chosen_->report(settings);
    report.account =
        is_chosen_ ? concat("It chose the method ", name_, ". ", report.account) : "It has no run yet.";
    return report;
}

Value Delegate::result(std::string_view name, const Settings &settings) const {
    if (name == "chosen_method") return name_;
    if (name == "design_runs") return name_ == guided ? chosen_->result(name, settings) : count_value(0);
    if (name == "input_shares") return std::vector<double>();
    return count_value(1);
}

void Delegate::archive(Archive &archive) {
    archive.field("chosen_method", name_);
    archive.require(name_ == usual_method(task_) || name_ == guided, "chosen_method");
    if (archive.loading()) chosen_ = make(name_);
    archive.field("chosen", *chosen_);
    archive.field("is_chosen", is_chosen_);
    archive.field("added_points", added_points_);
    archive.field("added_scores", added_scores_);
    archive.require(added_scores_.size() == added_points_.rows(), "the added evaluations");
}

}  // namespace rareprob
