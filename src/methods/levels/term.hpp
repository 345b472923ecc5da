// An estimate that is a sum of independent terms. Each is the mean of a level's quantity, less a multiple of
// a coarser level's at the same inputs. The quantity is the score, or 1 in the event and 0 outside.
#pragma once

#include "methods/levels/pair_sums.hpp"
#include "methods/method.hpp"

namespace rareprob {

struct Term {
    [[nodiscard]] std::size_t calls() const { return coarse_level ? 2 : 1; }  // of one draw
    void add(double fine, double coarse) noexcept;
    void archive(Archive &archive);

    std::size_t level;
    std::optional<std::size_t> coarse_level;
    PairSums sums{};
    // Of an event: the draws in it at the fine level alone, at the coarse one alone, and at both.
    std::int64_t fine_only = 0;
    std::int64_t coarse_only = 0;
    std::int64_t both = 0;
};

// A term, as factor * (fine - coefficient * coarse).
struct Part {
    // Of one draw. For an event it counts one more draw on which the levels differ than was seen.
    [[nodiscard]] double sd(GoalKind goal) const;
    [[nodiscard]] Spread spread() const;

    const Term *term;
    double coefficient = 1;
    double factor = 1;
    bool is_fitted = false;  // the coefficient, to these same draws
};

struct Sum {
    [[nodiscard]] double value() const;
    [[nodiscard]] double standard_error() const;
    [[nodiscard]] double fewest_draws() const;
    // Whether enough draws carry the variance for its estimate to be believed.
    [[nodiscard]] bool is_settled() const;
    [[nodiscard]] Estimate estimate(const Settings &settings) const;

    GoalKind goal;
    std::vector<Part> parts;
    double known = 0;  // a term that needs no draw
};

}  // namespace rareprob
