// How the gap between the bounds has fallen with the evaluations, and the forecast from that.
#pragma once

#include <vector>

#include "core/archive.hpp"

namespace rareprob {

class GapHistory {
public:
    // The evaluations at the latest note.
    [[nodiscard]] std::size_t count() const { return counts_.empty() ? 0 : counts_.back(); }
    void make_room();
    void note(std::size_t count, double gap);
    // Infinite while the gap has not begun to fall.
    [[nodiscard]] double calls_to_halve(std::size_t dimension) const;

    void archive(Archive &archive);

private:
    std::vector<std::size_t> counts_;
    std::vector<double> gaps_;
};

}  // namespace rareprob
