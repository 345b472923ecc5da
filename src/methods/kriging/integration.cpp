#include "methods/kriging/integration.hpp"

#include <cmath>

#include "methods/splitting/climb.hpp"

namespace rareprob {
namespace {

constexpr double kept_share = 0.15;
constexpr std::size_t most_sample_numbers = 10'000'000;

PointMatrix without_last_column(const PointMatrix &points) {
    PointMatrix narrow(points.columns() - 1);
    narrow.resize(points.rows());
    for (std::size_t row = 0; row < points.rows(); ++row)
        std::ranges::copy(points[row].first(narrow.columns()), narrow[row].begin());
    return narrow;
}

// Subset simulation of `goal`, with the surrogate's scores in place of the model's.
template <class Score>
Ascent climb_surrogate(const Goal &goal, std::size_t dimension, std::size_t particles, RandomStream &random,
                       Workers &workers, const Score &score) {
    const auto climb = make_subset_climb(goal, dimension, {.particles = particles}, kept_share, nullptr);
    // Chains move many at a time, since the surrogate predicts fastest in bulk.
    Settings settings{.max_calls = limits::calls, .batch = particles / 16, .max_event_points = 2 * particles};
    const auto most_levels = static_cast<std::int64_t>(std::log(smallest_integral) / std::log(kept_share));
    PointMatrix points(dimension);
    while (climb->ending() == Climb::Ending::none && climb->ascent().levels <= most_levels) {
        climb->propose({settings, random, workers}, points);
        const std::vector<double> scores = score(points);
        settings.calls += std::ssize(scores);
        climb->absorb({points.all(), scores}, workers);
        climb->advance({settings, workers, nullptr});
    }
    return climb->ascent();
}

class Integrator {
public:
    Integrator(const Belief &belief, const Weight &weight, const Effort &effort, RandomStream &random,
               Workers &workers)
        : belief_(belief), weight_(weight), effort_(effort), random_(random), workers_(workers) {}

    Integral run() {
        Integral scout = belief_.is_of_event() ? split(effort_.particles) : Integral(belief_.dimension());
        Mixture mixture = scout.is_found() ? Mixture::fitted(scout) : Mixture::broad(belief_.dimension());
        const auto variance_on_scout = [&] { return scout.is_found() ? mixture.variance_on(scout) : 0; };
        if (variance_on_scout() > 4 * scout.variance_per_call()) return split_further(std::move(scout));

        Integral pilot = sample(mixture, effort_.pilot);
        if (!scout.is_found() && belief_.is_of_event() && pilot.value() < smallest_integral) return scout;
        const bool is_rough = effort_.most_calls == 0;
        for (int round = 0; round < (is_rough ? 1 : 3) && pilot.is_found(); ++round) {
            constexpr double enough_to_fit = 100;
            const bool is_even = pilot.worth() >= enough_to_fit;
            if (is_even && is_rough) break;
            mixture = is_even ? Mixture::fitted(pilot) : mixture.reinforced(pilot);
            pilot = sample(mixture, effort_.pilot);
            if (is_even && pilot.worth() >= enough_to_fit) break;
        }
        const double variance = std::max(variance_on_scout(), pilot.variance_per_call());
        if (variance > scout.variance_per_call()) return split_further(std::move(scout));
        if (is_rough || !pilot.is_found()) return pilot;
        // A fresh sample, whose size does not depend on its own luck.
        const double wanted =
            std::max(variance / (effort_.cov * effort_.cov), (1 + variance) * effort_.worth);
        Integral last =
            sample(mixture, affordable(std::max(wanted, 5.0 * static_cast<double>(effort_.pilot)), 1));
        last.mass.variance =
            std::max(last.mass.variance, std::log1p(variance_on_scout() / static_cast<double>(last.calls)));
        return last;
    }

private:
    // How many of the `wanted` points the calls and the memory allow.
    [[nodiscard]] std::size_t affordable(double wanted, double calls_each) const {
        const std::size_t room = most_sample_numbers / (belief_.dimension() + 8);
        return static_cast<std::size_t>(std::min(
            {wanted, static_cast<double>(effort_.most_calls) / calls_each, static_cast<double>(room)}));
    }

    Integral split_further(Integral scout) {
        if (effort_.most_calls == 0) return scout;
        const auto particles = static_cast<double>(effort_.particles);
        const double growth =
            std::max({scout.mass.variance / (effort_.cov * effort_.cov), effort_.worth / scout.worth(), 5.0});
        const std::size_t more = affordable(growth * particles, static_cast<double>(scout.calls) / particles);
        return more > effort_.particles ? split(more) : scout;
    }

    Integral split(std::size_t particles) {
        const auto score = [&](const PointMatrix &points) {
            std::vector<double> scores(points.rows());
            for (std::size_t row = 0; row < points.rows(); ++row) scores[row] = points[row].back();
            weight_.score(belief_.predict(without_last_column(points), workers_), scores);
            return scores;
        };
        return integral_of(climb_surrogate(Goal::event(Relation::greater_equal, 0), belief_.dimension() + 1,
                                           particles, random_, workers_, score));
    }

    [[nodiscard]] Integral integral_of(const Ascent &ascent) const {
        Integral integral(belief_.dimension(), ascent);
        if (!integral.is_found()) return integral;
        integral.predictions = belief_.predict(integral.points, workers_);
        integral.weights = weight_.at(belief_, integral.predictions);
        // A particle on the very edge may be predicted outside it this time.
        for (double &weight : integral.weights) weight = std::max(weight, smallest_integral);
        return integral;
    }

    Integral sample(const Mixture &mixture, std::size_t count) {
        return sample_surrogate(belief_, weight_, mixture, count, random_, workers_);
    }

    const Belief &belief_;
    const Weight &weight_;
    const Effort &effort_;
    RandomStream &random_;
    Workers &workers_;
};

}  // namespace

Integral sample_surrogate(const Belief &belief, const Weight &weight, const Mixture &mixture,
                          std::size_t count, RandomStream &random, Workers &workers) {
    Integral integral(belief.dimension());
    integral.calls = count;
    std::vector<double> &log_terms = integral.shares;
    const std::size_t block = std::max<std::size_t>(100'000 / belief.dimension(), 1000);
    for (std::size_t first = 0; first < count; first += block) {
        const PointMatrix points = mixture.draw(std::min(block, count - first), random);
        const Predictions predictions = belief.predict(points, workers);
        const std::vector<double> weights = weight.at(belief, predictions);
        for (std::size_t row = 0; row < points.rows(); ++row) {
            if (weights[row] == 0) continue;
            integral.points.append(points[row]);
            integral.predictions.append(predictions, row);
            integral.weights.push_back(weights[row]);
            integral.families.push_back(first + row);
        }
    }
    log_terms.resize(integral.weights.size());
    workers.for_slices(log_terms.size(), 1024, [&](std::size_t first, std::size_t size) {
        for (std::size_t row = first; row < first + size; ++row)
            log_terms[row] = std::log(integral.weights[row]) + mixture.log_ratio(integral.points[row]);
    });
    add_up_draws(integral);
    return integral;
}

Integral integrate(const Belief &belief, const Weight &weight, const Effort &effort, RandomStream &random,
                   Workers &workers) {
    return Integrator(belief, weight, effort, random, workers).run();
}

double predicted_quantile(const Belief &belief, double tail, RandomStream &random, Workers &workers) {
    const Goal goal = Goal::quantile(Relation::greater_equal, tail);
    const auto gaps = [&](const PointMatrix &points) { return belief.predict(points, workers).gaps; };
    constexpr std::size_t particles = 1000;
    return belief.score_of(
        climb_surrogate(goal, belief.dimension(), particles, random, workers, gaps).quantile(goal));
}

}  // namespace rareprob
