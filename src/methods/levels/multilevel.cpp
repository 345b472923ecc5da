// The finest level's mean, as the coarsest one's plus that of each level's difference from the one before
// (Giles, 2008). With two levels it is statistical Romberg.
#include <cmath>

#include "core/names.hpp"
#include "methods/levels/level_method.hpp"

namespace rareprob {
namespace {

std::vector<Term> telescope(std::size_t levels) {
    std::vector<Term> terms{{0, std::nullopt}};
    for (std::size_t level = 1; level < levels; ++level) terms.push_back({level, level - 1});
    return terms;
}

class Multilevel final : public LevelMethod {
public:
    explicit Multilevel(const Task &task) : LevelMethod(task, telescope(task.problem.costs().size())) {}

    [[nodiscard]] Value result(std::string_view name, const Settings &settings) const override {
        if (name == "gain") return gain(settings);
        if (name == "terms_row_size") return count_value(3);
        std::vector<double> rows;
        for (const Term &term : terms_) {
            const Spread spread = term.sums.residual(1);
            rows.insert(rows.end(), {spread.count, spread.mean, spread.sd * spread.sd});
        }
        return rows;
    }

private:
    [[nodiscard]] Sum sum() const override {
        Sum sum{task_.goal.kind(), {}};
        for (const Term &term : terms_) sum.parts.push_back({&term});
        return sum;
    }

    // The variances telescope as the means do.
    [[nodiscard]] double variance() const override {
        double total = 0;
        for (const Term &term : terms_)
            total += std::pow(term.sums.residual(0).sd, 2) - std::pow(term.sums.coarse().sd, 2);
        return total > 0 ? total : std::pow(terms_.back().sums.residual(0).sd, 2);
    }

    [[nodiscard]] std::string account() const override {
        std::vector<std::string> counts;
        counts.reserve(terms_.size());
        for (const Term &term : terms_) counts.push_back(concat(std::llround(term.sums.count())));
        return concat("From the coarsest level to the finest, its terms have ", join(counts, "and"),
                      " draws.");
    }
};

}  // namespace

MethodEntry multilevel_entry() {
    using enum ValueType;
    return {
        .name = "multilevel",
        .help =
            "many draws of the coarsest level, and ever fewer of each level's difference from the one before",
        .goals = {GoalKind::event, GoalKind::expectation},
        .kinds = {ProblemKind::levels},
        .options = {},
        .results = {LevelMethod::gain_result(),
                    {"terms", array, "rows of 3",
                     "for each level: the draws, mean and variance of its difference from the one before"},
                    {"terms_row_size", integer, "3", "the length of a row of terms"}},
        .make = [](const Task &task, const Options & /*options*/) -> std::unique_ptr<Method> {
            return std::make_unique<Multilevel>(task);
        }};
}

}  // namespace rareprob
