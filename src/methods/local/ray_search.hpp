// Where a ray from the origin first meets the boundary: the root of a value that is negative at the origin.
// Secant steps lead outwards until the sign changes, and halving guards them from then on.
#pragma once

#include "core/archive.hpp"
#include "core/limits.hpp"

namespace rareprob::local {

// Beyond this distance a normal tail is no normal double.
inline constexpr double farthest = 37.5;

// How far out the next trial may lie: a model may well fail in tails that nobody needed.
double safe_radius(double radius);

class RaySearch {
public:
    struct Start {
        double origin_value = 0;
        double radius = 0;
        double slope = not_a_number;  // expected along the ray
        double accuracy = 0;
        double ceiling = infinity;  // a root that is clearly farther is of no use
    };

    RaySearch() = default;
    explicit RaySearch(const Start &start);

    // Of the next trial.
    [[nodiscard]] double radius() const { return radius_; }
    // Gives whether this trial is the best place so far to go on from.
    bool absorb(double value);
    [[nodiscard]] bool has_ended() const { return has_ended_; }
    // Once ended; infinite if the ray missed.
    [[nodiscard]] double root() const { return root_; }

    void archive(Archive &archive);

private:
    void end(double root);
    void go_on(double value, double guess, bool has_risen);
    void go_outwards(double guess);
    void go_between(double guess);

    double radius_ = 0;
    double slope_ = not_a_number;
    double accuracy_ = 0;
    double ceiling_ = infinity;
    double last_radius_ = 0;
    double last_value_ = 0;
    double least_size_ = 0;  // of the values so far
    double inner_ = 0;       // the root lies between these two
    double outer_ = infinity;
    double last_move_ = infinity;
    double earlier_move_ = infinity;
    double root_ = infinity;
    std::size_t trials_ = 0;
    std::size_t zeros_ = 0;
    bool has_ended_ = false;
};

}  // namespace rareprob::local
