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

constexpr std::size_t group_size = 2 * philox_group;

// Each 32-bit word of the state has a 64-bit lane, whose upper half is ignored. The product of two
// words then needs no shuffle.
HWY_INLINE Word multiply(Word word, std::uint32_t factor) {
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(Words(), (hn::GetLane(word) & 0xFFFFFFFFU) * factor);
#else
    const hn::Repartition<std::uint32_t, Words> halves;
    return hn::MulEven(hn::BitCast(halves, word), hn::Set(halves, factor));
#endif
}

struct RoundKeys {
    explicit RoundKeys(std::uint64_t key) {
        for (std::size_t round = 0; round < low.size(); ++round) {
            low[round] = key + round * 0x9E3779B9U;
            high[round] = (key >> 32U) + round * 0xBB67AE85U;
        }
    }
    std::array<std::uint64_t, 10> low{};
    std::array<std::uint64_t, 10> high{};
};

HWY_INLINE void philox_round(Word &x0, Word &x1, Word &x2, Word &x3, Word key0, Word key1) {
    const Word product0 = multiply(x0, 0xD2511F53U);
    const Word product1 = multiply(x2, 0xCD9E8D57U);
    x0 = hn::Xor(hn::ShiftRight<32>(product1), hn::Xor(x1, key0));
    x2 = hn::Xor(hn::ShiftRight<32>(product0), hn::Xor(x3, key1));
    x1 = product1;
    x3 = product0;
}

// The 52 bits are 20 of `high`, then the 32 of `low`.
HWY_INLINE void store_uniform(Word high, Word low, double *out) {
    const Words words;
    const Word bits = hn::Or(hn::ShiftLeft<32>(hn::And(high, hn::Set(words, 0xFFFFFU))),
                             hn::And(low, hn::Set(words, 0xFFFFFFFFU)));
    const auto one_to_two = hn::BitCast(Reals(), hn::Or(bits, hn::Set(words, 0x3FF0000000000000U)));
    hn::StoreU(hn::Sub(one_to_two, hn::Set(Reals(), 1 - 0x1p-53)), Reals(), out);
}

HWY_INLINE double *place_of(std::size_t block, double *out) {
    return out + block / philox_group * group_size + block % philox_group;
}

// Three vectors at a time: one alone would wait for its multiplications.
void fill_uniform(const RoundKeys &keys, std::uint64_t first_block, std::size_t blocks, double *out) {
    const Words words;
    const std::size_t lanes = hn::Lanes(words);
    for (std::size_t a = 0; a < blocks; a += 3 * lanes) {
        const std::size_t b = std::min(a + lanes, blocks - lanes);
        const std::size_t c = std::min(b + lanes, blocks - lanes);
        const Word first = hn::Iota(words, 0);
        Word a0 = hn::Add(first, hn::Set(words, first_block + a));
        Word b0 = hn::Add(first, hn::Set(words, first_block + b));
        Word c0 = hn::Add(first, hn::Set(words, first_block + c));
        Word a1 = hn::ShiftRight<32>(a0);
        Word b1 = hn::ShiftRight<32>(b0);
        Word c1 = hn::ShiftRight<32>(c0);
        Word a2 = hn::Zero(words), a3 = a2, b2 = a2, b3 = a2, c2 = a2,
             c3 = a2;  // NOLINT(readability-isolate-declaration)
#pragma GCC unroll 10
        for (std::size_t round = 0; round < keys.low.size(); ++round) {
            const Word key0 = hn::Set(words, keys.low[round]);
            const Word key1 = hn::Set(words, keys.high[round]);
            philox_round(a0, a1, a2, a3, key0, key1);
            philox_round(b0, b1, b2, b3, key0, key1);
            philox_round(c0, c1, c2, c3, key0, key1);
        }
        store_uniform(a0, a1, place_of(a, out));
        store_uniform(a2, a3, place_of(a, out) + philox_group);
        store_uniform(b0, b1, place_of(b, out));
        store_uniform(b2, b3, place_of(b, out) + philox_group);
        store_uniform(c0, c1, place_of(c, out));
        store_uniform(c2, c3, place_of(c, out) + philox_group);
    }
}

// (u, v) becomes r (cos 4a, sin 4a), with r = sqrt(-2 ln u) and a = pi (v - 1/2) / 2. Since
// |a| < pi/4, short Taylor series give its sine and cosine, and doubling it twice needs no branch.
void box_muller(std::size_t blocks, double *numbers) {
    static constexpr std::array sine_series{1.0,          -1.0 / 6,        1.0 / 120,       -1.0 / 5040,
                                            1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800};
    static constexpr std::array cosine_series{
        1.0,         -1.0 / 2,       1.0 / 24,        -1.0 / 720,
        1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200};
    const Reals d;
    for (std::size_t block = 0; block < blocks; block += hn::Lanes(d)) {
        double *first = place_of(block, numbers);
        hn::StoreU(hn::Mul(hn::Set(d, -2), log_positive(d, hn::LoadU(d, first))), d, first);
    }
    for (std::size_t block = 0; block < blocks; block += hn::Lanes(d)) {
        double *first = place_of(block, numbers);
        const auto radius = hn::Sqrt(hn::LoadU(d, first));
        const auto angle = hn::MulSub(hn::LoadU(d, first + philox_group), hn::Set(d, std::numbers::pi / 2),
                                      hn::Set(d, std::numbers::pi / 4));
        const auto square = hn::Mul(angle, angle);
        const auto sine = hn::Mul(angle, horner(d, square, sine_series));
        const auto twice_sine = hn::Add(sine, sine);
        const auto sine2 = hn::Mul(twice_sine, horner(d, square, cosine_series));
        const auto cosine2 = hn::NegMulAdd(twice_sine, sine, hn::Set(d, 1));
        const auto scaled = hn::Mul(radius, hn::Add(sine2, sine2));
        hn::StoreU(hn::NegMulAdd(scaled, sine2, radius), d, first);
        hn::StoreU(hn::Mul(scaled, cosine2), d, first + philox_group);
    }
}

template <bool normal>
void fill(std::uint64_t key, std::uint64_t first_block, double *out, std::size_t count) {
    const RoundKeys keys(key);
    const auto fill_groups = [&](std::size_t at, std::size_t size, double *to) HWY_ATTR {
        fill_uniform(keys, first_block + at / 2, size / 2, to);
        if (normal) box_muller(size / 2, to);
    };
    constexpr std::size_t cached = 48 * group_size;  // stays in the first-level cache between passes
    const std::size_t whole = count - count % group_size;
    for (std::size_t at = 0; at < whole; at += cached)
        fill_groups(at, std::min(cached, whole - at), out + at);
    if (whole == count) return;
    std::array<double, group_size> last{};
    fill_groups(whole, group_size, last.data());
    std::copy_n(last.begin(), count - whole, out + whole);
}

}  // namespace

void uniforms_kernel(std::uint64_t key, std::uint64_t first_block, double *out, std::size_t count) {
    fill<false>(key, first_block, out, count);
}

void normals_kernel(std::uint64_t key, std::uint64_t first_block, double *out, std::size_t count) {
    fill<true>(key, first_block, out, count);
}

}  // namespace rareprob::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace rareprob {

HWY_EXPORT(uniforms_kernel);
HWY_EXPORT(normals_kernel);

void philox_uniforms(std::uint64_t key, std::uint64_t first_block, std::span<double> out) {
    HWY_DYNAMIC_DISPATCH(uniforms_kernel)(key, first_block, out.data(), out.size());
}

void philox_normals(std::uint64_t key, std::uint64_t first_block, std::span<double> out) {
    HWY_DYNAMIC_DISPATCH(normals_kernel)(key, first_block, out.data(), out.size());
}

}  // namespace rareprob
#endif
