// What the evaluations prove. Around each, the model stays on its side of the threshold as far as the metric
// says that it cannot reach it: that is its cone.
#pragma once

#include <optional>

#include "methods/lipschitz/point_tree.hpp"
#include "problem/goal.hpp"

namespace rareprob {

// Two evaluations that differ by more than the constant allows, or one that is not finite.
struct Contradiction {
    void archive(Archive &archive);

    std::vector<double> first;  // a point and its score; empty if there is none
    std::vector<double> second;
    double excess = 0;  // their difference, over the most that it may be
};

// A box is cut after `position`.
struct Cut {
    std::size_t axis = 0;
    double position = 0;
};

struct Survey {
    enum class Part { none, whole, lower, upper, middle };

    Part proven = Part::none;  // the part that one cone covers; a `middle` one lies on both sides of the cut
    bool is_in_event = false;
    Cut cut;
};

class Cones {
public:
    struct Nearest {
        double distance;
        bool is_in_event;
    };

    Cones(const Metric &metric, const Goal &goal);

    [[nodiscard]] std::size_t size() const { return tree_.size(); }
    [[nodiscard]] bool is_contradicted() const { return !contradiction_.first.empty(); }
    [[nodiscard]] const Contradiction &contradiction() const { return contradiction_; }

    // A point, then its score.
    void add(std::span<const double> entry);
    // The most that one cone proves of the box, if that is at least the share `least` of a side.
    [[nodiscard]] Survey survey(Box box, double least) const;
    [[nodiscard]] Nearest nearest(std::span<const double> point) const;
    // The change that the rounding of a value near that point may hide.
    [[nodiscard]] double noise(std::span<const double> point, double score) const;
    [[nodiscard]] double threshold() const { return threshold_; }

    void archive(Archive &archive);

private:
    void look_for_contradiction(std::span<const double> entry);

    const Metric &metric_;
    double threshold_;
    double event_score_;
    PointTree tree_;
    Contradiction contradiction_;
};

}  // namespace rareprob
