// The runs of a design as a surrogate takes them: in the model's values, all finite.
#pragma once

#include "methods/method.hpp"
#include "surrogate/surrogate.hpp"

namespace rareprob {

// The sd of what is left of an error without an independent part of it.
double sd_beyond(double whole, double part);

struct TrainingSet {
    // `aim` is the score that stands in for a quantile.
    TrainingSet(const Task &task, PointMatrix runs, std::span<const double> scores, double aim,
                bool seeks_steps);

    [[nodiscard]] bool vary() const;
    // The sd of a value's rounding error on that scale, and the root mean square of those.
    [[nodiscard]] double rounding_sd(const Warp &warp, std::size_t row) const;
    [[nodiscard]] double rounding_sd(const Warp &warp) const;
    // At most `most`, taken evenly.
    [[nodiscard]] TrainingSet thinned(std::size_t most) const;

    PointMatrix points;
    std::vector<double> values;
    std::size_t stand_ins;      // of them, those that replace infinite ones
    double threshold;           // between the event's values and the others; 0 for an expectation
    double threshold_sd = 0;    // where the model's steps leave it in doubt
    std::vector<double> steps;  // of a rounded model, at each value; otherwise empty
    // The user laid out most of the runs, so their layout is checked. A method's own runs fill the box, or
    // gather near the event on purpose.
    bool is_foreign = false;
};

}  // namespace rareprob
