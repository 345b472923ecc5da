// A mixture of round normal laws in standard space, from which importance sampling draws.
#pragma once

#include "methods/kriging/integral.hpp"

namespace rareprob {

class Mixture {
public:
    // About the origin, out to the rarest events.
    static Mixture broad(std::size_t dimension);
    // On clusters of the sample. Half of its families place them, and the other half choose their number.
    static Mixture fitted(const Integral &sample);

    // With parts added at the points that carry too much of a sample that was drawn from it.
    [[nodiscard]] Mixture reinforced(const Integral &sample) const;

    [[nodiscard]] PointMatrix draw(std::size_t count, RandomStream &random) const;
    // Of the standard normal density over the mixture's.
    [[nodiscard]] double log_ratio(std::span<const double> point) const;
    // The relative variance of one draw's estimate. A sample from elsewhere shows what the mixture
    // misses, which its own draws would not.
    [[nodiscard]] double variance_on(const Integral &sample) const;

private:
    explicit Mixture(std::size_t dimension) : centres_(dimension) {}

    static Mixture on_clusters(const PointMatrix &points, std::size_t count);
    void add(std::span<const double> centre, double sd, double share);
    void add_at_origin(double sd, double share);
    [[nodiscard]] double variance_on(const Integral &sample, std::span<const std::size_t> rows) const;

    PointMatrix centres_;
    std::vector<double> sds_;
    std::vector<double> shares_;  // they add up to 1
    std::vector<double> log_heights_;
};

}  // namespace rareprob
