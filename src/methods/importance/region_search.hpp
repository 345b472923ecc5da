// Looks for a design point in each region of the event.
//
// Descents follow the model's slope, and so miss a mode of failure that a nearer or flatter one hides. Scouts
// go far out in random directions. One that lands in the event, and that no known point's half-space
// explains, starts another descent.
#pragma once

#include "methods/local/design_search.hpp"
#include "numeric/random.hpp"

namespace rareprob {

// Why the event may have regions with no design point.
struct SearchDoubts {
    // The scouts in the event that were left unexplained for lack of calls or points, over the others there.
    double unexplained = 0;
    bool lacks_scouts = false;

    [[nodiscard]] bool any() const { return unexplained > 0 || lacks_scouts; }
    void archive(Archive &archive);
};

class RegionSearch {
public:
    // For the event score >= `level`. The search takes its share of a budget of `calls`.
    RegionSearch(std::size_t dimension, double level, std::size_t most_points, std::size_t calls);
    // Whether that share pays for a descent.
    static bool can_afford(std::size_t dimension, std::size_t calls);

    [[nodiscard]] bool is_finished() const { return stage_ == Stage::finished; }
    // Sizes and fills `points`: at least one, and at most `most`.
    void propose(PointMatrix &points, std::size_t most, RandomStream &random) const;
    // The scores of the first of those points.
    void absorb(const PointMatrix &points, std::span<const double> scores);
    void finish();

    // If no descent converged, they are where the descents ended.
    [[nodiscard]] const std::vector<DesignPoint> &points() const { return points_; }
    [[nodiscard]] bool has_converged() const { return !points_.empty() && points_.front().converged; }
    [[nodiscard]] SearchDoubts doubts() const;

    // The arguments of the constructor are the owner's to give again, before loading.
    void archive(Archive &archive);

private:
    enum class Stage { first_descents, scouting, following, finished };

    [[nodiscard]] std::size_t calls_left() const;
    [[nodiscard]] std::size_t scouts_per_round() const;
    [[nodiscard]] double nearest() const;
    [[nodiscard]] double progress(std::span<const double> point) const;
    [[nodiscard]] bool is_known(const DesignPoint &point) const;
    [[nodiscard]] DesignSearch new_descents() const;

    void end_first_descents();
    void end_following();
    void go_on();

    std::size_t dimension_;
    double level_;
    std::size_t most_points_;
    std::size_t budget_;

    Stage stage_ = Stage::first_descents;
    std::size_t calls_ = 0;
    double origin_score_ = 0;
    std::vector<double> start_;  // the scout that is followed
    DesignSearch descents_;
    std::vector<DesignPoint> points_;
    std::size_t scouts_wanted_ = 0;  // of this round
    std::size_t scouts_in_event_ = 0;
    bool lacks_scouts_ = false;
    PointMatrix leads_;                   // the unexplained scouts
    std::size_t points_at_scouting_ = 0;  // a round that leads to no new point is the last
    std::size_t fruitless_ = 0;           // descents in a row
};

}  // namespace rareprob
