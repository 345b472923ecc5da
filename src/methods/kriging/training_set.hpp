// The runs of a design as a surrogate takes them: in the model's values, all finite.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

struct TrainingSet {
    // `aim` is the score that stands in for a quantile.
    TrainingSet(const Task &task, PointMatrix runs, std::span<const double> scores, double aim);

    [[nodiscard]] bool vary() const;
    // At most `most`, taken evenly.
    [[nodiscard]] TrainingSet thinned(std::size_t most) const;

    PointMatrix points;
    std::vector<double> values;
    std::size_t stand_ins;  // of them, those that replace infinite ones
    double threshold;       // between the event's values and the others; 0 for an expectation
};

}  // namespace rareprob
