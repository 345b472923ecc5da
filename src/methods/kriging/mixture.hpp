// A mixture of normal laws in standard space, from which importance sampling draws.
#pragma once

#include "methods/kriging/integral.hpp"

namespace rareprob {

class Mixture {
public:
    // The law of centre + sd axis_sds (z + (stretch - 1) (axis . z) axis), for a standard normal z.
    struct Part {
        std::vector<double> centre;
        double sd = 1;
        double share = 1;
        std::vector<double> axis_sds;  // these two are empty for a round part
        std::vector<double> axis;      // of length 1, or 0
        double stretch = 1;

        void archive(Archive &archive);
    };

    explicit Mixture(std::size_t dimension) : dimension_(dimension) {}
    // About the origin, out to the rarest events.
    static Mixture broad(std::size_t dimension);
    // On clusters of the sample. Half of its families place them, and the other half choose their number.
    static Mixture fitted(const Integral &sample);

    [[nodiscard]] std::size_t dimension() const { return dimension_; }
    [[nodiscard]] const std::vector<Part> &parts() const { return parts_; }
    // The shares must come to add up to 1.
    void add(Part part);
    void add_round(std::span<const double> centre, double sd, double share);
    void add_at_origin(double sd, double share);
    // `other` takes that share.
    [[nodiscard]] Mixture blended(const Mixture &other, double share) const;
    // With the parts' shares moved that much of the way to those of the `points` that they account for.
    [[nodiscard]] Mixture reweighted(const PointMatrix &points, double way) const;
    // With parts added at the points that carry too much of a sample that was drawn from it.
    [[nodiscard]] Mixture reinforced(const Integral &sample, double most_share = 0.5) const;

    [[nodiscard]] PointMatrix draw(std::size_t count, RandomStream &random) const;
    // Of the standard normal density over the mixture's.
    [[nodiscard]] double log_ratio(std::span<const double> point) const;
    // The relative variance of one draw's estimate. A sample from elsewhere shows what the mixture
    // misses, which its own draws would not.
    [[nodiscard]] double variance_on(const Integral &sample) const;

    void archive(Archive &archive);

private:
    static Mixture on_clusters(const PointMatrix &points, std::size_t count);
    [[nodiscard]] double variance_on(const Integral &sample, std::span<const std::size_t> rows) const;

    std::size_t dimension_;
    std::vector<Part> parts_;
    std::vector<double> log_heights_;
};

// Evenly spaced rows of the families of one parity, or of all if there are none such.
std::vector<std::size_t> half_of(const Integral &sample, std::size_t parity, std::size_t count);

}  // namespace rareprob
