// One row of a panel, in registers. Include it after hwy/foreach_target.h.
#if defined(RAREPROB_NUMERIC_PANEL_ROW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef RAREPROB_NUMERIC_PANEL_ROW_INL
#undef RAREPROB_NUMERIC_PANEL_ROW_INL
#else
#define RAREPROB_NUMERIC_PANEL_ROW_INL
#endif

#include <hwy/highway.h>

#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::ScalableTag<double>;
using Vector = hn::Vec<Doubles>;

// Three vectors: four such rows, one more and a factor fill the 16 registers of AVX2.
struct PanelRow {
    Vector a, b, c;

    static HWY_INLINE std::size_t width() { return 3 * hn::Lanes(Doubles()); }
    static HWY_INLINE PanelRow all(double value) {
        const Vector same = hn::Set(Doubles(), value);
        return {same, same, same};
    }
    static HWY_INLINE PanelRow load(const double *from) {
        const Doubles d;
        return {hn::LoadU(d, from), hn::LoadU(d, from + hn::Lanes(d)), hn::LoadU(d, from + 2 * hn::Lanes(d))};
    }
    HWY_INLINE void store(double *to) const {
        const Doubles d;
        hn::StoreU(a, d, to);
        hn::StoreU(b, d, to + hn::Lanes(d));
        hn::StoreU(c, d, to + 2 * hn::Lanes(d));
    }
    [[nodiscard]] HWY_INLINE PanelRow minus(const PanelRow &x) const {
        return {hn::Sub(a, x.a), hn::Sub(b, x.b), hn::Sub(c, x.c)};
    }
    [[nodiscard]] HWY_INLINE PanelRow times(const PanelRow &x) const {
        return {hn::Mul(a, x.a), hn::Mul(b, x.b), hn::Mul(c, x.c)};
    }
    HWY_INLINE void add_product(const PanelRow &x, const PanelRow &y) {
        *this = {hn::MulAdd(x.a, y.a, a), hn::MulAdd(x.b, y.b, b), hn::MulAdd(x.c, y.c, c)};
    }
    HWY_INLINE void add_square(const PanelRow &x) { add_product(x, x); }
    HWY_INLINE void subtract_product(const PanelRow &x, const PanelRow &y) {
        *this = {hn::NegMulAdd(x.a, y.a, a), hn::NegMulAdd(x.b, y.b, b), hn::NegMulAdd(x.c, y.c, c)};
    }
    [[nodiscard]] HWY_INLINE double sum() const {
        return hn::GetLane(hn::SumOfLanes(Doubles(), hn::Add(hn::Add(a, b), c)));
    }
};

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
