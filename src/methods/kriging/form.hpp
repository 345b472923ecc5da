// The form of a method's surrogate, and its choice from the data: kernel, trend, and the scales of the
// inputs and of the values. Likelihoods of different trends do not compare, so forms are judged by the
// density that each gives to a value left out.
#pragma once

#include "methods/kriging/training_set.hpp"
#include "surrogate/fit.hpp"
#include "surrogate/layout.hpp"

namespace rareprob {

struct SurrogateForm {
    bool has_normal_scores = false;
    std::vector<double> axes;  // if any, the kriging sees the normal scores times this matrix
    Warp warp;
    Hyperparameters prior;

    void archive(Archive &archive);
};

class FormChooser {
public:
    // A kriging handle cannot show axes or a trend of squares, so a form has them only if it `stays_inside`.
    FormChooser(const Task &task, const Options &options, bool stays_inside);

    static OptionTable options();

    [[nodiscard]] std::size_t fewest_points() const;
    // Tries each change of the `present` form, and keeps those that help.
    [[nodiscard]] SurrogateForm choose(const TrainingSet &data, const std::optional<SurrogateForm> &present,
                                       Workers &workers) const;
    // Estimates only the hyperparameters anew.
    [[nodiscard]] SurrogateForm refit(const TrainingSet &data, SurrogateForm form, Workers &workers) const;
    // Corrected by nested cross-validation, if foreign runs lie on a grid or in clusters.
    [[nodiscard]] SurrogateForm calibrated(const TrainingSet &data, SurrogateForm form,
                                           Workers &workers) const;
    [[nodiscard]] BlindSpot blind_spot(const TrainingSet &data, Trend trend) const;
    [[nodiscard]] Surrogate surrogate(const TrainingSet &data, const SurrogateForm &form) const;

private:
    class Search;

    [[nodiscard]] FitPlan plan_for(const TrainingSet &data, const SurrogateForm &form) const;
    [[nodiscard]] std::vector<std::size_t> continuous_inputs(const PointMatrix &points) const;

    Laws laws_;
    FitPlan plan_;
    bool is_of_event_;
    bool chooses_trend_;
    bool may_score_inputs_;
    bool may_warp_;
    bool stays_inside_;
    bool may_turn_axes_;
};

}  // namespace rareprob
