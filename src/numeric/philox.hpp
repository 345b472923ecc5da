// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): block b of a stream is a keyed bijection of
// the counter b, so any stretch can be made alone, by any thread.
//
// A block is two halves of 64 bits. Blocks go in groups of 8: the group's first halves, then its
// second ones. That layout is the same for every vector width.
#pragma once

#include <cstdint>
#include <span>

namespace rareprob {

inline constexpr std::size_t philox_group = 8;

// The blocks that `count` numbers use up, at most.
constexpr std::uint64_t philox_blocks(std::size_t count) {
    return (count + 2 * philox_group - 1) / (2 * philox_group) * philox_group;
}

// One from each half: a midpoint of the grid of step 2^-52 on (0, 1).
void philox_uniforms(std::uint64_t key, std::uint64_t first_block, std::span<double> out);

// Two standard normal numbers from each half, by the Box-Muller transform. The radius takes that
// same uniform number, and so reaches 8.5. The angle takes the 12 bits that it leaves, then its 20 least.
void philox_normals(std::uint64_t key, std::uint64_t first_block, std::span<double> out);

}  // namespace rareprob
