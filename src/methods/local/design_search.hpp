// The search for design points: the points of the boundary score = level that are locally nearest to the
// origin of standard normal space. It draws no random number, and may be copied.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/point_matrix.hpp"

namespace rareprob {

struct SearchPlan {
    double level = 0;                        // the event is score >= level
    std::size_t points = 1;                  // the most design points to look for
    std::int64_t max_calls = limits::calls;  // it finishes before it would use more
    double step = 1e-5;                      // of a finite difference
    double tolerance = 1e-3;                 // on the place of a point; 0.05 serves to centre a sample
    std::vector<double> start{};             // empty for the origin
};

struct DesignPoint {
    std::vector<double> point;
    std::vector<double> direction;  // the unit normal there, into the event; zeros if it is not known
    double beta = 0;                // its distance; negative if the origin is in the event
    bool converged = false;

    void archive(Archive &archive);
};

class DesignSearch {
public:
    DesignSearch(std::size_t dimension, SearchPlan plan);

    // Sizes and fills `points`: at least one, and at most `most` (> 0). Not to be called once finished.
    void propose(PointMatrix &points, std::size_t most) const;
    // The scores of those points, or of the first of them: the others are proposed again. If it throws,
    // nothing has changed.
    void absorb(std::span<const double> scores);

    [[nodiscard]] bool is_finished() const;
    [[nodiscard]] std::int64_t calls() const;
    // At any time. Distinct points: those that converged first, then where other descents ended or now
    // stand; each kind by growing distance. It may be empty.
    [[nodiscard]] std::vector<DesignPoint> found() const;

    // The dimension and the plan are the owner's to give again, before loading.
    void archive(Archive &archive);
};

}  // namespace rareprob
