// Plain Monte Carlo: independent draws from the inputs' law. A probability p costs about
// (1 - p) / (p cov^2) calls.
//
// Draws come in blocks whose sizes depend on the answers alone, and the target is checked between
// blocks. So the host may take any number of points at a time without changing the result.
// A draw of a chain is a whole path. With levels, only the finest is called.
// Any other `sampling` is in designed_sampling.cpp.
#include <algorithm>
#include <cmath>

#include "methods/chains/plain_paths.hpp"
#include "methods/sampling/design.hpp"
#include "methods/sampling/finest_level.hpp"
#include "methods/sampling/output_bounds.hpp"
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
    MonteCarlo(const Task &task, const Options &options)
        : task_(task),
          tally_(make_tally(task)),
          bounds_(task, options),
          stray_option_(stray_strata_option(options)) {}

    [[nodiscard]] Space space() const override { return Space::own_units; }
    [[nodiscard]] bool absorbs_in_pieces() const override { return !is_chain(); }

    bool propose(const Context &context, PointMatrix &points) override {
        refuse_stray_option(stray_option_);
        if (!paths_) {
            if (!tally_->is_settled()) unsettled_at_ = draws(context.settings);
            const std::size_t count = std::min(block_size(context.settings), draws_left(context.settings));
            if (is_chain()) {
                paths_.emplace(task_, count);
            } else {
                points.resize(count);
            }
        }
        if (paths_) {
            paths_->propose(context, points);
        } else if (task_.problem.kind() == ProblemKind::sampler) {
            task_.host.draw(context.random, points);
        } else {
            fill_at_finest_level(task_.problem, points, [&](PointMatrix &inputs) {
                task_.inputs.draw(context.random, inputs, context.workers);
            });
        }
        return true;
    }

    void absorb(const Answers &answers, const Settings &settings, Workers & /*workers*/) override {
        paths_ ? paths_->absorb(answers) : count(answers, settings);
    }

    [[nodiscard]] bool awaits_digest(const Settings & /*settings*/) const override {
        return paths_ && paths_->flock().has_ended();
    }

    void digest(const Context &context) override {
        const auto &outcomes = paths_.value().outcomes();
        count(outcomes, context.settings);
        whole_paths_ += std::ssize(outcomes.scores);
        paths_.reset();
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        if (paths_) return paths_->flock().can_finish(1, settings) ? StopReason::running : StopReason::budget;
        // A heavy tail looks light whenever its largest draws are missing, so it must look so for long.
        const bool is_settled = tally_->is_settled() && draws(settings) >= 3 * unsettled_at_;
        if (variety_.has_varied() && is_settled && tally_->cov() <= settings.target_cov)
            return StopReason::target;
        return draws_left(settings) > 0 ? StopReason::running : StopReason::budget;
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        Report report;
        tally_->report(settings, report);
        bounds_.apply(draws(settings), report.estimate.variance, settings, report);
        if (is_chain() && whole_paths_ == 0 && stop_reason(settings) == StopReason::budget)
            report.warnings.push_back(no_whole_path(task_));
        return report;
    }

    [[nodiscard]] PointMatrix live_states() const override {
        PointMatrix states(task_.problem.chain().start.size());
        if (paths_) paths_->flock().add_live_states(states);
        return states;
    }

    [[nodiscard]] PointMatrix event_points() const override { return tally_->event_points(); }
    [[nodiscard]] Value result(std::string_view /*name*/, const Settings & /*settings*/) const override {
        return {};
    }

    void archive(Archive &archive) override {
        archive.field("tally", *tally_);
        archive.field("variety", variety_);
        archive.field("unsettled_at", unsettled_at_);
        bounds_.archive(archive);
        if (!is_chain()) return;
        archive.field("whole_paths", whole_paths_);
        if (archive.loading() && archive.has("paths")) paths_.emplace(task_, 0);
        if (paths_) archive.field("paths", *paths_);
    }

private:
    [[nodiscard]] bool is_chain() const { return task_.problem.kind() == ProblemKind::chain; }
    [[nodiscard]] std::size_t calls_per_draw() const { return is_chain() ? task_.problem.chain().steps : 1; }
    [[nodiscard]] std::int64_t draws(const Settings &settings) const {
        return is_chain() ? whole_paths_ : settings.calls;
    }
    [[nodiscard]] std::size_t draws_left(const Settings &settings) const {
        return finest_calls_left(task_.problem, settings) / calls_per_draw();
    }

    void count(const Answers &answers, const Settings &settings) {
        tally_->add(answers, settings);
        variety_.note(answers.scores);
        bounds_.note(answers.scores);
    }

    // Towards a target, a block is 3/4 of the draws that still seem needed, and at most doubles the
    // sample: the run overshoots by a few percent.
    [[nodiscard]] std::size_t block_size(const Settings &settings) const {
        const std::size_t largest = settings.largest_batch(
            std::max(task_.problem.point_size(), std::min<std::size_t>(calls_per_draw(), 4000)));
        if (settings.target_cov == 0) return largest;
        constexpr double first_block = 100;
        const auto drawn = static_cast<double>(draws(settings));
        const double excess = std::pow(tally_->cov() / settings.target_cov, 2) - 1;
        const double growth = excess > 0 ? std::clamp(0.75 * excess, 0.02, 1.0) : 0.25;
        const auto wanted = static_cast<std::size_t>(drawn == 0 ? first_block : std::ceil(growth * drawn));
        return std::min(settings.in_whole_batches(wanted), largest);
    }

    Task task_;
    std::unique_ptr<Tally> tally_;
    OutputBounds bounds_;
    std::string_view stray_option_;
    Variety variety_;
    std::int64_t unsettled_at_ = 0;    // the draws at the start of the latest such block
    std::optional<PlainPaths> paths_;  // under way
    std::int64_t whole_paths_ = 0;
};

}  // namespace

MethodEntry monte_carlo_entry() {
    return {
        .name = "monte_carlo",
        .help = "independent draws: assumes nothing of the model, but needs about 400/p calls",
        .goals = {GoalKind::event, GoalKind::quantile, GoalKind::expectation},
        .kinds = {ProblemKind::ordinary, ProblemKind::sampler, ProblemKind::chain, ProblemKind::levels},
        .options = {choice_option("sampling",
                                  {"independent", "antithetic", "stratified", "latin_hypercube", "sobol"},
                                  "how the draws are laid out; all but the first spread them more evenly"),
                    strata_option(),
                    choice_option("allocation", {"proportional", "optimal"},
                                  "of draws to strata: the same to each, or by their measured spreads"),
                    output_bounds_option()},
        .results = {},
        .make = [](const Task &task, const Options &options) -> std::unique_ptr<Method> {
            if (options.text("sampling") != "independent") return make_designed_sampling(task, options);
            return std::make_unique<MonteCarlo>(task, options);
        }};
}

}  // namespace rareprob
