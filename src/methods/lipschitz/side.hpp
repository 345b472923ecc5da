// One side of a box, under its input's own law.
#pragma once

#include "methods/lipschitz/metric.hpp"
#include "problem/input_map.hpp"

namespace rareprob {

class Side {
public:
    Side(const Law &law, double lower, double upper);
    Side(const InputMap &inputs, Box box, std::size_t axis)
        : Side(*inputs.laws()[axis], box[2 * axis], box[2 * axis + 1]) {}

    [[nodiscard]] double mass() const { return mass_; }
    // The most that `mass` may be off by: it is a difference of two tails.
    [[nodiscard]] double rounding() const;

    // The smaller tail at a point that has these shares of the mass below and above it.
    [[nodiscard]] std::pair<Tail, double> tail_at(double below, double above) const;
    [[nodiscard]] double value_at(std::pair<Tail, double> tail) const;
    [[nodiscard]] double value_at(double below) const { return value_at(tail_at(below, 1 - below)); }
    // The share of the mass that is at or below x.
    [[nodiscard]] double share_to(double x) const { return Side(*law_, lower_, x).mass_ / mass_; }

    // Without the gaps of the law at its ends.
    [[nodiscard]] Support trimmed() const;
    // Halfway along, but on a value that the input can take; the median, if it has no end.
    [[nodiscard]] double middle() const;

private:
    const Law *law_;
    double lower_;
    double upper_;
    double below_;
    double above_;
    double mass_;
};

// The mass of a box if the inputs are independent lies between these.
struct MassRange {
    MassRange(const InputMap &inputs, Box box);

    double least = 1;
    double most = 1;
};

}  // namespace rareprob
