#include "problem/laws/linked.hpp"

#include <cmath>
#include <utility>

#include "core/error.hpp"

namespace rareprob {
namespace {

class LinkedLaw final : public ContinuousLaw {
public:
    LinkedLaw(std::unique_ptr<const Standard> standard, Link link, Moments moments, TailPowers tail_powers)
        : ContinuousLaw({link.value(standard->lowest()), link.value(infinity)}),
          standard_(std::move(standard)),
          link_(link),
          moments_(moments),
          tail_powers_(tail_powers) {}

    Moments moments() const override { return moments_; }
    bool prefers_normal() const override { return standard_->is_normal(); }
    bool is_normal() const override { return standard_->is_normal() && link_.is_linear(); }

    double tail_power(Tail tail) const override {
        return tail == Tail::lower ? tail_powers_.lower : tail_powers_.upper;
    }

    double log_density(double x, double step) const override {
        const double y = link_.inverse(x) + (step == 0 ? 0 : link_.inverse_step(x, step));
        return standard_->log_density(y) - link_.log_slope(y);
    }

    void from_normal(std::span<double> values) const override {
        if (standard_->is_normal()) {
            link_.apply(values, interior());
        } else {
            Law::from_normal(values);
        }
    }

    void from_ranks(std::span<double> values) const override {
        standard_->from_ranks(values);
        link_.apply(values, interior());
    }

private:
    double inner_probability(Tail tail, double x) const override {
        return standard_->probability(tail, link_.inverse(x));
    }

    double inner_quantile(Tail tail, double probability) const override {
        return link_.value(standard_->quantile(tail, probability));
    }

    std::unique_ptr<const Standard> standard_;
    Link link_;
    Moments moments_;
    TailPowers tail_powers_;
};

}  // namespace

void Standard::from_ranks(std::span<double> values) const {
    for (double &value : values) {
        const auto [tail, tail_probability] = smaller_tail(value);
        value = quantile(tail, tail_probability);
    }
}

Link::Link(Kind kind, double origin, double unit, double bend)
    : kind_(kind), location_(origin), scale_(unit), shape_(bend) {
    if (!(scale_ >= 1e-270 && scale_ <= 1e270)) {
        fail(RAREPROB_ERROR_ARGUMENT, "these parameters give the law a scale of ", scale_,
             ", outside [1e-270, 1e270]; check them, or use other units");
    }
}

// A smaller shape changes no digit of any quantile.
Link Link::box_cox(double origin, double unit, double bend) {
    return std::abs(bend) < 1e-20 ? linear(origin, unit) : Link(Kind::box_cox, origin, unit, bend);
}

double Link::value(double y) const {
    if (kind_ == Kind::linear) return location_ + scale_ * y;
    const double exponent = shape_ * y;
    if (kind_ == Kind::power) return location_ + times_exp(scale_, exponent);
    const double reach = scale_ / shape_;
    if (std::abs(exponent) < 1) return location_ + reach * std::expm1(exponent);
    return (location_ - reach) + times_exp(reach, exponent);
}

double Link::inverse(double x) const {
    if (kind_ == Kind::linear) return (x - location_) / scale_;
    if (kind_ == Kind::power) return log_ratio(x - location_, scale_) / shape_;
    const double reach = scale_ / shape_;
    const double excess = (x - location_) / reach;
    if (std::abs(excess) < 0.5) return std::log1p(excess) / shape_;
    return log_ratio(std::abs(x - (location_ - reach)), std::abs(reach)) / shape_;
}

double Link::inverse_step(double x, double step) const {
    if (kind_ == Kind::linear) return step / scale_;
    const double bound = kind_ == Kind::power ? location_ : location_ - scale_ / shape_;
    return std::log1p(step / (x - bound)) / shape_;
}

double Link::log_slope(double y) const {
    if (kind_ == Kind::linear) return std::log(scale_);
    return std::log(kind_ == Kind::power ? scale_ * shape_ : scale_) + shape_ * y;
}

void Link::apply(std::span<double> values, Clamp clamp) const {
    switch (kind_) {
        case Kind::linear:
            return apply_linear(values, location_, scale_, clamp);
        case Kind::power:
            return apply_power(values, location_, scale_, shape_, clamp);
        case Kind::box_cox:
            return apply_box_cox(values, location_, scale_, shape_, clamp);
    }
}

std::shared_ptr<const Law> make_linked(std::unique_ptr<const Standard> standard, Link link, Moments moments,
                                       TailPowers tail_powers) {
    return std::make_shared<LinkedLaw>(std::move(standard), link, moments, tail_powers);
}

}  // namespace rareprob
