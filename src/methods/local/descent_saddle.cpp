// The last stage of a descent: is its stationary point the nearest around, or a saddle? And did it pass one?
#include "methods/local/descent.hpp"

namespace rareprob::local {
namespace {

constexpr std::size_t most_saddles = 3;
constexpr std::size_t most_turns = 2;
constexpr double side_step = 0.25;  // as a share of the distance
constexpr double least_fork_angle = 0.2;
constexpr double least_fork_ratio = 1.5;

}  // namespace

// As far from the origin as the boundary is there.
Vector Descent::beside_best(const Vector &direction, double share) const {
    const Vector outwards = unit(best_.point);
    const Vector tangent = unit(plus(direction, -dot(direction, outwards), outwards));
    return times(unit(plus(outwards, share, tangent)), reach_);
}

Vector Descent::beside_best_along(std::size_t axis) const {
    Vector direction(rules_.dimension);
    direction[axis] = 1;
    return beside_best(direction, side_step);
}

// A symmetric model keeps a descent on its axis, where the nearest point may be a saddle. A call beside that
// point then lies in the event.
void Descent::arrive(double gap) {
    reach_ = length(best_.point) + gap;
    stiffness_ = 1;
    if (gap > tolerance() || rules_.dimension == 1 || reach_ <= nearby() || saddles_ == most_saddles) {
        ending_ = gap > tolerance() ? Ending::out_of_reach : Ending::smooth;
        return;
    }
    target_ = beside_best(oblique_direction(rules_.dimension, saddles_), side_step);
    // A normal that never turned is the sign of a symmetry, which may lie along no input's axis.
    const bool is_symmetric = std::ranges::all_of(planes_, [&](const Plane &plane) {
        return distance(plane.normal, planes_.back().normal) < 5 * tolerance();
    });
    turns_left_ = rules_.is_thorough && is_symmetric && rules_.dimension > 2 ? most_turns : 0;
    stage_ = Stage::saddle_check;
}

// That call saw a mean over all tangents. If the boundary bends towards the origin at all, each input that
// the descent had no reason to move gets a call of its own.
void Descent::use_saddle_check(double value) {
    const Plane &plane = planes_.back();
    const double lead = (value - level()) / plane.slope;
    const double bend = lead + plane.gap(level()) - dot(plane.normal, plus(target_, -1, plane.site));
    const bool is_open = lead <= tolerance() && bend > tolerance() / 10 && rules_.dimension > 2;
    if (!(std::abs(bend) > tolerance() / 10)) turns_left_ = 0;
    idle_axes_.clear();
    for (std::size_t axis = 0; is_open && axis < rules_.dimension; ++axis) {
        if (std::abs(plane.normal[axis]) < 1e-3 + std::min(rules_.step, 0.1)) idle_axes_.push_back(axis);
    }
    if (idle_axes_.empty()) return leave_if_saddle(value);
    values_.clear();
    stage_ = Stage::axis_check;
}

// It leaves along all the axes that lead into the event: one at a time, each would cost a descent.
void Descent::use_axis_check() {
    Vector moves(rules_.dimension);
    for (std::size_t i = 0; i < idle_axes_.size(); ++i) {
        if (is_past_boundary(values_[i])) moves[idle_axes_[i]] = 1;
    }
    target_ = beside_best(moves, std::min(side_step * length(moves), 1.0));
    leave_if_saddle(std::ranges::max(values_));
}

// Beside the point, the normal has turned towards the tangents along which the boundary bends most: a step of
// the power method. The second step is shifted, to keep those that bend towards the origin.
void Descent::use_turn_check() {
    const Vector &normal = planes_.back().normal;
    const Vector side = unit(plus(site_.point, -dot(site_.point, normal), normal));
    const Vector turn = unit(plus(unit(site_gradient()), -1, normal));
    const bool has_new_direction = length(turn) > 0 && std::abs(dot(turn, side)) < 0.98;
    if (!has_new_direction) {
        ending_ = Ending::smooth;
        return;
    }
    target_ = beside_best(turns_left_ > 0 ? turn : plus(turn, 1, side), side_step);
    stage_ = Stage::turned_check;
}

bool Descent::is_past_boundary(double value) const {
    return (value - level()) / planes_.back().slope > tolerance();
}

void Descent::leave_if_saddle(double value) {
    if (!is_past_boundary(value)) {
        // On a plane the call would fall short of the boundary by this much.
        const double shortfall = reach_ * (1 - 1 / std::hypot(1, side_step));
        stiffness_ = std::min(stiffness_, (level() - value) / planes_.back().slope / shortfall);
        if (turns_left_ == 0) {
            ending_ = Ending::smooth;
            return;
        }
        --turns_left_;
        values_.clear();
        stage_ = Stage::turn_check;
        if (rules_.has_gradients) use_turn_check();
        return;
    }
    ++saddles_;
    step_ = plus(target_, -1, best_.point);
    share_ = 1;
    aim(plus(best_.point, 1, step_));
}

// On a plane, a ray has to turn by its angle to the normal. From near a saddle it turns much farther.
std::vector<Vector> Descent::forks() const {
    std::vector<Vector> forks;
    double last_ratio = 0;
    for (const Plane &plane : planes_) {
        const Vector outwards = unit(plane.site);
        const double turn = distance(outwards, unit(best_.point));
        const double ratio = turn / distance(outwards, plane.normal);
        if (!plane.is_on_boundary || turn < least_fork_angle || !(ratio > least_fork_ratio)) continue;
        // A saddle is a peak of that ratio along the way.
        if (ratio > last_ratio) {
            if (!forks.empty() && distance(forks.back(), outwards) < least_fork_angle) forks.pop_back();
            forks.push_back(outwards);
        }
        last_ratio = ratio;
    }
    return forks;
}

// For (u - c)^2 the ratio is above this while the far side has a thirtieth of the probability, at distance 3.
bool Descent::has_left_a_hollow() const {
    constexpr double least_ratio = 3;
    return !planes_.empty() && length(planes_.front().site) == 0 &&
           planes_.front().gap(level()) > least_ratio * reach_;
}

}  // namespace rareprob::local
