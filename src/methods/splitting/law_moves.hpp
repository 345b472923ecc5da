// The moves of a ParticleLaw. Such a move may leave a particle where it is: that is a refusal, and costs no
// call. A kernel that often does so is applied several times in a row, which is still reversible.
#pragma once

#include "methods/splitting/particle_law.hpp"
#include "methods/splitting/population.hpp"

namespace rareprob {

class LawMoves {
public:
    // The answers to all the moves, with a score below any level for those that stayed.
    struct Completed {
        PointMatrix points;
        std::vector<double> scores;
    };

    explicit LawMoves(const ParticleLaw &law) : law_(&law) {}

    // Gives only the points that have moved, which may be none.
    void propose(const Population &population, std::span<const Population::Index> origins, double step,
                 const Context &context, PointMatrix &points);
    [[nodiscard]] Completed complete(const Answers &answers, std::size_t dimension) const;
    // Counts the first `tried` moves of the latest proposal, and gives how many of them stayed.
    std::size_t record(std::size_t tried) noexcept;

    // For when no chain is under way.
    void tune() noexcept;
    // On a discrete law, a shorter step soon gives only more stays.
    [[nodiscard]] double least_step(double step) const;

    void archive(Archive &archive);

private:
    const ParticleLaw *law_;
    std::vector<std::uint8_t> has_stayed_;
    double repeats_ = 1;
    double fewest_repeats_ = infinity;  // once tuned
    std::size_t tried_ = 0;             // since then
    std::size_t stayed_ = 0;
};

}  // namespace rareprob
