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

// The counter's last two words are 0, and so is their product.
HWY_INLINE State first_round(std::uint64_t block, Word key0, Word key1) {
    const Word counters = hn::Add(hn::Iota(Words(), 0), hn::Set(Words(), block));
    const Word product = multiply(counters, 0xD2511F53U);
    return {hn::Xor(hn::ShiftRight<32>(counters), key0), hn::Zero(Words()),
            hn::Xor(hn::ShiftRight<32>(product), key1), product};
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
    std::array<std::uint64_t, rounds> keys0{};
    std::array<std::uint64_t, rounds> keys1{};
    for (std::size_t round = 0; round < rounds; ++round) {
        keys0[round] = key + round * 0x9E3779B9U;
        keys1[round] = (key >> 32U) + round * 0xBB67AE85U;
    }
    const std::size_t lanes = hn::Lanes(Words());
    for (std::size_t a = 0; a < blocks; a += 3 * lanes) {
        const std::size_t b = std::min(a + lanes, blocks - lanes);
        const std::size_t c = std::min(b + lanes, blocks - lanes);
        Word key0 = hn::Set(Words(), keys0[0]);
        Word key1 = hn::Set(Words(), keys1[0]);
        State at_a = first_round(first_block + a, key0, key1);
        State at_b = first_round(first_block + b, key0, key1);
        State at_c = first_round(first_block + c, key0, key1);
#pragma GCC unroll 1  // unrolled, the states do not stay in the registers
        for (std::size_t round = 1; round < rounds; ++round) {
            key0 = hn::Set(Words(), keys0[round]);
            key1 = hn::Set(Words(), keys1[round]);
            at_a = philox_round(at_a, key0, key1);
            at_b = philox_round(at_b, key0, key1);
            at_c = philox_round(at_c, key0, key1);
        }
        store<normal>(at_a, a, out);
        store<normal>(at_b, b, out);
        store<normal>(at_c, c, out);
    }
}

// (u, v) becomes r (cos 4a, sin 4a), with r = sqrt(-2 ln u) and a = pi t / 2, where t = v - 1/2. Since
// |a| < pi/4, short series give its sine and cosine, and doubling it twice needs no branch.
//
// Products set the pace, so the series have as few terms as keep the error under 1e-13 r. They are
// interpolated at Chebyshev's points.
void box_muller(std::span<double> uniforms, double *out) {
    // -4 atanh(s) / s in powers of s^2
    static constexpr std::array log_series{-3.9999999999998943, -1.3333333335915851, -0.7999998978366476,
                                           -0.5714433229175145, -0.4434849982015498, -0.3921619127950611};
    // 2 sin(a) / t and cos(a) in powers of t^2
    static constexpr std::array sine_series{3.14159265358978,      -1.291928195008618,
                                            0.15938525231149206,   -0.009363505182916418,
                                            0.0003208585300899123, -7.112772521409568e-06};
    static constexpr std::array cosine_series{1.0,
                                              -1.2337005501361513,
                                              0.25366950789986475,
                                              -0.02086348073494657,
                                              0.000919259950041661,
                                              -2.520013526428479e-05,
                                              4.6552961874867623e-07};
    const BundleTag<BundleTag<hn::CappedTag<double, halves / 4>>> d;
    for (std::size_t group = 0; group < uniforms.size(); group += 2 * halves) {
        for (std::size_t at = group; at < group + halves; at += Lanes(d)) {
            const auto u = split_log(d, LoadU(d, &uniforms[at]));
            const auto rest = Mul(u.s, horner(d, Mul(u.s, u.s), log_series));
            StoreU(MulAdd(u.k, Set(d, -2 * std::numbers::ln2), rest), d, &uniforms[at]);
        }
    }
    const BundleTag<Reals> e;
    for (std::size_t group = 0; group < uniforms.size(); group += 2 * halves) {
        for (std::size_t at = group; at < group + halves; at += Lanes(e)) {
            const auto radius = Sqrt(LoadU(e, &uniforms[at]));
            const auto t = Sub(LoadU(e, &uniforms[at + halves]), Set(e, 0.5));
            const auto square = Mul(t, t);
            const auto twice_sine = Mul(t, horner(e, square, sine_series));
            const auto sine2 = Mul(twice_sine, horner(e, square, cosine_series));
            const auto twice_cosine2 = NegMulAdd(twice_sine, twice_sine, Set(e, 2));
            const auto scaled = Mul(radius, sine2);
            StoreU(NegMulAdd(scaled, Add(sine2, sine2), radius), e, out + at);
            StoreU(Mul(scaled, twice_cosine2), e, out + at + halves);
        }
    }
}

// These stay in the first-level cache between passes.
constexpr std::size_t cached_groups = 24;

template <bool normal>
void fill_groups(std::uint64_t key, std::uint64_t first_block, std::size_t at, std::size_t count,
                 double *out) {
    constexpr std::size_t per_block = group_size<normal> / philox_group;
    if constexpr (normal) {
        alignas(64) std::array<double, cached_groups * group_size<normal>> uniforms;
        fill_uniform<normal>(key, first_block + at / per_block, count / per_block, uniforms.data());
        box_muller({uniforms.data(), count}, out);
    } else {
        fill_uniform<normal>(key, first_block + at / per_block, count / per_block, out);
    }
}

template <bool normal>
void fill(std::uint64_t key, std::uint64_t first_block, double *out, std::size_t count) {
    constexpr std::size_t cached = cached_groups * group_size<normal>;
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
