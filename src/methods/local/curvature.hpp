// How the boundary bends at a design point.
#pragma once

#include "methods/local/design_search.hpp"
#include "methods/local/differences.hpp"

namespace rareprob::local {

struct Shape {
    bool is_smooth = false;
    Vector curvatures{};  // principal, increasing; positive where the boundary bends away from the origin
    Vector flattest{};    // the direction of the first

    void archive(Archive &archive);
};

// Second differences in the tangent plane. One more, with a longer step, shows whether they measured a
// curvature, or a kink or noise.
class CurvatureSurvey {
public:
    // `step` is that of the second differences.
    CurvatureSurvey(DesignPoint site, double step, bool has_gradients);

    [[nodiscard]] std::size_t wanted() const;
    [[nodiscard]] Vector point(std::size_t index) const;
    // The answer at the first of those.
    void absorb(double score, const Vector &gradient);
    // Once nothing is wanted.
    [[nodiscard]] Shape shape() const;

    // The constructor's arguments are the owner's to give again, before loading.
    void archive(Archive &archive);

private:
    [[nodiscard]] Vector reflected(const Vector &a) const;
    [[nodiscard]] Vector from_tangent(Vector a) const;

    DesignPoint site_;
    double step_;
    Vector mirror_;  // its reflection turns the last axis into the normal, and the others into tangents
    Vector check_direction_;
    Differences differences_;
    Differences check_;
};

}  // namespace rareprob::local
