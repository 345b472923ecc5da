#include "methods/local/descent.hpp"

#include "methods/local/noise.hpp"

namespace rareprob::local {
namespace {

constexpr std::size_t most_planes = 24;
constexpr std::size_t most_rejections = 3;
constexpr std::size_t most_setbacks = 3;
constexpr std::size_t most_gradients = 120;
constexpr std::size_t most_smooth_gradients = 40;
constexpr std::size_t most_approaching_gradients = 15;

// The normal turned faster than a smooth boundary's does.
bool is_kink_between(const Plane &a, const Plane &b) {
    return distance(a.normal, b.normal) > std::max(0.1, 4 * distance(a.site, b.site));
}

}  // namespace

void Site::archive(Archive &archive) {
    archive.field("point", point);
    archive.field("value", value);
    archive.field("gradient", gradient);
}

Descent::Descent(Rules rules, const Site &origin, const Vector &start, bool checks_first_gradient)
    : rules_(rules), origin_value_(origin.value), site_(origin), checks_for_noise_(checks_first_gradient) {
    if (length(start) > 0) {
        aim(start);
        return;
    }
    best_ = origin;
    ask_gradient();
}

std::size_t Descent::wanted() const {
    if (ending_ != Ending::none || is_paused_) return 0;
    if (stage_ == Stage::axis_check) return idle_axes_.size() - values_.size();
    if (stage_ == Stage::turn_check) return rules_.dimension - values_.size();
    if (stage_ != Stage::gradient) return 1;
    return rules_.dimension + (checks_planes_ || checks_for_noise_ ? 1 : 0) - values_.size();
}

// Towards the origin: beyond the boundary a model may be clipped or infinite.
double Descent::difference_step(std::size_t axis) const {
    return site_.point[axis] > 0 ? -rules_.step : rules_.step;
}

// In steps. At the origin it goes backwards, and so meets any kink through there.
Vector Descent::check_steps() const {
    if (checks_on_diagonal_)
        return Vector(rules_.dimension, 2 / std::sqrt(static_cast<double>(rules_.dimension)));
    return times(check_offset(rules_.dimension), length(site_.point) > 0 ? 1 : -1);
}

Vector Descent::point(std::size_t index) const {
    if (stage_ == Stage::axis_check) return beside_best_along(idle_axes_[values_.size() + index]);
    if (stage_ != Stage::gradient && stage_ != Stage::turn_check)
        return stage_ == Stage::ray ? times(target_, ray_.radius()) : target_;
    Vector point = site_.point;
    if (const std::size_t axis = values_.size() + index; axis < point.size()) {
        point[axis] += difference_step(axis);
        return point;
    }
    const Vector steps = check_steps();
    for (std::size_t axis = 0; axis < point.size(); ++axis)
        point[axis] += steps[axis] * difference_step(axis);
    return point;
}

void Descent::absorb(double value, const Vector &gradient) {
    if (stage_ == Stage::gradient || stage_ == Stage::axis_check || stage_ == Stage::turn_check) {
        values_.push_back(value);
        if (wanted() > 0) return;
        if (stage_ != Stage::gradient)
            return stage_ == Stage::axis_check ? use_axis_check() : use_turn_check();
        is_paused_ = may_be_noise();
        if (!is_paused_) use_gradient();
        return;
    }
    Site trial{point(0), value, gradient};
    if (stage_ == Stage::saddle_check || stage_ == Stage::turned_check) {
        site_ = std::move(trial);
        return stage_ == Stage::saddle_check ? use_saddle_check(value) : leave_if_saddle(value);
    }
    if (stage_ == Stage::look) {
        site_ = std::move(trial);
        return ask_gradient();
    }
    if (const std::optional<double> radius = rules_.radius) {
        site_ = std::move(trial);
        return judge(*radius);
    }
    if (ray_.absorb(value)) site_ = std::move(trial);
    if (ray_.has_ended()) judge(ray_.root());
}

// A check that only looked for noise does not count against the plane.
void Descent::go_on() {
    is_paused_ = false;
    if (!checks_planes_ && !rules_.has_gradients) values_.resize(rules_.dimension);
    use_gradient();
}

Vector Descent::line_from_site() const {
    if (length(site_.point) > 0) return times(unit(site_.point), -1);
    const Vector gradient = is_paused_ ? site_gradient() : Vector();
    const double slope = length(gradient);
    return slope > 0 && std::isfinite(slope) ? unit(gradient) : oblique_direction(rules_.dimension, 0);
}

bool Descent::is_on_ridge() const {
    constexpr double least_kink = 0.2;
    return length(site_.point) == 0 && !(check_error() < least_kink * length(site_gradient()));
}

bool Descent::has_converged() const {
    return ending_ == Ending::smooth || ending_ == Ending::kink || ending_ == Ending::out_of_reach;
}

Vector Descent::normal() const {
    if (ending_ == Ending::kink) return unit(best_.point);
    const auto plane = std::ranges::find(planes_, best_.point, &Plane::site);
    return plane == planes_.end() ? Vector(rules_.dimension) : plane->normal;
}

double Descent::slope() const {
    if (planes_.empty()) return 0;
    const auto plane = std::ranges::find(planes_, best_.point, &Plane::site);
    return plane == planes_.end() ? planes_.back().slope : plane->slope;
}

void Descent::aim(const Vector &target) {
    const double radius = length(target);
    if (!(radius > 0 && std::isfinite(radius))) {
        ending_ = Ending::lost;
        return;
    }
    target_ = unit(target);
    RaySearch::Start start{.origin_value = origin_value_, .radius = std::min(radius, farthest)};
    const double move = best_.point.empty() ? radius : distance(target, best_.point);
    start.accuracy = is_cornered_ ? tolerance() / 10 : std::max(tolerance() / 2, std::min(move, 1.0) / 200);
    if (!planes_.empty()) {
        start.radius = std::min(radius, safe_radius(length(best_.point)));
        const Plane &last = planes_.back();
        if (length(last.site) > 0) start.slope = last.slope * dot(last.normal, target_);
    }
    if (is_on_boundary()) start.ceiling = reach_ + std::abs(reach_ - length(best_.point)) + start.accuracy;
    if (rules_.radius) start.radius = *rules_.radius;
    ray_ = RaySearch(start);
    stage_ = Stage::ray;
}

void Descent::look_at(Vector point) {
    target_ = std::move(point);
    stage_ = Stage::look;
}

// How much worse the site is than the best, as a distance.
double Descent::excess(double reach) const {
    if (!rules_.radius) return reach - reach_;
    return (best_.value - site_.value) / planes_.back().slope;
}

bool Descent::is_better(double reach) const {
    if (best_.point.empty()) return true;
    if (!is_on_boundary()) return std::isfinite(reach) || std::abs(site_.value) < std::abs(best_.value);
    // The best site lies a little off the boundary, so its reach is only so well known.
    const double doubt = std::abs(reach_ - length(best_.point)) / 2;
    return excess(reach) < doubt + (is_cornered_ ? 0 : tolerance() / 50);
}

void Descent::judge(double reach) {
    if (is_better(reach)) {
        best_ = site_;
        reach_ = reach;
        idle_gradients_ = 0;
    } else if (!(is_cornered_ && is_on_boundary())) {
        if (++rejections_ < most_rejections) return shorten_step(reach);
        is_cornered_ = checks_planes_ = true;
    }
    rejections_ = 0;
    ask_gradient();
}

// To the least of the parabola that has the excess seen, and the slope that the plane promised.
void Descent::shorten_step(double reach) {
    double factor = 0.25;
    if (is_on_boundary() && std::isfinite(excess(reach))) {
        const Vector &normal = planes_.back().normal;
        const Vector outwards = unit(best_.point);
        const double cosine = std::max(dot(normal, outwards), 0.2);
        const double gain = share_ * (dot(normal, step_) / cosine - dot(outwards, step_));
        if (gain > 0) factor = std::clamp(gain / (2 * (excess(reach) + gain)), 0.1, 0.5);
    }
    share_ *= factor;
    aim(plus(best_.point, share_, step_));
}

void Descent::ask_gradient() {
    stage_ = Stage::gradient;
    values_.clear();
    // The host's gradients have no check, but noise drives a descent into a corner.
    is_paused_ = rules_.has_gradients && is_cornered_ && std::isfinite(site_.value);
    if (!is_paused_ && (rules_.has_gradients || !std::isfinite(site_.value))) use_gradient();
}

Vector Descent::site_gradient() const {
    if (rules_.has_gradients) return site_.gradient;
    Vector gradient(rules_.dimension);
    for (std::size_t axis = 0; axis < gradient.size(); ++axis)
        gradient[axis] = (values_[axis] - site_.value) / difference_step(axis);
    return gradient;
}

// How far the slope that the check saw is from that of the differences; 0 with no check.
double Descent::check_error() const {
    if (values_.size() <= rules_.dimension) return 0;
    const Vector steps = check_steps();
    double error = values_.back() - site_.value;
    for (std::size_t axis = 0; axis < steps.size(); ++axis)
        error -= steps[axis] * (values_[axis] - site_.value);
    return std::abs(error) / (length(steps) * rules_.step);
}

// As a share of the slope.
double Descent::largest_check_error() const { return std::clamp(10 * tolerance(), 0.01, 0.2); }

// On a smooth model the check errs by about the step times the curvature.
bool Descent::may_be_noise() const {
    const double slope = length(site_gradient());
    const double allowed = std::min(std::max(10 * rules_.step, 1e-3), largest_check_error());
    if (!std::isfinite(slope)) return false;
    return slope == 0 || check_error() > allowed * slope ||
           (values_.size() > rules_.dimension && lie_on_grid(values_, site_.value, allowed));
}

// None where the model is flat or infinite, nor where the check shows that the differences are noise, or were
// taken across a kink.
std::optional<Plane> Descent::tangent_plane() const {
    if (!std::isfinite(site_.value)) return std::nullopt;
    const Vector gradient = site_gradient();
    const double slope = length(gradient);
    if (!(slope > 0 && std::isfinite(slope))) return std::nullopt;
    const bool has_check = values_.size() > rules_.dimension;
    if (!(check_error() <= largest_check_error() * slope)) return std::nullopt;
    return Plane{.site = site_.point,
                 .normal = unit(gradient),
                 .value = site_.value,
                 .slope = slope,
                 .is_checked = has_check || rules_.has_gradients};
}

// The normal points away from the origin, and the site is on the boundary, or as far out as any can be.
bool Descent::is_stationary(const Plane &plane) const {
    const double radius = length(plane.site);
    const double along = dot(plane.site, plane.normal);
    const double gap = plane.gap(level());
    if (rules_.radius && !is_on_boundary()) return false;
    return along >= 0 &&
           length(plus(plane.site, -along, plane.normal)) <= tolerance() * std::max(radius, 1.0) &&
           (std::abs(gap) <= tolerance() || (gap > 0 && radius >= farthest - tolerance()));
}

void Descent::use_gradient() {
    std::optional<Plane> plane = tangent_plane();
    checks_for_noise_ = false;
    const bool is_at_best = site_.point == best_.point;
    const bool has_arrived = plane && is_at_best && is_stationary(*plane);
    if (has_arrived && !plane->is_checked) {
        checks_planes_ = true;
        return;
    }
    ++gradients_;
    if (!is_at_best) ++idle_gradients_;
    if (!plane) return step_aside();
    setbacks_ = 0;
    if (is_at_best && !rules_.radius) correct_reach(*plane);
    plane->is_on_boundary = is_at_best && is_on_boundary();
    const bool is_kinked =
        plane->is_on_boundary && !planes_.empty() && is_kink_between(planes_.back(), *plane);
    if (is_kinked || gradients_ >= most_smooth_gradients) is_cornered_ = checks_planes_ = true;
    if (planes_.size() == most_planes) planes_.erase(planes_.begin());
    planes_.push_back(*plane);

    if (has_arrived) {
        arrive(plane->gap(level()));
    } else if (!is_on_boundary()) {
        approach();
    } else if (gradients_ >= most_gradients || idle_gradients_ >= most_planes) {
        ending_ = Ending::slow;
    } else {
        is_cornered_ ? cut_corner() : slide();
    }
}

void Descent::step_aside() {
    if (!is_on_boundary() && (planes_.empty() || setbacks_ > 0)) {
        ending_ = Ending::lost;
    } else if (++setbacks_ > most_setbacks || !std::isfinite(best_.value) ||
               (rules_.radius && !is_on_boundary())) {
        ending_ = Ending::rough;
    } else {
        is_cornered_ = checks_planes_ = true;
        look_at(plus(site_.point, nearby() / 3, oblique_direction(rules_.dimension, gradients_)));
    }
}

// The gradient knows better than the ray did how far off the boundary is. A jump is no boundary for it.
void Descent::correct_reach(const Plane &plane) {
    const double gap = plane.gap(0);
    const double radius = length(plane.site);
    const double cosine = dot(plane.normal, unit(plane.site));
    if (radius > 0 && std::abs(gap) <= (is_on_boundary() ? 0.3 : tolerance())) {
        reach_ = cosine > 0.1 ? std::max(radius + gap / cosine, radius / 2) : std::min(reach_, radius);
    } else {
        reach_ = infinity;
    }
}

// A plane that lies under the model at the best site would cut off too much. It is left out, or on the
// boundary moved back to that site.
std::vector<HalfSpace> Descent::half_spaces() const {
    const Vector anchor = is_on_boundary() ? times(unit(best_.point), reach_) : best_.point;
    std::vector<HalfSpace> sides;
    for (std::size_t i = 0; i < planes_.size(); ++i) {
        const Plane &plane = planes_[i];
        const double own = dot(plane.normal, plane.site);
        const double offset = own + plane.gap(level());
        const double at_anchor = dot(plane.normal, anchor);
        if (is_on_boundary()) {
            sides.push_back({i, std::min(offset, at_anchor)});
        } else if (i + 1 == planes_.size() || at_anchor - own >= plane.gap(best_.value) - tolerance()) {
            sides.push_back({i, std::min(offset, 1e6)});
        }
    }
    return sides;
}

void Descent::approach() {
    if (rules_.radius) return aim(planes_.back().normal);
    if (gradients_ >= most_approaching_gradients || idle_gradients_ > 1) {
        ending_ = Ending::lost;
        return;
    }
    step_ = plus(nearest_corner(planes_, half_spaces()).point, -1, best_.point);
    share_ = std::min(1.0, std::max(3.0, length(best_.point)) / length(step_));
    aim(plus(best_.point, share_, step_));
}

void Descent::slide() {
    const Plane &plane = planes_.back();
    const Vector outwards = unit(best_.point);
    const double cosine = dot(plane.normal, outwards);
    if (cosine > 0.2) {
        step_ = quasi_newton_step(planes_);
        step_ =
            times(step_, std::min(1.0, reach_ * std::max(0.5, std::sqrt(1 - std::min(cosine * cosine, 1.0))) /
                                           length(step_)));
        step_ = plus(step_, plane.gap(level()), plane.normal);
    } else {
        // The ray grazes the boundary, whose plane passes close to the origin and says little.
        step_ = times(plus(plane.normal, -cosine, outwards), reach_ / 2);
    }
    share_ = 1;
    aim(plus(best_.point, 1, step_));
}

// The corner is as near as the planes allow. Once the best site is no farther, those that hold the corner are
// replaced, one by one, by checked ones from close by.
void Descent::cut_corner() {
    const Corner corner = nearest_corner(planes_, half_spaces());
    const double off_boundary = std::abs(reach_ - length(best_.point));
    if (reach_ - length(corner.point) > tolerance() / 10 || off_boundary > tolerance()) {
        Vector step = plus(corner.point, -1, best_.point);
        const bool is_repeated = !step_.empty() && distance(step, step_) < length(step) / 100;
        share_ = is_repeated ? share_ / 3 : std::min(1.0, reach_ / (2 * length(step)));
        step_ = std::move(step);
        return aim(plus(best_.point, share_, step_));
    }
    bool is_kinked = false;
    for (const std::size_t place : corner.planes) {
        const Plane &plane = planes_[place];
        is_kinked = is_kinked || is_kink_between(plane, planes_[corner.planes.front()]);
        if (plane.is_checked && distance(plane.site, best_.point) <= nearby()) continue;
        look_at(plus(best_.point, nearby() / 2, unit(plus(plane.site, -1, best_.point))));
        planes_.erase(planes_.begin() + static_cast<std::ptrdiff_t>(place));
        return;
    }
    const bool has_normal = length(normal()) > 0;
    const bool is_precise = tolerance() < 0.01;
    if (has_normal && !is_kinked && is_precise && !has_resumed_) return resume_sliding();
    ending_ = is_kinked || !has_normal ? Ending::kink : Ending::smooth;
}

// A sharp bend passed for a kink. Cutting planes give its distance well, but its direction only to the
// square root of that, which is too coarse for curvatures.
void Descent::resume_sliding() {
    has_resumed_ = true;
    is_cornered_ = false;
    const auto own = std::ranges::find(planes_, best_.point, &Plane::site);
    std::rotate(own, own + 1, planes_.end());
    slide();
}

void Descent::archive(Archive &archive) {
    archive.field("stage", stage_, Stage::turned_check);
    archive.field("ending", ending_, Ending::slow);
    archive.field("target", target_);
    archive.field("ray", ray_);
    archive.field("site", site_);
    archive.field("values", values_);
    archive.field("idle_axes", idle_axes_);
    archive.field("best", best_);
    archive.field("reach", reach_);
    archive.field("planes", planes_);
    archive.field("step", step_);
    archive.field("share", share_);
    archive.field("rejections", rejections_);
    archive.field("setbacks", setbacks_);
    archive.field("gradients", gradients_);
    archive.field("idle_gradients", idle_gradients_);
    archive.field("saddles", saddles_);
    archive.field("checks_planes", checks_planes_);
    archive.field("is_cornered", is_cornered_);
    archive.field("has_resumed", has_resumed_);
    if (!archive.loading() || archive.has("is_paused")) {
        archive.field("is_paused", is_paused_);
        archive.field("checks_for_noise", checks_for_noise_);
        archive.field("turns_left", turns_left_);
        archive.field("stiffness", stiffness_);
        archive.field("checks_on_diagonal", checks_on_diagonal_);
    } else {
        checks_on_diagonal_ = true;
    }
    require_whole(archive);
}

void Descent::require_whole(const Archive &archive) const {
    archive.require(!is_paused_ || (stage_ == Stage::gradient && ending_ == Ending::none &&
                                    (rules_.has_gradients || values_.size() >= rules_.dimension)),
                    "a paused descent");
    const auto fits = [&](const Vector &a) { return a.size() == rules_.dimension; };
    const bool has_best = fits(best_.point);
    const bool is_judged = stage_ == Stage::ray && has_best && !planes_.empty();
    archive.require(
        fits(site_.point) && (fits(site_.gradient) || !rules_.has_gradients) &&
            (stage_ == Stage::gradient ? has_best && (is_paused_ || wanted() - 1 <= rules_.dimension)
                                       : fits(target_)) &&
            (has_best ||
             (best_.point.empty() && planes_.empty() && stage_ == Stage::ray && !is_on_boundary())) &&
            (fits(step_) ||
             (step_.empty() && (rules_.radius ? !is_judged || !is_on_boundary() : !is_judged))) &&
            (stage_ != Stage::ray || !is_on_boundary() || is_judged) &&
            std::ranges::all_of(planes_,
                                [&](const Plane &plane) { return fits(plane.site) && fits(plane.normal); }),
        "a descent");
    const auto is_axis = [&](std::size_t axis) { return axis < rules_.dimension; };
    archive.require((stage_ < Stage::saddle_check || !planes_.empty()) && turns_left_ <= 2 &&
                        std::ranges::all_of(idle_axes_, is_axis) &&
                        (stage_ != Stage::axis_check || values_.size() < idle_axes_.size()) &&
                        (stage_ != Stage::turn_check || values_.size() < rules_.dimension),
                    "the check for a saddle");
}

}  // namespace rareprob::local
