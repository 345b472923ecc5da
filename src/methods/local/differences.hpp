// The gradient and the Hessian of a function at 0, from its values, or its gradients, at unit steps.
#pragma once

#include "core/options.hpp"
#include "methods/local/vectors.hpp"

namespace rareprob::local {

// The most inputs of a method that holds a Hessian.
inline constexpr std::size_t most_hessian_inputs = 1'000;

// The options `gradient` and `difference_step`.
OptionTable derivative_options();

// Noise weighs more on a second difference. Both steps suit the same noise, of about step^2; where that is
// large, the second is longer still, since the errors of all curvatures add up.
inline double second_order_step(double step) { return std::clamp(5 * step, std::cbrt(step * step), 1.0); }

class Differences {
public:
    Differences() = default;
    Differences(std::size_t size, bool wants_hessian, bool has_gradients)
        : size_(size), wants_hessian_(wants_hessian), has_gradients_(has_gradients) {}

    // The calls in all, and those that it still needs.
    [[nodiscard]] std::size_t count() const;
    [[nodiscard]] std::size_t wanted() const { return count() - values_.size(); }
    // Of one of the latter: each coordinate is -1, 0 or 1.
    [[nodiscard]] Vector offset(std::size_t index) const;
    // The answer at the first of them.
    void absorb(double value, std::span<const double> gradient);

    // Once nothing is wanted.
    [[nodiscard]] double centre() const { return values_.front(); }
    [[nodiscard]] const Vector &values() const { return values_; }
    [[nodiscard]] Vector gradient() const;
    [[nodiscard]] Vector hessian() const;

    // The constructor's arguments are the owner's to give again, before loading.
    void archive(Archive &archive);

private:
    std::size_t size_ = 0;
    bool wants_hessian_ = false;
    bool has_gradients_ = false;
    Vector values_;     // at 0; at each +e_i; at each -e_i; at e_i + e_j for j < i
    Vector gradients_;  // at the same points
};

}  // namespace rareprob::local
