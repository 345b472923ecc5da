// What is asked of the model.
#pragma once

#include <string>
#include <string_view>

#include "core/archive.hpp"
#include "numeric/special.hpp"

namespace rareprob {

enum class Relation { less, less_equal, greater, greater_equal };

Relation parse_relation(std::string_view text);
std::string_view relation_text(Relation relation);
Tail tail_of(Relation relation);
bool is_strict(Relation relation);

enum class GoalKind { none, event, quantile, expectation };

std::string_view goal_name(GoalKind kind);

// Methods see *scores*: the model's values, negated for "<" and "<=", so that the event and the
// tail always lie on the high side.
class Goal {
public:
    static Goal event(Relation relation, double threshold);
    static Goal quantile(Relation relation, double probability);
    static Goal expectation();

    [[nodiscard]] GoalKind kind() const { return kind_; }
    [[nodiscard]] Relation relation() const { return relation_; }
    [[nodiscard]] double threshold() const { return threshold_; }
    [[nodiscard]] double probability() const { return probability_; }

    // The same goal; but a quantile is asked from the side where it is the rarer.
    [[nodiscard]] Goal from_rarer_side() const;

    // A score is sign() times a value, and a value sign() times a score.
    [[nodiscard]] double sign() const { return tail_of(relation_) == Tail::upper ? 1 : -1; }
    // The lowest score that stands in the goal's relation to `threshold`.
    [[nodiscard]] double lowest_score(double threshold) const;
    // The event is score >= event_score().
    [[nodiscard]] double event_score() const { return lowest_score(threshold_); }

    void archive(Archive &archive);

private:
    GoalKind kind_ = GoalKind::none;
    Relation relation_ = Relation::greater;
    double threshold_ = 0;
    double probability_ = 0;
};

}  // namespace rareprob
