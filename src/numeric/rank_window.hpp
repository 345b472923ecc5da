// The order statistics of a stream near one quantile, exactly, in memory that does not follow the
// stream's length (Munro and Paterson, 1980). Values outside a window around the quantile are only
// counted. The window keeps 2^17 ranks on each side, or 8 sqrt(n) past n = 2.7e8: the quantile of
// independent draws would have to move by 16 standard deviations to leave it.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/archive.hpp"
#include "core/limits.hpp"

namespace rareprob {

class RankWindow {
public:
    // Around the q with P(value > q) = tail.
    explicit RankWindow(double tail) : tail_(tail) {}

    // Makes room, so that adding `count` values cannot throw.
    void prepare(std::size_t count);
    void add(std::span<const double> values);

    [[nodiscard]] std::int64_t count() const;
    // Rank 1 is the largest value. Nothing for a rank outside the window or the sample.
    [[nodiscard]] std::optional<double> at_rank(std::int64_t rank) const;

    void archive(Archive &archive);

private:
    void narrow(std::int64_t half_width);

    double tail_;
    // The two edges are counted too, so that ties cannot fill the window.
    double top_ = infinity;
    double bottom_ = -infinity;
    std::int64_t above_ = 0;
    std::int64_t at_top_ = 0;
    std::int64_t at_bottom_ = 0;
    std::int64_t below_ = 0;
    mutable std::vector<double> inside_;  // its order means nothing, and a query changes it
};

}  // namespace rareprob
