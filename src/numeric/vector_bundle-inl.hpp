// Several Highway vectors that act as one. Include it after hwy/foreach_target.h.
//
// A logarithm or an exponential is one long chain of dependent instructions, longer than a processor looks
// ahead. Taking each step on several vectors in turn keeps its units busy, and gives the same bits.
#if defined(RAREPROB_NUMERIC_VECTOR_BUNDLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RAREPROB_NUMERIC_VECTOR_BUNDLE_INL
#undef RAREPROB_NUMERIC_VECTOR_BUNDLE_INL
#else
#define RAREPROB_NUMERIC_VECTOR_BUNDLE_INL
#endif

#include <hwy/highway.h>

#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// Two vectors or masks, or two bundles of them.
template <class Half>
struct Bundle {
    Half first;
    Half second;
};

// The tag of a bundle whose halves have the tag `Half`.
template <class Half>
struct BundleTag {
    using T = hn::TFromD<Half>;
    template <class Other>
    using Rebind = BundleTag<hn::Rebind<Other, Half>>;
};

template <class Half>
HWY_INLINE Bundle<Half> bundle(Half first, Half second) {
    return {first, second};
}

// Each operation below is Highway's for a vector, and is done on both halves for a bundle.
#define RAREPROB_ON_BOTH_HALVES(Operation)                             \
    using hn::Operation;                                               \
    template <class First, class... Rest>                              \
    HWY_INLINE auto Operation(Bundle<First> x, Bundle<Rest>... rest) { \
        const auto first = Operation(x.first, rest.first...);          \
        return bundle(first, Operation(x.second, rest.second...));     \
    }
RAREPROB_ON_BOTH_HALVES(Abs)
RAREPROB_ON_BOTH_HALVES(And)
RAREPROB_ON_BOTH_HALVES(IfThenElse)
RAREPROB_ON_BOTH_HALVES(IfThenElseZero)
RAREPROB_ON_BOTH_HALVES(IfThenZeroElse)
RAREPROB_ON_BOTH_HALVES(Max)
RAREPROB_ON_BOTH_HALVES(Min)
RAREPROB_ON_BOTH_HALVES(MulAdd)
RAREPROB_ON_BOTH_HALVES(Neg)
RAREPROB_ON_BOTH_HALVES(NegMulAdd)
RAREPROB_ON_BOTH_HALVES(Or)
RAREPROB_ON_BOTH_HALVES(Sqrt)
#undef RAREPROB_ON_BOTH_HALVES

// Highway declares these for any one type, so only this signature is preferred to its own.
#define RAREPROB_OPERATOR(Operation)                         \
    using hn::Operation;                                     \
    template <class V>                                       \
    HWY_INLINE auto Operation(Bundle<V> x, Bundle<V> y) {    \
        const auto first = Operation(x.first, y.first);      \
        return bundle(first, Operation(x.second, y.second)); \
    }
RAREPROB_OPERATOR(Add)
RAREPROB_OPERATOR(CopySignToAbs)
RAREPROB_OPERATOR(Div)
RAREPROB_OPERATOR(Gt)
RAREPROB_OPERATOR(Le)
RAREPROB_OPERATOR(Lt)
RAREPROB_OPERATOR(Mul)
RAREPROB_OPERATOR(Sub)
#undef RAREPROB_OPERATOR

using hn::AllFalse;
using hn::BitCast;
using hn::Lanes;
using hn::LoadU;
using hn::Set;
using hn::ShiftLeft;
using hn::ShiftRight;
using hn::StoreU;

template <class D>
HWY_INLINE std::size_t Lanes(BundleTag<D> /*tag*/) {
    return 2 * Lanes(D());
}

template <class D>
HWY_INLINE auto Set(BundleTag<D> /*tag*/, hn::TFromD<D> value) {
    return bundle(Set(D(), value), Set(D(), value));
}

template <class D>
HWY_INLINE auto LoadU(BundleTag<D> /*tag*/, const hn::TFromD<D> *from) {
    return bundle(LoadU(D(), from), LoadU(D(), from + Lanes(D())));
}

template <class V, class D>
HWY_INLINE void StoreU(Bundle<V> x, BundleTag<D> /*tag*/, hn::TFromD<D> *to) {
    StoreU(x.first, D(), to);
    StoreU(x.second, D(), to + Lanes(D()));
}

template <class D, class V>
HWY_INLINE auto BitCast(BundleTag<D> /*tag*/, Bundle<V> x) {
    return bundle(BitCast(D(), x.first), BitCast(D(), x.second));
}

template <class D, class Mask>
HWY_INLINE bool AllFalse(BundleTag<D> /*tag*/, Bundle<Mask> mask) {
    return AllFalse(D(), Or(mask.first, mask.second));
}

template <int Bits, class V>
HWY_INLINE Bundle<V> ShiftLeft(Bundle<V> x) {
    return {ShiftLeft<Bits>(x.first), ShiftLeft<Bits>(x.second)};
}

template <int Bits, class V>
HWY_INLINE Bundle<V> ShiftRight(Bundle<V> x) {
    return {ShiftRight<Bits>(x.first), ShiftRight<Bits>(x.second)};
}

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
