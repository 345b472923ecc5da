#include "problem/problem.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/names.hpp"
#include "core/point_matrix.hpp"

namespace rareprob {

void Problem::add_input(Input input) {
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
    if (inputs_.empty()) {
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
    if (!archive.loading()) return;
    for (std::size_t i = 0; i < inputs_.size(); ++i) places_.emplace(inputs_[i].name, i);
    check_complete();
}

}  // namespace rareprob
