// The law that is drawn from when the user gives none: a Gaussian mixture in standard space, fitted to
// weighted draws as in the cross-entropy method.
//
// A share of the draws is kept for the inputs' own law and for wider ones. That bounds the weights, and may
// meet a region that the fit lacks.
#pragma once

#include "methods/kriging/mixture.hpp"
#include "methods/local/design_search.hpp"

namespace rareprob {

// Independent draws of one law, in standard space, with their answers.
struct Round {
    const PointMatrix &points;
    std::span<const double> log_weights;
    std::span<const double> scores;

    // Those with scores from `threshold` up, as a sample of the inputs' law there.
    [[nodiscard]] Integral from(double threshold) const;
    // All, as a sample of that law times |score|.
    [[nodiscard]] Integral by_size() const;
};

// The hits of the rounds so far, while they are too few for one round to do without the others.
class HitPool {
public:
    explicit HitPool(std::size_t dimension) : points_(dimension) {}

    // Gives them and the round's as one sample, as `Round::from` does.
    Integral add(const Round &round, double threshold);

    void archive(Archive &archive);

private:
    PointMatrix points_;
    std::vector<double> log_weights_;
    std::vector<double> scores_;
    std::size_t draws_ = 0;
};

class FittedLaw {
public:
    // It starts as the inputs' own law.
    explicit FittedLaw(std::size_t dimension) : core_(dimension), anchor_(dimension) {}
    // With more inputs no sample is large enough for a fit.
    static constexpr std::size_t most_inputs = 2000;

    [[nodiscard]] bool is_plain() const { return core_.parts().empty(); }
    // Of the draws, those of the inputs' own law at the least.
    [[nodiscard]] double plain_share(bool explores) const;
    [[nodiscard]] Mixture mixture(bool explores) const;

    // The design points that it was centred on.
    [[nodiscard]] PointMatrix centres() const;

    // `points` is not empty.
    void centre_on(std::span<const DesignPoint> points);
    // Half of the draws go far and wide.
    void widen();
    // To a sample of the next level, whatever that costs.
    void move_to(const Integral &sample);
    // Gives most of the draws to the parts of a `thin_fit`.
    void narrow_to(const Mixture &thin);
    // To a sample of the goal, as far as a half of it that the fit has not seen shows a gain.
    void improve(const Integral &sample);
    // Gives that share to the strays among the `hits` of an event of the probability exp(`log_p`). False if
    // there is none.
    bool reach_for(const PointMatrix &hits, double log_p, double share);
    // Back to the inputs' own law, if that does as well on the sample.
    void prefer_plain(const Integral &sample);

    void archive(Archive &archive);

private:
    [[nodiscard]] Mixture refit(const Integral &sample) const;
    [[nodiscard]] Mixture reshared(const Integral &sample) const;
    [[nodiscard]] Mixture reshaped(const Integral &sample) const;

    Mixture core_;    // with no parts for the inputs' own law
    Mixture anchor_;  // a round part on each design point: a small region may be missing from one sample
};

}  // namespace rareprob
