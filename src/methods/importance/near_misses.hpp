// The points of the first levels, which lie about every region of the event. Later levels may lose a small
// region. If the regions are thin, no wide draw will meet it again, and only these points show the loss.
#pragma once

#include "methods/kriging/mixture.hpp"

namespace rareprob {

class NearMisses {
public:
    explicit NearMisses(std::size_t dimension) : points_(dimension) {}

    [[nodiscard]] bool is_empty() const { return points_.rows() == 0; }
    void add(const Integral &level);
    // The points that lie far from all the parts of a `thin_fit`, over the others, at the level that has
    // most.
    [[nodiscard]] double unexplained_by(const Mixture &thin) const;

    void archive(Archive &archive);

private:
    PointMatrix points_;  // equally many of each level
};

}  // namespace rareprob
