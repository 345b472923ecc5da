// Runs that fell in the event, thinned so that they follow the inputs' law there.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

class EventSample {
public:
    explicit EventSample(std::size_t dimension) : points_(dimension) {}

    // Of independent weighted runs, those with scores from `threshold` up. If it throws, nothing has changed.
    void add(const PointMatrix &points, std::span<const double> scores, std::span<const double> weights,
             double threshold, const Settings &settings);
    [[nodiscard]] PointMatrix from(double threshold) const;

    void archive(Archive &archive);

private:
    PointMatrix points_;  // in standard space
    std::vector<double> scores_;
};

// How many points of the event `auto` holds, whatever the user keeps: it needs some itself.
std::size_t event_points_held(const Settings &settings, std::size_t dimension);

}  // namespace rareprob
