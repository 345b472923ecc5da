// One local search for a design point, of a value that is negative at the origin and 0 on the boundary.
//
// It chooses a direction, follows that ray to the boundary by values alone, and takes the gradient there. So
// a trial is judged by its distance, and needs no penalty. On a smooth boundary the directions are
// quasi-Newton steps, of which the first is Hasofer and Lind's. Until a ray has hit, and at a kink, they lead
// to the nearest point beyond all the planes met so far (Kelley's cutting planes).
//
// The inverse search, for a quantile, stays on a sphere and judges a trial by its value.
//
// It pauses where its differences may be noise, so that its owner can measure that.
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
    bool is_thorough = false;  // it may spend a gradient on the check for a saddle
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
    Descent(Rules rules, const Site &origin, const Vector &start, bool checks_first_gradient);

    // The calls that its next move rests on, and their points.
    [[nodiscard]] std::size_t wanted() const;
    [[nodiscard]] Vector point(std::size_t index) const;
    // The answer at the first of those.
    void absorb(double value, const Vector &gradient);

    // It wants nothing until `go_on`.
    [[nodiscard]] bool is_paused() const { return is_paused_; }
    void go_on();
    // Where it takes its gradient, and a direction from there along which the model should change.
    [[nodiscard]] const Site &site() const { return site_; }
    [[nodiscard]] Vector line_from_site() const;
    // While paused: whether it stands at the origin, and the model has a kink or no slope there.
    [[nodiscard]] bool is_on_ridge() const;

    [[nodiscard]] Ending ending() const { return ending_; }
    [[nodiscard]] bool has_converged() const;
    [[nodiscard]] bool is_on_boundary() const { return std::isfinite(reach_); }
    [[nodiscard]] const Site &best() const { return best_; }
    // The boundary's distance along the ray through the best site.
    [[nodiscard]] double reach() const { return reach_; }
    // Uphill at the best site; zeros if it is not known.
    [[nodiscard]] Vector normal() const;
    [[nodiscard]] double slope() const;
    [[nodiscard]] const std::vector<Plane> &planes() const { return planes_; }

    // The least 1 + beta kappa, up to 1, that the calls beside its point have shown.
    [[nodiscard]] double stiffness() const { return stiffness_; }
    // The directions of sites at or near a saddle, which it left to one side.
    [[nodiscard]] std::vector<Vector> forks() const;
    // Whether the model was nearly level at the origin, so that it may rise on the other side too.
    [[nodiscard]] bool has_left_a_hollow() const;

    void archive(Archive &archive);

private:
    enum class Stage { ray, look, gradient, saddle_check, axis_check, turn_check, turned_check };

    [[nodiscard]] double level() const { return rules_.radius ? best_.value : 0; }
    [[nodiscard]] double tolerance() const { return std::max(rules_.tolerance, rules_.step / 5); }
    [[nodiscard]] double nearby() const { return std::max({0.03, 4 * rules_.step, 2 * tolerance()}); }
    [[nodiscard]] double difference_step(std::size_t axis) const;
    [[nodiscard]] double excess(double reach) const;
    [[nodiscard]] bool is_better(double reach) const;
    [[nodiscard]] Vector check_steps() const;
    [[nodiscard]] Vector site_gradient() const;
    [[nodiscard]] double check_error() const;
    [[nodiscard]] double largest_check_error() const;
    [[nodiscard]] bool may_be_noise() const;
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
    void use_turn_check();
    void leave_if_saddle(double value);
    void step_aside();
    void correct_reach(const Plane &plane);
    void approach();
    void slide();
    void cut_corner();
    void resume_sliding();
    void require_whole(const Archive &archive) const;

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
    bool checks_for_noise_ = false;    // the next gradient
    bool checks_on_diagonal_ = false;  // as in files of release 0.1, where such a call may be open
    bool is_paused_ = false;
    std::size_t turns_left_ = 0;  // gradients beside the point, in the check for a saddle
    double stiffness_ = 1;
    bool is_cornered_ = false;
    bool has_resumed_ = false;
};

}  // namespace rareprob::local
