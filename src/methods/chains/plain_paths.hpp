// A block of independent paths of a chain, for plain Monte Carlo. They count only once all have ended: those
// that stop early are no fair sample.
#pragma once

#include "methods/chains/flock.hpp"

namespace rareprob {

class PlainPaths {
public:
    PlainPaths(const Task &task, std::size_t count);

    [[nodiscard]] const Flock &flock() const { return flock_; }
    void propose(const Context &context, PointMatrix &points);
    void absorb(const Answers &answers);
    // The last point and the score of each path.
    [[nodiscard]] Answers outcomes() const { return {last_points_.all(), outcomes_}; }

    void archive(Archive &archive);

private:
    void go_on(const Settings &settings);

    Flock flock_;
    std::vector<std::size_t> paths_;  // that of each particle
    PointMatrix last_points_;
    std::vector<double> outcomes_;
};

}  // namespace rareprob
