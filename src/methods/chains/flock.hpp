// Particles of a chain that take each step together.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

class Flock {
public:
    // All are at the start, and about to take step 1.
    Flock(const Task &task, std::size_t size, std::size_t extra_answers);

    [[nodiscard]] std::size_t size() const { return parents_.size(); }
    [[nodiscard]] std::size_t step() const { return step_; }
    [[nodiscard]] std::size_t later_steps() const { return chain_.steps - step_; }
    // The first particles are those that have taken the step.
    [[nodiscard]] std::size_t moved() const { return answers_.rows(); }
    [[nodiscard]] bool is_between_steps() const { return moved() == size(); }
    [[nodiscard]] bool has_ended() const;
    // Whether the budget carries this step through, and then that many particles to the end.
    [[nodiscard]] bool can_finish(std::size_t particles, const Settings &settings) const;

    void propose(const Context &context, PointMatrix &points) const;
    // If it throws, nothing has changed.
    void absorb(const Answers &answers);
    // The next step is taken by a copy of each of these. If it throws, nothing has changed.
    void go_on(std::vector<std::size_t> parents);

    // Of a particle that has taken the step.
    [[nodiscard]] std::span<const double> answer(std::size_t particle) const { return answers_[particle]; }
    [[nodiscard]] double score(std::size_t particle) const { return goal_.sign() * answers_[particle][0]; }
    [[nodiscard]] double former_score(std::size_t particle) const {
        return goal_.sign() * former_[parents_[particle]][0];
    }
    // The score of its path if that ended here.
    [[nodiscard]] double outcome(std::size_t particle) const { return outcomes_[particle]; }
    // Its call failed, or it is in an event that any step may reach.
    [[nodiscard]] bool has_stopped(std::size_t particle) const { return has_stopped_[particle] == 1; }
    [[nodiscard]] std::vector<std::size_t> going() const;

    void add_live_states(PointMatrix &states) const;
    void archive(Archive &archive);

private:
    const Goal &goal_;
    const InputMap &inputs_;
    const Chain &chain_;
    // 1 where the outcome is the highest score; -1 for a quantile that is sought from its other side.
    double direction_;
    std::size_t step_ = 1;
    PointMatrix former_;  // the answers to the step before
    std::vector<std::size_t> parents_;
    PointMatrix answers_;
    std::vector<double> outcomes_;
    std::vector<std::uint8_t> has_stopped_;
};

// The warning for a budget that has carried no particle to the end.
std::string no_whole_path(const Task &task);

}  // namespace rareprob
