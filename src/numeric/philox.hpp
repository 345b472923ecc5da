// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): block b of a stream is a keyed bijection of
// the counter b, so any stretch can be made alone, by any thread.
//
// A block gives two numbers. Blocks go in groups of 8: the group's first numbers, then its second
// ones. That layout is the same for every vector width.
#pragma once

#include <cstdint>
#include <span>

namespace rareprob {

inline constexpr std::size_t philox_group = 8;

// The blocks that `count` numbers use up.
constexpr std::uint64_t philox_blocks(std::size_t count) {
    return (count + 2 * philox_group - 1) / (2 * philox_group) * philox_group;
}

// The midpoints of a grid of step 2^-52 on (0, 1).
void philox_uniforms(std::uint64_t key, std::uint64_t first_block, std::span<double> out);

// Standard normal numbers, by the Box-Muller transform of each block's two uniform numbers.
void philox_normals(std::uint64_t key, std::uint64_t first_block, std::span<double> out);

}  // namespace rareprob
