// Sobol's sequence, with the direction numbers of Joe and Kuo (2008).
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace rareprob {

inline constexpr std::size_t sobol_dimensions = 3667;

// One coordinate. Points come in Gray-code order, which keeps each leading 2^k of them together. A point is
// given as its binary digits, the first in the lowest bit.
class SobolCoordinate {
public:
    explicit SobolCoordinate(std::size_t coordinate);

    [[nodiscard]] std::uint64_t at(std::uint64_t index) const;
    // Point `index` + 1, from the digits of point `index`.
    [[nodiscard]] std::uint64_t after(std::uint64_t index, std::uint64_t digits) const {
        return digits ^ directions_[static_cast<std::size_t>(std::countr_one(index))];
    }

private:
    std::array<std::uint64_t, 52> directions_{};  // for more points than a study may call
};

}  // namespace rareprob
