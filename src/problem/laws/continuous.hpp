// What the laws with a density share: the edges of the support, the choice of the smaller tail, and what
// truncation needs to know of them.
#pragma once

#include <memory>

#include "core/limits.hpp"
#include "numeric/vector_quantiles.hpp"
#include "problem/law.hpp"

namespace rareprob {

class ContinuousLaw : public Law {
public:
    [[nodiscard]] double probability(Tail tail, double x) const final;
    // Finite and strictly inside the support, unless `probability` is 0 or 1.
    [[nodiscard]] double quantile(Tail tail, double probability) const final;
    [[nodiscard]] Support support() const final { return support_; }

    // At x + step, both inside the support. The sum is not formed: a law may be only a few doubles wide.
    [[nodiscard]] virtual double log_density(double x, double step) const = 0;
    // The tail falls as |x|^-power; infinite if it falls faster than any power.
    [[nodiscard]] virtual double tail_power(Tail /*tail*/) const { return infinity; }
    // The one place inside the support where the density is not smooth, or NaN.
    [[nodiscard]] virtual double kink() const { return not_a_number; }

protected:
    explicit ContinuousLaw(Support support);
    // The first and the last double inside the support.
    [[nodiscard]] Clamp interior() const { return interior_; }

private:
    // For x inside the support.
    [[nodiscard]] virtual double inner_probability(Tail tail, double x) const = 0;
    // For `probability` in (0, 1/2].
    [[nodiscard]] virtual double inner_quantile(Tail tail, double probability) const = 0;

    Support support_;
    Clamp interior_;
};

// `law` given that it lies in `window`, which cuts off a part of its support.
std::shared_ptr<const Law> truncate_continuous(std::shared_ptr<const ContinuousLaw> law, Support window);

}  // namespace rareprob
