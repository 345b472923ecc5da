#include "methods/kriging/training_set.hpp"

#include <cmath>
#include <limits>

#include "methods/kriging/steps.hpp"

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

double sd_beyond(double whole, double part) {
    return whole > part ? whole * std::sqrt(1 - std::pow(part / whole, 2)) : 0;
}

TrainingSet::TrainingSet(const Task &task, PointMatrix runs, std::span<const double> scores, double aim,
                         bool seeks_steps)
    : points(std::move(runs)),
      values(scores.begin(), scores.end()),
      stand_ins(static_cast<std::size_t>(
          std::ranges::count_if(scores, [](double score) { return std::isinf(score); }))),
      threshold(task.goal.kind() == GoalKind::event ? dividing_score(task.goal, scores) : aim) {
    const Goal &goal = task.goal;
    const bool is_event = goal.kind() == GoalKind::event;
    std::optional<Steps> found;
    if (seeks_steps)
        found = Steps::of(points, scores, is_event ? goal.event_score() : aim, is_strict(goal.relation()));
    if (found) steps = std::move(found->sizes);
    if (found && is_event) {
        threshold = found->divide;
        threshold_sd = found->doubt;
    }
    make_finite(values, threshold);
    for (double &value : values) value *= task.goal.sign();
    threshold *= task.goal.sign();
}

bool TrainingSet::vary() const {
    return std::ranges::adjacent_find(values, std::not_equal_to()) != values.end();
}

double TrainingSet::rounding_sd(const Warp &warp, std::size_t row) const {
    const double half_step = steps[row] / 2;
    // The error is uniform over a step.
    return (warp.apply(values[row] + half_step) - warp.apply(values[row] - half_step)) / std::sqrt(12);
}

double TrainingSet::rounding_sd(const Warp &warp) const {
    double root_sum = 0;
    for (std::size_t row = 0; row < steps.size(); ++row)
        root_sum = std::hypot(root_sum, rounding_sd(warp, row));
    return root_sum / std::sqrt(values.size());
}

TrainingSet TrainingSet::thinned(std::size_t most) const {
    TrainingSet part = *this;
    std::vector<std::size_t> rows(std::min(most, values.size()));
    part.values.resize(rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
        rows[i] = i * values.size() / rows.size();
        part.values[i] = values[rows[i]];
        if (!steps.empty()) part.steps[i] = steps[rows[i]];
    }
    if (!steps.empty()) part.steps.resize(rows.size());
    part.points = points.select(rows);
    return part;
}

}  // namespace rareprob
