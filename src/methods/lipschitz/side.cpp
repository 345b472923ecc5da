#include "methods/lipschitz/side.hpp"

#include <numeric>

namespace rareprob {
namespace {

double before(double x) { return std::nextafter(x, -infinity); }

}  // namespace

Side::Side(const Law &law, double lower, double upper)
    : law_(&law),
      lower_(lower),
      upper_(upper),
      below_(lower == -infinity ? 0 : law.probability(Tail::lower, before(lower))),
      above_(upper == infinity ? 0 : law.probability(Tail::upper, upper)),
      mass_(1) {
    if (below_ < above_) {
        mass_ = std::max(0.0, law.probability(Tail::lower, upper) - below_);
    } else if (lower > -infinity) {
        mass_ = std::max(0.0, law.probability(Tail::upper, before(lower)) - above_);
    }
}

double Side::rounding() const { return mass_ > 0 ? 0x1p-46 * std::min(below_, above_) : 0; }

std::pair<Tail, double> Side::tail_at(double below, double above) const {
    const double lower = below_ + below * mass_;
    const double upper = above_ + above * mass_;
    return {lower < upper ? Tail::lower : Tail::upper, std::max(std::min(lower, upper), 1e-305)};
}

double Side::value_at(std::pair<Tail, double> tail) const {
    constexpr double largest = 1e300;
    return std::clamp(std::clamp(law_->quantile(tail.first, tail.second), -largest, largest), lower_, upper_);
}

Support Side::trimmed() const {
    if (!law_->is_tabulated() || mass_ == 0) return {lower_, upper_};
    constexpr double inside = 1e-9;
    const double first = value_at(inside);
    const double last = value_at(1 - inside);
    const auto is_empty = [&](double from, double to) {
        return from <= to && Side(*law_, from, to).mass_ == 0;
    };
    return {law_->mass_at(first) > 0 && is_empty(lower_, before(first)) ? first : lower_,
            law_->mass_at(last) > 0 && is_empty(std::nextafter(last, infinity), upper_) ? last : upper_};
}

double Side::middle() const {
    if (!std::isfinite(upper_ - lower_)) return value_at(0.5);
    const double middle = std::midpoint(lower_, upper_);
    if (!law_->is_tabulated() || mass_ == 0) return middle;
    const double last_before = value_at(std::max(share_to(middle) * (1 - 1e-9), 1e-9));
    return law_->mass_at(last_before) > 0 ? last_before : middle;
}

MassRange::MassRange(const InputMap &inputs, Box box) {
    for (std::size_t axis = 0; axis < inputs.point_size(); ++axis) {
        const Side side(inputs, box, axis);
        least *= std::max(0.0, side.mass() - side.rounding());
        most *= side.mass() + side.rounding();
    }
}

}  // namespace rareprob
