// What is random, and what is asked.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "problem/copula.hpp"
#include "problem/goal.hpp"
#include "problem/input.hpp"

namespace rareprob {

class Problem {
public:
    void add_input(Input input);
    // Refuses a size that no matrix of this problem can have, before the matrix is read.
    void check_correlation_size(std::size_t dimension) const;
    void set_correlation(std::span<const double> matrix, CorrelationKind kind);
    void set_goal(const Goal &goal) { goal_ = goal; }

    // Refuses a problem that a study cannot start from.
    void check_complete() const;

    [[nodiscard]] const std::vector<Input> &inputs() const { return inputs_; }
    [[nodiscard]] const Input &input(std::string_view name) const;
    // Of the Gaussian copula; empty if none was given.
    [[nodiscard]] const std::vector<double> &correlation() const { return correlation_; }
    [[nodiscard]] const Goal &goal() const { return goal_; }

    void archive(Archive &archive);

private:
    std::vector<Input> inputs_;
    std::map<std::string, std::size_t, std::less<>> places_;
    std::vector<double> correlation_;
    Goal goal_;
};

}  // namespace rareprob
