#include "problem/goal.hpp"

#include <array>
#include <cmath>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/names.hpp"

namespace rareprob {
namespace {

constexpr std::array<std::string_view, 4> relation_texts{"<", "<=", ">", ">="};

}  // namespace

Relation parse_relation(std::string_view text) {
    const std::string plain = plain_name(text);
    for (std::size_t i = 0; i < relation_texts.size(); ++i) {
        if (plain == relation_texts.at(i)) return static_cast<Relation>(i);
    }
    fail(RAREPROB_ERROR_ARGUMENT, "relation is ", quote(text), "; it must be '<', '<=', '>' or '>='");
}

std::string_view relation_text(Relation relation) {
    return relation_texts.at(static_cast<std::size_t>(relation));
}

Tail tail_of(Relation relation) {
    return relation == Relation::less || relation == Relation::less_equal ? Tail::lower : Tail::upper;
}

bool is_strict(Relation relation) { return relation == Relation::less || relation == Relation::greater; }

std::string_view goal_name(GoalKind kind) {
    constexpr std::array<std::string_view, 4> names{"none", "event", "quantile", "expectation"};
    return names.at(static_cast<std::size_t>(kind));
}

Goal Goal::event(Relation relation, double threshold) {
    if (!std::isfinite(threshold)) {
        fail(RAREPROB_ERROR_ARGUMENT, "threshold is ", threshold, "; it must be a finite number");
    }
    Goal goal;
    goal.kind_ = GoalKind::event;
    goal.relation_ = relation;
    goal.threshold_ = threshold;
    return goal;
}

Goal Goal::quantile(Relation relation, double probability) {
    if (!(probability > 0 && probability < 1)) {
        fail(RAREPROB_ERROR_ARGUMENT, "probability is ", probability,
             "; it must lie strictly between 0 and 1");
    }
    Goal goal;
    goal.kind_ = GoalKind::quantile;
    goal.relation_ = relation;
    goal.probability_ = probability;
    return goal;
}

Goal Goal::expectation() {
    Goal goal;
    goal.kind_ = GoalKind::expectation;
    return goal;
}

Goal Goal::from_rarer_side() const {
    if (kind_ != GoalKind::quantile || probability_ <= 0.5) return *this;
    constexpr std::array complements{Relation::greater_equal, Relation::greater, Relation::less_equal,
                                     Relation::less};
    return quantile(complements.at(static_cast<std::size_t>(relation_)), 1 - probability_);
}

double Goal::lowest_score(double threshold) const {
    const double score = sign() * threshold;
    return is_strict(relation_) ? std::nextafter(score, infinity) : score;
}

void Goal::archive(Archive &archive) {
    archive.field("kind", kind_, GoalKind::expectation);
    archive.field("relation", relation_, Relation::greater_equal);
    archive.field("threshold", threshold_);
    archive.field("probability", probability_);
    if (!archive.loading()) return;
    if (kind_ == GoalKind::event) *this = event(relation_, threshold_);
    if (kind_ == GoalKind::quantile) *this = quantile(relation_, probability_);
}

}  // namespace rareprob
