// monte_carlo with a design (see design.hpp). A draw is a function of one key and its number, so a design can
// be cut anywhere and taken up again. It begins no block that the budget cannot finish.
#include <cmath>

#include "methods/sampling/design_tally.hpp"
#include "methods/sampling/finest_level.hpp"
#include "methods/variety.hpp"
#include "numeric/scrambling.hpp"
#include "numeric/vector_quantiles.hpp"

namespace rareprob {
namespace {

std::unique_ptr<SamplingDesign> make_design(const Task &task, const Options &options) {
    const std::string &sampling = options.text("sampling");
    const ProblemKind kind = task.problem.kind();
    if (kind != ProblemKind::ordinary && kind != ProblemKind::levels) {
        fail(RAREPROB_ERROR_UNSUPPORTED, "sampling is ", quote(sampling),
             ", which cannot lay out the draws of a ", kind_name(kind), "; keep 'independent'");
    }
    if (sampling == "stratified") return make_strata(task.inputs, options);
    const std::size_t dimension = task.inputs.dimension();
    if (sampling == "antithetic") return make_antithetic_pairs(dimension);
    return sampling == "sobol" ? make_sobol_nets(dimension) : make_latin_hypercubes(dimension);
}

std::unique_ptr<DesignTally> make_tally(const Task &task, const Options &options,
                                        const SamplingDesign &design) {
    OutputBounds bounds(task, options);
    if (bounds.are_given() && (design.grows_replicates() || options.text("allocation") == "optimal")) {
        fail(RAREPROB_ERROR_UNSUPPORTED, "output_bounds needs independent terms of equal weight, which ",
             design.grows_replicates() ? concat("sampling ", quote(options.text("sampling")))
                                       : "allocation 'optimal'",
             " does not give; leave it out, or use independent, antithetic or proportional stratified "
             "sampling");
    }
    if (task.goal.kind() == GoalKind::event) return make_event_tally(task, design);
    if (task.goal.kind() == GoalKind::quantile) return make_quantile_tally(task, design);
    return make_mean_tally(task, design, std::move(bounds));
}

std::size_t draws_of(const Settings &settings) { return static_cast<std::size_t>(settings.calls); }

class DesignedSampling final : public Method {
public:
    DesignedSampling(const Task &task, const Options &options)
        : task_(task),
          design_(make_design(task, options)),
          tally_(make_tally(task, options, *design_)),
          stray_option_(stray_strata_option(options)) {}

    [[nodiscard]] Space space() const override { return Space::own_units; }
    [[nodiscard]] bool absorbs_in_pieces() const override { return true; }

    bool propose(const Context &context, PointMatrix &points) override {
        const Settings &settings = context.settings;
        if (!is_planned_) plan(context);
        const std::size_t draws = draws_of(settings);
        if (!tally_->is_settled()) unsettled_at_ = draws;
        if (design_->adapts()) hit_score_ = tally_->hit_score();
        const std::size_t wanted = std::min(draws_wanted(settings), design_->revise(draws));
        const std::size_t in_blocks = design_->block_of(draws + wanted - 1).end() - draws;
        points.resize(std::min({settings.in_whole_batches(in_blocks), draws_left(settings),
                                settings.largest_batch(task_.problem.point_size())}));

        PointMatrix standard(task_.inputs.dimension());
        standard.resize(points.rows());
        context.workers.for_slices(points.rows(), 256, [&](std::size_t first, std::size_t count) {
            design_->fill(static_cast<std::uint64_t>(key_), draws + first, count,
                          standard.block(first, count));
            normal_quantiles(standard.block(first, count));
        });
        fill_at_finest_level(task_.problem, points, [&](PointMatrix &inputs) {
            task_.inputs.to_inputs(standard, inputs, context.workers);
        });
        return true;
    }

    void absorb(const Answers &answers, const Settings &settings, Workers & /*workers*/) override {
        tally_->prepare(answers, settings);
        variety_.note(answers.scores);
        const bool adapts = design_->adapts();
        std::size_t draw = draws_of(settings) - answers.scores.size();
        Block block = design_->block_of(draw);
        for (const double score : answers.scores) {
            tally_->add(block, score, adapts ? design_->weight(draw) : 1);
            if (adapts)
                design_->learn(draw,
                               std::isnan(hit_score_) ? score : static_cast<double>(score >= hit_score_));
            if (++draw < block.end()) continue;
            tally_->end_block(block);
            block = design_->block_of(draw);
        }
    }

    [[nodiscard]] std::size_t batch_still_wanted(const Settings &settings) const override {
        return draws_left(settings);
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        // A heavy tail looks light whenever its largest draws are missing, so it must look so for long.
        const bool is_settled = tally_->is_settled() && draws_of(settings) >= 3 * unsettled_at_;
        if (settings.target_cov > 0 && is_settled && variety_.has_varied() &&
            draws_of(settings) >= draws_to_judge() && tally_->cov() <= settings.target_cov)
            return StopReason::target;
        return draws_left(settings) > 0 ? StopReason::running : StopReason::budget;
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        const Block open = design_->block_of(draws_of(settings));
        Report report;
        report.account = open.first == 0 ? "No part of the design is whole yet."
                                         : concat("The estimate is from ", open.first,
                                                  open.first == 1 ? " draw" : " draws", ", in ",
                                                  design_->text(replicates_before(open)), ".");
        tally_->report(settings, report);
        if (open.first == 0 && stop_reason(settings) == StopReason::budget) {
            report.warnings.push_back(concat("An estimate takes at least ", open.size,
                                             " calls with this sampling. Raise max_calls."));
        }
        return report;
    }

    [[nodiscard]] PointMatrix event_points() const override { return tally_->event_points(); }
    [[nodiscard]] Value result(std::string_view /*name*/, const Settings & /*settings*/) const override {
        return {};
    }

    void archive(Archive &archive) override {
        archive.field("is_planned", is_planned_);
        if (!is_planned_) return;
        archive.any_integer("key", key_);
        archive.field("design", *design_);
        archive.field("tally", *tally_);
        archive.field("variety", variety_);
        archive.field("unsettled_at", unsettled_at_);
        archive.field("hit_score", hit_score_);
    }

private:
    // Towards a target the draws are not known. The design is then small enough to stop early.
    void plan(const Context &context) {
        refuse_stray_option(stray_option_);
        const std::size_t budget = finest_calls_left(task_.problem, context.settings);
        const double target = context.settings.target_cov;
        const double for_target = target > 0 ? std::max(20 / target, 8.0 * usual_replicates) : infinity;
        design_->plan(static_cast<std::size_t>(std::min(for_target, static_cast<double>(budget))), budget);
        // A host's generator may give few bits a number.
        std::array<double, 4> uniforms{};
        context.random.uniforms(uniforms);
        std::uint64_t key = 0;
        for (const double uniform : uniforms) key = keyed_bits(key, std::bit_cast<std::uint64_t>(uniform));
        key_ = static_cast<std::int64_t>(key);
        is_planned_ = true;
    }

    [[nodiscard]] std::size_t replicates_before(const Block &open) const {
        if (!design_->grows_replicates()) return open.replicate;
        std::size_t replicates = 0;
        for (Block block = design_->block_of(0); block.first < open.first && block.replicate == replicates;
             block = design_->block_of(block.end()))
            ++replicates;
        return replicates;
    }

    // Those that make whole blocks within the budget.
    [[nodiscard]] std::size_t draws_left(const Settings &settings) const {
        const std::size_t draws = draws_of(settings);
        return room_under(design_->block_of(draws + finest_calls_left(task_.problem, settings)).first, draws);
    }

    // The fewest on which a target is claimed. A smaller sample of a skewed output is too often without its
    // tail, and then looks both settled and precise.
    [[nodiscard]] std::size_t draws_to_judge() const {
        return usual_replicates * std::max<std::size_t>(design_->block_of(0).size, 12);
    }

    // Towards a target, half of those that would still be needed at Monte Carlo's rate; at most a doubling.
    [[nodiscard]] std::size_t draws_wanted(const Settings &settings) const {
        if (settings.target_cov == 0) return limits::array_numbers;
        const std::size_t draws = draws_of(settings);
        if (draws < draws_to_judge()) return draws_to_judge() - draws;
        const double excess = std::pow(tally_->cov() / settings.target_cov, 2) - 1;
        const double growth = excess > 0 ? std::clamp(excess / 2, 0.05, 1.0) : 0.25;
        return static_cast<std::size_t>(std::ceil(growth * static_cast<double>(draws)));
    }

    Task task_;
    std::unique_ptr<SamplingDesign> design_;
    std::unique_ptr<DesignTally> tally_;
    std::string_view stray_option_;
    bool is_planned_ = false;
    std::int64_t key_ = 0;
    Variety variety_;
    std::size_t unsettled_at_ = 0;     // the draws at the start of the latest such batch
    double hit_score_ = not_a_number;  // the tally's, at the start of the batch
};

}  // namespace

std::unique_ptr<Method> make_designed_sampling(const Task &task, const Options &options) {
    return std::make_unique<DesignedSampling>(task, options);
}

}  // namespace rareprob
