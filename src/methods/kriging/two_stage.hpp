// A method that builds a surrogate, and then spends the other calls on draws that it guides.
//
// The draws come in rounds. Each round has an integral of its own, whose points it takes from as many
// families as it can: particles that descend from one are related, and those of different ones are not.
#pragma once

#include "methods/kriging/integration.hpp"
#include "methods/kriging/kriging_method.hpp"
#include "methods/variety.hpp"
#include "numeric/running_moments.hpp"

namespace rareprob {

class TwoStage : public KrigingMethod {
public:
    using KrigingMethod::KrigingMethod;

    bool propose(const Context &context, PointMatrix &points) final;
    void absorb(const Answers &answers, const Settings &settings, Workers &workers) final;
    [[nodiscard]] std::size_t batch_still_wanted(const Settings &settings) const final;
    [[nodiscard]] StopReason stop_reason(const Settings &settings) const final;
    [[nodiscard]] Report report(const Settings &settings) const final;
    [[nodiscard]] PointMatrix event_points() const final { return hit_points_; }
    void archive(Archive &archive) final;

protected:
    // The mean over the draws of factor times the indicator, or the value, is the estimate.
    struct Round {
        std::vector<double> factors;
        double variance = 0;  // that the integral adds to the estimate, relative to its square
        double kinship = 1;   // the mean number of the round's draws in a draw's family

        void archive(Archive &archive);
    };

    [[nodiscard]] virtual double design_share() const = 0;
    [[nodiscard]] virtual Weight weight() const = 0;
    [[nodiscard]] virtual double integral_cov() const { return 0.01; }
    // Once, before the first round. The weight is found in `integral`.
    virtual void prepare(const Belief &belief, const Integral &integral, RandomStream &random,
                         Workers &workers) = 0;
    // Fills the rows of `standard`, and gives the factor of each and the rows of the integral that it used.
    virtual std::vector<std::size_t> draw(const Belief &belief, const Integral &integral,
                                          RandomStream &random, Workers &workers, PointMatrix &standard,
                                          Round &round) const = 0;
    // With at least one draw, guided by the surrogate or of an expectation.
    virtual void estimate(const Settings &settings, Report &report) const = 0;
    virtual void archive_own(Archive &archive) = 0;

    [[nodiscard]] bool is_of_event() const { return rules_.task.goal.kind() == GoalKind::event; }
    // If not, the draws are plain ones.
    [[nodiscard]] bool is_guided() const { return is_guided_; }
    [[nodiscard]] std::int64_t draws() const { return terms_.count(); }
    [[nodiscard]] double mean_factor() const { return factors_.mean(); }
    // Relative, of the estimate: from the integrals alone, and in all.
    [[nodiscard]] double integral_variance() const;
    [[nodiscard]] double cov() const;
    // Whether enough draws carry the estimate for its error to be believed.
    [[nodiscard]] bool is_settled() const;
    // By how much related draws multiply the variance.
    [[nodiscard]] double kinship() const {
        return std::max(1.0, kinship_sum_ / static_cast<double>(draws()));
    }

    RunningMoments terms_;
    RunningMoments squares_;  // of factor times the value squared
    std::int64_t hits_ = 0;   // for an expectation, the negative values
    double largest_term_ = 0;

private:
    [[nodiscard]] bool takes_more_runs() const final { return !is_drawing_; }
    [[nodiscard]] std::size_t design_size(const Settings &settings) const;
    [[nodiscard]] std::size_t draws_wanted(const Settings &settings) const;
    [[nodiscard]] bool is_hopeless(const Settings &settings) const;
    void propose_draws(const Settings &settings, RandomStream &random, Workers &workers, PointMatrix &points);
    void keep_hits(const Answers &answers, const Settings &settings);

    bool is_drawing_ = false;
    bool is_guided_ = false;
    bool is_sound_ = true;  // every integral was
    Round round_;
    RunningMoments factors_;
    double variance_sum_ = 0;  // of a round's variance times the square of its draws
    double kinship_sum_ = 0;
    Variety variety_;
    PointMatrix hit_points_{rules_.task.inputs.point_size()};
    std::vector<double> hit_keys_;
};

}  // namespace rareprob
