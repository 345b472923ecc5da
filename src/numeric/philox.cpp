#include "numeric/philox.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numeric/philox.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "numeric/vector_math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace rareprob::HWY_NAMESPACE {
namespace {

using Reals = hn::CappedTag<double, philox_group>;
using Words = hn::RebindToUnsigned<Reals>;
using Word = hn::Vec<Words>;

constexpr std::size_t halves = 2 * philox_group;  // of a group

template <bool normal>
constexpr std::size_t group_size = normal ? 2 * halves : halves;

// Each 32-bit word of the state has a 64-bit lane, whose upper half is ignored. The product of two
// words then needs no shuffle.
struct State {
    Word x0, x1, x2, x3;
};

HWY_INLINE Word multiply(Word word, std::uint32_t factor) {
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(Words(), (hn::GetLane(word) & 0xFFFFFFFFU) * factor);
#else
    const hn::Repartition<std::uint32_t, Words> narrow;
    return hn::MulEven(hn::BitCast(narrow, word), hn::Set(narrow, factor));
#endif
}

HWY_INLINE State counters_from(std::uint64_t block) {
    const Word counters = hn::Add(hn::Iota(Words(), 0), hn::Set(Words(), block));
    return {counters, hn::ShiftRight<32>(counters), hn::Zero(Words()), hn::Zero(Words())};
}

HWY_INLINE State philox_round(const State &state, Word key0, Word key1) {
    const Word product0 = multiply(state.x0, 0xD2511F53U);
    const Word product1 = multiply(state.x2, 0xCD9E8D57U);
    return {hn::Xor(hn::ShiftRight<32>(product1), hn::Xor(state.x1, key0)), product1,
            hn::Xor(hn::ShiftRight<32>(product0), hn::Xor(state.x3, key1)), product0};
}

HWY_INLINE auto in_unit_interval(Word fraction) {
    const auto one_to_two = hn::BitCast(Reals(), hn::Or(fraction, hn::Set(Words(), 0x3FF0000000000000U)));
    return hn::Sub(one_to_two, hn::Set(Reals(), 1 - 0x1p-53));
}

HWY_INLINE Word leading_bits(Word word) {
    return hn::ShiftLeft<20>(hn::And(word, hn::Set(Words(), 0xFFFFFFFFU)));
}

template <bool normal>
HWY_INLINE void store_half(Word first, Word second, double *out) {
    const Word fraction = hn::Or(leading_bits(first), hn::And(second, hn::Set(Words(), 0xFFFFFU)));
    hn::StoreU(in_unit_interval(fraction), Reals(), out);
    if (normal) hn::StoreU(in_unit_interval(leading_bits(second)), Reals(), out + halves);
}

template <bool normal>
HWY_INLINE void store(const State &state, std::size_t block, double *out) {
    double *place = out + block / philox_group * group_size<normal> + block % philox_group;
    store_half<normal>(state.x0, state.x1, place);
    store_half<normal>(state.x2, state.x3, place + philox_group);
}

// Three vectors at a time: one alone would wait for its multiplications. At the end they may overlap.
template <bool normal>
void fill_uniform(std::uint64_t key, std::uint64_t first_block, std::size_t blocks, double *out) {
    constexpr std::size_t rounds = 10;
    const std::size_t lanes = hn::Lanes(Words());
    for (std::size_t a = 0; a < blocks; a += 3 * lanes) {
        const std::size_t b = std::min(a + lanes, blocks - lanes);
        const std::size_t c = std::min(b + lanes, blocks - lanes);
        State at_a = counters_from(first_block + a);
        State at_b = counters_from(first_block + b);
        State at_c = counters_from(first_block + c);
#pragma GCC unroll 10
        for (std::uint64_t round = 0; round < rounds; ++round) {
            const Word key0 = hn::Set(Words(), key + round * 0x9E3779B9U);
            const Word key1 = hn::Set(Words(), (key >> 32U) + round * 0xBB67AE85U);
            at_a = philox_round(at_a, key0, key1);
            at_b = philox_round(at_b, key0, key1);
            at_c = philox_round(at_c, key0, key1);
        }
        store<normal>(at_a, a, out);
        store<normal>(at_b, b, out);
        store<normal>(at_c, c, out);
    }
}

// (u, v) becomes r (cos 4a, sin 4a), with r = sqrt(-2 ln u) and a = pi (v - 1/2) / 2. Since
// |a| < pi/4, short Taylor series give its sine and cosine, and doubling it twice needs no branch.
void box_muller(std::size_t count, double *numbers) {
    static constexpr std::array sine_series{1.0,          -1.0 / 6,        1.0 / 120,       -1.0 / 5040,
                                            1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800};
    static constexpr std::array cosine_series{
        1.0,         -1.0 / 2,       1.0 / 24,        -1.0 / 720,
        1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200};
    const BundleTag<BundleTag<hn::CappedTag<double, halves / 4>>> d;
    for (double *group = numbers; group < numbers + count; group += 2 * halves) {
        for (double *u = group; u < group + halves; u += Lanes(d)) {
            StoreU(Mul(Set(d, -2), log_positive(d, LoadU(d, u))), d, u);
        }
    }
    const BundleTag<Reals> e;
    for (double *group = numbers; group < numbers + count; group += 2 * halves) {
        for (double *u = group; u < group + halves; u += Lanes(e)) {
            const auto radius = Sqrt(LoadU(e, u));
            const auto angle =
                MulAdd(LoadU(e, u + halves), Set(e, std::numbers::pi / 2), Set(e, -std::numbers::pi / 4));
            const auto square = Mul(angle, angle);
            const auto sine = Mul(angle, horner(e, square, sine_series));
            const auto twice_sine = Add(sine, sine);
            const auto sine2 = Mul(twice_sine, horner(e, square, cosine_series));
            const auto cosine2 = NegMulAdd(twice_sine, sine, Set(e, 1));
            const auto scaled = Mul(radius, Add(sine2, sine2));
            StoreU(NegMulAdd(scaled, sine2, radius), e, u);
            StoreU(Mul(scaled, cosine2), e, u + halves);
        }
    }
}

template <bool normal>
void fill_groups(std::uint64_t key, std::uint64_t first_block, std::size_t at, std::size_t count,
                 double *out) {
    constexpr std::size_t per_block = group_size<normal> / philox_group;
    fill_uniform<normal>(key, first_block + at / per_block, count / per_block, out);
    if (normal) box_muller(count, out);
}

template <bool normal>
void fill(std::uint64_t key, std::uint64_t first_block, double *out, std::size_t count) {
    constexpr std::size_t cached = 24 * group_size<normal>;  // stays in the first-level cache between passes
    const std::size_t whole = count - count % group_size<normal>;
    for (std::size_t at = 0; at < whole; at += cached) {
        fill_groups<normal>(key, first_block, at, std::min(cached, whole - at), out + at);
    }
    if (whole == count) return;
    std::array<double, group_size<normal>> last{};
    fill_groups<normal>(key, first_block, whole, last.size(), last.data());
    std::copy_n(last.begin(), count - whole, out + whole);
}

}  // namespace

void uniforms_on(std::uint64_t key, std::uint64_t first_block, std::span<double> out) {
    fill<false>(key, first_block, out.data(), out.size());
}

void normals_on(std::uint64_t key, std::uint64_t first_block, std::span<double> out) {
    fill<true>(key, first_block, out.data(), out.size());
}

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rareprob {

HWY_EXPORT(uniforms_on);
void philox_uniforms(std::uint64_t key, std::uint64_t first_block, std::span<double> out) {
    HWY_DYNAMIC_DISPATCH(uniforms_on)(key, first_block, out);
}

HWY_EXPORT(normals_on);
void philox_normals(std::uint64_t key, std::uint64_t first_block, std::span<double> out) {
    HWY_DYNAMIC_DISPATCH(normals_on)(key, first_block, out);
}

}  // namespace rareprob
#endif
