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

template <class D, class Map>
HWY_INLINE std::size_t map_whole_vectors(D d, std::span<double> values, std::size_t done, const Map &map) {
    for (; done + Lanes(d) <= values.size(); done += Lanes(d)) {
        StoreU(map(d, LoadU(d, &values[done])), d, &values[done]);
    }
    return done;
}

// The same operations reach every value, whatever the width of the step that takes it.
template <class Map>
HWY_INLINE void map_column(std::span<double> values, const Map map) {
    using Tag = hn::ScalableTag<double>;
    std::size_t done = map_whole_vectors(BundleTag<BundleTag<Tag>>(), values, 0, map);
    done = map_whole_vectors(Tag(), values, done, map);
    map_whole_vectors(hn::CappedTag<double, 1>(), values, done, map);
}

template <class D, class V>
HWY_INLINE V clamped(D d, V x, Clamp clamp) {
    return Min(Max(x, Set(d, clamp.least)), Set(d, clamp.most));
}

// The smaller of the two is exact.
template <class V>
struct Tails {
    V lower;
    V upper;
};

template <class D, class V>
HWY_INLINE V at_least_normal(D d, V x) {
    return Max(x, Set(d, std::numeric_limits<double>::min()));
}

template <class D, class V>
HWY_INLINE Tails<V> tails_of(D d, V rank) {
    const auto negative = Lt(rank, Set(d, 0.0));  // Highway 1.0.3's IfNegativeThenElse is wrong on SSSE3
    const V given = Abs(rank);
    const V other = Sub(Set(d, 1.0), given);
    return {at_least_normal(d, IfThenElse(negative, other, given)),
            at_least_normal(d, IfThenElse(negative, given, other))};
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

template <class D, class V>
HWY_INLINE V evaluate(D d, const Rational &rational, V x) {
    return Div(horner(d, x, rational.numerator), horner(d, x, rational.denominator));
}

// The maps are classes because a lambda does not get the target's instruction set from every compiler.

struct RankOfNormal {
    template <class D, class V>
    HWY_INLINE V operator()(D d, V u) const {
        const V tail = normal_upper_tail(d, Min(Abs(u), Set(d, 37.5)));
        return CopySignToAbs(Min(tail, Set(d, 0.5)), Neg(u));
    }
};

struct RankOfWindow {
    double below;
    double inside;
    double above;
    template <class D, class V>
    HWY_INLINE V operator()(D d, V rank) const {
        const Tails<V> tails = tails_of(d, rank);
        const V lower = MulAdd(tails.lower, Set(d, inside), Set(d, below));
        const V upper = MulAdd(tails.upper, Set(d, inside), Set(d, above));
        return IfThenElse(Le(lower, upper), lower, Neg(at_least_normal(d, upper)));
    }
};

struct NormalQuantile {
    template <class D, class V>
    HWY_INLINE V operator()(D d, V rank) const {
        const Tails<V> tails = tails_of(d, rank);
        const V tail = Min(tails.lower, tails.upper);
        const V offset = Sub(Set(d, 0.5), tail);
        const auto outer = Gt(offset, Set(d, 0.425));
        V size = offset;
        if (!AllFalse(d, Le(offset, Set(d, 0.425))))
            size = Mul(offset, evaluate(d, normal_centre, NegMulAdd(offset, offset, Set(d, 0.180625))));
        if (!AllFalse(d, outer)) {
            const V depth = Sqrt(Neg(log_positive(d, tail)));
            size = IfThenElse(outer, evaluate(d, normal_near_tail, Sub(depth, Set(d, 1.6))), size);
            const auto far = Gt(depth, Set(d, 5.0));
            if (!AllFalse(d, far)) {
                size = IfThenElse(far, evaluate(d, normal_far_tail, Sub(depth, Set(d, 5.0))), size);
            }
        }
        return CopySignToAbs(size, Sub(tails.lower, tails.upper));
    }
};

struct LogisticQuantile {
    template <class D, class V>
    HWY_INLINE V operator()(D d, V rank) const {
        const Tails<V> tails = tails_of(d, rank);
        return log_positive(d, Div(tails.lower, tails.upper));
    }
};

// Minus the logarithm of a tail, with `lost` giving back what rounding took from a tail near 1.
template <Tail Of>
struct Hazard {
    template <class D, class V>
    HWY_INLINE V operator()(D d, V rank) const {
        const auto negative = Lt(rank, Set(d, 0.0));
        if constexpr (Of == Tail::upper) {
            const V whole = IfThenZeroElse(negative, Set(d, 1.0));
            const V tail = Sub(whole, rank);
            const V lost = Sub(rank, Sub(whole, tail));
            return Sub(lost, log_positive(d, tail));
        } else {
            const V whole = IfThenElseZero(negative, Set(d, 1.0));
            const V tail = Add(whole, rank);
            const V lost = Sub(Sub(tail, whole), rank);
            return Sub(lost, log_positive(d, tail));
        }
    }
};

template <Tail Short>
struct GumbelOfHazard {
    template <class D, class V>
    HWY_INLINE V operator()(D d, V x) const {
        return Short == Tail::upper ? log_positive(d, x) : Neg(log_positive(d, x));
    }
};

struct UniformQuantile {
    double lower;
    double upper;
    Clamp clamp;
    template <class D, class V>
    HWY_INLINE V operator()(D d, V rank) const {
        const Tails<V> tails = tails_of(d, rank);
        const V width = Set(d, upper - lower);
        return clamped(d,
                       IfThenElse(Le(tails.lower, tails.upper), MulAdd(tails.lower, width, Set(d, lower)),
                                  NegMulAdd(tails.upper, width, Set(d, upper))),
                       clamp);
    }
};

// Measured from the nearest of the three corners, since any of them may be 0.
struct TriangularQuantile {
    double lower;
    double mode;
    double upper;
    Clamp clamp;
    template <class D, class V>
    HWY_INLINE V operator()(D d, V rank) const {
        const Tails<V> tails = tails_of(d, rank);
        const V left_share = Set(d, (mode - lower) / (upper - lower));
        const V right_share = Set(d, (upper - mode) / (upper - lower));
        const V to_mode = IfThenElse(Le(tails.lower, tails.upper), Sub(left_share, tails.lower),
                                     Sub(tails.upper, right_share));
        const auto left = Gt(to_mode, Set(d, 0.0));
        const V bound = IfThenElse(left, Set(d, lower), Set(d, upper));
        const V share = IfThenElse(left, left_share, right_share);
        const V root = Sqrt(Div(IfThenElse(left, tails.lower, tails.upper), share));
        const V one_less_root = Div(Abs(to_mode), MulAdd(share, root, share));
        const V side = Sub(Set(d, mode), bound);
        return clamped(d,
                       IfThenElse(Lt(root, Set(d, 0.5)), MulAdd(side, root, bound),
                                  NegMulAdd(side, one_less_root, Set(d, mode))),
                       clamp);
    }
};

struct Linear {
    double location;
    double scale;
    Clamp clamp;
    template <class D, class V>
    HWY_INLINE V operator()(D d, V y) const {
        return clamped(d, MulAdd(y, Set(d, scale), Set(d, location)), clamp);
    }
};

struct Power {
    double location;
    double scale;
    double shape;
    Clamp clamp;
    template <class D, class V>
    HWY_INLINE V operator()(D d, V y) const {
        return clamped(d, Add(times_exp(d, scale, Mul(y, Set(d, shape))), Set(d, location)), clamp);
    }
};

// Measured from the law's bound, location - reach, where that is the nearer.
struct BoxCox {
    double location;
    double reach;  // scale / shape
    double shape;
    Clamp clamp;
    template <class D, class V>
    HWY_INLINE V operator()(D d, V y) const {
        const V exponent = Mul(y, Set(d, shape));
        const auto near_bound = Lt(exponent, Set(d, -1.0));
        const SplitExp<V> split = split_exp(d, exponent, reach);
        const V whole = Sub(split.power, IfThenZeroElse(near_bound, Set(d, reach)));
        const V origin = IfThenElse(near_bound, Set(d, location - reach), Set(d, location));
        return clamped(d, Add(MulAdd(split.power, split.excess, whole), origin), clamp);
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
        map_column(ranks, GumbelOfHazard<Tail::upper>{});
    } else {
        map_column(ranks, Hazard<Tail::lower>{});
        map_column(ranks, GumbelOfHazard<Tail::lower>{});
    }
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
