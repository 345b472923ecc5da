// The last stage of a descent: is its stationary point the nearest around, or a saddle?
#include "methods/local/descent.hpp"

namespace rareprob::local {
namespace {

constexpr std::size_t most_saddles = 3;
constexpr double side_step = 0.25;  // as a share of the distance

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
    if (gap > tolerance() || rules_.dimension == 1 || reach_ <= nearby() || saddles_ == most_saddles) {
        ending_ = gap > tolerance() ? Ending::out_of_reach : Ending::smooth;
        return;
    }
    target_ = beside_best(oblique_direction(rules_.dimension, saddles_), side_step);
    stage_ = Stage::saddle_check;
}

// That call saw a mean over all tangents. If the boundary bends towards the origin at all, each input that
// the descent had no reason to move gets a call of its own.
void Descent::use_saddle_check(double value) {
    const Plane &plane = planes_.back();
    const double lead = (value - level()) / plane.slope;
    const double bend = lead + plane.gap(level()) - dot(plane.normal, plus(target_, -1, plane.site));
    const bool is_open = lead <= tolerance() && bend > tolerance() / 10 && rules_.dimension > 2;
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

bool Descent::is_past_boundary(double value) const {
    return (value - level()) / planes_.back().slope > tolerance();
}

void Descent::leave_if_saddle(double value) {
    if (!is_past_boundary(value)) {
        ending_ = Ending::smooth;
        return;
    }
    ++saddles_;
    step_ = plus(target_, -1, best_.point);
    share_ = 1;
    aim(plus(best_.point, 1, step_));
}

}  // namespace rareprob::local
