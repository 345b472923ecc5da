// The moves of splitting. In standard normal space
//
//     u'_j = sqrt(1 - s_j^2) u_j + s_j x_j,   x standard normal,
//
// is reversible for any steps s_j of (0, 1], in any dimension. Refusing each move that falls to the
// current level or below keeps the law given that level.
//
// The steps follow the particles' spread along each coordinate, times a factor that is tuned to the
// share of moves accepted. They change only between chains: a chain that tuned its own steps would
// no longer keep the law.
#pragma once

#include "methods/method.hpp"
#include "methods/splitting/population.hpp"

namespace rareprob {

class Mover {
public:
    explicit Mover(std::size_t dimension);

    // One move from each of the particles `origins`.
    void propose(const Population &population, std::span<const Population::Index> origins,
                 const Context &context, PointMatrix &points) const;
    void record(std::size_t tried, std::size_t accepted);

    // Both are for when no chain is under way.
    void tune() noexcept;
    void fit(const Population &population);

    // Of the moves that the latest tuning saw.
    [[nodiscard]] double acceptance() const { return acceptance_; }

    void archive(Archive &archive);

private:
    void update_steps() noexcept;

    double factor_ = 1;
    double acceptance_ = 1;
    std::size_t tried_ = 0;  // since the latest tuning
    std::size_t accepted_ = 0;
    std::vector<double> spreads_;  // the largest is 1
    std::vector<double> steps_;
    std::vector<double> shrinks_;  // sqrt(1 - step^2)
};

}  // namespace rareprob
