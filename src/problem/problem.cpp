#include "problem/problem.hpp"

#include <array>
#include <cmath>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/names.hpp"

namespace rareprob {

std::string_view kind_name(ProblemKind kind) {
    constexpr std::array<std::string_view, 5> names{"ordinary", "log_weight", "sampler", "chain", "levels"};
    return names.at(static_cast<std::size_t>(kind));
}

void Problem::check_may_become(ProblemKind kind) const {
    if (kind_ == ProblemKind::ordinary || kind_ == kind) return;
    const auto named = [](ProblemKind other) {
        return concat(other == ProblemKind::levels ? "" : "a ", kind_name(other));
    };
    fail(RAREPROB_ERROR_UNSUPPORTED, "the problem already has ", named(kind_), ", and cannot also have ",
         named(kind), "; create another problem");
}

void Problem::set_weighted(bool is_weighted) {
    if (is_weighted) {
        check_may_become(ProblemKind::log_weight);
        kind_ = ProblemKind::log_weight;
    } else if (kind_ == ProblemKind::log_weight) {
        kind_ = ProblemKind::ordinary;
    }
}

void Problem::set_sampler(std::size_t point_size) {
    check_may_become(ProblemKind::sampler);
    if (!inputs_.empty()) {
        fail(RAREPROB_ERROR_ORDER, "the problem has input ", quote(inputs_.front().name),
             ", but a sampler draws the whole point; give it a problem with no input");
    }
    if (point_size == 0)
        fail(RAREPROB_ERROR_ARGUMENT, "point_size is 0; give the numbers in a point, 1 or more");
    kind_ = ProblemKind::sampler;
    sampler_size_ = point_size;
}

void Problem::set_chain(Chain chain) {
    check_may_become(ProblemKind::chain);
    chain.watches_every_step = chain_.watches_every_step;
    kind_ = ProblemKind::chain;
    chain_ = std::move(chain);
}

void Problem::set_chain_watch(std::string_view watch) {
    if (kind_ != ProblemKind::chain)
        fail(RAREPROB_ERROR_ORDER, "the problem has no chain; call rareprob_problem_set_chain first");
    chain_.set_watch(watch);
}

void Problem::set_levels(std::span<const double> costs) {
    check_may_become(ProblemKind::levels);
    if (costs.size() < 2 || costs.size() > limits::levels)
        fail(RAREPROB_ERROR_ARGUMENT, "count is ", costs.size(), "; give the costs of 2 to ", limits::levels,
             " levels");
    for (std::size_t level = 0; level < costs.size(); ++level) {
        if (!(costs[level] >= 1e-100 && costs[level] <= 1e100)) {
            fail(RAREPROB_ERROR_ARGUMENT, "costs holds ", costs[level], " for level ", level,
                 "; give a cost from 1e-100 to 1e100");
        }
        if (level > 0 && costs[level] < costs[level - 1]) {
            fail(RAREPROB_ERROR_ARGUMENT, "costs falls from ", costs[level - 1], " to ", costs[level],
                 " at level ", level, "; give the coarsest and cheapest level first");
        }
    }
    costs_ = std::vector(costs.begin(), costs.end());
    kind_ = ProblemKind::levels;
}

bool Problem::has_level_of(std::span<const double> point) const {
    if (costs_.empty()) return true;
    const double level = point.back();
    return level >= 0 && level < static_cast<double>(costs_.size()) && level == std::floor(level);
}

std::size_t Problem::point_size() const {
    if (kind_ == ProblemKind::levels) return input_count() + 1;
    return input_count() + (kind_ == ProblemKind::chain ? 1 + chain_.start.size() : 0);
}

std::string Problem::point_text(std::span<const double> point) const {
    constexpr std::size_t most_shown = 20;
    const auto name = [&](std::size_t i) {
        if (i < inputs_.size()) return inputs_[i].bare_name();
        if (kind_ == ProblemKind::sampler) return concat("x", i + 1);
        if (kind_ == ProblemKind::levels) return std::string("level");
        return i == inputs_.size() ? "step" : concat("state", i - inputs_.size());
    };
    std::string text;
    for (std::size_t i = 0; i < std::min(point.size(), most_shown); ++i)
        text += concat(i > 0 ? ", " : "", name(i), " = ", point[i]);
    return point.size() > most_shown ? text + ", ..." : text;
}

void Problem::add_input(Input input) {
    if (kind_ == ProblemKind::sampler) {
        fail(RAREPROB_ERROR_ORDER,
             "the problem has a sampler, which draws the whole point; have it draw input ", quote(input.name),
             " too");
    }
    if (inputs_.size() == limits::inputs) {
        fail(RAREPROB_ERROR_LIMIT, "input ", quote(input.name), " is past the limit of ", limits::inputs,
             " inputs; describe the model with fewer");
    }
    reserve_more(inputs_, 1);
    if (const auto [entry, is_new] = places_.emplace(input.name, inputs_.size()); !is_new) {
        fail(RAREPROB_ERROR_ARGUMENT, "name ", quote(input.name), " is already that of input number ",
             entry->second + 1, "; give each input a name of its own");
    }
    inputs_.push_back(std::move(input));
}

void Problem::check_correlation_size(std::size_t dimension) const {
    if (inputs_.empty()) {
        fail(RAREPROB_ERROR_ORDER, "dimension is ", dimension, " but the problem has no input; call ",
             "rareprob_problem_add_input for each one before giving their correlations");
    }
    if (dimension > limits::correlated_inputs) {
        fail(RAREPROB_ERROR_LIMIT, "dimension is ", dimension, ", past the limit of ",
             limits::correlated_inputs,
             " inputs with a copula; give independent inputs and correlate them in the model");
    }
    if (dimension != inputs_.size()) {
        fail(RAREPROB_ERROR_ARGUMENT, "dimension is ", dimension, " but the problem has ", inputs_.size(),
             " inputs; give a row and a column for each, constants too");
    }
}

void Problem::set_correlation(std::span<const double> matrix, CorrelationKind kind) {
    correlation_ = copula_correlation(matrix, kind, inputs_);
}

void Problem::check_complete() const {
    // A chain's simulator may have random numbers of its own.
    if (input_count() == 0 && kind_ != ProblemKind::chain) {
        fail(RAREPROB_ERROR_ORDER, "the problem has no input; call rareprob_problem_add_input first");
    }
    if (goal_.kind() == GoalKind::none) {
        fail(RAREPROB_ERROR_ORDER, "the problem has no goal; call rareprob_problem_set_event, ",
             "rareprob_problem_set_quantile or rareprob_problem_set_expectation first");
    }
    if (!correlation_.empty() && correlation_.size() != inputs_.size() * inputs_.size()) {
        fail(RAREPROB_ERROR_ORDER, "the correlation matrix has ", std::lround(std::sqrt(correlation_.size())),
             " rows but the problem now has ", inputs_.size(), " inputs; set it again, after the last input");
    }
}

const Input &Problem::input(std::string_view name) const {
    const auto found = places_.find(name);
    if (found == places_.end()) fail_unknown("input", name, names_of(inputs_));
    return inputs_[found->second];
}

void Problem::archive(Archive &archive) {
    archive.field("inputs", inputs_);
    archive.field("correlation", correlation_);
    archive.field("goal", goal_);
    if (!archive.loading() || archive.has("kind")) archive.field("kind", kind_, ProblemKind::levels);
    if (kind_ == ProblemKind::sampler) archive.field("sampler_size", sampler_size_);
    if (kind_ == ProblemKind::chain) archive.field("chain", chain_);
    if (kind_ == ProblemKind::levels) archive.field("costs", costs_);
    if (!archive.loading()) return;
    if (kind_ == ProblemKind::levels) set_levels(costs_);
    archive.require(input_count() <= limits::inputs && (inputs_.empty() || kind_ != ProblemKind::sampler),
                    "the inputs");
    for (std::size_t i = 0; i < inputs_.size(); ++i) places_.emplace(inputs_[i].name, i);
    check_complete();
}

}  // namespace rareprob
