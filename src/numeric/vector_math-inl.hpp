// Elementary functions of a Highway vector of doubles. Include it after hwy/foreach_target.h.
// Highway's own spend a third of their time on cases that callers here rule out.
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

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// c[First] + c[First + Stride] x + c[First + 2 Stride] x^2 + ...
template <std::size_t First = 0, std::size_t Stride = 1, class D, class V, std::size_t Size>
HWY_INLINE V horner(D d, V x, const std::array<double, Size> &c) {
    if constexpr (First + Stride >= Size) {
        return hn::Set(d, c[First]);
    } else {
        return hn::MulAdd(horner<First + Stride, Stride>(d, x, c), x, hn::Set(d, c[First]));
    }
}

// c[0] + c[1] x + ..., as two chains that the processor runs side by side.
template <class D, class V, std::size_t Size>
HWY_INLINE V polynomial(D d, V x, const std::array<double, Size> &c) {
    const V square = hn::Mul(x, x);
    return hn::MulAdd(horner<1, 2>(d, square, c), x, horner<0, 2>(d, square, c));
}

// The natural logarithm of positive normal doubles, within 2 ulp.
template <class D, class V>
HWY_INLINE V log_positive(D d, V x) {
    // (2 atanh(s) / s - 2) / s^2 in powers of s^2; the coefficients are fdlibm's.
    static constexpr std::array series{6.666666666666735130e-01, 3.999999999940941908e-01,
                                       2.857142874366239149e-01, 2.222219843214978396e-01,
                                       1.818357216161805012e-01, 1.531383769920937332e-01,
                                       1.479819860511658591e-01};
    constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
    constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
    constexpr std::uint64_t fraction_mask = (std::uint64_t{1} << 52U) - 1;
    const hn::RebindToUnsigned<D> du;

    // x = 2^k (1 + f), with 1 + f in [sqrt(1/2), sqrt(2)).
    const auto bits = hn::Add(hn::BitCast(du, x), hn::Set(du, one - root_half));
    const V shifted_k = hn::Or(hn::BitCast(d, hn::ShiftRight<52>(bits)), hn::Set(d, 0x1p52));
    const V k = hn::Sub(shifted_k, hn::Set(d, 0x1p52 + 1023));
    const V m = hn::BitCast(d, hn::Add(hn::And(bits, hn::Set(du, fraction_mask)), hn::Set(du, root_half)));
    const V f = hn::Sub(m, hn::Set(d, 1.0));

    // log(1 + f) = 2 atanh(s) = f - s (f - s^2 series), with s = f / (2 + f).
    const V s = hn::Div(f, hn::Add(m, hn::Set(d, 1.0)));
    const V square = hn::Mul(s, s);
    const V log_m = hn::NegMulAdd(s, hn::NegMulAdd(square, polynomial(d, square, series), f), f);
    return hn::MulAdd(k, hn::Set(d, std::numbers::ln2), log_m);
}

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
