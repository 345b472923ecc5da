// The root of a monotone function. GSL's solvers allocate, and report through its error handler.
#pragma once

#include <bit>
#include <cstdint>

namespace rareprob {

// The x in [least, most], both positive, at which `increasing` reaches `target`; the nearer end if none.
// Positive doubles are ordered as their bits, so at most 63 halvings find it to that many binary `digits`.
template <class Function>
double solve_increasing(const Function &increasing, double target, double least, double most,
                        unsigned digits = 52) {
    auto low = std::bit_cast<std::uint64_t>(least);
    auto high = std::bit_cast<std::uint64_t>(most);
    while (high - low > std::uint64_t{1} << (52 - digits)) {
        const std::uint64_t middle = low + (high - low) / 2;
        (increasing(std::bit_cast<double>(middle)) < target ? low : high) = middle;
    }
    return std::bit_cast<double>(high);
}

}  // namespace rareprob
