// The search for design points: the points of the boundary score = level that are locally nearest to the
// origin of standard normal space. It draws no random number, and may be copied.
//
// The first descent leaves from the origin or from a given start. If it fails, or more points are wanted, a
// ring of probes follows, and further descents leave from the highest probes that no known point explains.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "core/point_matrix.hpp"
#include "methods/local/descent.hpp"

namespace rareprob {

struct SearchPlan {
    double level = 0;                        // the event is score >= level
    std::size_t points = 1;                  // the most design points to look for
    std::int64_t max_calls = limits::calls;  // it finishes before it would use more
    double step = 1e-4;                      // of a finite difference
    double tolerance = 1e-3;                 // on the direction of a point; 0.05 serves to centre a sample
    std::vector<double> start{};             // empty for the origin
    std::optional<double> radius{};          // to look instead for the highest scores at this distance
    bool has_gradients = false;              // `absorb` is given them
};

struct DesignPoint {
    std::vector<double> point;
    std::vector<double> direction;  // the unit normal there, into the event; zeros if it is not known
    double beta = 0;                // its distance; negative if the origin is in the event
    bool converged = false;
    double score = 0;
    local::Descent::Ending ending = local::Descent::Ending::none;
    double slope = 0;  // the length of the score's gradient there; 0 if it is not known

    void archive(Archive &archive);
};

class DesignSearch {
public:
    DesignSearch(std::size_t dimension, SearchPlan plan);

    // The calls that its next move rests on.
    [[nodiscard]] std::size_t wanted() const;
    // Sizes and fills `points`: at least one, and at most `most` (> 0). Not to be called once finished.
    void propose(PointMatrix &points, std::size_t most) const;
    // The scores of those points, or of the first of them: the others are proposed again. If it throws,
    // nothing has changed.
    void absorb(std::span<const double> scores, std::span<const double> gradients = {});

    [[nodiscard]] bool is_finished() const;
    [[nodiscard]] std::int64_t calls() const { return calls_; }
    // At any time. Distinct points: those that converged first, then where other descents ended or now
    // stand on the boundary; each kind by growing distance, or falling score. It may be empty.
    [[nodiscard]] std::vector<DesignPoint> found() const;

    // The dimension and the plan are the owner's to give again, before loading.
    void archive(Archive &archive);

private:
    enum class Stage { origin, descent, probes, finished };

    [[nodiscard]] local::Rules rules() const;
    [[nodiscard]] double sign() const { return is_origin_inside_ ? -1 : 1; }
    [[nodiscard]] double value_of(double score) const;
    [[nodiscard]] std::size_t converged_count() const;
    [[nodiscard]] std::size_t probe_count() const;
    [[nodiscard]] local::Vector probe(std::size_t index) const;
    [[nodiscard]] bool is_promising(std::size_t index) const;
    [[nodiscard]] DesignPoint standing() const;
    [[nodiscard]] bool is_known(const DesignPoint &point) const;

    void take(double score, local::Vector gradient);
    void start_at_origin(double score, local::Vector gradient);
    void follow_descent();
    void start_next_descent();
    void start_ring();

    std::size_t dimension_;
    SearchPlan plan_;
    Stage stage_ = Stage::origin;
    std::int64_t calls_ = 0;
    bool is_origin_inside_ = false;  // values are then turned round, to rise away from it
    local::Site origin_;
    local::Descent descent_;
    std::vector<DesignPoint> ended_;
    std::size_t fruitless_ = 0;  // descents in a row
    std::size_t rings_ = 0;
    double ring_radius_ = 0;
    local::Vector opposite_;      // the direction of the first probe
    local::Vector probe_values_;  // NaN once a descent has left from there
};

}  // namespace rareprob
