// What a surrogate says of the model's score at points of standard normal space.
#pragma once

#include "methods/kriging/training_set.hpp"
#include "methods/kriging/verdict.hpp"
#include "methods/method.hpp"

namespace rareprob {

// At each point the score, less the threshold and on the surrogate's scale, is normal. For an
// expectation it is on the model's scale, and taken as normal.
struct Predictions {
    std::vector<double> gaps;
    std::vector<double> sds;

    [[nodiscard]] std::size_t size() const { return gaps.size(); }
    // z = gap / sd. The point is in the event with probability Phi(z).
    [[nodiscard]] double index(std::size_t point) const { return gaps[point] / sds[point]; }
    [[nodiscard]] std::vector<double> probabilities() const;
    void append(const Predictions &from, std::size_t point);
};

class Belief {
public:
    // The surrogate is that of the `data`. Its sds are multiplied by `caution`.
    Belief(const Task &task, Surrogate surrogate, const TrainingSet &data, double caution);

    [[nodiscard]] std::size_t dimension() const { return inputs_.dimension(); }
    [[nodiscard]] bool is_of_event() const { return is_of_event_; }
    [[nodiscard]] const Verdict &verdict() const { return verdict_; }

    [[nodiscard]] Predictions predict(const PointMatrix &standard, Workers &workers) const;
    // At points in the inputs' own units.
    [[nodiscard]] Predictions predict_runs(const PointMatrix &points, Workers &workers) const;
    // For an event: from a score to its gap, and back.
    [[nodiscard]] double gap_of(double score) const;
    [[nodiscard]] double score_of(double gap) const;
    // Of the values at the points, noise included, in some unit.
    [[nodiscard]] std::vector<double> covariance(const PointMatrix &standard, Workers &workers) const;
    // For each of `paths` draws of the model, the sum of `masses` over the points that it puts in the event.
    [[nodiscard]] std::vector<double> simulate_event(const PointMatrix &standard,
                                                     std::span<const double> masses, std::size_t paths,
                                                     RandomStream &random, Workers &workers) const;

private:
    [[nodiscard]] PointMatrix coordinates(const PointMatrix &standard, Workers &workers) const;
    [[nodiscard]] Predictions predict_at(std::span<const double> coordinates, Workers &workers) const;
    [[nodiscard]] std::pair<double, double> in_model_units(double mean, double sd) const;

    const InputMap &inputs_;
    bool is_of_event_;
    double sign_;
    Surrogate surrogate_;
    double threshold_;  // warped
    double threshold_sd_;
    double noise_sd_;          // of the model itself, without its rounding
    double noise_log_sd_ = 0;  // the doubt about that
    Verdict verdict_;
    double widening_;  // of the kriging's sds: the caution, and what the leave-one-out residuals call for
    double value_limit_ = 0;
};

}  // namespace rareprob
