#include "methods/automatic/surrogate_search.hpp"

#include "methods/automatic/descent.hpp"
#include "methods/automatic/proposal.hpp"

namespace rareprob {
namespace {

constexpr Weight possible{.margin = 0};
constexpr Weight as_predicted{.margin = 0, .power = infinity};

}  // namespace

SurrogateSearch::SurrogateSearch(const InputMap &inputs, const Design &design, const Belief &belief,
                                 RandomStream &random, Workers &workers)
    : belief_(belief), random_(random), workers_(workers), hits_(inputs.dimension()) {
    for (std::size_t row = 0; row < design.size(); ++row) {
        if (belief.gap_of(design.scores()[row]) >= 0)
            hits_.append(inputs.from_normal_scores(coordinates_of(design.points()[row], inputs.laws())));
    }
}

Integral SurrogateSearch::descend(const Integral &scout) {
    constexpr std::size_t predictions = 4000;
    const Settings settings{.max_calls = limits::calls};
    Downhill descent(belief_.dimension(), 0, scout.value(), predictions);
    for (bool is_first = true; descent.is_running(); is_first = false) {
        PointMatrix points = is_first ? hits_ : PointMatrix(belief_.dimension());
        const PointMatrix more = descent.propose(settings, random_);
        points.append(more.all(), more.rows());
        descent.absorb(points, belief_.predict(points, workers_).gaps, settings);
    }
    return descent.sample();
}

Integral SurrogateSearch::possible_event() {
    Integral scout = integrate(belief_, possible, Effort::rough(), random_, workers_);
    const Integral ends = descend(scout);
    if (!ends.is_found()) return scout;
    const Mixture about_ends = proposal_for(ends);
    Integral pilot = sample(
        possible, scout.is_found() ? about_ends.blended(Mixture::fitted(scout), 0.4) : about_ends, 4000);
    const bool is_better = pilot.worth() > scout.worth() / 2 || pilot.value() > 1.3 * scout.value();
    return is_better ? pilot : scout;
}

SurrogateSearch::Proposal SurrogateSearch::proposal() {
    constexpr std::size_t pilot_size = 8000;
    const Effort effort{.particles = 1000, .pilot = pilot_size / 2};
    Integral best = integrate(belief_, as_predicted, effort, random_, workers_);
    const Mixture first = proposal_for_both(best, descend(best));
    Proposal proposal{first, PointMatrix(belief_.dimension())};
    if (first.parts().empty()) return proposal;
    for (int round = 0; round < 4 && (round == 0 || best.worth() < worth_for_a_fit(best)); ++round) {
        best = sample(as_predicted, proposal.mixture, pilot_size);
        proposal.mixture = refitted(proposal.mixture, first, best);
    }

    proposal.event_points = best.points.select(best.draw(1000, random_));

    const Integral doubtful = integrate(belief_, possible, effort, random_, workers_);
    if (doubtful.is_found()) proposal.mixture = proposal.mixture.blended(proposal_for(doubtful), 0.35);
    return proposal;
}

}  // namespace rareprob
