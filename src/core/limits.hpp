// The sizes past which a call is refused. docs/reference.md states them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>

namespace rareprob {

inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

namespace limits {

inline constexpr std::size_t inputs = 1'000'000;
inline constexpr std::size_t correlated_inputs = 10'000;
inline constexpr std::size_t name_bytes = 1'000;
inline constexpr std::size_t text_bytes = 4'096;
inline constexpr std::size_t law_parameters = 2'000'000;
inline constexpr std::int64_t calls = 1'000'000'000'000'000;  // ids stay exact as doubles
inline constexpr std::int64_t batch = 10'000'000;
inline constexpr std::int64_t particles = 100'000'000;
inline constexpr std::size_t chain_steps = 1'000'000'000;
inline constexpr std::size_t state_numbers = 100'000'000;
inline constexpr std::size_t lipschitz_inputs = 20;
inline constexpr std::size_t levels = 100;
inline constexpr std::size_t kriging_points = 5'000;
inline constexpr std::size_t kriging_inputs = 1'000;
inline constexpr std::size_t joint_points = 10'000;  // in a simulation, or on a side of a covariance matrix
inline constexpr std::int64_t threads = 1'024;
inline constexpr std::size_t array_numbers = std::size_t{1} << 32U;  // in any one array: 32 GiB

}  // namespace limits
}  // namespace rareprob
