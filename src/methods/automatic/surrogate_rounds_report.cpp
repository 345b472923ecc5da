// What the surrogate's rounds tell of their work.
#include <array>
#include <cmath>

#include "methods/automatic/surrogate_rounds.hpp"

namespace rareprob {
namespace {

void move_to_atom(Estimate &estimate, std::span<const double> scores) {
    // With no estimate, all the thresholds lay at or under the highest value.
    const double guess = std::isnan(estimate.value) ? estimate.lower : estimate.value;
    if (!std::isfinite(guess)) return;
    const double atom = std::ranges::min(scores, {}, [&](double score) { return std::abs(score - guess); });
    if (estimate.lower <= atom && atom <= estimate.upper) estimate.value = atom;
}

}  // namespace

Estimate SurrogateRounds::estimate(const Settings &settings) const {
    const bool is_atom = finding().ledger.runs() > 0 && seeks_atom();
    Estimate estimate = finding().estimate(task_.goal, settings, is_atom);
    if (is_atom) move_to_atom(estimate, learner_->design().scores());
    // Before any check, the surrogate's own answer shows progress.
    if (handover_ == Handover::none && finding().ledger.runs() == 0 && learner_->prospect().doubt < 1) {
        estimate.value = task_.goal.kind() == GoalKind::event
                             ? std::min(1.0, learner_->prospect().probability)
                             : learner_->design().aim();
    }
    return estimate;
}

std::string_view SurrogateRounds::handover_text() const {
    static constexpr std::array<std::string_view, 8> texts{
        "",
        "The inputs are too many for a surrogate.",
        "So many calls need no surrogate.",
        "The calls are too few for a surrogate.",
        "The surrogate did not find the event.",
        "The event is too common to need a surrogate.",
        "The model's values repeat, which a surrogate would smooth over.",
        "The surrogate predicts too badly to pay."};
    return texts.at(static_cast<std::size_t>(handover_));
}

std::string SurrogateRounds::account() const {
    std::string account;
    const auto say = [&](const auto &...parts) { account += concat(account.empty() ? "" : " ", parts...); };
    if (design_size() > 0) {
        say("It learnt a kriging surrogate from ", design_size(), " runs",
            added_ > added_since_ ? concat(", with ", added_ - added_since_, " added ones to choose from")
                                  : "",
            ".");
    }
    if (learner_ && learner_->probes() > 0) {
        say("It looked for other regions with ", learner_->probes(), " distant runs",
            learner_->was_surprised() ? ", and met the event where the surrogate had ruled it out." : ".");
    }
    if (const Ledger &ledger = finding().ledger; ledger.runs() > 0 && handover_ == Handover::none) {
        const std::int64_t wrong = ledger.wrong_predictions();
        say("It checked the surrogate with ", ledger.runs(), " more: ",
            wrong == 0 ? "all fell on the side predicted." : concat(wrong, " fell on the other side."));
        if (stage_ != Stage::checking || former_.ledger.runs() > 0)
            say("The calls since then count once a new check does better.");
    }
    if (handover_ != Handover::none) say(handover_text());
    return account.empty() ? "It has no run yet." : account;
}

std::string SurrogateRounds::why_wide() const {
    const Ledger &ledger = finding().ledger;
    if (ledger.runs() == 0)
        return "The budget ran out before the surrogate was checked, so there is no interval.";
    if (ledger.hits() == 0 && !seeks_atom())
        return "None of the runs that checked the surrogate fell in the event, so there is no estimate.";
    return concat("The interval is wide because ", join(finding().weaknesses(), "and"), ".");
}

Report SurrogateRounds::report(const Settings &settings) const {
    Report report{estimate(settings), account(), {}};
    if (added_since_ > 0 && have_ended(settings)) {
        report.warnings.push_back(
            concat("The ", added_since_,
                   " added evaluations are kept in `points`, but only a surrogate could use them."));
    } else if (added_since_ > 0 && stage_ == Stage::checking) {
        report.warnings.push_back(concat("The last ", added_since_,
                                         " added evaluations came after the surrogate was learnt. They count "
                                         "once max_calls allows another round."));
    }
    constexpr double wide = 0.18;  // upper / lower is 2
    if (handover_ == Handover::none && settings.calls_left() == 0 && !(report.estimate.cov < wide))
        report.warnings.push_back(why_wide() + " Raise max_calls.");
    return report;
}

}  // namespace rareprob
