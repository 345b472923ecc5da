// Random choices that are functions of a key and a place, so that any point of a design can be made alone.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace rareprob {

// Number `place` of the SplitMix64 stream that starts at `key`.
constexpr std::uint64_t keyed_bits(std::uint64_t key, std::uint64_t place) {
    std::uint64_t bits = key + (place + 1) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31U);
}

// A midpoint of the grid of step 2^-52 on (0, 1), from the highest bits.
constexpr double uniform_of(std::uint64_t bits) {
    return (static_cast<double>(static_cast<std::int64_t>(bits >> 12U)) + 0.5) * 0x1p-52;
}

constexpr std::uint64_t reversed_bits(std::uint64_t bits) {
    bits = __builtin_bswap64(bits);
    bits = (bits & 0x0F0F0F0F0F0F0F0FU) << 4U | (bits >> 4U & 0x0F0F0F0F0F0F0F0FU);
    bits = (bits & 0x3333333333333333U) << 2U | (bits >> 2U & 0x3333333333333333U);
    return (bits & 0x5555555555555555U) << 1U | (bits >> 1U & 0x5555555555555555U);
}

// Owen's nested scrambling: each binary digit of a fraction is flipped by a function of those before it.
// With the first digit in the lowest bit, sums and products do just that. A random odd factor and a random
// term give any two fractions exactly Owen's joint law, and so his variance. The other steps break the
// linearity, which would leave the error with heavy tails.
class NestedScramble {
public:
    explicit constexpr NestedScramble(std::uint64_t key)
        : factor_(keyed_bits(key, 0) | 1U), term_(keyed_bits(key, 1)), last_(keyed_bits(key, 2)) {}

    // Bit k of `digits` stands for 2^-(k + 1).
    [[nodiscard]] constexpr double operator()(std::uint64_t digits) const {
        digits = digits * factor_ + term_;
        digits ^= digits * 0xBF58476D1CE4E5BAU;
        digits += last_;
        digits *= reversed_bits(last_) | 1U;
        digits ^= digits * 0x94D049BB133111ECU;
        return uniform_of(reversed_bits(digits));
    }

private:
    std::uint64_t factor_;
    std::uint64_t term_;
    std::uint64_t last_;
};

// A random order of 0 ... size - 1 that takes no memory. It mixes the bits of an index one to one, again
// until the result is in range. A last rotation makes each image uniform.
class KeyedOrder {
public:
    constexpr KeyedOrder(std::uint64_t key, std::uint64_t size)
        : size_(size),
          mask_(std::bit_ceil(size) - 1),
          shift_(static_cast<unsigned>(std::popcount(mask_) + 1) / 2),
          rotation_(keyed_bits(key, rounds_.size()) % size) {
        for (std::size_t i = 0; i < rounds_.size(); ++i) rounds_[i] = keyed_bits(key, i);
    }

    [[nodiscard]] constexpr std::uint64_t operator()(std::uint64_t index) const {
        for (index = mixed(index); index >= size_;) index = mixed(index);
        index += rotation_;
        return index < size_ ? index : index - size_;
    }

private:
    [[nodiscard]] constexpr std::uint64_t mixed(std::uint64_t index) const {
        for (const std::uint64_t round : rounds_) {
            index = (index * (round | 1U) + (round >> 32U)) & mask_;
            index ^= index >> shift_;
        }
        return index;
    }

    std::array<std::uint64_t, 5> rounds_{};
    std::uint64_t size_;
    std::uint64_t mask_;
    unsigned shift_;
    std::uint64_t rotation_;
};

}  // namespace rareprob
