// What `multilevel` and `control_variate` share: drawing the terms of a sum, in batches that spread the
// budget over them.
#pragma once

#include "methods/levels/term.hpp"
#include "methods/variety.hpp"

namespace rareprob {

class LevelMethod : public Method {
public:
    // The cheapest term comes first, and that of the finest level last.
    LevelMethod(const Task &task, std::vector<Term> terms);

    [[nodiscard]] Space space() const final { return Space::own_units; }
    bool propose(const Context &context, PointMatrix &points) final;
    void absorb(const Answers &answers, const Settings &settings, Workers &workers) final;
    [[nodiscard]] StopReason stop_reason(const Settings &settings) const final;
    [[nodiscard]] Report report(const Settings &settings) const final;
    [[nodiscard]] PointMatrix event_points() const final { return event_points_; }
    void archive(Archive &archive) final;

    static ResultSpec gain_result();

protected:
    // With a part for each term.
    [[nodiscard]] virtual Sum sum() const = 0;
    // The one that the draws are spread for.
    [[nodiscard]] virtual Sum planned_sum() const { return sum(); }
    // Of the finest level's score.
    [[nodiscard]] virtual double variance() const = 0;
    [[nodiscard]] virtual std::string account() const = 0;
    // A reason to give no interval, or "".
    [[nodiscard]] virtual std::string objection() const { return ""; }
    [[nodiscard]] double gain(const Settings &settings) const;

    Task task_;
    std::vector<Term> terms_;

private:
    [[nodiscard]] double believed_cov() const;
    [[nodiscard]] std::vector<std::string> warnings(const Estimate &estimate, const Settings &settings) const;

    std::vector<std::uint8_t> draws_;  // the term of each draw of the batch
    PointMatrix event_points_;
    Variety variety_;
    double unsettled_at_ = 0;  // the cost, when a batch last began on a variance that was not believed
};

}  // namespace rareprob
