#include "methods/splitting/population.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "numeric/vector_rows.hpp"

namespace rareprob {

std::size_t Population::count_at_least(double score) const { return rareprob::count_at_least(scores, score); }

std::size_t Population::count_above(double score) const {
    return score == infinity ? 0 : count_at_least(std::nextafter(score, infinity));
}

std::vector<double> Population::ranked_scores(std::size_t most) const {
    std::vector<double> ranked(std::min(most, size()));
    for (std::size_t i = 0; i < ranked.size(); ++i) ranked[i] = scores[i * size() / ranked.size()];
    std::ranges::sort(ranked, std::greater());
    return ranked;
}

double Population::kinship(double score, std::size_t ancestor_count) const {
    std::vector<Index> family_sizes(ancestor_count);
    std::size_t squares = 0;
    std::size_t count = 0;
    for (std::size_t particle = 0; particle < size(); ++particle) {
        if (scores[particle] < score) continue;
        squares += 2 * std::size_t{family_sizes[ancestors[particle]]++} + 1;
        ++count;
    }
    return static_cast<double>(squares) / static_cast<double>(count * count);
}

Population Population::sample(double score, std::size_t most) const {
    const std::size_t eligible = count_at_least(score);
    const std::size_t wanted = std::min(most, eligible);
    Population chosen(states.columns());
    chosen.reserve_more(wanted);
    std::size_t seen = 0;
    for (std::size_t particle = 0; chosen.size() < wanted; ++particle) {
        if (scores[particle] < score) continue;
        if (chosen.size() * eligible < ++seen * wanted)
            chosen.add_founders(point(particle), {&scores[particle], 1});
    }
    return chosen;
}

void Population::reserve_more(std::size_t count) {
    states.reserve_more(count);
    rareprob::reserve_more(state_of, count);
    rareprob::reserve_more(scores, count);
    rareprob::reserve_more(ancestors, count);
}

void Population::add_founders(std::span<const double> points, std::span<const double> new_scores) {
    for (const double score : new_scores) {
        state_of.push_back(static_cast<Index>(size()));
        ancestors.push_back(static_cast<Index>(size()));
        scores.push_back(score);
    }
    states.append(points, new_scores.size());
}

void Population::keep_above(double level) {
    // A state comes first with the particle that brought it, so states and particles pack in order.
    constexpr Index unmoved = ~Index{0};
    std::vector<Index> new_places(states.rows(), unmoved);
    std::size_t kept = 0;
    for (std::size_t particle = 0; particle < size(); ++particle) {
        const double score = scores[kept] = scores[particle];
        state_of[kept] = state_of[particle];
        ancestors[kept] = ancestors[particle];
        kept += score > level ? 1 : 0;
    }
    resize(kept);
    Index kept_states = 0;
    for (Index &state : state_of) {
        if (new_places[state] == unmoved) {
            if (state != kept_states) std::ranges::copy(states[state], states[kept_states].begin());
            new_places[state] = kept_states++;
        }
        state = new_places[state];
    }
    states.resize(kept_states);
}

void Population::resize(std::size_t particles) {
    state_of.resize(particles);
    scores.resize(particles);
    ancestors.resize(particles);
}

void Population::archive(Archive &archive) {
    archive.field("states", states);
    archive.field("state_of", state_of);
    archive.field("scores", scores);
    archive.field("ancestors", ancestors);
    archive.require(
        state_of.size() == size() && ancestors.size() == size() && indexes_fit(state_of, states.rows()),
        "a population");
}

bool indexes_fit(const std::vector<Population::Index> &indexes, std::size_t count) {
    return std::ranges::all_of(indexes, [&](Population::Index index) { return index < count; });
}

}  // namespace rareprob
