// The particles of a splitting run, in standard normal space.
#pragma once

#include <cstdint>
#include <vector>

#include "core/point_matrix.hpp"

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
    // The sum of c^2, with c the share of each ancestor among the particles at or above `score`.
    [[nodiscard]] double kinship(double score, std::size_t ancestor_count) const;
    // At most `most` of the particles at or above `score`, taken evenly.
    [[nodiscard]] Population sample(double score, std::size_t most) const;

    // Makes room, so that adding `count` particles cannot throw.
    void reserve_more(std::size_t count);
    // Leaves the states as they are.
    void resize(std::size_t particles);
    void keep_above(double level);
    // Each new particle is its own ancestor.
    void add_founders(std::span<const double> points, std::span<const double> new_scores);

    void archive(Archive &archive);

    PointMatrix states;
    std::vector<Index> state_of;  // particles that a refused move left together share a state
    std::vector<double> scores;
    std::vector<Index> ancestors;
};

// Whether all are below `count`.
bool indexes_fit(const std::vector<Population::Index> &indexes, std::size_t count);

}  // namespace rareprob
