#include "numeric/vector_quantiles.hpp"

#include <algorithm>
#include <array>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numeric/vector_quantiles.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "numeric/vector_math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {
namespace {

using Tag = hn::ScalableTag<double>;
using Vector = hn::Vec<Tag>;
constexpr Tag d;

HWY_INLINE Vector all(double value) { return hn::Set(d, value); }

HWY_INLINE Vector clamped(Vector x, Clamp clamp) {
    return hn::Min(hn::Max(x, all(clamp.least)), all(clamp.most));
}

// Not inlined, so that the last few values of a column meet the very instructions that the others do.
template <class Map>
HWY_NOINLINE void map_vectors(double *HWY_RESTRICT values, std::size_t count, const Map &shared_map) {
    const Map map = shared_map;  // a copy cannot alias `values`, so its constants stay in registers
    for (std::size_t i = 0; i < count; i += hn::Lanes(d)) {
        hn::StoreU(map(hn::LoadU(d, values + i)), d, values + i);
    }
}

template <class Map>
void map_column(std::span<double> values, const Map &map) {
    const std::size_t lanes = hn::Lanes(d);
    const std::size_t whole = values.size() - values.size() % lanes;
    if (whole > 0) map_vectors(values.data(), whole, map);
    if (whole == values.size()) return;
    std::array<double, hn::MaxLanes(d)> padded;
    Vector rest = all(values[whole]);
    // Blended in a register: loading a vector from separate stores stalls.
    for (std::size_t i = whole + 1; i < values.size(); ++i) {
        rest = hn::IfThenElse(hn::FirstN(d, i - whole), rest, all(values[i]));
    }
    hn::StoreU(rest, d, padded.data());
    map_vectors(padded.data(), lanes, map);
    for (std::size_t i = 0; i < lanes; ++i) {
        if (whole + i < values.size()) values[whole + i] = padded[i];
    }
}

// The smaller of the two is exact.
struct Tails {
    Vector lower;
    Vector upper;
};

HWY_INLINE Vector at_least_normal(Vector x) { return hn::Max(x, all(std::numeric_limits<double>::min())); }

HWY_INLINE Tails tails_of(Vector rank) {
    const Vector given = hn::Abs(rank);
    const Vector other = hn::Sub(all(1), given);
    return {at_least_normal(hn::IfNegativeThenElse(rank, other, given)),
            at_least_normal(hn::IfNegativeThenElse(rank, given, other))};
}

// -log(tail). The second term gives back what rounding took from a tail near 1.
HWY_INLINE Vector hazard(Vector tail, Vector other) {
    return hn::Sub(hn::Sub(other, hn::Sub(all(1), tail)), log_positive(d, tail));
}

// Wichura's rational functions (Applied Statistics 37, 1988, algorithm AS 241).
struct Rational {
    std::array<double, 8> numerator;
    std::array<double, 8> denominator;
};
constexpr Rational normal_centre{
    {3.3871328727963666080, 133.14166789178437745, 1971.5909503065514427, 13731.693765509461125,
     45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727},
    {1, 42.313330701600911252, 687.18700749205790830, 5394.1960214247511077, 21213.794301586595867,
     39307.895800092710610, 28729.085735721942674, 5226.4952788528545610}};
constexpr Rational normal_near_tail{
    {1.42343711074968357734, 4.63033784615654529590, 5.76949722146069140550, 3.64784832476320460504,
     1.27045825245236838258, 0.241780725177450611770, 0.0227238449892691845833, 7.74545014278341407640e-4},
    {1, 2.05319162663775882187, 1.67638483018380384940, 0.689767334985100004550, 0.148103976427480074590,
     0.0151986665636164571966, 5.47593808499534494600e-4, 1.05075007164441684324e-9}};
constexpr Rational normal_far_tail{
    {6.65790464350110377720, 5.46378491116411436990, 1.78482653991729133580, 0.296560571828504891230,
     0.0265321895265761230930, 1.24266094738807843860e-3, 2.71155556874348757815e-5,
     2.01033439929228813265e-7},
    {1, 0.599832206555887937690, 0.136929880922735805310, 0.0148753612908506148525, 7.86869131145613259100e-4,
     1.84631831751005468180e-5, 1.42151175831644588870e-7, 2.04426310338993978564e-15}};

HWY_INLINE Vector evaluate(const Rational &rational, Vector x) {
    return hn::Div(horner(d, x, rational.numerator), horner(d, x, rational.denominator));
}

// The maps are classes because a lambda does not get the target's instruction set from every compiler.

struct RankOfNormal {
    HWY_INLINE Vector operator()(Vector u) const {
        const Vector tail = normal_upper_tail(d, hn::Min(hn::Abs(u), all(37.5)));
        return hn::CopySignToAbs(hn::Min(tail, all(0.5)), hn::Neg(u));
    }
};

struct RankOfWindow {
    double below;
    double inside;
    double above;
    HWY_INLINE Vector operator()(Vector rank) const {
        const Tails tails = tails_of(rank);
        const Vector lower = hn::MulAdd(tails.lower, all(inside), all(below));
        const Vector upper = hn::MulAdd(tails.upper, all(inside), all(above));
        return hn::IfThenElse(hn::Le(lower, upper), lower, hn::Neg(upper));
    }
};

struct NormalQuantile {
    HWY_INLINE Vector operator()(Vector rank) const {
        const Tails tails = tails_of(rank);
        const Vector tail = hn::Min(tails.lower, tails.upper);
        const Vector offset = hn::Sub(all(0.5), tail);
        Vector size = hn::Mul(offset, evaluate(normal_centre, hn::NegMulAdd(offset, offset, all(0.180625))));
        const auto outer = hn::Gt(offset, all(0.425));
        if (!hn::AllFalse(d, outer)) {
            const Vector depth = hn::Sqrt(hn::Neg(log_positive(d, tail)));
            size = hn::IfThenElse(outer, evaluate(normal_near_tail, hn::Sub(depth, all(1.6))), size);
            const auto far = hn::Gt(depth, all(5));
            if (!hn::AllFalse(d, far)) {
                size = hn::IfThenElse(far, evaluate(normal_far_tail, hn::Sub(depth, all(5))), size);
            }
        }
        return hn::CopySignToAbs(size, hn::Sub(tails.lower, tails.upper));
    }
};

struct LogisticQuantile {
    HWY_INLINE Vector operator()(Vector rank) const {
        const Tails tails = tails_of(rank);
        return log_positive(d, hn::Div(tails.lower, tails.upper));
    }
};

template <Tail Of>
struct Hazard {
    HWY_INLINE Vector operator()(Vector rank) const {
        const Tails tails = tails_of(rank);
        return Of == Tail::upper ? hazard(tails.upper, tails.lower) : hazard(tails.lower, tails.upper);
    }
};

struct SignedLog {
    double sign;
    HWY_INLINE Vector operator()(Vector x) const { return hn::Mul(all(sign), log_positive(d, x)); }
};

struct UniformQuantile {
    double lower;
    double upper;
    Clamp clamp;
    HWY_INLINE Vector operator()(Vector rank) const {
        const Tails tails = tails_of(rank);
        const Vector width = all(upper - lower);
        return clamped(
            hn::IfThenElse(hn::Le(tails.lower, tails.upper), hn::MulAdd(tails.lower, width, all(lower)),
                           hn::NegMulAdd(tails.upper, width, all(upper))),
            clamp);
    }
};

// Measured from the nearest of the three corners, since any of them may be 0.
struct TriangularQuantile {
    double lower;
    double mode;
    double upper;
    Clamp clamp;
    HWY_INLINE Vector operator()(Vector rank) const {
        const Tails tails = tails_of(rank);
        const Vector left_share = all((mode - lower) / (upper - lower));
        const Vector right_share = all((upper - mode) / (upper - lower));
        const Vector to_mode =
            hn::IfThenElse(hn::Le(tails.lower, tails.upper), hn::Sub(left_share, tails.lower),
                           hn::Sub(tails.upper, right_share));
        const auto left = hn::Gt(to_mode, all(0));
        const Vector bound = hn::IfThenElse(left, all(lower), all(upper));
        const Vector share = hn::IfThenElse(left, left_share, right_share);
        const Vector root = hn::Sqrt(hn::Div(hn::IfThenElse(left, tails.lower, tails.upper), share));
        const Vector one_less_root = hn::Div(hn::Abs(to_mode), hn::MulAdd(share, root, share));
        const Vector side = hn::Sub(all(mode), bound);
        return clamped(hn::IfThenElse(hn::Lt(root, all(0.5)), hn::MulAdd(side, root, bound),
                                      hn::NegMulAdd(side, one_less_root, all(mode))),
                       clamp);
    }
};

struct Linear {
    double location;
    double scale;
    Clamp clamp;
    HWY_INLINE Vector operator()(Vector y) const {
        return clamped(hn::MulAdd(y, all(scale), all(location)), clamp);
    }
};

struct Power {
    double location;
    double scale;
    double shape;
    Clamp clamp;
    HWY_INLINE Vector operator()(Vector y) const {
        return clamped(hn::Add(times_exp(d, scale, hn::Mul(y, all(shape))), all(location)), clamp);
    }
};

// Measured from the law's bound, location - reach, where that is the nearer.
struct BoxCox {
    double location;
    double reach;  // scale / shape
    double shape;
    Clamp clamp;
    HWY_INLINE Vector operator()(Vector y) const {
        const Vector exponent = hn::Mul(y, all(shape));
        const auto near_bound = hn::Lt(exponent, all(-1));
        const SplitExp<Vector> split = split_exp(d, exponent, reach);
        const Vector whole = hn::Sub(split.power, hn::IfThenZeroElse(near_bound, all(reach)));
        const Vector origin = hn::IfThenElse(near_bound, all(location - reach), all(location));
        return clamped(hn::Add(hn::MulAdd(split.power, split.excess, whole), origin), clamp);
    }
};

}  // namespace

void ranks_of_normal_on(std::span<double> values) { map_column(values, RankOfNormal{}); }

void ranks_of_window_on(std::span<double> ranks, double below, double inside, double above) {
    map_column(ranks, RankOfWindow{below, inside, above});
}

void normal_quantiles_on(std::span<double> ranks) { map_column(ranks, NormalQuantile{}); }

void logistic_quantiles_on(std::span<double> ranks) { map_column(ranks, LogisticQuantile{}); }

void exponential_quantiles_on(std::span<double> ranks) { map_column(ranks, Hazard<Tail::upper>{}); }

// Two short passes beat one long one: the processor then overlaps several vectors.
void gumbel_quantiles_on(std::span<double> ranks, Tail short_tail) {
    if (short_tail == Tail::upper) {
        map_column(ranks, Hazard<Tail::upper>{});
    } else {
        map_column(ranks, Hazard<Tail::lower>{});
    }
    map_column(ranks, SignedLog{short_tail == Tail::upper ? 1.0 : -1.0});
}

void uniform_quantiles_on(std::span<double> ranks, double lower, double upper, Clamp clamp) {
    map_column(ranks, UniformQuantile{lower, upper, clamp});
}

void triangular_quantiles_on(std::span<double> ranks, double lower, double mode, double upper, Clamp clamp) {
    map_column(ranks, TriangularQuantile{lower, mode, upper, clamp});
}

void apply_linear_on(std::span<double> values, double location, double scale, Clamp clamp) {
    map_column(values, Linear{location, scale, clamp});
}

void apply_power_on(std::span<double> values, double location, double scale, double shape, Clamp clamp) {
    map_column(values, Power{location, scale, shape, clamp});
}

void apply_box_cox_on(std::span<double> values, double location, double scale, double shape, Clamp clamp) {
    map_column(values, BoxCox{location, scale / shape, shape, clamp});
}

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rareprob {

HWY_EXPORT(ranks_of_normal_on);
void ranks_of_normal(std::span<double> values) { HWY_DYNAMIC_DISPATCH(ranks_of_normal_on)(values); }

HWY_EXPORT(ranks_of_window_on);
void ranks_of_window(std::span<double> ranks, double below, double inside, double above) {
    HWY_DYNAMIC_DISPATCH(ranks_of_window_on)(ranks, below, inside, above);
}

HWY_EXPORT(normal_quantiles_on);
void normal_quantiles(std::span<double> ranks) { HWY_DYNAMIC_DISPATCH(normal_quantiles_on)(ranks); }

HWY_EXPORT(logistic_quantiles_on);
void logistic_quantiles(std::span<double> ranks) { HWY_DYNAMIC_DISPATCH(logistic_quantiles_on)(ranks); }

HWY_EXPORT(exponential_quantiles_on);
void exponential_quantiles(std::span<double> ranks) { HWY_DYNAMIC_DISPATCH(exponential_quantiles_on)(ranks); }

HWY_EXPORT(gumbel_quantiles_on);
void gumbel_quantiles(std::span<double> ranks, Tail short_tail) {
    HWY_DYNAMIC_DISPATCH(gumbel_quantiles_on)(ranks, short_tail);
}

HWY_EXPORT(uniform_quantiles_on);
void uniform_quantiles(std::span<double> ranks, double lower, double upper, Clamp clamp) {
    HWY_DYNAMIC_DISPATCH(uniform_quantiles_on)(ranks, lower, upper, clamp);
}

HWY_EXPORT(triangular_quantiles_on);
void triangular_quantiles(std::span<double> ranks, double lower, double mode, double upper, Clamp clamp) {
    HWY_DYNAMIC_DISPATCH(triangular_quantiles_on)(ranks, lower, mode, upper, clamp);
}

HWY_EXPORT(apply_linear_on);
void apply_linear(std::span<double> values, double location, double scale, Clamp clamp) {
    HWY_DYNAMIC_DISPATCH(apply_linear_on)(values, location, scale, clamp);
}

HWY_EXPORT(apply_power_on);
void apply_power(std::span<double> values, double location, double scale, double shape, Clamp clamp) {
    HWY_DYNAMIC_DISPATCH(apply_power_on)(values, location, scale, shape, clamp);
}

HWY_EXPORT(apply_box_cox_on);
void apply_box_cox(std::span<double> values, double location, double scale, double shape, Clamp clamp) {
    HWY_DYNAMIC_DISPATCH(apply_box_cox_on)(values, location, scale, shape, clamp);
}

}  // namespace rareprob
#endif
