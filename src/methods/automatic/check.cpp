#include "methods/automatic/check.hpp"

#include <cmath>
#include <numeric>

namespace rareprob {
namespace {

// In the band, a point is picked as if its prediction were wrong once in 24.
constexpr double least_doubt = 0.15;

double sum_of(std::span<const double> numbers) {
    return std::accumulate(numbers.begin(), numbers.end(), 0.0);
}

// So many that their own noise is small beside what the runs can vouch for.
double candidates_per_run(std::size_t all_runs) {
    const auto runs = static_cast<double>(all_runs);
    return std::max(std::clamp(5000 * std::sqrt(runs), 60'000.0, 1e6) / runs, 2.0);
}

// The candidates, from the surest of the event to the surest of safety.
struct Ranked {
    Ranked(const Predictions &predictions, std::span<const double> all_masses) {
        std::vector<double> indexes(predictions.size());
        for (std::size_t row = 0; row < indexes.size(); ++row) indexes[row] = predictions.index(row);
        rows = ranking(indexes);
        const std::vector<double> all_beliefs = predictions.probabilities();
        for (const std::size_t row : rows) {
            masses.push_back(all_masses[row]);
            beliefs.push_back(all_beliefs[row]);
        }
    }

    std::vector<std::size_t> rows;
    std::vector<double> masses;
    std::vector<double> beliefs;  // p_n
};

// In proportion to these, candidates are picked. In the band one is its mass times least_doubt, or more.
std::vector<double> claims_of(const Ranked &ranked, double probability, std::size_t all_runs) {
    const auto runs = static_cast<double>(all_runs);
    const double half_width =
        0.25 * std::sqrt(std::max(1.0, runs / 50)) * probability;  // more runs, a wider band
    const std::size_t count = ranked.rows.size();
    std::vector<double> claims(count);
    std::vector<double> doubts(count);
    double reached = 0;
    for (std::size_t i = 0; i < count; ++i) {
        const double widths = std::max(1.0, std::abs(reached - probability) / half_width);
        reached += ranked.masses[i];
        claims[i] = ranked.masses[i] * least_doubt / (widths * widths);
        // The power 1/2 would be best if the far tails of the posterior could be believed.
        doubts[i] = ranked.masses[i] * std::pow(std::min(ranked.beliefs[i], 1 - ranked.beliefs[i]), 0.6);
    }
    // The band keeps about half of the runs, however great the doubt.
    const double crowding = std::max(1.0, sum_of(doubts) / sum_of(claims));
    for (std::size_t i = 0; i < count; ++i) claims[i] = std::max(claims[i], doubts[i] / crowding);
    // Some picks ignore the surrogate: past a jump in the model, a point near the event may rank far from it.
    const double blind = sum_of(claims) / static_cast<double>(count) * std::clamp(runs / 1000, 0.1, 0.5);
    for (double &claim : claims) claim = std::max(claim, blind);
    return claims;
}

// Scales the `claims` to chances of at most 1 that add up to about `count`, and gives the factor.
double scale_to_chances(std::vector<double> &claims, std::size_t count) {
    double factor = 0;
    for (int pass = 0; pass < 30; ++pass) {
        double sure = 0;
        double rest = 0;
        for (const double claim : claims) {
            sure += claim * factor >= 1 ? 1 : 0;
            rest += claim * factor >= 1 ? 0 : claim;
        }
        const double next = rest > 0 ? (static_cast<double>(count) - sure) / rest : factor;
        if (!(next > factor * 1.001)) break;
        factor = next;
    }
    for (double &claim : claims) claim = std::min(1.0, claim * factor);
    return factor;
}

// The probability that a run stands for, if it is one of those that the surrogate expects to gain.
double expected_gain_mass(const Ranked &ranked, std::span<const double> chances) {
    double mass = 0;
    double runs = 0;
    for (std::size_t i = 0; i < chances.size(); ++i) {
        if (ranked.beliefs[i] >= 0.5) continue;
        mass += ranked.masses[i] * ranked.beliefs[i];
        runs += chances[i] * ranked.beliefs[i];
    }
    return mass / std::max(runs, 0.5);
}

// The mass of the candidates that are predicted to fail, and its variance.
std::pair<double, double> event_mass(std::span<const double> scores, std::span<const double> masses) {
    double mass = 0;
    double variance = 0;
    for (std::size_t row = 0; row < scores.size(); ++row) {
        if (!(scores[row] > 0)) continue;
        mass += masses[row];
        variance += masses[row] * masses[row];
    }
    return {mass, variance};
}

}  // namespace

std::size_t Check::most_runs(std::size_t dimension, std::size_t all_runs) {
    const double room = std::min(2e5, 4e6 / static_cast<double>(dimension));
    return static_cast<std::size_t>(room / candidates_per_run(all_runs)) + 1;
}

Check::Check(const Goal &goal, const Belief &belief, const Mixture &mixture, Size size, Ledger &ledger,
             RandomStream &random, Workers &workers)
    : points_(belief.dimension()) {
    const auto runs = static_cast<double>(size.runs);
    const auto count = static_cast<std::size_t>(std::max(runs * candidates_per_run(size.all_runs), 5000.0));
    const PointMatrix candidates = mixture.draw(count, random);
    Predictions predictions = belief.predict(candidates, workers);
    std::vector<double> masses(count);
    workers.for_slices(count, 1024, [&](std::size_t first, std::size_t rows) {
        for (std::size_t row = first; row < first + rows; ++row)
            masses[row] = std::exp(mixture.log_ratio(candidates[row])) / static_cast<double>(count);
    });

    const bool is_event = goal.kind() == GoalKind::event;
    const auto score_of = [&](double gap) {
        return is_event ? (gap >= 0 ? infinity : -infinity) : belief.score_of(gap);
    };
    std::vector<double> scores(count);
    std::ranges::transform(predictions.gaps, scores.begin(), score_of);
    double probability = goal.probability();
    if (is_event) {
        const auto [mass, variance] = event_mass(scores, masses);
        probability = mass;
        if (!(probability > 0)) return;
        if (ledger.runs() == 0) ledger = Ledger(goal, probability);
        baseline_.probabilities = {probability};
        baseline_.variances = {variance};
    } else {
        const ScoreCurve curve(scores, masses);
        if (ledger.runs() == 0) ledger = Ledger(goal, curve);
        for (const double threshold : ledger.thresholds()) {
            baseline_.probabilities.push_back(curve.tail(threshold));
            baseline_.variances.push_back(curve.variance(threshold));
        }
        const double shift = belief.gap_of(curve.quantile(probability));
        for (double &gap : predictions.gaps) gap -= shift;
    }

    const Ranked ranked(predictions, masses);
    std::vector<double> chances = claims_of(ranked, probability, size.all_runs);
    baseline_.unseen_loss = runs / (scale_to_chances(chances, size.runs) * least_doubt);
    baseline_.unseen_gain = std::max(baseline_.unseen_loss, runs * expected_gain_mass(ranked, chances));

    // Picks that are evenly spaced in that order are stratified.
    std::vector<std::size_t> places = spaced_picks(chances, size.runs, one_uniform(random));
    shuffle(places, random);
    const double all_chances = sum_of(chances);
    for (const std::size_t place : places) {
        points_.append(candidates[ranked.rows[place]]);
        weights_.push_back(ranked.masses[place] * all_chances / chances[place]);
        predicted_scores_.push_back(scores[ranked.rows[place]]);
    }
}

void Check::enter(std::span<const double> scores, Ledger &ledger) const {
    ledger.add_baseline(baseline_, scores.size());
    for (std::size_t i = 0; i < scores.size(); ++i)
        ledger.add_check(scores[i], predicted_scores_[i], weights_[i]);
}

void Check::archive(Archive &archive) {
    archive.field("points", points_);
    archive.field("weights", weights_);
    archive.field("predicted_scores", predicted_scores_);
    archive.field("baseline", baseline_);
    archive.require(weights_.size() == points_.rows() && predicted_scores_.size() == points_.rows(),
                    "a check");
}

}  // namespace rareprob
