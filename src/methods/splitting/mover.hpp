// The moves of splitting. Each is reversible for the standard normal law, in any dimension, so
// refusing those that fall to the current level or below keeps the law given that level.
//
// A *walk* is u' = sqrt(1 - s^2) u + s x, with x standard normal. It suits any event, but only
// creeps away from the level, near which most of the law lies.
//
// A *jump* uses that the particles of most events lie to one side. Along the axis through their
// mean, nearly all are past some cut. A jump draws that coordinate anew from the normal law past the
// cut (a particle short of the cut keeps it), and walks in the other directions. Where the boundary
// is nearly flat, that is an independent draw and is seldom refused.
//
// A move that depended on its own particle would no longer keep the law. So the step and the share of
// jumps are tuned only between chains, and each half of the families takes its axis from the other.
//
// Any other law brings its own moves, and only their step is tuned here.
#pragma once

#include <optional>

#include "methods/method.hpp"
#include "methods/splitting/law_moves.hpp"
#include "numeric/vector_rows.hpp"

namespace rareprob {

class Mover {
public:
    // The fate of some moves.
    struct Tries {
        std::size_t tried = 0;
        std::size_t accepted = 0;
        std::size_t crossed = 0;  // the mark, a score among the highest: this measures their worth

        Tries &operator+=(const Tries &more) {
            return *this = {tried + more.tried, accepted + more.accepted, crossed + more.crossed};
        }
        void archive(Archive &archive);
    };

    Mover(std::size_t dimension, const ParticleLaw *law) : dimension_(dimension) {
        if (law != nullptr) law_moves_.emplace(*law);
    }

    // One move from each of the particles `origins`; but see LawMoves.
    void propose(const Population &population, std::span<const Population::Index> origins,
                 const Context &context, PointMatrix &points);
    [[nodiscard]] const std::optional<LawMoves> &law_moves() const { return law_moves_; }
    // Whether the move from one score to another is accepted; counts it.
    bool judge(double from, double to, double level, Tries &tries) const {
        const bool is_accepted = to > level;
        tries.tried += 1;
        tries.accepted += is_accepted ? 1 : 0;
        tries.crossed +=
            static_cast<std::size_t>(is_accepted) & static_cast<std::size_t>((from > mark_) != (to > mark_));
        return is_accepted;
    }
    // Those of the latest proposal.
    void record(const Tries &tries) noexcept;

    // These are for when no chain is under way.
    void tune() noexcept;
    void aim(const Population &population);
    // For a level far above the last one: shortens the step as much as that one called for.
    void anticipate() noexcept;

    void archive(Archive &archive);

private:
    struct Axis {
        std::vector<double> direction;
        double cut = 0;

        void archive(Archive &archive);
    };

    [[nodiscard]] bool is_jumping() const { return jump_credit_ >= 1; }
    [[nodiscard]] double shrink() const;  // of a walk's start
    [[nodiscard]] std::optional<Axis> fit_axis(RowPointers points) const;
    void jump(const Population &population, std::span<const Population::Index> origins, RowPointers starts,
              std::span<double> uniforms, std::span<double> rows) const;

    void set_step(double step) noexcept;

    std::size_t dimension_;
    std::optional<LawMoves> law_moves_;
    double step_ = 1;
    double step_at_last_level_ = 1;
    Tries since_tuning_;  // walks
    std::vector<Axis>
        axes_;  // for the families of even and of odd number; none if the particles lie all around
    double mark_ = 0;
    double jump_share_ = 0.5;
    double jump_credit_ = 0;  // spaces the jumps evenly among the walks

    Tries walks_;  // recent ones
    Tries jumps_;
};

}  // namespace rareprob
