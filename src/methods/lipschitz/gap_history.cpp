#include "methods/lipschitz/gap_history.hpp"

#include <cmath>

#include "core/point_matrix.hpp"

namespace rareprob {

void GapHistory::make_room() {
    reserve_more(counts_, 1);
    reserve_more(gaps_, 1);
}

void GapHistory::note(std::size_t count, double gap) {
    counts_.push_back(count);
    gaps_.push_back(gap);
}

// With one input the gap falls geometrically. With d it falls as a power of the calls, which tends to
// -1 / (d - 1); a faster fall, while the bulk of the law is being settled, does not last.
double GapHistory::calls_to_halve(std::size_t dimension) const {
    if (!gaps_.empty() && gaps_.back() == 0) return 0;
    const auto earlier =
        static_cast<std::size_t>(std::ranges::upper_bound(counts_, count() * 2 / 3) - counts_.begin());
    if (earlier == 0 || counts_[earlier - 1] == 0) return infinity;
    const double halvings = std::log2(gaps_[earlier - 1] / gaps_.back());
    const auto now = static_cast<double>(count());
    const auto then = static_cast<double>(counts_[earlier - 1]);
    if (!(halvings > 0.01)) return infinity;
    if (dimension <= 1) return std::ceil((now - then) / halvings);
    const double power = std::min(halvings / std::log2(now / then), 2 / static_cast<double>(dimension - 1));
    return std::ceil(now * (std::exp2(1 / power) - 1));
}

void GapHistory::archive(Archive &archive) {
    archive.field("counts", counts_);
    archive.field("gaps", gaps_);
    archive.require(counts_.size() == gaps_.size() && std::ranges::is_sorted(counts_),
                    "the history of the gap");
}

}  // namespace rareprob
