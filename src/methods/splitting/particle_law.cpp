#include "methods/splitting/particle_law.hpp"

namespace rareprob {
namespace {

class SampledLaw final : public ParticleLaw {
public:
    explicit SampledLaw(const HostLaw &host) : host_(host) {}

    void draw(const Context &context, PointMatrix &points) override {
        host_.check_has_move();  // before any call is paid for
        host_.draw(context.random, points);
    }

    void move(double step, const Context &context, PointMatrix &points) const override {
        host_.check_has_move();
        host_.move(step, context.random, points);
    }

private:
    const HostLaw &host_;
};

}  // namespace

std::unique_ptr<ParticleLaw> make_particle_law(const Task &task) {
    if (task.problem.kind() == ProblemKind::sampler) return std::make_unique<SampledLaw>(task.host);
    const bool is_weighted = task.problem.kind() == ProblemKind::log_weight && task.inputs.dimension() > 0;
    return is_weighted ? make_weighted_law(task) : nullptr;
}

void allow_for_draws(const Task &task, const ParticleLaw *law, Report &report) {
    if (law == nullptr || task.problem.kind() != ProblemKind::log_weight) return;
    Estimate &estimate = report.estimate;
    if (estimate.interval == IntervalKind::exact) estimate.interval = IntervalKind::asymptotic;
    if (law->mixes()) return;
    estimate = {.value = estimate.value};
    if (task.goal.kind() == GoalKind::event) estimate = {.value = estimate.value, .lower = 0, .upper = 1};
    report.warnings.emplace_back(
        "The chains that draw from the weighted law do not mix, so the estimate may be far off and there is "
        "no interval. That law may be in several parts, or thin and curved. Choose inputs in which it is "
        "rounder, or give it as a sampler.");
}

}  // namespace rareprob
