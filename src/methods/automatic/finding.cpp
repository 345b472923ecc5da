#include "methods/automatic/finding.hpp"

#include <cmath>

namespace rareprob {
namespace {

// The first wrong prediction may be any near the boundary.
double wrong_share(const Ledger &ledger) {
    return std::max(0.0, static_cast<double>(ledger.wrong_predictions()) - 1) /
           std::max(1.0, static_cast<double>(ledger.runs()));
}

// A check says little of regions that the surrogate rules out. One may have escaped the distant runs, or
// have shown only in stray ones; and a surrogate that is often wrong where it is checked is likely to be
// wrong elsewhere. A larger check reaches further, and leaves less unseen.
double unseen_share(const Finding &finding) {
    const double fading = std::sqrt(50 / std::max(static_cast<double>(finding.ledger.runs()), 50.0));
    return 0.4 * finding.chance_to_miss +
           fading * (2 * wrong_share(finding.ledger) + (finding.strays > 0 ? 4 : 0));
}

}  // namespace

Estimate Finding::estimate(const Goal &goal, const Settings &settings, bool seeks_atom) const {
    // A surrogate may put an atom a little too high. Runs at the atom are then no hits, but do bound it.
    if (ledger.hits() == 0 && !seeks_atom)
        return goal.kind() == GoalKind::event ? Estimate{.lower = 0, .upper = 1} : Estimate{};
    Estimate estimate = ledger.estimate(goal, settings, unseen_share(*this));
    estimate.interval = IntervalKind::mixed;
    return estimate;
}

bool Finding::lacks_only_runs() const {
    return ledger.hits() > 0 && doubt < 0.3 && unseen_share(*this) * std::sqrt(ledger.runs()) < 0.1;
}

std::vector<std::string> Finding::weaknesses() const {
    std::vector<std::string> reasons;
    if (strays > 0) {
        reasons.push_back(
            concat(strays, strays == 1 ? " run" : " runs",
                   " met the event in a region that is not mapped, and that the estimate may lack"));
    }
    if (doubt > 0.3 || wrong_share(ledger) > 0.05)
        reasons.emplace_back("the surrogate does not yet tell the event from the rest");
    if (chance_to_miss > 0.15) reasons.emplace_back("few runs looked for other regions");
    if (ledger.runs() < 40 || reasons.empty()) reasons.emplace_back("few runs checked the surrogate");
    return reasons;
}

void Finding::archive(Archive &archive) {
    archive.field("doubt", doubt);
    archive.field("chance_to_miss", chance_to_miss);
    archive.field("strays", strays);
    archive.field("predicted_event", predicted_event);
    archive.field("ledger", ledger);
    archive.field("event_sample", event_sample);
}

}  // namespace rareprob
