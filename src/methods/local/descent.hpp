// One local search for a design point, of a value that is negative at the origin and 0 on the boundary.
//
// It chooses a direction, follows that ray to the boundary by values alone, and takes the gradient there. So
// a trial is judged by its distance, and needs no penalty. On a smooth boundary the directions are
// quasi-Newton steps, of which the first is Hasofer and Lind's. Until a ray has hit, and at a kink, they lead
// to the nearest point beyond all the planes met so far (Kelley's cutting planes).
//
// The inverse search, for a quantile, stays on a sphere and judges a trial by its value.
#pragma once

#include <optional>

#include "methods/local/planes.hpp"
#include "methods/local/ray_search.hpp"

namespace rareprob::local {

struct Rules {
    std::size_t dimension = 0;
    double step = 0;
    double tolerance = 0;
    std::optional<double> radius;  // of the inverse search
    bool has_gradients = false;
};

struct Site {
    Vector point;
    double value = 0;
    Vector gradient{};  // if the host gives it

    void archive(Archive &archive);
};

class Descent {
public:
    // `rough`: differences gave no gradient. `lost`: no ray hit. `slow`: the steps ran out.
    enum class Ending { none, smooth, kink, out_of_reach, rough, lost, slow };

    Descent() = default;
    // Along the ray through `start`, or from the origin itself if that is empty.
    Descent(Rules rules, const Site &origin, const Vector &start);

    // The calls that its next move rests on, and their points.
    [[nodiscard]] std::size_t wanted() const;
    [[nodiscard]] Vector point(std::size_t index) const;
    // The answer at the first of those.
    void absorb(double value, const Vector &gradient);

    [[nodiscard]] Ending ending() const { return ending_; }
    [[nodiscard]] bool has_converged() const;
    [[nodiscard]] bool is_on_boundary() const { return std::isfinite(reach_); }
    [[nodiscard]] const Site &best() const { return best_; }
    // The boundary's distance along the ray through the best site.
    [[nodiscard]] double reach() const { return reach_; }
    // Uphill at the best site; zeros if it is not known.
    [[nodiscard]] Vector normal() const;
    [[nodiscard]] double slope() const;

    void archive(Archive &archive);

private:
    enum class Stage { ray, look, gradient, saddle_check, axis_check };

    [[nodiscard]] double level() const { return rules_.radius ? best_.value : 0; }
    [[nodiscard]] double tolerance() const { return std::max(rules_.tolerance, rules_.step / 5); }
    [[nodiscard]] double nearby() const { return std::max({0.03, 4 * rules_.step, 2 * tolerance()}); }
    [[nodiscard]] double difference_step(std::size_t axis) const;
    [[nodiscard]] double excess(double reach) const;
    [[nodiscard]] bool is_better(double reach) const;
    [[nodiscard]] std::optional<Plane> tangent_plane() const;
    [[nodiscard]] bool is_stationary(const Plane &plane) const;
    [[nodiscard]] bool is_past_boundary(double value) const;
    [[nodiscard]] Vector beside_best(const Vector &direction, double share) const;
    [[nodiscard]] Vector beside_best_along(std::size_t axis) const;
    [[nodiscard]] std::vector<HalfSpace> half_spaces() const;

    void aim(const Vector &target);
    void look_at(Vector point);
    void judge(double reach);
    void shorten_step(double reach);
    void ask_gradient();
    void use_gradient();
    void arrive(double gap);
    void use_saddle_check(double value);
    void use_axis_check();
    void leave_if_saddle(double value);
    void step_aside();
    void correct_reach(const Plane &plane);
    void approach();
    void slide();
    void cut_corner();
    void resume_sliding();

    Rules rules_;
    double origin_value_ = 0;
    Stage stage_ = Stage::gradient;
    Ending ending_ = Ending::none;
    Vector target_;  // the ray's direction, or the point to look at
    RaySearch ray_;
    Site site_;
    Vector values_;                       // around the site
    std::vector<std::size_t> idle_axes_;  // along which the model is level at the best site
    Site best_;
    double reach_ = infinity;
    std::vector<Plane> planes_;
    Vector step_;       // from the best site
    double share_ = 1;  // of that step
    std::size_t rejections_ = 0;
    std::size_t setbacks_ = 0;  // sites in a row that had no plane
    std::size_t gradients_ = 0;
    std::size_t idle_gradients_ = 0;  // since the best site changed
    std::size_t saddles_ = 0;
    bool checks_planes_ = false;
    bool is_cornered_ = false;
    bool has_resumed_ = false;
};

}  // namespace rareprob::local
