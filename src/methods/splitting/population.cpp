#include "methods/splitting/population.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "numeric/vector_rows.hpp"

namespace rareprob {
namespace {

constexpr std::size_t copy_slice = 1024;  // particles that a thread copies at a time

}  // namespace

std::size_t Population::count_at_least(double score) const { return rareprob::count_at_least(scores, score); }

std::size_t Population::count_above(double score) const { return rareprob::count_above(scores, score); }

std::vector<double> Population::ranked_scores(std::size_t most) const {
    std::vector<double> ranked(std::min(most, size()));
    for (std::size_t i = 0; i < ranked.size(); ++i) ranked[i] = scores[i * size() / ranked.size()];
    std::ranges::sort(ranked, std::greater());
    return ranked;
}

std::vector<Population::Index> Population::at_least(double score) const {
    std::vector<Index> chosen(count_at_least(score) + 1);
    std::size_t count = 0;
    for (std::size_t particle = 0; particle < size(); ++particle) {  // without a branch to mispredict
        chosen[count] = static_cast<Index>(particle);
        count += scores[particle] >= score ? 1 : 0;
    }
    chosen.pop_back();
    return chosen;
}

double Population::kinship(std::span<const Index> chosen, std::size_t ancestor_count) const {
    std::vector<Index> family_sizes(ancestor_count);
    std::size_t squares = 0;
    for (const Index particle : chosen) squares += 2 * std::size_t{family_sizes[ancestors[particle]]++} + 1;
    return static_cast<double>(squares) / static_cast<double>(chosen.size() * chosen.size());
}

Population Population::select(std::span<const Index> chosen, std::size_t most, Workers &workers) const {
    Population part(states.columns());
    const std::size_t count = std::min(most, chosen.size());
    part.resize(count);
    part.states.resize(count);
    workers.for_slices(count, copy_slice, [&](std::size_t first, std::size_t slice) {
        for (std::size_t i = first; i < first + slice; ++i) {
            const Index particle = chosen[count == chosen.size() ? i : i * chosen.size() / count];
            std::ranges::copy(point(particle), part.states[i].begin());
            part.state_of[i] = static_cast<Index>(i);
            part.scores[i] = scores[particle];
            part.ancestors[i] = ancestors[particle];
        }
    });
    return part;
}

void Population::reserve_more(std::size_t count) {
    states.reserve_more(count);
    rareprob::reserve_more(state_of, count);
    rareprob::reserve_more(scores, count);
    rareprob::reserve_more(ancestors, count);
}

void Population::add_founders(std::span<const double> points, std::span<const double> new_scores,
                              Workers &workers) {
    const std::size_t old_size = size();
    const std::size_t dimension = states.columns();
    resize(old_size + new_scores.size());
    states.resize(size());
    workers.for_slices(new_scores.size(), copy_slice, [&](std::size_t first, std::size_t count) {
        std::copy_n(points.data() + first * dimension, count * dimension,
                    states.block(old_size + first, count).data());
        for (std::size_t particle = old_size + first; particle < old_size + first + count; ++particle) {
            state_of[particle] = ancestors[particle] = static_cast<Index>(particle);
            scores[particle] = new_scores[particle - old_size];
        }
    });
}

// In place: the next level reuses this memory, and the states are read in their order.
void Population::keep(std::span<const Index> chosen) {
    std::vector<Index> places(states.rows());  // first 1 for a state that stays, then its new row
    std::vector<Index> staying(chosen.size() + 1);
    for (const Index particle : chosen) places[state_of[particle]] = 1;
    Index count = 0;
    for (Index state = 0; state < places.size(); ++state) {  // without a branch to mispredict
        staying[count] = state;
        count += std::exchange(places[state], count);
    }
    gather_rows(states.all(), std::span(staying).first(count), states.block(0, count));
    states.resize(count);
    for (std::size_t i = 0; i < chosen.size(); ++i) {
        state_of[i] = places[state_of[chosen[i]]];
        scores[i] = scores[chosen[i]];
        ancestors[i] = ancestors[chosen[i]];
    }
    resize(chosen.size());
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

bool indexes_fit(std::span<const Population::Index> indexes, std::size_t count) {
    return std::ranges::all_of(indexes, [&](Population::Index index) { return index < count; });
}

}  // namespace rareprob
