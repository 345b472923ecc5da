// A quantile by order statistics. The interval needs no density, and holds for any law of the output.
#include <cmath>

#include "methods/sampling/first_draws.hpp"
#include "methods/sampling/tally.hpp"
#include "numeric/intervals.hpp"
#include "numeric/rank_window.hpp"

namespace rareprob {
namespace {

class QuantileTally final : public Tally {
public:
    explicit QuantileTally(const Task &task)
        : goal_(task.goal),
          remedy_(rare_event_method(task)),
          window_(goal_.probability()),
          sample_(task.problem.point_size()) {}

    void add(const Answers &answers, const Settings &settings) override {
        window_.prepare(answers.scores.size());
        sample_.add(answers, settings);
        window_.add(answers.scores);
    }

    [[nodiscard]] double cov() const override {
        return is_inside() ? std::sqrt((1 - goal_.probability()) / (draws() * goal_.probability()))
                           : infinity;
    }

    [[nodiscard]] bool is_settled() const override { return draws() * goal_.probability() >= 10; }

    void report(const Settings &settings, Report &report) const override {
        report.account =
            concat("The quantile is read from ", window_.count(), " independent draws, in order.");
        if (window_.count() == 0) return;
        const auto bound = [&](Tail side) {
            return window_.at_rank(
                quantile_bound_rank(side, settings.end_risk(), goal_.probability(), window_.count()));
        };
        const std::optional<double> lower = bound(Tail::lower);
        const std::optional<double> upper = bound(Tail::upper);
        report.estimate = {.value = quantile(),
                           .lower = lower.value_or(-infinity),
                           .upper = upper.value_or(infinity),
                           .cov = cov(),
                           .interval = IntervalKind::exact};
        if (!lower || !upper) {
            const auto needed = [&](double risk) {
                return rounded_text(draws_to_bound_quantile(risk, goal_.probability()), 7);
            };
            report.warnings.push_back(
                concat("Bounding this quantile on both sides takes at least ", needed(settings.end_risk()),
                       " draws, and a one-sided bound takes ", needed(1 - settings.confidence),
                       ". Raise max_calls, or use the method ", remedy_, "."));
        }
    }

    [[nodiscard]] PointMatrix event_points() const override { return sample_.beyond(goal_, quantile()); }

    void archive(Archive &archive) override {
        archive.field("window", window_);
        sample_.archive(archive);
    }

private:
    [[nodiscard]] double draws() const { return static_cast<double>(window_.count()); }
    // Whether the quantile can be expected to lie among the draws.
    [[nodiscard]] bool is_inside() const { return draws() * goal_.probability() >= 1; }

    [[nodiscard]] double quantile() const {
        if (!is_inside()) return not_a_number;
        const auto beyond = static_cast<std::int64_t>(draws() * goal_.probability());
        return window_.at_rank(beyond + 1).value_or(not_a_number);
    }

    const Goal &goal_;
    std::string_view remedy_;

    RankWindow window_;
    FirstDraws sample_;
};

}  // namespace

std::unique_ptr<Tally> make_quantile_tally(const Task &task) { return std::make_unique<QuantileTally>(task); }

}  // namespace rareprob
