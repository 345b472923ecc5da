#include "methods/automatic/sampling_rounds.hpp"

#include <cmath>
#include <new>

#include "methods/automatic/proposal.hpp"

namespace rareprob {
namespace {

constexpr std::int64_t fewest_calls_to_share = 1200;  // between splitting and sampling
constexpr std::size_t most_mixed_inputs = 2000;       // past them no sample is large enough to fit a mixture

}  // namespace

SamplingRounds::SamplingRounds(const Task &task)
    : task_(task),
      drawn_(task.inputs.dimension()),
      splitting_(make_subset(task)),
      descent_(task.inputs.dimension()),
      first_(task.inputs.dimension()),
      mixture_(task.inputs.dimension()),
      event_sample_(task.inputs.dimension()) {}

void SamplingRounds::begin(Mixture hint, const Settings &settings) noexcept {
    first_ = std::move(hint);
    begin_scouting(settings);
}

void SamplingRounds::begin_scouting(const Settings &settings) noexcept {
    const bool may_sample =
        settings.calls_left() >= fewest_calls_to_share && task_.inputs.dimension() <= most_mixed_inputs;
    is_unmapped_ = false;
    planned_for_ = settings.max_calls;
    stage_ = may_sample ? Stage::scouting : Stage::splitting;
    stage_end_ = may_sample ? settings.calls + static_cast<std::int64_t>(settings.in_whole_batches(
                                                   static_cast<std::size_t>(settings.calls_left() / 3)))
                            : settings.max_calls;
}

Settings SamplingRounds::splitting_settings(const Settings &settings, bool is_scout) const {
    Settings own = settings;
    own.calls = splitting_calls_;
    const std::int64_t end = is_scout ? std::min(stage_end_, settings.max_calls) : settings.max_calls;
    own.max_calls = splitting_calls_ + std::max<std::int64_t>(end - settings.calls, 0);
    own.max_event_points = event_points_held(settings, task_.inputs.dimension());
    // A cov of c means 1 / c^2 families: so many that the unseen share is within the target.
    if (is_scout) own.target_cov = std::max(settings.target_cov, std::sqrt(settings.target_cov / 2.5));
    return own;
}

void SamplingRounds::begin_descent(const Settings &settings) {
    const Goal &goal = task_.goal;
    const Ascent &ascent = splitting_->best();
    const bool is_event = goal.kind() == GoalKind::event;
    const double threshold = is_event ? goal.event_score() : ascent.quantile(goal);
    const double probability = !is_event        ? goal.probability()
                               : ascent.reached ? std::exp(ascent.at_goal.log_p)
                                                : 0;
    const std::int64_t calls = std::min(
        {settings.calls_left() / 4, std::max<std::int64_t>(settings.calls / 2, 2000), std::int64_t{80'000}});
    // Plain draws follow no slope, and their interval is exact.
    const bool is_plain = ascent.reached && ascent.levels == 0 && probability > 0.01;
    if (is_plain || std::isnan(threshold)) {
        stage_ = Stage::splitting;
        return;
    }
    constexpr std::int64_t fewest_calls = 400;
    descent_ = Downhill(task_.inputs.dimension(), threshold, probability,
                        calls < fewest_calls ? 0 : static_cast<std::size_t>(calls));
    stage_ = Stage::descending;
}

void SamplingRounds::begin_pilots(const Settings &settings) {
    Mixture found =
        proposal_for_both(Integral(task_.inputs.dimension(), splitting_->best()), descent_.sample());
    if (found.parts().empty() || settings.calls_left() < fewest_calls_to_share / 3) {
        stage_ = Stage::splitting;
        return;
    }
    Mixture pilot = with_mirror_image(found);
    if (!first_.parts().empty()) pilot = pilot.blended(first_, 0.15);
    first_ = std::move(found);
    mixture_ = std::move(pilot);
    pilots_ = 0;
    stage_ = Stage::piloting;
}

std::size_t SamplingRounds::draws_wanted(const Settings &settings) const {
    const auto largest = static_cast<double>(settings.largest_batch(task_.inputs.point_size()));
    const double for_target = settings.target_cov > 0 ? 1 / std::pow(settings.target_cov, 2) : infinity;
    double wanted = std::clamp(std::min(static_cast<double>(settings.calls_left()) / 12, 3 * for_target),
                               150.0, 30'000.0);
    if (stage_ == Stage::drawing) {
        const auto runs = static_cast<double>(ledger_.runs());
        wanted = std::max({1.2 * variance_ * for_target - runs, runs / 5, 200.0});
    }
    return settings.affordable(
        settings.in_whole_batches(static_cast<std::size_t>(std::min(wanted, largest))));
}

bool SamplingRounds::propose_in_stage(const Context &context) {
    if (stage_ == Stage::scouting || stage_ == Stage::splitting) {
        const Settings own = splitting_settings(context.settings, stage_ == Stage::scouting);
        return splitting_->stop_reason(own) == StopReason::running &&
               splitting_->propose({own, context.random, context.workers}, drawn_);
    }
    if (stage_ == Stage::descending && !descent_.is_running()) return false;
    key_.draw(context.random);
    RandomStream random = key_.stream(StreamKey::Use::proposing);
    drawn_ = stage_ == Stage::descending ? descent_.propose(context.settings, random)
                                         : mixture_.draw(draws_wanted(context.settings), random);
    return true;
}

// Past the stages that need no further call.
void SamplingRounds::advance(const Settings &settings) {
    if (settings.calls_left() == 0) return;
    if (stage_ == Stage::scouting &&
        splitting_->stop_reason(splitting_settings(settings, true)) != StopReason::running)
        begin_descent(settings);
    if (stage_ == Stage::descending && !descent_.is_running()) begin_pilots(settings);
}

bool SamplingRounds::propose(const Context &context, PointMatrix &points) {
    const Settings &settings = context.settings;
    // The budget may have been raised, or the target lowered, far past what the scout was sized for.
    const bool is_scout_outgrown = settings.target_cov > 0
                                       ? stage_ == Stage::drawing && settings.calls >= stage_end_ &&
                                             unseen_share() > 0.6 * settings.target_cov
                                       : settings.max_calls / 3 > planned_for_;
    if (is_scout_outgrown && settings.calls_left() >= fewest_calls_to_share) begin_scouting(settings);
    is_unmapped_ = is_unmapped_ && drawn_.rows() == settings.affordable(drawn_.rows());
    while (!is_unmapped_ && !propose_in_stage(context)) {
        if (stage_ == Stage::splitting) return false;
        stage_ == Stage::scouting ? begin_descent(settings) : begin_pilots(settings);
    }
    is_unmapped_ = true;
    task_.inputs.to_inputs(drawn_, points, context.workers);
    is_unmapped_ = false;
    return true;
}

std::vector<double> SamplingRounds::weights_of(std::span<const double> scores, double least_score,
                                               Workers &workers) const {
    std::vector<double> weights(scores.size());
    workers.for_slices(scores.size(), 1024, [&](std::size_t first, std::size_t count) {
        for (std::size_t row = first; row < first + count; ++row)
            weights[row] = scores[row] >= least_score ? std::exp(mixture_.log_ratio(drawn_[row])) : 0;
    });
    return weights;
}

bool SamplingRounds::beats_splitting(const Mixture &mixture, const Integral &pilot) const {
    const Integral scout(task_.inputs.dimension(), splitting_->best());
    if (!scout.is_found() || !pilot.is_sound) return pilot.is_sound;
    const double share = std::min(1.0, std::exp(scout.mass.log_p - pilot.mass.log_p));
    if (share < 0.5) return true;  // the scout missed most of the event
    // Its particles show what the mixture misses.
    const double variance = std::max(pilot.variance_per_call(), share * share * mixture.variance_on(scout));
    return variance < static_cast<double>(scout.calls) / scout.worth();
}

Integral SamplingRounds::pilot_of(std::span<const double> scores, std::span<const double> masses,
                                  double threshold) const {
    Integral pilot(task_.inputs.dimension());
    pilot.calls = scores.size();
    pilot.is_sound = false;
    for (std::size_t row = 0; row < scores.size(); ++row) {
        if (scores[row] < threshold || masses[row] == 0) continue;
        pilot.points.append(drawn_[row]);
        pilot.weights.push_back(1);
        pilot.shares.push_back(std::log(masses[row] * static_cast<double>(scores.size())));
        pilot.families.push_back(row);
    }
    add_up_draws(pilot);
    return pilot;
}

void SamplingRounds::absorb_pilot(std::span<const double> scores, const Settings &settings,
                                  Workers &workers) {
    const Goal &goal = task_.goal;
    const bool is_event = goal.kind() == GoalKind::event;
    std::vector<double> masses = weights_of(scores, is_event ? goal.event_score() : -infinity, workers);
    for (double &mass : masses) mass /= static_cast<double>(scores.size());
    const ScoreCurve curve(scores, masses);
    const double threshold = is_event ? goal.event_score() : curve.quantile(goal.probability());
    const Integral pilot = pilot_of(scores, masses, threshold);

    constexpr std::int64_t most_pilots = 4;
    Mixture mixture = refitted(mixture_, first_, pilot);
    // A grid of thresholds would miss a quantile that is an atom.
    const bool is_hopeless = !pilot.is_found() || (!is_event && std::ranges::count(scores, threshold) > 1);
    const bool is_last =
        is_hopeless || pilots_ + 1 >= most_pilots || (pilots_ > 0 && pilot.worth() >= worth_for_a_fit(pilot));
    const bool draws = is_last && !is_hopeless && beats_splitting(mixture, pilot);
    if (draws && ledger_.runs() == 0) ledger_ = is_event ? Ledger(goal, pilot.value()) : Ledger(goal, curve);

    mixture_ = std::move(mixture);
    ++pilots_;
    if (!is_last) return;
    variance_ = draws ? std::min(pilot.variance_per_call(), 1e6) : 0;
    stage_ = draws ? Stage::drawing : Stage::splitting;
    stage_end_ = settings.calls + settings.calls / 2;
}

void SamplingRounds::absorb(std::span<const double> scores, const Settings &settings, Workers &workers) {
    if (stage_ == Stage::descending) {
        descent_.absorb(drawn_, scores, settings);
    } else if (stage_ == Stage::piloting) {
        absorb_pilot(scores, settings, workers);
    } else if (stage_ == Stage::drawing) {
        const std::vector<double> weights = weights_of(scores, ledger_.thresholds().front(), workers);
        Ledger ledger = ledger_;
        ledger.add_draws(scores, weights);
        event_sample_.add(drawn_, scores, weights, ledger.least_threshold(), settings);
        ledger_ = std::move(ledger);
    } else {
        Settings own = splitting_settings(settings, stage_ == Stage::scouting);
        own.calls += std::ssize(scores);
        own.max_calls += std::ssize(scores);
        splitting_->absorb({drawn_.block(0, scores.size()), scores}, own, workers);
        splitting_calls_ = own.calls;
    }
    drawn_.resize(0);
    key_.spend();
    try {
        advance(settings);
    } catch (const std::bad_alloc &) {  // NOLINT(bugprone-empty-catch)
        // The answers are safe; `propose` tries again, and reports a second failure.
    }
}

double SamplingRounds::unseen_share() const {
    const Ascent &ascent = splitting_->best();
    double families = ascent.reached && ascent.mixes() ? 1 + std::max(ascent.at_goal.degrees, 0.0) : 0;
    families = std::min(families, static_cast<double>(ascent.hits));
    return 1 / std::max(1.0, families + static_cast<double>(descent_.seeds()));
}

StopReason SamplingRounds::stop_reason(const Settings &settings) const {
    if (rests_on_draws() && settings.target_cov > 0 && report(settings).estimate.cov <= settings.target_cov)
        return StopReason::target;
    if (stage_ != Stage::splitting) {
        if (settings.calls_left() > 0) return StopReason::running;
        if (stage_ != Stage::scouting) return StopReason::budget;
    }
    const StopReason reason = splitting_->stop_reason(splitting_settings(settings, false));
    return reason == StopReason::target && rests_on_draws() ? StopReason::stalled : reason;
}

Report SamplingRounds::report(const Settings &settings) const {
    const Settings own = splitting_settings(settings, false);
    Report report = splitting_->report(own);
    const std::string splitting =
        splitting_calls_ > 0 ? concat("In subset simulation, ", report.account) : "";
    report.account = splitting;
    if (!rests_on_draws()) return report;

    const Estimate by_splitting = report.estimate;
    report.estimate = ledger_.estimate(task_.goal, settings, unseen_share());
    report.estimate.interval = IntervalKind::asymptotic;
    report.account +=
        concat(splitting.empty() ? "" : " ", "The estimate is from ", ledger_.runs(),
               " draws of importance sampling, of which ", ledger_.hits(), " fell in the event.");
    report.warnings.clear();
    if (unseen_share() > 1.0 / 3) {
        report.estimate.upper = std::max(report.estimate.upper, by_splitting.upper);
        report.estimate.upper_bound = std::max(report.estimate.upper_bound, by_splitting.upper_bound);
        report.estimate.cov = infinity;
        report.warnings.emplace_back(
            "Too few independent particles reached the event to vouch that all its regions were found, so "
            "the "
            "upper end of the interval is a wide one. Raise max_calls.");
    }
    reconcile(report, splitting_->report(with_high_confidence(own)).estimate);
    return report;
}

PointMatrix SamplingRounds::event_points(double threshold) const {
    return rests_on_draws() ? event_sample_.from(threshold) : splitting_->event_points();
}

void SamplingRounds::archive(Archive &archive) {
    archive.field("stage", stage_, Stage::splitting);
    archive.field("stage_end", stage_end_);
    archive.field("planned_for", planned_for_);
    archive.field("drawn", drawn_);
    key_.archive(archive);
    archive.field("descent", descent_);
    archive.field("splitting", *splitting_);
    archive.field("splitting_calls", splitting_calls_);
    archive.field("first", first_);
    archive.field("mixture", mixture_);
    archive.field("pilots", pilots_);
    archive.field("variance", variance_);
    archive.field("ledger", ledger_);
    archive.field("event_sample", event_sample_);
    archive.require((stage_ != Stage::piloting && stage_ != Stage::drawing) || !mixture_.parts().empty(),
                    "the mixture");
    archive.require(stage_ != Stage::drawing || !ledger_.thresholds().empty(), "the ledger");
}

Settings with_high_confidence(Settings settings) {
    settings.confidence = std::max(settings.confidence, 0.999);
    return settings;
}

void reconcile(Report &later, const Estimate &earlier) {
    if (earlier.interval == IntervalKind::none || !(earlier.lower > later.estimate.upper)) return;
    later.estimate.upper = earlier.upper;
    later.estimate.upper_bound = earlier.upper_bound;
    later.estimate.cov = infinity;
    later.warnings.emplace_back(
        "An earlier stage found the event likelier than the last one did, and may have met a region that the "
        "last one missed. The interval covers both.");
}

}  // namespace rareprob
