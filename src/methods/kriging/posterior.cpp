// All calls go to the design, and the probability is a random variable under the surrogate's posterior
// (Auffray, Barbillon and Marin, 2014).
#include <cmath>

#include "methods/kriging/kriging_method.hpp"
#include "methods/kriging/posterior_law.hpp"

namespace rareprob {
namespace {

constexpr std::size_t usual_most_runs = 1000;  // past it the library's own time grows to minutes

// A Matern kernel with no noise is the sign of a kink, at which the surrogate errs more than elsewhere. The
// likeliest failure often lies on it, and a design that only fills the box has no run there. On 300 generated
// pairs of planes, 81% of the intervals that were given held without this factor, and 91% with it.
constexpr double caution_at_a_kink = 2;

bool is_credible(const PosteriorLaw &law, const Verdict &verdict) {
    return verdict.is_good() && law.is_sound && !law.is_remote();
}

class KrigingPosterior final : public KrigingMethod {
public:
    KrigingPosterior(const Task &task, const Options &options)
        : KrigingMethod(task, options),
          paths_(options.count("paths")),
          sets_own_caution_(!options.is_set("caution")),
          law_(task.inputs.dimension()) {}

    bool propose(const Context &context, PointMatrix &points) override {
        const Settings &settings = context.settings;
        key_.draw(context.random);
        // Runs may have been added, or the budget lowered, since the last batch.
        review(design_, settings, context.workers);
        if (stop_reason(settings) != StopReason::running) return false;
        RandomStream random = key_.stream(StreamKey::Use::proposing);
        design_.propose(next_size(settings), settings, random, context.workers, points);
        return true;
    }

    void absorb(const Answers &answers, const Settings &settings, Workers &workers) override {
        Design design = design_;
        design.add(answers);
        review(design, settings, workers);
        design_ = std::move(design);
        key_.spend();
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        if (!is_thorough_ || assessed_at_ != design_.size()) return StopReason::running;
        if (may_stop_early(design_, settings)) {
            if (is_credible(law_, verdict_) && law_.cov() <= settings.target_cov) return StopReason::target;
            // More runs would mend neither the integral nor the validation.
            if (law_.path_cov <= settings.target_cov / 3) return StopReason::stalled;
        }
        if (settings.calls_left() == 0) return StopReason::budget;
        return design_.size() < final_size(settings) ? StopReason::running : StopReason::complete;
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        Report report{.estimate = {.lower = 0, .upper = 1}, .account = design_account(), .warnings = {}};
        if (assessed_at_ == 0) return report;
        if (!verdict_.exists()) {
            report.warnings.push_back(design_.why_no_surrogate());
            return report;
        }
        if (law_.is_found()) {
            report.account += concat(" The probability is the posterior mean, and its bounds come from ",
                                     law_.draws.size(), " simulated paths.");
        }
        const Estimate credible{.value = law_.mean,
                                .lower = law_.bound(Tail::lower, settings.end_risk()),
                                .upper = law_.bound(Tail::upper, settings.end_risk()),
                                .upper_bound = law_.bound(Tail::upper, 1 - settings.confidence),
                                .cov = law_.cov(),
                                .interval = IntervalKind::credible};
        report.estimate.value = law_.mean;
        if (is_credible(law_, verdict_)) report.estimate = credible;
        report.warnings = warnings(credible, settings);
        return report;
    }

    [[nodiscard]] PointMatrix event_points() const override {
        PointMatrix points(rules_.task.inputs.point_size());
        Workers alone(1);
        rules_.task.inputs.to_inputs(law_.event_points, points, alone);
        return points;
    }

    [[nodiscard]] Value result(std::string_view name, const Settings &settings) const override {
        if (name == "markov_bound")
            return verdict_.exists() ? law_.markov_bound(1 - settings.confidence) : 1.0;
        if (name == "posterior_variance") return law_.variance();
        if (name == "posterior_draws") return law_.draws;
        if (name == "posterior_draws_row_size") return count_value(1);
        return shared_result(name);
    }

    void archive(Archive &archive) override {
        archive_shared(archive);
        archive.field("law", law_);
        archive.field("assessed_at", assessed_at_);
        archive.field("is_thorough", is_thorough_);
    }

private:
    [[nodiscard]] std::size_t final_size(const Settings &settings) const {
        return design_goal(settings, 1, usual_most_runs);
    }

    [[nodiscard]] bool may_blur_a_kink(const Design &design) const {
        const Hyperparameters &fit = design.form().value().prior;
        if (!sets_own_caution_ || rules_.is_adaptive || fit.nugget > 0) return false;
        if (fit.kernel != Kernel::matern32 && fit.kernel != Kernel::matern52) return false;
        // Where most runs say little of their neighbours, the roughness is noise, and lies everywhere alike.
        const std::vector<double> sds = design.surrogate().value().kriging.leave_one_out().sds;
        const auto foreseen = std::ranges::count_if(sds, [&](double sd) { return sd < fit.sd / 2; });
        return 2 * static_cast<std::size_t>(foreseen) > sds.size();
    }

    // Towards a target, a design that fills the box does so in stages.
    [[nodiscard]] std::size_t next_size(const Settings &settings) const {
        const std::size_t last = final_size(settings);
        if (rules_.is_adaptive || rules_.given_size > 0 || settings.target_cov == 0) return last;
        const std::size_t stage = std::max(2 * rules_.first_size(last), design_.size() * 3 / 2);
        return std::min(last, design_.size() + settings.in_whole_batches(stage - design_.size()));
    }

    // A surrogate of few runs can be sure of itself and wrong, above all if they lie on one side.
    [[nodiscard]] bool may_stop_early(const Design &design, const Settings &settings) const {
        const bool has_both_sides = design.hits() > 0 && design.hits() < design.size();
        return settings.target_cov > 0 &&
               design.size() >= (has_both_sides ? 2 : 5) * rules_.first_size(usual_most_runs);
    }

    // Brings the law up to date: thoroughly if the study may end here, and now and then roughly.
    void review(Design &design, const Settings &settings, Workers &workers) {
        const bool is_last = settings.calls_left() == 0 || design.size() >= final_size(settings);
        if (design.size() == 0 || (design.size() == assessed_at_ && (is_thorough_ || !is_last))) return;
        const double growth = settings.target_cov > 0 ? 1.08 : 1.4;
        if (!is_last && static_cast<double>(design.size()) < growth * static_cast<double>(assessed_at_))
            return;

        RandomStream random = key_.stream(StreamKey::Use::assessing);
        PosteriorLaw law(rules_.task.inputs.dimension());
        Verdict verdict;
        const auto assess = [&](const Effort &effort, std::size_t paths) {
            std::optional<Belief> belief = design.belief(caution_);
            if (!belief) return;
            verdict = design.verdict(*belief);
            // More caution also raises the mean, so it is only for a surrogate that will give an interval.
            if (verdict.is_good() && may_blur_a_kink(design))
                belief.emplace(design.belief(caution_at_a_kink * caution_).value());
            law = PosteriorLaw(belief.value(), effort, paths, random, workers);
        };
        if (!is_last) {
            design.keep_up(workers);
            constexpr std::size_t few_paths = 200;
            assess(Effort::rough(), std::min(few_paths, paths_));
        }
        const double enough = verdict.is_good() ? settings.target_cov : settings.target_cov / 3;
        const bool is_thorough = is_last || (may_stop_early(design, settings) && law.path_cov <= enough);
        if (is_thorough) {
            design.settle(workers);
            const double cov = settings.target_cov > 0 ? std::min(0.01, settings.target_cov / 3) : 0.005;
            assess(Effort::thorough(cov, surrogate_calls_), paths_);
        }
        law_ = std::move(law);
        verdict_ = verdict;
        assessed_at_ = design.size();
        is_thorough_ = is_thorough;
    }

    [[nodiscard]] std::vector<std::string> warnings(const Estimate &credible,
                                                    const Settings &settings) const {
        std::vector<std::string> all;
        if (!verdict_.is_good() || law_.is_remote()) {
            const std::string doubt = verdict_.is_good() ? "The surrogate finds the event only where it is "
                                                           "most unlikely, which validation cannot test."
                                                         : verdict_.complaint();
            all.push_back(
                concat(doubt, " Its credible interval, [", rounded_text(credible.lower, 3), ", ",
                       rounded_text(credible.upper, 3),
                       "], may be far off, and is not given as the result. To check it with true runs, "
                       "give these points and values to kriging_defensive."));
        }
        if (!law_.is_sound) {
            all.emplace_back(
                "The integral on the surrogate rests on too few independent points to have an "
                "interval. Raise surrogate_calls.");
        }
        if (!law_.is_found()) {
            all.push_back(concat("The surrogate puts the event nowhere, or below a probability of ",
                                 smallest_integral, ". Check the relation and the threshold."));
        } else if (design_.hits() == 0) {
            all.push_back(concat(
                "No run fell in the event, so the result rests on the surrogate alone. ",
                rules_.is_adaptive ? "Give the design more runs." : "An adaptive design would go there."));
        }
        const StopReason reason = stop_reason(settings);
        if (reason == StopReason::stalled && is_credible(law_, verdict_)) {
            all.emplace_back(
                "The integral on the surrogate, not the design, keeps the result from target_cov. "
                "Raise surrogate_calls.");
        }
        if (reason == StopReason::complete && rules_.given_size == 0 &&
            design_.size() < limits::kriging_points) {
            all.push_back(
                concat("The design stops at ", design_.size(), " runs unless design_size asks for more."));
        }
        return all;
    }

    std::size_t paths_;
    bool sets_own_caution_;
    PosteriorLaw law_;
    std::size_t assessed_at_ = 0;  // the size of the design that the law is of
    bool is_thorough_ = false;
};

}  // namespace

MethodEntry kriging_posterior_entry() {
    using enum ValueType;
    return {
        .name = "kriging_posterior",
        .help = "all calls build a surrogate, whose posterior gives the probability and a credible interval",
        .goals = {GoalKind::event},
        .options = KrigingMethod::options(
            1.5,
            {integer_option("paths", 2000, 100, 1'000'000, "the paths of the surrogate that are simulated")}),
        .results = KrigingMethod::results(
            {{"markov_bound", real, "from 0 to 1", "the posterior mean over 1 - confidence, with its error"},
             {"posterior_variance", real, "0 or more", "of the probability"},
             {"posterior_draws", array, "rows of 1", "the probability on each path, in increasing order"},
             {"posterior_draws_row_size", integer, "1", "the length of a row of posterior_draws"}}),
        .make = [](const Task &task, const Options &options) -> std::unique_ptr<Method> {
            return std::make_unique<KrigingPosterior>(task, options);
        }};
}

}  // namespace rareprob
