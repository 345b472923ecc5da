// True runs that check a surrogate, and take its bias out of the estimate.
//
// Many candidates are drawn from a mixture, and the surrogate predicts them all. A few are then run, picked
// with known chances: where the surrogate is in doubt, and however sure it is, in a band about its
// boundary. The band is measured in probability, so it does not rest on the surrogate's own sd.
#pragma once

#include "methods/automatic/ledger.hpp"
#include "methods/kriging/mixture.hpp"

namespace rareprob {

class Check {
public:
    explicit Check(std::size_t dimension) : points_(dimension) {}

    struct Size {
        std::size_t runs = 0;
        std::size_t all_runs = 0;  // of all the checks that the ledger is to take
    };
    // An empty `ledger` is given its thresholds. It has no points if no candidate is in the event.
    Check(const Goal &goal, const Belief &belief, const Mixture &mixture, Size size, Ledger &ledger,
          RandomStream &random, Workers &workers);

    // The most runs that one check should have.
    static std::size_t most_runs(std::size_t dimension, std::size_t all_runs);

    [[nodiscard]] const PointMatrix &points() const { return points_; }  // in standard space
    [[nodiscard]] const std::vector<double> &weights() const { return weights_; }
    [[nodiscard]] bool suits(const Ledger &ledger) const {
        return points_.rows() == 0 || baseline_.probabilities.size() == ledger.thresholds().size();
    }
    // The `scores` may be those of the first points only: their order is random.
    void enter(std::span<const double> scores, Ledger &ledger) const;

    void archive(Archive &archive);

private:
    PointMatrix points_;
    std::vector<double> weights_;
    std::vector<double> predicted_scores_;
    Baseline baseline_;
};

}  // namespace rareprob
