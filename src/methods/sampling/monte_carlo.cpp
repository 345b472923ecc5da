// Plain Monte Carlo: independent draws from the inputs' law. A probability p costs about
// (1 - p) / (p cov^2) calls.
//
// Draws come in blocks whose sizes depend on the answers alone, and the target is checked between
// blocks. So the host may take any number of points at a time without changing the result.
#include <algorithm>
#include <cmath>

#include "methods/method.hpp"
#include "methods/sampling/tally.hpp"
#include "methods/variety.hpp"

namespace rareprob {
namespace {

std::unique_ptr<Tally> make_tally(const Task &task) {
    if (task.goal.kind() == GoalKind::event) return make_event_tally(task);
    return task.goal.kind() == GoalKind::quantile ? make_quantile_tally(task) : make_mean_tally(task);
}

class MonteCarlo final : public Method {
public:
    explicit MonteCarlo(const Task &task) : inputs_(task.inputs), tally_(make_tally(task)) {}

    [[nodiscard]] Space space() const override { return Space::own_units; }
    [[nodiscard]] bool absorbs_in_pieces() const override { return true; }

    bool propose(const Context &context, PointMatrix &points) override {
        if (!tally_->is_settled()) unsettled_at_ = context.settings.calls;
        points.resize(context.settings.affordable(block_size(context.settings)));
        inputs_.draw(context.random, points, context.workers);
        return true;
    }

    void absorb(const Answers &answers, const Settings &settings, Workers & /*workers*/) override {
        tally_->add(answers, settings);
        variety_.note(answers.scores);
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        // A heavy tail looks light whenever its largest draws are missing, so it must look so for long.
        const bool is_settled = tally_->is_settled() && settings.calls >= 3 * unsettled_at_;
        if (variety_.has_varied() && is_settled && tally_->cov() <= settings.target_cov)
            return StopReason::target;
        return settings.calls_left() > 0 ? StopReason::running : StopReason::budget;
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        Report report;
        tally_->report(settings, report);
        return report;
    }

    [[nodiscard]] PointMatrix event_points() const override { return tally_->event_points(); }
    [[nodiscard]] Value result(std::string_view /*name*/, const Settings & /*settings*/) const override {
        return {};
    }

    void archive(Archive &archive) override {
        archive.field("tally", *tally_);
        archive.field("variety", variety_);
        archive.field("unsettled_at", unsettled_at_);
    }

private:
    // Towards a target, a block is 3/4 of the calls that still seem needed, and at most doubles the
    // sample: the run overshoots by a few percent.
    [[nodiscard]] std::size_t block_size(const Settings &settings) const {
        const std::size_t largest = settings.largest_batch(inputs_.point_size());
        if (settings.target_cov == 0) return largest;
        constexpr double first_block = 100;
        const auto calls = static_cast<double>(settings.calls);
        const double excess = std::pow(tally_->cov() / settings.target_cov, 2) - 1;
        const double growth = excess > 0 ? std::clamp(0.75 * excess, 0.02, 1.0) : 0.25;
        const auto wanted = static_cast<std::size_t>(calls == 0 ? first_block : std::ceil(growth * calls));
        return std::min(settings.in_whole_batches(wanted), largest);
    }

    const InputMap &inputs_;
    std::unique_ptr<Tally> tally_;
    Variety variety_;
    std::int64_t unsettled_at_ = 0;  // the calls at the start of the latest such block
};

}  // namespace

MethodEntry monte_carlo_entry() {
    return {.name = "monte_carlo",
            .help = "independent draws: assumes nothing of the model, but needs about 400/p calls",
            .goals = {GoalKind::event, GoalKind::quantile, GoalKind::expectation},
            .options = {},
            .results = {},
            .make = [](const Task &task, const Options & /*options*/) -> std::unique_ptr<Method> {
                return std::make_unique<MonteCarlo>(task);
            }};
}

}  // namespace rareprob
