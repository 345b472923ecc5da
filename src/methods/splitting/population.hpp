// The particles of a splitting run, in standard normal space.
#pragma once

#include <cstdint>
#include <vector>

#include "core/point_matrix.hpp"
#include "core/workers.hpp"

namespace rareprob {

struct Population {
    using Index = std::uint32_t;

    explicit Population(std::size_t dimension) : states(dimension) {}

    [[nodiscard]] std::size_t size() const { return scores.size(); }
    [[nodiscard]] std::span<const double> point(std::size_t particle) const {
        return states[state_of[particle]];
    }
    [[nodiscard]] std::size_t count_at_least(double score) const;
    [[nodiscard]] std::size_t count_above(double score) const;
    // The scores of at most `most` particles taken evenly, highest first.
    [[nodiscard]] std::vector<double> ranked_scores(std::size_t most) const;
    // The particles at or above `score`.
    [[nodiscard]] std::vector<Index> at_least(double score) const;
    // The sum of c^2, with c the share of each ancestor among the chosen particles.
    [[nodiscard]] double kinship(std::span<const Index> chosen, std::size_t ancestor_count) const;
    // At most `most` of the chosen particles, taken evenly.
    [[nodiscard]] Population select(std::span<const Index> chosen, std::size_t most, Workers &workers) const;

    // Makes room, so that adding `count` particles cannot throw.
    void reserve_more(std::size_t count);
    // Leaves the states as they are.
    void resize(std::size_t particles);
    // `chosen` rises.
    void keep(std::span<const Index> chosen);
    // Each new particle is its own ancestor.
    void add_founders(std::span<const double> points, std::span<const double> new_scores, Workers &workers);

    void archive(Archive &archive);

    PointMatrix states;
    UnclearedVector<Index> state_of;  // particles that a refused move left together share a state
    UnclearedVector<double> scores;
    UnclearedVector<Index> ancestors;
};

// Whether all are below `count`.
bool indexes_fit(std::span<const Population::Index> indexes, std::size_t count);

}  // namespace rareprob
