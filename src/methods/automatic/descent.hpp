// Finds the regions of an event without following the model's slope, which may mislead or be flat.
//
// Distant probes meet the event here and there. From those that do, Markov chains that never leave it drift
// to its likeliest parts. The chains' shares of the regions are not the true ones: they only show where to
// draw.
#pragma once

#include "methods/kriging/integral.hpp"

namespace rareprob {

class Downhill {
public:
    explicit Downhill(std::size_t dimension) : heads_(dimension), states_(dimension) {}
    // The event is score >= `threshold`, and `probability` a guess, or 0.
    Downhill(std::size_t dimension, double threshold, double probability, std::size_t calls);

    [[nodiscard]] bool is_running() const {
        return calls_ > 0 && (steps_ == 0 || (chains() > 0 && steps_ <= chain_length));
    }
    // Those from different probes.
    [[nodiscard]] std::size_t seeds() const { return seeds_; }

    // In standard space.
    [[nodiscard]] PointMatrix propose(const Settings &settings, RandomStream &random) const;
    // If it throws, nothing has changed.
    void absorb(const PointMatrix &points, std::span<const double> scores, const Settings &settings);
    // The later states of the chains; its mass means nothing.
    [[nodiscard]] Integral sample() const;

    void archive(Archive &archive);

private:
    // A move keeps sqrt(1 - s^2) of a point, for s of about 0.4, and two in five are taken.
    static constexpr std::size_t chain_length = 60;

    [[nodiscard]] std::size_t chains() const { return heads_.rows(); }
    void start_chains(const PointMatrix &points, std::span<const double> scores, const Settings &settings);

    double threshold_ = 0;
    double probability_ = 0;
    std::size_t calls_ = 0;
    std::size_t steps_ = 0;  // the probes are the first
    std::size_t seeds_ = 0;
    PointMatrix heads_;
    std::vector<double> strides_;
    PointMatrix states_;  // whole steps, one after another
};

}  // namespace rareprob
