#include "methods/kriging/training_set.hpp"

#include <cmath>
#include <limits>

namespace rareprob {
namespace {

// A model that stays at its threshold would leave the surrogate in doubt all over that plateau. The
// threshold then moves halfway to the nearest score on the other side.
double dividing_score(const Goal &goal, std::span<const double> scores) {
    const double threshold = goal.sign() * goal.threshold();
    if (std::ranges::count(scores, threshold) < 2) return threshold;
    const double away = is_strict(goal.relation()) ? 1 : -1;
    double distance = infinity;
    for (const double score : scores) {
        if (away * score > away * threshold)
            distance = std::min(distance, std::abs(score / 2 - threshold / 2));
    }
    return distance < infinity ? threshold + away * distance : threshold;
}

// An infinite score lies as far past the threshold as the finite ones on its side, or half their span.
void make_finite(std::vector<double> &scores, double threshold) {
    double lowest = threshold;
    double highest = threshold;
    for (const double score : scores) {
        if (std::isinf(score)) continue;
        lowest = std::min(lowest, score);
        highest = std::max(highest, score);
    }
    const double half_span =
        highest > lowest ? highest / 2 - lowest / 2 : std::max(1.0, std::abs(threshold) / 2);
    constexpr double largest = std::numeric_limits<double>::max();
    lowest = std::max(std::min(lowest, threshold - half_span), -largest);
    highest = std::min(std::max(highest, threshold + half_span), largest);
    for (double &score : scores) score = std::clamp(score, lowest, highest);
}

}  // namespace

TrainingSet::TrainingSet(const Task &task, PointMatrix runs, std::span<const double> scores, double aim)
    : points(std::move(runs)),
      values(scores.begin(), scores.end()),
      stand_ins(static_cast<std::size_t>(
          std::ranges::count_if(scores, [](double score) { return std::isinf(score); }))),
      threshold(task.goal.kind() == GoalKind::event ? dividing_score(task.goal, scores) : aim) {
    make_finite(values, threshold);
    for (double &value : values) value *= task.goal.sign();
    threshold *= task.goal.sign();
}

bool TrainingSet::vary() const {
    return std::ranges::adjacent_find(values, std::not_equal_to()) != values.end();
}

TrainingSet TrainingSet::thinned(std::size_t most) const {
    TrainingSet part = *this;
    std::vector<std::size_t> rows(std::min(most, values.size()));
    part.values.resize(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
        rows[i] = i * values.size() / rows.size();
        part.values[i] = values[rows[i]];
    }
    part.points = points.select(rows);
    return part;
}

}  // namespace rareprob
