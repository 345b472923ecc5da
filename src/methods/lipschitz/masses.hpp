// The masses of boxes. With independent inputs they are exact. A copula or a log-weight multiplies that by
// the mean of a weight over the box, which tempering finds at no call of the model. Each box has particles of
// its own: one population for all would lose a far part of the event among the small gaps between cones.
#pragma once

#include "methods/lipschitz/cells.hpp"
#include "methods/tempering/tempering.hpp"

namespace rareprob {

struct SampledMass {
    SampledMass &operator+=(const SampledMass &more);
    void archive(Archive &archive);

    double value = 0;
    double sd = 0;
    double bias = 0;  // an allowance for it, either way
};

// Of all the cells at one time, with fresh particles: the masses that steered the search are no fair sample.
struct Weighing {
    explicit Weighing(std::size_t point_size) : event_points(point_size) {}
    void archive(Archive &archive);

    SampledMass inside;
    SampledMass open;
    double leaning_in = 0;
    PointMatrix event_points;
};

class Masses {
public:
    Masses(const Task &task, std::size_t particles);

    [[nodiscard]] bool are_exact() const { return are_exact_; }
    // Finds the constant of a log-weight, from the box that holds the whole law.
    void normalise(Box whole, RandomStream &random);
    // At least the mass, if they are exact; otherwise a rough estimate.
    [[nodiscard]] double of(Box box, RandomStream &random) const;

    // It also renews the masses of the cells.
    [[nodiscard]] Weighing weigh(Cells &cells, RandomStream &random) const;
    // The bound on a mass that the truth passes with that risk.
    [[nodiscard]] double bound(const SampledMass &mass, Tail side, double risk) const;

    void archive(Archive &archive);

private:
    [[nodiscard]] SampledMass sample(Box box, std::size_t particles, RandomStream &random,
                                     std::size_t wanted_points, PointMatrix &points) const;

    Task task_;
    std::size_t particles_;
    bool are_exact_;
    LogEstimate constant_;
    double constant_bias_ = 0;
};

// Of the open cells that have no end.
double cut_mass(const Cells &cells);

// A sample of the cells in the event, for independent inputs. It is always the same.
PointMatrix points_inside(const InputMap &inputs, const Cells &cells);

}  // namespace rareprob
