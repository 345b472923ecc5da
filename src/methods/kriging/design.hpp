// The runs that a surrogate is built on, and the choice of further ones.
//
// Only the form of the surrogate is kept, and the kriging is factored anew when needed: so a study
// that was saved and loaded goes on with the same bits.
#pragma once

#include "methods/kriging/box.hpp"
#include "methods/kriging/candidates.hpp"
#include "methods/kriging/form.hpp"

namespace rareprob {

// What the task and the options say of a design.
struct DesignRules {
    // See FormChooser for `stays_inside`.
    DesignRules(const Task &its_task, const Options &options, bool stays_inside = false);

    static OptionTable options();
    // Of the space-filling part that an adaptive design of the `wanted` size starts with.
    [[nodiscard]] std::size_t first_size(std::size_t wanted) const;

    Task task;
    Box box;
    FormChooser chooser;
    std::size_t given_size;  // or 0
    bool is_adaptive;
    bool seeks_steps;  // of a rounded model; auto has no need, since true runs correct its surrogate
};

class Design {
public:
    explicit Design(const DesignRules &rules);

    [[nodiscard]] std::size_t size() const { return scores_.size(); }
    [[nodiscard]] std::size_t distinct_size() const { return count_distinct(points_); }
    [[nodiscard]] std::size_t hits() const;
    [[nodiscard]] const std::optional<SurrogateForm> &form() const { return form_; }

    [[nodiscard]] const PointMatrix &points() const { return points_; }
    [[nodiscard]] const std::vector<double> &scores() const { return scores_; }
    // For a quantile, the design is that of the event of the scores from `aim` up.
    [[nodiscard]] double aim() const { return aim_; }
    void aim_at(double score) { aim_ = score; }

    // If it throws, nothing has changed.
    void add(const Answers &answers);
    // Likewise, for runs that the user laid out.
    void add_foreign(const Answers &answers);
    // The next points, in the inputs' own units, towards the size `wanted`. Likewise.
    void propose(std::size_t wanted, const Settings &settings, RandomStream &random, Workers &workers,
                 PointMatrix &points);

    [[nodiscard]] Candidates &candidates() { return candidates_; }
    // After a fit, or when too few are left to pick `count`.
    [[nodiscard]] bool needs_candidates(std::size_t count) const;
    void adopt(Candidates candidates);
    // How many points to pick at once.
    [[nodiscard]] std::size_t step(const Settings &settings) const;

    // Brings the surrogate's form up to date, as far as the design's growth calls for.
    void keep_up(Workers &workers);
    // The same, and its hyperparameters however little the design has grown.
    void refit(Workers &workers);
    // The same with all care, for a result.
    void settle(Workers &workers);
    // Nothing while the runs are too few, or all gave one value.
    [[nodiscard]] std::optional<Surrogate> surrogate() const;
    [[nodiscard]] std::optional<Belief> belief(double caution) const;
    // That of its belief, with what the layout of the runs hides from validation.
    [[nodiscard]] Verdict verdict(const Belief &belief) const;
    // A sentence, for a design that has no surrogate.
    [[nodiscard]] std::string why_no_surrogate() const;

    void archive(Archive &archive);

private:
    [[nodiscard]] TrainingSet training_set() const;
    [[nodiscard]] std::optional<Belief> belief_from(const TrainingSet &data, double caution) const;
    void fit(bool chooses_form, Workers &workers);
    void propose_useful(std::size_t count, RandomStream &random, Workers &workers, PointMatrix &points);

    const DesignRules *rules_;
    PointMatrix points_;
    std::vector<double> scores_;
    std::optional<SurrogateForm> form_;
    Candidates candidates_;
    double aim_ = 0;
    std::size_t foreign_ = 0;
    // The sizes of the design when these were last done.
    std::size_t chosen_at_ = 0;
    std::size_t fitted_at_ = 0;
    std::size_t sought_at_ = 0;
};

}  // namespace rareprob
