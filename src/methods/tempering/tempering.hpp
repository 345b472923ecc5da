// Carries draws of the standard normal law to that law times exp(log_weight) (Del Moral, Doucet and Jasra,
// 2006). The weight is raised to a power that grows from 0 to 1. At each stage the heavier points are split,
// the lighter dropped, and all are stirred by Metropolis-Hastings moves.
#pragma once

#include "methods/splitting/ascent.hpp"
#include "methods/tempering/walkers.hpp"

namespace rareprob {

// A sample of a weighted law, with moves that suit it.
struct Pool {
    static constexpr double longest_step = 0.6;  // steps of 1 are tried besides

    explicit Pool(std::size_t dimension) : frame(dimension), points(dimension), landmarks(dimension) {}

    // One round of moves; gives the share of the short ones that were accepted.
    double stir(Walkers &walkers, std::size_t round) const;
    void archive(Archive &archive);

    Frame frame;
    PointMatrix points;
    PointMatrix landmarks;  // in the frame
    double step = longest_step;
    std::size_t rounds = 0;  // after which a chain has forgotten its past
    bool mixes = true;
};

class Tempering {
public:
    // Draws until `size` points have a weight, or `most_draws` are made.
    Tempering(const LogWeights &weigh, std::size_t dimension, std::size_t size, std::size_t most_draws,
              RandomStream &random);

    // Whether the first draws all have about one weight; whether any has one; and an error unless several
    // have.
    [[nodiscard]] bool is_flat() const;
    [[nodiscard]] bool is_empty() const { return log_weights_.empty(); }
    void check_found() const;

    // Raises the power to 1. The rest is for after that.
    void run();
    [[nodiscard]] std::size_t stages() const { return stages_; }
    // The mean of the weight under the standard normal law.
    [[nodiscard]] LogEstimate mean_weight() const;
    [[nodiscard]] PointMatrix sample(std::size_t count);
    // Finds how long its chains take to give independent draws, if they do.
    [[nodiscard]] Pool into_pool() &&;

private:
    void raise_heat(bool is_last);
    void resample();
    std::size_t settle(double most_memory, std::size_t most_rounds);

    const LogWeights &weigh_;
    RandomStream &random_;
    std::size_t size_;
    std::size_t draws_ = 0;
    Pool pool_;
    std::vector<double> log_weights_;
    std::vector<double> shares_;  // of the points, at the present heat
    std::vector<std::size_t> ancestors_;
    double heat_ = 0;
    double log_mean_ = 0;
    std::size_t stages_ = 0;
};

}  // namespace rareprob
