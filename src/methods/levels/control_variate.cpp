// The coarsest level as a control for the finest: b times its mean, plus the mean of fine - b coarse. Where
// its mean is not given, further draws of it alone estimate that.
#include <cmath>

#include "methods/levels/level_method.hpp"
#include "numeric/intervals.hpp"

namespace rareprob {
namespace {

constexpr double fewest_to_fit = 10;

std::optional<double> given(const Options &options, std::string_view name) {
    return options.array(name).empty() ? std::nullopt : std::optional(options.array(name).front());
}

std::vector<Term> terms_for(const Task &task, std::optional<double> control_mean) {
    const Term pairs{task.problem.costs().size() - 1, 0};
    if (!control_mean) return {{0, std::nullopt}, pairs};
    if (task.goal.kind() == GoalKind::event && (*control_mean < 0 || *control_mean > 1)) {
        fail(RAREPROB_ERROR_ARGUMENT, "control_mean is ", *control_mean,
             "; for an event, give its probability at level 0, from 0 to 1");
    }
    return {pairs};
}

class ControlVariate final : public LevelMethod {
public:
    ControlVariate(const Task &task, const Options &options)
        : LevelMethod(task, terms_for(task, given(options, "control_mean"))),
          control_mean_(given(options, "control_mean")),
          coefficient_(given(options, "control_coefficient")) {}

    [[nodiscard]] Value result(std::string_view name, const Settings &settings) const override {
        if (name == "gain") return gain(settings);
        const double coefficient = sum().parts.back().coefficient;
        if (name == "coefficient_used") return coefficient;
        return pairs().count() < 2 ? not_a_number : std::pow(pairs().residual(coefficient).sd, 2);
    }

private:
    [[nodiscard]] const PairSums &pairs() const { return terms_.back().sums; }
    [[nodiscard]] bool is_fitted() const { return !coefficient_ && pairs().count() >= fewest_to_fit; }

    [[nodiscard]] Sum sum_with(double shrinkage) const {
        double coefficient = is_fitted() ? shrinkage * pairs().best_coefficient() : coefficient_.value_or(1);
        if (!std::isfinite(coefficient)) coefficient = 1;
        const Part residual{&terms_.back(), coefficient, 1, is_fitted()};
        if (control_mean_) return {task_.goal.kind(), {residual}, coefficient * *control_mean_};
        return {task_.goal.kind(), {{&terms_.front(), 0, coefficient}, residual}};
    }

    // An estimated mean is worth m / (m + n) of a known one, with m draws of the control alone and n pairs.
    [[nodiscard]] Sum sum() const override {
        const double alone = terms_.front().sums.count();
        return sum_with(control_mean_ ? 1 : alone / (alone + pairs().count()));
    }
    [[nodiscard]] Sum planned_sum() const override { return sum_with(1); }
    [[nodiscard]] double variance() const override { return std::pow(pairs().residual(0).sd, 2); }

    [[nodiscard]] std::string account() const override {
        return concat("Level 0 controls level ", terms_.back().level, " in ", std::llround(pairs().count()),
                      " pairs of calls, with the coefficient ",
                      rounded_text(sum().parts.back().coefficient, 4), ". Its mean ",
                      control_mean_
                          ? "was given."
                          : concat("is that of ", std::llround(terms_.front().sums.count()), " more draws."));
    }

    // A wrong control_mean would shift the estimate by many times its error, unseen.
    [[nodiscard]] std::string objection() const override {
        constexpr double risk = 1e-9;
        const Spread seen = pairs().coarse();
        if (!control_mean_ || seen.count < 30) return "";
        const auto bound = [&](Tail side) {
            const std::int64_t draws = std::llround(seen.count);
            if (task_.goal.kind() == GoalKind::event)
                return binomial_bound(side, risk, terms_.back().both + terms_.back().coarse_only, draws);
            return seen.mean + seen.sd / std::sqrt(seen.count) * mean_bound(side, risk, seen.skewness, draws);
        };
        const bool can_tell =
            task_.goal.kind() == GoalKind::event || (seen.sd > 0 && seen.count >= 15 * seen.kurtosis);
        if (!can_tell || !(*control_mean_ < bound(Tail::lower) || *control_mean_ > bound(Tail::upper)))
            return "";
        return concat("control_mean is ", *control_mean_, ", but ", std::llround(seen.count),
                      " draws of level 0 give ", rounded_text(seen.mean, 4),
                      ": too far off for chance, so there is no estimate. Create a study with ",
                      "the right value, or leave it unset.");
    }

    std::optional<double> control_mean_;
    std::optional<double> coefficient_;
};

OptionSpec optional_number(std::string_view name, std::string_view help) {
    const auto is_one_number = [](const Value &value) {
        const auto &numbers = std::get<std::vector<double>>(value);
        return numbers.empty() || (numbers.size() == 1 && std::isfinite(numbers.front()));
    };
    return {name, std::vector<double>(), "one finite number, or none", is_one_number, help, {}, true};
}

}  // namespace

MethodEntry control_variate_entry() {
    using enum ValueType;
    return {.name = "control_variate",
            .help = "the coarsest level takes most of the variance out of the finest",
            .goals = {GoalKind::event, GoalKind::expectation},
            .kinds = {ProblemKind::levels},
            .options = {optional_number(
                            "control_mean",
                            "the mean at level 0, or the event's probability there; unset, it is estimated"),
                        optional_number("control_coefficient",
                                        "the multiple of level 0 that is taken off; unset, it is fitted")},
            .results = {LevelMethod::gain_result(),
                        {"coefficient_used", real, "any", "control_coefficient as given or fitted"},
                        {"residual_variance", real, "0 or more",
                         "that of one pair's fine - coefficient x coarse"}},
            .make = [](const Task &task, const Options &options) -> std::unique_ptr<Method> {
                return std::make_unique<ControlVariate>(task, options);
            }};
}

}  // namespace rareprob
