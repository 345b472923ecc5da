// Corrects a fit by nested cross-validation. On a grid, in clusters or with few points, the likeliest
// hyperparameters suit the data far better than the model, and leave-one-out with those same
// hyperparameters cannot tell. So each fold is left out, the hyperparameters are estimated again, and the
// fold is predicted. The *excess* is the root mean square of those errors, each over its predicted sd.
// The process's sd is multiplied by it, and a kernel with a large excess gives way to a rougher one.
#pragma once

#include "surrogate/fit.hpp"
#include "surrogate/layout.hpp"

namespace rareprob {

// The rows of the data that are left out together.
using Fold = std::vector<std::size_t>;

// Each takes whole levels of one input, so that its points are new to the others.
std::vector<Fold> folds_by_level(const PointMatrix &points, std::span<const Levels> levels);

// By level if there are levels. None if the points are many and have none: leave-one-out is then fair.
std::vector<Fold> folds_for(const PointMatrix &points, const FitPlan &plan);

struct Calibration {
    Hyperparameters hyperparameters;
    bool is_too_sure = false;  // the excess is large, and the plan fixes the sd or a smooth kernel
};

// `likeliest` is what fit_hyperparameters gave for the plan.
Calibration calibrate(const PointMatrix &points, std::span<const double> values, FitPlan plan,
                      Hyperparameters likeliest, std::span<const Fold> folds, Workers &workers);

}  // namespace rareprob
