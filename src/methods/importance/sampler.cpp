#include "methods/importance/sampler.hpp"

#include <cmath>

#include "methods/automatic/event_sample.hpp"
#include "methods/importance/law_text.hpp"
#include "methods/importance/rare_reach.hpp"
#include "methods/importance/weighted_tally.hpp"
#include "methods/sampling/finest_level.hpp"
#include "methods/stream_key.hpp"
#include "numeric/intervals.hpp"

namespace rareprob {
namespace {

using Stage = LawFinder::Stage;

// All that answers change, apart from the event's points: `absorb` works on a copy.
struct Progress {
    LawFinder finder;
    WeightedTally counted;
    WeightedTally latest_level;  // stands in until enough draws are counted
    // However bad the fit, the hits of all draws number at least p times those of the inputs' own law.
    double plain_draws = 0;
    double hits = 0;
    bool has_strays = false;  // in the latest round: the next must show what they are worth

    void archive(Archive &archive) {
        archive.field("finder", finder);
        archive.field("counted", counted);
        archive.field("latest_level", latest_level);
        archive.field("plain_draws", plain_draws);
        archive.field("hits", hits);
        archive.field("has_strays", has_strays);
    }
};

class Sampler final : public Method {
public:
    Sampler(const Task &task, const FindingPlan &plan, std::optional<GivenLaw> given)
        : task_(task),
          given_(std::move(given)),
          rare_reach_(task.inputs),
          progress_{LawFinder(task_, plan), WeightedTally(task.goal), WeightedTally(task.goal)},
          drawn_(task.inputs.dimension()),
          event_sample_(task.inputs.dimension()) {}

    [[nodiscard]] Space space() const override { return Space::own_units; }

    bool propose(const Context &context, PointMatrix &points) override {
        const Settings &settings = context.settings;
        // Before the first answer the budget may still change, and the plan with it.
        LawFinder finder = settings.calls == 0 ? progress_.finder.anew() : progress_.finder;
        if (!given_) finder.prepare(settings);
        progress_.finder = std::move(finder);
        if (progress_.finder.places_points()) {
            search(context);
        } else {
            draw(stage() == Stage::found ? round_size(settings) : progress_.finder.level_size(settings),
                 context);
        }
        to_points(drawn_, is_on_cheap_model(), points, context.workers);
        return true;
    }

    void absorb(const Answers &answers, const Settings &settings, Workers & /*workers*/) override {
        Progress next = progress_;
        const Round round{drawn_, std::span(log_weights_).first(answers.scores.size()), answers.scores};
        progress_.finder.places_points() ? next.finder.absorb(round, settings)
                                         : absorb_round(round, settings, next);
        progress_ = std::move(next);
        drawn_.resize(0);
        log_weights_.clear();
        key_.spend();
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        const WeightedTally &counted = progress_.counted;
        if (settings.target_cov > 0 && &tally() == &counted && counted.is_settled() &&
            !progress_.has_strays && counted.cov() <= settings.target_cov && !awaits_rare_parts())
            return StopReason::target;
        return finest_calls_left(task_.problem, settings) > 0 ? StopReason::running : StopReason::budget;
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        const std::string_view budget = settings.max_cost < infinity ? "max_cost" : "max_calls";
        Report report = tally().report(
            settings,
            concat(given_ ? "Bring the law nearer to where the model fails, widen it, or raise " : "Raise ",
                   budget, "."));
        report.account = account();
        if (task_.goal.kind() == GoalKind::event && report.estimate.interval == IntervalKind::none)
            bound_by_hits(settings, report.estimate);
        add_doubts(budget, report);
        allow_for_unexplored(unexplored(), task_,
                             given_ ? "Draw that input there too." : concat("Raise ", budget, "."), report);
        if (tally().draws() == 0 && stop_reason(settings) == StopReason::budget)
            report.warnings.emplace_back(
                "The budget ended before any draw was made. Raise max_calls or max_cost.");
        if (given_ && given_->is_narrow()) {
            report.warnings.emplace_back(
                "The law that was given has a light tail along some input, as with a scale of 0.707 or less. "
                "The weights then have no finite variance, unless the event is bounded that way, and the "
                "interval may be too narrow. Widen the law.");
        }
        if (!given_ && task_.inputs.dimension() > FittedLaw::most_inputs) {
            report.warnings.push_back(concat("No law is fitted to more than ", FittedLaw::most_inputs,
                                             " inputs, so the draws are those of plain Monte Carlo."));
        }
        return report;
    }

    [[nodiscard]] PointMatrix event_points() const override {
        PointMatrix points(task_.problem.point_size());
        Workers alone(1);
        to_points(event_sample_.from(tally().tail().threshold()), false, points, alone);
        return points;
    }

    [[nodiscard]] Value result(std::string_view name, const Settings & /*settings*/) const override {
        if (name == "effective_sample_size") return tally().balance().effective_size;
        if (name == "draws") return tally().draws();
        if (name == "levels") return progress_.finder.levels();
        if (name == "design_points_row_size") return count_value(task_.inputs.point_size());
        PointMatrix points(task_.inputs.point_size());
        Workers alone(1);
        task_.inputs.to_inputs(progress_.finder.law().centres(), points, alone);
        return points.numbers();
    }

    void archive(Archive &archive) override {
        archive.field("progress", progress_);
        archive.field("drawn", drawn_);
        archive.field("log_weights", log_weights_);
        key_.archive(archive);
        archive.field("event_sample", event_sample_);
        archive.require(log_weights_.size() == drawn_.rows(), "the weights of the batch");
    }

private:
    [[nodiscard]] Stage stage() const { return given_ ? Stage::found : progress_.finder.stage(); }
    [[nodiscard]] bool is_on_cheap_model() const { return !given_ && progress_.finder.is_on_cheap_model(); }
    [[nodiscard]] bool explores() const { return stage() == Stage::climbing; }

    // Levels leave the rare parts of the inputs alone: they could race ahead there, and lose a likelier
    // region.
    [[nodiscard]] bool reaches_for_rare_parts() const {
        return !explores() && task_.goal.kind() != GoalKind::expectation;
    }

    [[nodiscard]] Mixture fitted_mixture() const {
        const Mixture mixture = progress_.finder.law().mixture(explores());
        return reaches_for_rare_parts() ? rare_reach_.extended(mixture) : mixture;
    }

    [[nodiscard]] std::vector<RarePart> unexplored() const {
        if (given_) return rare_reach_.unexplored(*given_);
        const bool counts = &tally() == &progress_.counted;
        return rare_reach_.unexplored(progress_.finder.law().mixture(false), counts ? tally().draws() : 0);
    }

    // Whether more draws would explore more of them.
    [[nodiscard]] bool awaits_rare_parts() const {
        if (given_ || !reaches_for_rare_parts() || rare_reach_.share() == 0) return false;
        return unexplored().size() >
               rare_reach_.unexplored(progress_.finder.law().mixture(false), limits::calls).size();
    }

    [[nodiscard]] const WeightedTally &tally() const {
        return 2 * progress_.counted.draws() >= progress_.latest_level.draws() ? progress_.counted
                                                                               : progress_.latest_level;
    }

    // Whether a round that follows these draws is followed by a fit.
    [[nodiscard]] bool is_adapting(std::int64_t draws) const {
        return !given_ && !progress_.finder.law().is_plain() &&
               static_cast<std::size_t>(draws) < 5000 + 200 * task_.inputs.dimension();
    }

    // While the law adapts, rounds double. Towards a target, one is 3/4 of the draws that still seem needed.
    [[nodiscard]] std::size_t round_size(const Settings &settings) const {
        const std::size_t left = finest_calls_left(task_.problem, settings);
        const std::size_t largest = settings.largest_batch(task_.problem.point_size());
        const auto drawn = static_cast<double>(progress_.counted.draws());
        auto wanted = static_cast<double>(largest);
        if (is_adapting(progress_.counted.draws()))
            wanted = drawn > 0 ? drawn : std::clamp(static_cast<double>(left) / 8, 60.0, 2000.0);
        if (settings.target_cov > 0) {
            constexpr double first_round = 100;
            const double excess = std::pow(progress_.counted.cov() / settings.target_cov, 2) - 1;
            const double growth = excess > 0 ? std::clamp(0.75 * excess, 0.02, 1.0) : 0.25;
            wanted = std::min(wanted, drawn > 0 ? std::ceil(growth * drawn) : first_round);
        }
        return std::min({settings.in_whole_batches(static_cast<std::size_t>(wanted)), largest, left});
    }

    void search(const Context &context) {
        key_.draw(context.random);
        RandomStream random = key_.stream(StreamKey::Use::proposing);
        PointMatrix points(task_.inputs.dimension());
        progress_.finder.propose(context.settings, random, points);
        log_weights_ = std::vector<double>(points.rows());
        drawn_ = std::move(points);
    }

    void draw(std::size_t count, const Context &context) {
        key_.draw(context.random);
        RandomStream random = key_.stream(StreamKey::Use::proposing);
        const Mixture mixture = given_ ? given_->mixture : fitted_mixture();
        PointMatrix points = mixture.draw(count, random);
        std::vector<double> log_weights(count);
        context.workers.for_slices(count, 1024, [&](std::size_t first, std::size_t size) {
            for (std::size_t row = first; row < first + size; ++row)
                log_weights[row] = mixture.log_ratio(points[row]);
        });
        if (given_) given_->change.apply(points, log_weights);
        drawn_ = std::move(points);
        log_weights_ = std::move(log_weights);
    }

    void to_points(const PointMatrix &standard, bool is_cheap, PointMatrix &points, Workers &workers) const {
        const std::vector<double> &costs = task_.problem.costs();
        if (costs.empty()) return task_.inputs.to_inputs(standard, points, workers);
        PointMatrix inputs(task_.inputs.point_size());
        task_.inputs.to_inputs(standard, inputs, workers);
        points.resize(inputs.rows());
        for (std::size_t row = 0; row < inputs.rows(); ++row) {
            std::ranges::copy(inputs[row], points[row].begin());
            points[row].back() = is_cheap ? 0 : static_cast<double>(costs.size() - 1);
        }
    }

    void absorb_round(const Round &round, const Settings &settings, Progress &next) {
        if (is_on_cheap_model()) return next.finder.climb(round, settings);
        const std::int64_t before = next.counted.draws();
        const bool is_level =
            stage() == Stage::climbing || (!given_ && before == 0 && next.finder.reconsider(round, settings));
        WeightedTally level(task_.goal);
        WeightedTally &tally = is_level ? level : next.counted;
        tally.add(round.scores, round.log_weights);
        const double event_threshold = tally.tail().threshold(2);  // a quantile may yet move down

        next.has_strays = false;
        if (is_level) {
            next.finder.climb(round, settings);
            // Draws of the inputs' own law need no fit, so they count at once.
            const bool counts = next.finder.stage() == Stage::found && progress_.finder.law().is_plain() &&
                                next.finder.law().is_plain();
            if (counts || 2 * level.draws() >= next.latest_level.draws())
                (counts ? next.counted : next.latest_level) = std::move(level);
        } else if (is_adapting(before) && finest_calls_left(task_.problem, settings) > 0) {
            if (2 * std::ssize(round.scores) >= before) next.finder.improve(round, tally.tail().threshold());
            next.has_strays = next.finder.follow_strays(round, tally.tail().threshold());
        }
        if (task_.goal.kind() == GoalKind::expectation) return;
        if (!given_) {
            next.plain_draws += progress_.finder.law().plain_share(explores()) * (1 - rare_reach_.share()) *
                                static_cast<double>(round.scores.size());
            next.hits += static_cast<double>(
                std::ranges::count_if(round.scores, [&](double score) { return score >= event_threshold; }));
        }
        keep_event_points(round, std::isnan(event_threshold) ? -infinity : event_threshold, settings);
    }

    void keep_event_points(const Round &round, double threshold, const Settings &settings) {
        std::vector<double> weights(round.scores.size());
        std::ranges::transform(round.log_weights, weights.begin(), [](double log) { return std::exp(log); });
        if (round.points.columns() > 0)
            event_sample_.add(round.points, round.scores, weights, threshold, settings);
    }

    void bound_by_hits(const Settings &settings, Estimate &estimate) const {
        if (!(progress_.plain_draws > 0)) return;
        const auto bound = [&](double risk) {
            const double plain = poisson_bound(Tail::upper, risk, progress_.hits) / progress_.plain_draws;
            return std::min(1.0, std::max(plain, std::isnan(estimate.value) ? 0 : estimate.value));
        };
        estimate.upper = bound(settings.end_risk());
        estimate.upper_bound = bound(1 - settings.confidence);
        estimate.interval = estimate.upper < 1 ? IntervalKind::asymptotic : IntervalKind::none;
    }

    void add_doubts(std::string_view budget, Report &report) const {
        const SearchDoubts &doubts = progress_.finder.doubts();
        Estimate &estimate = report.estimate;
        if (std::isnan(estimate.value)) return;
        // Gives the factor.
        const auto raise_upper = [&](double missing_share) {
            constexpr double largest_factor = 4;
            const double factor = std::min(1 + missing_share, largest_factor);
            if (task_.goal.kind() != GoalKind::event) return factor;
            estimate.upper = std::min(1.0, factor * estimate.upper);
            estimate.upper_bound = std::min(1.0, factor * estimate.upper_bound);
            return factor;
        };
        if (const double lost = progress_.finder.lost_share(); lost > 0) {
            raise_upper(2 * lost);  // a share of few points is rough
            report.warnings.emplace_back(
                "The event is thin, and the model also came near to it in a place that the levels did not "
                "follow. So the estimate may be too low. Check with subset.");
        }
        if (doubts.unexplained > 0) {
            const double factor = raise_upper(doubts.unexplained);
            report.warnings.push_back(concat(
                "The model also fails far from the design points that were found, so the estimate may be too "
                "low, and the upper bound is raised by a factor of ",
                rounded_text(factor, 2), ". Start anew with a higher ", budget, " or max_design_points."));
        } else if (doubts.lacks_scouts) {
            report.warnings.push_back(concat(
                "Too few calls were left to look for other regions of the event, so the estimate may be too "
                "low. Start anew with a higher ",
                budget, "."));
        }
    }

    [[nodiscard]] std::string account() const {
        const LawFinder &finder = progress_.finder;
        const std::size_t centres = finder.law().centres().rows();
        std::vector<std::string> ways;
        if (centres > 0)
            ways.push_back(concat("centred on ", centres, centres == 1 ? " design point" : " design points"));
        if (finder.levels() > 0)
            ways.push_back(
                concat("fitted in ", finder.levels(), finder.levels() == 1 ? " round" : " rounds"));
        const std::string law = given_                    ? "the law that was given"
                                : finder.law().is_plain() ? "the inputs' own law"
                                                          : concat("a Gaussian mixture ", join(ways, "and"));
        if (tally().draws() == 0) return "No draw that counts has been made yet.";
        return concat("The estimate is from ", tally().draws(), " draws of ", trimmed(law),
                      ". Their effective sample size is ", rounded_text(tally().balance().effective_size, 3),
                      ".");
    }

    Task task_;
    std::optional<GivenLaw> given_;
    RareReach rare_reach_;
    Progress progress_;
    PointMatrix drawn_;  // the batch in hand, in standard space
    std::vector<double> log_weights_;
    StreamKey key_;
    EventSample event_sample_;
};

}  // namespace

std::unique_ptr<Method> make_sampler(const Task &task, const FindingPlan &plan,
                                     std::optional<GivenLaw> given) {
    return std::make_unique<Sampler>(task, plan, std::move(given));
}

std::vector<ResultSpec> sampler_results() {
    return {
        {"effective_sample_size", ValueType::real, "from 0 to draws",
         "the number of equal terms that the weighted terms of the estimate are worth"},
        {"draws", ValueType::integer, "from 0 to calls", "the calls that the estimate is the mean of"},
        {"levels", ValueType::integer, "0 or more", "the rounds that were spent on fitting the law alone"}};
}

}  // namespace rareprob
