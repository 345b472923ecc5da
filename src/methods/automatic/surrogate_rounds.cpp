#include "methods/automatic/surrogate_rounds.hpp"

#include <cmath>

#include "methods/automatic/surrogate_search.hpp"

namespace rareprob {
namespace {

constexpr std::size_t most_inputs = 250;  // past them, a fit takes minutes
constexpr double first_round = 250;       // calls
constexpr double most_checks = 5e5;       // more would leave few candidates to pick from
constexpr double caution = 1.5;           // on the sd of the surrogate that is checked
// Splitting and sampling need about so many calls, and then have about this relative variance a call.
constexpr std::int64_t calls_to_sample = 3000;
constexpr double variance_of_sampling = 20;

const Options &design_options() {
    static const OptionTable table = DesignRules::options();
    static const Options options(table);
    return options;
}

// What a check's band and the surrogate's doubt call for.
double runs_for_target(const Settings &settings, double doubt) {
    constexpr double variance_of_band = 0.11;
    if (settings.target_cov == 0) return infinity;
    return std::max(30.0, (variance_of_band + doubt * doubt) / std::pow(settings.target_cov, 2));
}

std::int64_t calls_within(double wanted, const Settings &settings) {
    const auto count = static_cast<std::size_t>(std::min(wanted, static_cast<double>(settings.calls_left())));
    return static_cast<std::int64_t>(settings.affordable(settings.in_whole_batches(count)));
}

}  // namespace

SurrogateRounds::SurrogateRounds(const Task &task)
    : task_(task),
      mixture_(task.inputs.dimension()),
      check_(task.inputs.dimension()),
      latest_(task.inputs.dimension()),
      former_(task.inputs.dimension()) {
    if (task.inputs.dimension() > most_inputs || task.inputs.point_size() > limits::kriging_inputs) {
        handover_ = Handover::many_inputs;
        return;
    }
    rules_ = std::make_unique<DesignRules>(task, design_options(), true);
    learner_ = std::make_unique<Learner>(*rules_);
}

void SurrogateRounds::add_evaluations(const Answers &added) {
    if (learner_) learner_->show(added);
    added_ += added.scores.size();
    added_since_ += added.scores.size();
}

// Past it, the library's own time grows faster than the surrogate gains.
std::size_t SurrogateRounds::most_design_runs() const {
    return std::max<std::size_t>(400, 2 * task_.inputs.dimension());
}

bool SurrogateRounds::seeks_atom() const {
    if (task_.goal.kind() != GoalKind::quantile) return false;
    const Design &design = learner_->design();
    std::vector<double> nearness(design.size());
    std::ranges::transform(design.scores(), nearness.begin(),
                           [&](double score) { return -std::abs(score - design.aim()); });
    std::vector<std::size_t> rows = ranking(nearness);
    rows.resize(std::min<std::size_t>(rows.size(), 12));
    PointMatrix scores(1);
    scores.append(design.scores(), design.size());
    // A point that repeats is no sign, unless the inputs have atoms.
    const bool has_atoms =
        !std::ranges::all_of(task_.inputs.laws(), [](const auto &law) { return has_own_scores(*law); });
    return 2 * count_distinct(scores.select(rows)) <
           (has_atoms ? rows.size() : count_distinct(design.points().select(rows)));
}

bool SurrogateRounds::have_ended(const Settings &settings) const {
    const bool lacked_calls = handover_ == Handover::few_calls || handover_ == Handover::no_event ||
                              handover_ == Handover::poor_fit;
    const bool has_new_chance = lacked_calls && budget_at_handover_ < calls_to_sample &&
                                design_size() < most_design_runs() &&
                                2 * settings.max_calls >= 3 * budget_at_handover_;
    return handover_ != Handover::none && !has_new_chance;
}

void SurrogateRounds::hand_over(Handover reason, const Settings &settings) noexcept {
    handover_ = reason;
    budget_at_handover_ = settings.max_calls;
    stage_ = Stage::between;
}

// Whether so many calls do best in the last check.
bool SurrogateRounds::only_lengthens_check(double calls, const Settings &settings) const {
    if (stage_ != Stage::checking) return false;
    const auto runs = static_cast<double>(latest_.ledger.runs());
    if (added_since_ > 0) return static_cast<double>(settings.calls_left()) < std::max(runs, 20.0);
    return latest_.lacks_only_runs()
               ? calls <= 2 * runs
               : runs + calls <= std::max(2.5 * static_cast<double>(planned_runs_), 30.0);
}

void SurrogateRounds::begin_round(const Settings &settings) {
    const auto left = static_cast<double>(settings.calls_left());
    const auto runs = static_cast<double>(latest_.ledger.runs());
    const double cov = latest_.cov(task_.goal);
    double wanted = left;
    if (settings.target_cov > 0 && std::isfinite(cov))
        wanted = std::min(left, runs * std::max(1.2 * std::pow(cov / settings.target_cov, 2) - 1, 0.2) + 5);
    if (only_lengthens_check(wanted, settings)) {
        round_end_ = settings.calls + calls_within(wanted, settings);
        is_ahead_of_budget_ = false;
        return;
    }
    if (std::min(left, runs_for_target(settings, 0)) > most_checks)
        return hand_over(Handover::many_calls, settings);

    const bool is_first = rounds_ == 0;
    double calls = is_first ? std::max(first_round, 3 * static_cast<double>(task_.inputs.dimension()))
                            : 7 * static_cast<double>(settings.calls);
    calls =
        rounds_ < 2 || !std::isfinite(cov) ? std::max(calls, 4 * static_cast<double>(settings.batch)) : left;
    if (settings.target_cov > 0) calls = std::min(calls, std::max({3 * wanted, 3 * runs, 150.0}));
    round_start_ = settings.calls;
    // What it would leave might be too little for another.
    round_end_ = settings.calls + calls_within(left < (is_first ? 2 : 3) * calls ? left : calls, settings);
    // A budget that is raised in small steps would never pay for a round that does better than the last.
    const std::int64_t least_calls = std::max<std::int64_t>(2 * planned_runs_, 30);
    is_ahead_of_budget_ = runs > 0 && added_since_ == 0 && settings.calls_left() < least_calls;
    if (is_ahead_of_budget_) round_end_ = settings.calls + 2 * least_calls;
    learner_->begin_spell();
    ++rounds_;
    stage_ = Stage::learning;
}

Learner::Brief SurrogateRounds::brief(const Settings &settings) const {
    const auto calls = static_cast<double>(round_end(settings) - round_start_);
    double checks = std::min((calls < 100 ? 0.2 : 0.25) * (calls + static_cast<double>(added_)), 0.8 * calls);
    checks = std::max(checks, rounds_ > 1 ? std::max(calls / 3, std::min(calls / 2, calls - 150)) : 1);
    auto learning = static_cast<std::size_t>(std::max(calls - checks, 0.0));
    const std::size_t in_batches =
        std::max<std::size_t>((learning + settings.batch / 3) / settings.batch, 1) * settings.batch;
    if (static_cast<double>(in_batches) <= calls - checks / 2) learning = in_batches;

    double probes = std::min(calls / 4, 500 + calls / 20);
    if (rounds_ == 1)
        probes = settings.target_cov > 0 ? 40 + 6 * static_cast<double>(task_.inputs.dimension()) : calls / 2;
    // The doubt matters only beside the error of the check to come.
    const double runs = std::min(static_cast<double>(settings.max_calls), runs_for_target(settings, 0));
    return {.calls = learning,
            .probes = static_cast<std::size_t>(probes),
            .most_runs = most_design_runs(),
            .enough_doubt = std::clamp(0.002 * std::sqrt(runs), 0.05, 0.3)};
}

SurrogateRounds::Handover SurrogateRounds::reason_to_leave(const Settings &settings) const {
    const Design &design = learner_->design();
    const Prospect &prospect = learner_->prospect();
    if (design.hits() == 0) return Handover::no_event;
    // Splitting finds a quantile that is an atom, which a surrogate smooths over.
    if (seeks_atom() && settings.calls_left() >= calls_to_sample) return Handover::ties;
    if (design.hits() == design.size() || (prospect.probability > common_probability && prospect.doubt < 1))
        return Handover::common_event;
    if (!design.form() || prospect.probability == 0) return Handover::no_event;
    // For each call, splitting has a relative sd of about 2 |ln p|, and a check about the doubt. But it
    // needs some calls to get there at all.
    const double depth = -std::log(prospect.probability);
    const bool is_last_resort = static_cast<double>(settings.calls_left()) < 30 * depth && design.hits() >= 5;
    if (prospect.doubt > std::max(1.0, 2 * depth) && !is_last_resort) return Handover::poor_fit;
    if (rounds_ <= 2 || latest_.ledger.runs() == 0 || settings.calls_left() < calls_to_sample)
        return Handover::none;
    const double variance = std::pow(latest_.cov(task_.goal), 2) * static_cast<double>(latest_.ledger.runs());
    return variance < variance_of_sampling ? Handover::none : Handover::poor_fit;
}

// Whether the `former` finding has lost its claim: more has come to light, or the two disagree.
bool SurrogateRounds::outdates(const Finding &next, const Finding &former) const {
    const Settings usual{.confidence = 0.95};
    const Estimate before = former.estimate(task_.goal, usual);
    const Estimate now = next.estimate(task_.goal, usual);
    const double foreseen =
        task_.goal.kind() == GoalKind::event ? learner_->prospect().probability : learner_->design().aim();
    const bool disagrees = now.interval == IntervalKind::none
                               ? next.doubt < 1 && foreseen > before.upper
                               : now.lower > before.upper || now.upper < before.lower;
    return disagrees || (next.strays > 0 && former.strays == 0) || now.cov <= before.cov;
}

void SurrogateRounds::begin_check(const Settings &settings, Workers &workers) {
    const Design &design = learner_->design();
    const double doubt = learner_->prospect().doubt;
    Handover reason = reason_to_leave(settings);
    const bool is_poor = reason == Handover::poor_fit || reason == Handover::no_event ||
                         (reason == Handover::none && doubt > 1);
    if (is_poor && rounds_ == 1 && round_end_ < settings.max_calls && design.form() &&
        design.size() < most_design_runs()) {
        stage_ = Stage::between;  // the next round learns more
        return;
    }

    const std::size_t dimension = task_.inputs.dimension();
    SurrogateSearch::Proposal proposal{Mixture(dimension), PointMatrix(dimension)};
    if (const std::optional<Belief> belief = design.belief(caution); belief && design.hits() > 0) {
        RandomStream random = key_.stream(StreamKey::Use::fitting);
        proposal = SurrogateSearch(task_.inputs, design, *belief, random, workers).proposal();
    }
    if (reason == Handover::none && proposal.mixture.parts().empty()) reason = Handover::no_event;
    Finding next(dimension);
    next.doubt = doubt;
    next.chance_to_miss = learner_->chance_to_miss();
    next.strays = reason == Handover::none ? learner_->count_strays(proposal.event_points) : 0;
    next.predicted_event = std::move(proposal.event_points);
    // Chains from the true runs will map what the surrogate could not.
    if (next.strays > 0 && rounds_ > 1 && round_end_ - settings.calls >= calls_to_sample)
        reason = Handover::poor_fit;
    Finding former = outdates(next, finding()) ? Finding(dimension) : finding();

    mixture_ = std::move(proposal.mixture);
    added_since_ = 0;
    if (reason != Handover::none) return hand_over(reason, settings);
    const double runs =
        std::max(runs_for_target(settings, doubt), static_cast<double>(latest_.ledger.runs()));
    if (!is_ahead_of_budget_)
        round_end_ = std::min(round_end(settings), settings.calls + calls_within(runs, settings));
    planned_runs_ = round_end_ - settings.calls;
    former_ = std::move(former);
    latest_ = std::move(next);
    stage_ = Stage::checking;
}

bool SurrogateRounds::propose_check(const Context &context, PointMatrix &points) {
    const Settings &settings = context.settings;
    const auto left = static_cast<std::size_t>(round_end(settings) - settings.calls);
    const std::size_t all_runs = static_cast<std::size_t>(latest_.ledger.runs()) + left;
    const std::size_t checks = (left - 1) / Check::most_runs(task_.inputs.dimension(), all_runs) + 1;
    const std::size_t runs =
        settings.affordable(std::min(left, settings.in_whole_batches((left - 1) / checks + 1)));
    RandomStream random = key_.stream(StreamKey::Use::assessing);
    Ledger ledger = latest_.ledger;
    Check check(task_.goal, learner_->design().belief(caution).value(), mixture_, {runs, all_runs}, ledger,
                random, context.workers);
    if (check.points().rows() == 0) return false;
    task_.inputs.to_inputs(check.points(), points, context.workers);
    latest_.ledger = std::move(ledger);
    check_ = std::move(check);
    return true;
}

// Or else moves on to the next stage.
bool SurrogateRounds::propose_in_stage(const Context &context, PointMatrix &points) {
    const Settings &settings = context.settings;
    if (stage_ == Stage::between || (stage_ == Stage::checking && settings.calls >= round_end_)) {
        begin_round(settings);
    } else if (stage_ == Stage::checking) {
        if (propose_check(context, points)) return true;
        hand_over(Handover::no_event, settings);
    } else if (const Learner::Brief wanted = brief(settings);
               design_size() == 0 &&
               wanted.calls + added_ < std::max<std::size_t>(task_.inputs.dimension() + 4, 8)) {
        rounds_ = 0;
        hand_over(Handover::few_calls, settings);
    } else {
        RandomStream random = key_.stream(StreamKey::Use::proposing);
        Learner learner = *learner_;
        points = learner.propose(wanted, settings, random, context.workers);
        *learner_ = std::move(learner);
        if (points.rows() > 0) return true;
        begin_check(settings, context.workers);
    }
    return false;
}

bool SurrogateRounds::propose(const Context &context, PointMatrix &points) {
    if (have_ended(context.settings)) return false;
    key_.draw(context.random);
    handover_ = Handover::none;
    while (handover_ == Handover::none) {
        if (propose_in_stage(context, points)) return true;
    }
    return false;
}

void SurrogateRounds::absorb(const Answers &answers, const Settings &settings) {
    if (stage_ == Stage::learning) {
        learner_->absorb(answers);
    } else {
        Finding latest = latest_;
        check_.enter(answers.scores, latest.ledger);
        latest.event_sample.add(check_.points(), answers.scores, check_.weights(),
                                latest.ledger.least_threshold(), settings);
        const bool is_outdated = former_.ledger.runs() > 0 && outdates(latest, former_);
        constexpr std::size_t most_shown = 5000;
        if (learner_->unread() < most_shown) learner_->show(answers);
        latest_ = std::move(latest);
        check_ = Check(task_.inputs.dimension());
        if (is_outdated) former_ = Finding(task_.inputs.dimension());
    }
    key_.spend();
}

bool SurrogateRounds::meets_target(const Settings &settings) const {
    const bool is_current =
        stage_ == Stage::checking && (added_since_ == 0 || only_lengthens_check(0, settings));
    return is_current && settings.target_cov > 0 && estimate(settings).cov <= settings.target_cov;
}

void SurrogateRounds::archive(Archive &archive) {
    if (learner_) archive.field("learner", *learner_);
    key_.archive(archive);
    archive.field("stage", stage_, Stage::checking);
    archive.field("handover", handover_, Handover::poor_fit);
    archive.field("budget_at_handover", budget_at_handover_);
    archive.field("rounds", rounds_);
    archive.field("round_start", round_start_);
    archive.field("round_end", round_end_);
    archive.field("is_ahead_of_budget", is_ahead_of_budget_);
    archive.field("planned_runs", planned_runs_);
    archive.field("added", added_);
    archive.field("added_since", added_since_);
    archive.field("mixture", mixture_);
    archive.field("check", check_);
    archive.field("latest", latest_);
    archive.field("former", former_);
    archive.require(!learner_ == (handover_ == Handover::many_inputs), "the surrogate's rounds");
    archive.require(stage_ != Stage::checking || (learner_ && learner_->design().form() &&
                                                  !mixture_.parts().empty() && check_.suits(latest_.ledger)),
                    "the check");
}

}  // namespace rareprob
