// What is random, and what is asked.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "core/point_matrix.hpp"
#include "problem/chain.hpp"
#include "problem/copula.hpp"
#include "problem/goal.hpp"
#include "problem/input.hpp"

namespace rareprob {

// Each but the first is named after the function that makes a problem of it.
enum class ProblemKind { ordinary, log_weight, sampler, chain, levels };

std::string_view kind_name(ProblemKind kind);

class Problem {
public:
    void add_input(Input input);
    // Refuses a size that no matrix of this problem can have, before the matrix is read.
    void check_correlation_size(std::size_t dimension) const;
    void set_correlation(std::span<const double> matrix, CorrelationKind kind);
    void set_goal(const Goal &goal) { goal_ = goal; }
    void set_weighted(bool is_weighted);
    void set_sampler(std::size_t point_size);
    void set_chain(Chain chain);
    void set_chain_watch(std::string_view watch);
    void set_levels(std::span<const double> costs);

    // Refuses a problem that a study cannot start from.
    void check_complete() const;

    [[nodiscard]] const std::vector<Input> &inputs() const { return inputs_; }
    [[nodiscard]] const Input &input(std::string_view name) const;
    // Of the Gaussian copula; empty if none was given.
    [[nodiscard]] const std::vector<double> &correlation() const { return correlation_; }
    [[nodiscard]] const Goal &goal() const { return goal_; }
    [[nodiscard]] ProblemKind kind() const { return kind_; }
    [[nodiscard]] const Chain &chain() const { return chain_; }
    // Of a call at each level, the coarsest first; empty for other kinds.
    [[nodiscard]] const std::vector<double> &costs() const { return costs_; }
    // True without levels.
    [[nodiscard]] bool has_level_of(std::span<const double> point) const;
    // Of the call at that point: 1, without levels.
    [[nodiscard]] double cost_of(std::span<const double> point) const {
        return costs_.empty() ? 1 : costs_[static_cast<std::size_t>(point.back())];
    }

    // The first numbers of a point: the inputs, or all that a sampler draws.
    [[nodiscard]] std::size_t input_count() const { return inputs_.size() + sampler_size_; }
    [[nodiscard]] std::size_t point_size() const;
    // Before any numbers that a method asks for.
    [[nodiscard]] std::size_t answer_size() const { return 1 + chain_.start.size(); }
    // For messages: a point's first numbers, with their names.
    [[nodiscard]] std::string point_text(std::span<const double> point) const;

    void archive(Archive &archive);

private:
    void check_may_become(ProblemKind kind) const;

    std::vector<Input> inputs_;
    std::map<std::string, std::size_t, std::less<>> places_;
    std::vector<double> correlation_;
    Goal goal_;
    ProblemKind kind_ = ProblemKind::ordinary;
    std::size_t sampler_size_ = 0;
    Chain chain_;
    std::vector<double> costs_;
};

}  // namespace rareprob
