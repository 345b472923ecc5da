// The points among which an adaptive design chooses: a weighted sample of where the event may lie.
//
// The doubt about the probability is about the sum of mass p (1 - p) over them, and that about a
// mean grows with the sum of mass sd. A run at one point
// removes from each other's doubt the square of their correlation, and the next point is the one that
// removes the most.
#pragma once

#include "methods/kriging/integral.hpp"

namespace rareprob {

// What a surrogate makes of an event, roughly.
struct Prospect {
    double probability = 0;   // the posterior mean
    double doubt = infinity;  // the mean of sqrt(p_n (1 - p_n)), over that: it bounds the posterior's cov

    void archive(Archive &archive) {
        archive.field("probability", probability);
        archive.field("doubt", doubt);
    }
};

class Candidates {
public:
    explicit Candidates(std::size_t dimension) : points_(dimension) {}

    // Enough of the `sample` for several batches of this size.
    static Candidates among(const Integral &sample, const Belief &belief, std::size_t batch,
                            RandomStream &random);

    [[nodiscard]] std::size_t size() const { return masses_.size(); }
    // Whether the surrogate had next to no doubt left when they were sought.
    [[nodiscard]] bool are_settled() const { return are_settled_; }

    [[nodiscard]] const Prospect &prospect() const { return prospect_; }

    // Removes and gives at most `count`, in standard normal space.
    PointMatrix take_best(const Belief &belief, std::size_t count, Workers &workers);

    void archive(Archive &archive);

private:
    PointMatrix points_;
    std::vector<double> masses_;
    bool are_settled_ = false;
    Prospect prospect_;
};

}  // namespace rareprob
