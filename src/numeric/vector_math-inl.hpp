// Elementary functions of a Highway vector of doubles, or a bundle. Include it after hwy/foreach_target.h.
// Highway's own spend time on cases that callers here rule out, and its Exp holds only within +-706.
#if defined(RAREPROB_NUMERIC_VECTOR_MATH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RAREPROB_NUMERIC_VECTOR_MATH_INL
#undef RAREPROB_NUMERIC_VECTOR_MATH_INL
#else
#define RAREPROB_NUMERIC_VECTOR_MATH_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include "numeric/vector_bundle-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {

// c[First] + c[First + Stride] x + c[First + 2 Stride] x^2 + ...
template <std::size_t First = 0, std::size_t Stride = 1, class D, class V, std::size_t Size>
HWY_INLINE V horner(D d, V x, const std::array<double, Size> &c) {
    if constexpr (First + Stride >= Size) {
        return Set(d, c[First]);
    } else {
        return MulAdd(horner<First + Stride, Stride>(d, x, c), x, Set(d, c[First]));
    }
}

// c[0] + c[1] x + ..., as two chains that the processor runs side by side.
template <class D, class V, std::size_t Size>
HWY_INLINE V polynomial(D d, V x, const std::array<double, Size> &c) {
    const V square = Mul(x, x);
    return MulAdd(horner<1, 2>(d, square, c), x, horner<0, 2>(d, square, c));
}

// x = 2^k (1 + f), with 1 + f in [sqrt(1/2), sqrt(2)). Then log(1 + f) = 2 atanh(s), with s = f / (2 + f).
template <class V>
struct SplitLog {
    V k;
    V f;
    V s;
};

template <class D, class V>
HWY_INLINE SplitLog<V> split_log(D d, V x) {
    constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
    constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
    constexpr std::uint64_t fraction_mask = (std::uint64_t{1} << 52U) - 1;
    const hn::RebindToUnsigned<D> du;
    const auto bits = Add(BitCast(du, x), Set(du, one - root_half));
    const V shifted_k = Or(BitCast(d, ShiftRight<52>(bits)), Set(d, 0x1p52));
    const V k = Sub(shifted_k, Set(d, 0x1p52 + 1023));
    const V m = BitCast(d, Add(And(bits, Set(du, fraction_mask)), Set(du, root_half)));
    const V f = Sub(m, Set(d, 1.0));
    return {k, f, Div(f, Add(m, Set(d, 1.0)))};
}

// The natural logarithm of positive normal doubles, within 2 ulp. Zero and subnormal ones give about -709.
template <class D, class V>
HWY_INLINE V log_positive(D d, V x) {
    // (2 atanh(s) / s - 2) / s^2 in powers of s^2; the coefficients are fdlibm's.
    static constexpr std::array series{6.666666666666735130e-01, 3.999999999940941908e-01,
                                       2.857142874366239149e-01, 2.222219843214978396e-01,
                                       1.818357216161805012e-01, 1.531383769920937332e-01,
                                       1.479819860511658591e-01};
    const auto [k, f, s] = split_log(d, x);
    // 2 atanh(s) = f - s (f - s^2 series)
    const V square = Mul(s, s);
    const V log_m = NegMulAdd(s, NegMulAdd(square, polynomial(d, square, series), f), f);
    return MulAdd(k, Set(d, std::numbers::ln2), log_m);
}

// (e^r - 1 - r) / r^2 for |r| <= log(2) / 2, interpolated at Chebyshev's points.
inline constexpr std::array exp_series{0.5000000000000001,     0.16666666666666669,    0.041666666666624136,
                                       0.008333333333330063,   0.001388888891720967,   0.00019841269863050506,
                                       2.4801521302241082e-05, 2.7557268464831627e-06, 2.7620085455018414e-07,
                                       2.510038319586702e-08};
inline constexpr double ln2_head = 6.93147180369123816490e-01;  // its product with k is exact
inline constexpr double ln2_rest = 1.90821492927058770002e-10;

// factor e^x = power (1 + excess), within 2 ulp. Exponent and factor are joined before anything can
// overflow, and `excess` keeps the digits of e^x - 1 near x = 0.
template <class V>
struct SplitExp {
    V power;  // factor 2^k; 0 on underflow, and at least 2^1022 in size on overflow
    V excess;
};

// `factor` is a normal double, and x is not NaN.
template <class D, class V>
HWY_INLINE SplitExp<V> split_exp(D d, V x, double factor) {
    constexpr std::uint64_t exponent_mask = std::uint64_t{0x7FF} << 52U;
    const auto bits = std::bit_cast<std::uint64_t>(factor);
    const auto exponent = static_cast<double>(static_cast<int>((bits & exponent_mask) >> 52U));
    const auto mantissa = std::bit_cast<double>((bits & ~exponent_mask) | std::bit_cast<std::uint64_t>(1.0));

    x = Max(x, Set(d, -exponent * std::numbers::ln2));
    x = Min(x, Set(d, (2045.4 - exponent) * std::numbers::ln2));
    // Adding 1.5 * 2^52 rounds to a whole number, and leaves that number in the low bits.
    const V rounder = Set(d, 0x1.8p52 + exponent);
    const V shifted_k = MulAdd(x, Set(d, std::numbers::log2e), rounder);
    const V k = Sub(shifted_k, rounder);
    const V r = NegMulAdd(k, Set(d, ln2_rest), NegMulAdd(k, Set(d, ln2_head), x));
    const V power = BitCast(d, ShiftLeft<52>(BitCast(hn::RebindToUnsigned<D>(), shifted_k)));
    return {Mul(power, Set(d, mantissa)), MulAdd(Mul(r, r), polynomial(d, r, exp_series), r)};
}

template <class D, class V>
HWY_INLINE V times_exp(D d, double factor, V x) {
    const SplitExp<V> split = split_exp(d, x, factor);
    return MulAdd(split.power, split.excess, split.power);
}

// exp(-x / Divisor) for x / Divisor in [0, 700], within 2 ulp. It has a quarter fewer products than
// times_exp, but they wait for each other: give it a bundle. `Divisor` is a power of two.
template <int Divisor, class D, class V>
HWY_INLINE V decay(D d, V x) {
    static constexpr auto series = [] {
        std::array<double, exp_series.size() + 2> terms{};
        double scale = 1;
        for (std::size_t i = 0; i < terms.size(); ++i, scale /= -Divisor)
            terms.at(i) = scale * (i < 2 ? 1 : exp_series.at(i - 2));
        return terms;
    }();
    const V rounder = Set(d, 0x1.8p52);
    const V shifted_k = MulAdd(x, Set(d, -std::numbers::log2e / Divisor), rounder);
    const V k = Sub(shifted_k, rounder);
    const V rest = MulAdd(k, Set(d, Divisor * ln2_rest), MulAdd(k, Set(d, Divisor * ln2_head), x));
    const hn::RebindToUnsigned<D> du;
    return BitCast(d, Add(BitCast(du, horner(d, rest, series)), ShiftLeft<52>(BitCast(du, shifted_k))));
}

// P(U > x) for a standard normal U and x in [0, 38], within 3e-15 + 1e-16 x^2 of its value until it
// underflows.
template <class D, class V>
HWY_INLINE V normal_upper_tail(D d, V x) {
    // P(U > x) exp(x^2 / 2) / t in powers of t - 1/2, with t = 5 / (5 + x), interpolated at Chebyshev's
    // points.
    static constexpr std::array series{
        0.15383860995001267,  0.2661530011560208,    0.39624449277590973,    0.5016530506748437,
        0.5280651717566924,   0.44235928762935006,   0.2661768543521553,     0.07663045033021793,
        -0.04085089383454897, -0.05579781316072629,  -0.012160415183780813,  0.020385435910280383,
        0.013666494705662809, -0.006549128832390989, -0.009063312847356213,  0.0023669080018479684,
        0.00550083061545225,  -0.001599359543994932, -0.0025771520716689894, 0.001399019472530884};
    const V t = Div(Set(d, 5.0), Add(x, Set(d, 5.0)));
    const V bell = times_exp(d, 1.0, Mul(Mul(x, Set(d, -0.5)), x));
    return Mul(Mul(bell, t), polynomial(d, Sub(t, Set(d, 0.5)), series));
}

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
