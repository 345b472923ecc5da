#include "methods/local/ray_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace rareprob::local {
namespace {

constexpr std::size_t most_trials = 60;

}  // namespace

double safe_radius(double radius) { return std::min(radius + std::max(radius, 3.0), farthest); }

RaySearch::RaySearch(const Start &start)
    : radius_(start.radius),
      slope_(start.slope),
      accuracy_(start.accuracy),
      ceiling_(start.ceiling),
      last_value_(start.origin_value),
      least_size_(std::abs(start.origin_value)) {}

bool RaySearch::absorb(double value) {
    const bool is_first = trials_++ == 0;
    const bool has_risen = is_first || value > last_value_;
    if (!is_first || !(slope_ > 0)) slope_ = (value - last_value_) / (radius_ - last_radius_);
    const double guess = slope_ > 0 && std::isfinite(slope_) ? radius_ - value / slope_ : not_a_number;
    // A secant through one huge value puts the root next to the other, wherever that is.
    const bool is_close = std::abs(guess - radius_) <= accuracy_ && std::abs(value) <= least_size_ / 2;
    (value >= 0 ? outer_ : inner_) = radius_;
    last_radius_ = radius_;
    last_value_ = value;
    const bool is_bracketed = std::isfinite(outer_);
    if (value != 0) least_size_ = std::min(least_size_, std::abs(value));

    if (is_close && value != 0) {
        end(guess);
    } else {
        go_on(value, guess, has_risen);
    }
    return is_first || (std::isfinite(value) && value != 0 && (is_bracketed || has_risen));
}

void RaySearch::go_on(double value, double guess, bool has_risen) {
    const bool is_bracketed = std::isfinite(outer_);
    if (is_bracketed && (outer_ - inner_ <= accuracy_ || trials_ >= most_trials)) {
        end(guess >= inner_ && guess <= outer_ ? guess : outer_);
    } else if (value == 0 && zeros_++ == 0) {
        // The root, or a plateau that began earlier: a look just before it tells which.
        radius_ -= accuracy_ / 20;
    } else if (is_bracketed) {
        go_between(value == 0 ? not_a_number : guess);
    } else if (has_risen && radius_ < farthest && trials_ < most_trials) {
        go_outwards(guess);
    } else {
        end(infinity);
    }
}

void RaySearch::end(double root) {
    root_ = root;
    has_ended_ = true;
}

void RaySearch::go_outwards(double guess) {
    if (std::isnan(guess)) return end(infinity);
    if ((radius_ + guess) / 2 > ceiling_) return end(guess);
    // Secants creep up on the root of a value that levels off, so late ones overshoot.
    const double move = (guess - radius_) * (trials_ > 3 ? 2 : 1);
    radius_ = std::min(radius_ + std::max(move, accuracy_ / 2), safe_radius(radius_));
}

void RaySearch::go_between(double guess) {
    if (std::abs(guess - radius_) < accuracy_ / 2)
        guess = radius_ + std::copysign(accuracy_ / 2, guess - radius_);
    const bool gains = guess > inner_ && guess < outer_ && std::abs(guess - radius_) < earlier_move_ / 2;
    const double next = gains ? guess : (inner_ + outer_) / 2;
    earlier_move_ = std::exchange(last_move_, std::abs(next - radius_));
    radius_ = next;
}

void RaySearch::archive(Archive &archive) {
    archive.field("radius", radius_);
    archive.field("slope", slope_);
    archive.field("accuracy", accuracy_);
    archive.field("ceiling", ceiling_);
    archive.field("last_radius", last_radius_);
    archive.field("last_value", last_value_);
    archive.field("least_size", least_size_);
    archive.field("inner", inner_);
    archive.field("outer", outer_);
    archive.field("last_move", last_move_);
    archive.field("earlier_move", earlier_move_);
    archive.field("root", root_);
    archive.field("trials", trials_);
    archive.field("zeros", zeros_);
    archive.field("has_ended", has_ended_);
}

}  // namespace rareprob::local
