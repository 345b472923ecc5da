// Metropolis-Hastings chains in standard normal space, for that law times exp(heat * log_weight).
#pragma once

#include <functional>

#include "methods/tempering/frame.hpp"
#include "numeric/random.hpp"

namespace rareprob {

// Of points of standard normal space. Each is finite, or -infinity.
using LogWeights = std::function<std::vector<double>(const PointMatrix &points)>;

class Walkers {
public:
    Walkers(const LogWeights &weigh, const Frame &frame, double heat, PointMatrix points,
            RandomStream &random);

    // Each proposes z' = sqrt(1 - step^2) z + step x in the frame, with x scaled so that this is reversible
    // for Student's law (Kamatani, 2018). A normal law would pull a chain out of any tail heavier than the
    // frame's. Gives the share accepted.
    double walk(double step);
    // Each proposes to add `scale` times the difference of two `landmarks` (ter Braak, 2006), which can carry
    // it from one part of the law to another.
    void leap(const PointMatrix &landmarks, double scale);

    [[nodiscard]] const PointMatrix &points() const { return points_; }
    [[nodiscard]] const PointMatrix &whitened() const { return whitened_; }
    [[nodiscard]] const std::vector<double> &log_weights() const { return log_weights_; }

private:
    double judge(const PointMatrix &whitened, bool is_symmetric);

    const LogWeights &weigh_;
    const Frame &frame_;
    double heat_;
    RandomStream &random_;
    PointMatrix points_;
    PointMatrix whitened_;
    std::vector<double> log_weights_;
};

}  // namespace rareprob
