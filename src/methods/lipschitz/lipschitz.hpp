// Bounds from a Lipschitz constant (Bernard, Cohen, Guyader and Malrieu): the mass of the cells that are
// proven to lie in the event, and that plus the mass of the open ones.
#pragma once

#include "methods/lipschitz/gap_history.hpp"
#include "methods/lipschitz/refinement.hpp"
#include "methods/variety.hpp"

namespace rareprob {

class Lipschitz final : public Method {
public:
    Lipschitz(const Task &task, const Options &options);

    [[nodiscard]] Space space() const override { return Space::own_units; }
    [[nodiscard]] bool absorbs_any_points() const override { return true; }
    [[nodiscard]] bool uses_added_evaluations() const override { return true; }

    bool propose(const Context &context, PointMatrix &points) override;
    void absorb(const Answers &answers, const Settings &settings, Workers &workers) override;
    void add_evaluations(const Answers &added) override;
    [[nodiscard]] bool awaits_digest(const Settings &settings) const override;
    void digest(const Context &context) override;

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override;
    [[nodiscard]] Report report(const Settings &settings) const override;
    [[nodiscard]] PointMatrix event_points() const override;
    [[nodiscard]] Value result(std::string_view name, const Settings &settings) const override;
    void archive(Archive &archive) override;

private:
    // What the laws themselves may be off by.
    struct Slack {
        explicit Slack(const Task &task);

        [[nodiscard]] double lowered(double mass) const {
            return std::max(std::min(mass, 1.0) / (1 + relative) - absolute, 0.0);
        }
        [[nodiscard]] double raised(double mass) const {
            return std::min(mass * (1 + relative) + absolute, 1.0);
        }

        double relative = 1e-9;  // at least their rounding, and that of the sums
        double absolute = 0;
    };

    [[nodiscard]] Estimate estimate(const Settings &settings) const;
    [[nodiscard]] bool meets_target(const Settings &settings) const;
    [[nodiscard]] bool is_complete() const;
    [[nodiscard]] bool is_reviewed() const { return history_.count() == refinement_.cones().size(); }
    [[nodiscard]] bool is_review_due(const Settings &settings) const;
    void review(RandomStream &random);

    [[nodiscard]] std::string account() const;
    [[nodiscard]] std::vector<std::string> warnings(const Settings &settings) const;
    [[nodiscard]] std::string contradiction_text() const;
    [[nodiscard]] double slope_seen() const;
    [[nodiscard]] std::vector<double> cell_rows() const;

    Task task_;
    Slack slack_;
    bool has_constant_;
    Metric metric_;
    Refinement refinement_;
    PointMatrix unread_;  // points with their scores
    std::size_t read_ = 0;
    bool is_exhausted_ = false;  // no cell is left to learn from
    Weighing weighing_;          // where masses are not exact
    GapHistory history_;
    Variety variety_;
    std::size_t ignored_ = 0;  // added evaluations outside the inputs' ranges
};

}  // namespace rareprob
