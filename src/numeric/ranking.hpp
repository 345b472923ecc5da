// The order of some numbers.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace rareprob {

// The places of the `keys`, from that of the largest; ties keep their order. No key is NaN.
inline std::vector<std::size_t> ranking(std::span<const double> keys) {
    std::vector<std::pair<double, std::size_t>> pairs(keys.size());
    for (std::size_t place = 0; place < keys.size(); ++place) pairs[place] = {-keys[place], place};
    std::ranges::sort(pairs);
    std::vector<std::size_t> places(keys.size());
    std::ranges::transform(pairs, places.begin(), [](const auto &pair) { return pair.second; });
    return places;
}

}  // namespace rareprob
