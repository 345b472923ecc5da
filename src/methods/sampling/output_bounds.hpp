// The option output_bounds: an interval for a mean that holds at any number of draws.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

OptionSpec output_bounds_option();

// Without the option it does nothing.
class OutputBounds {
public:
    OutputBounds(const Task &task, const Options &options);

    [[nodiscard]] bool are_given() const { return bounds_.size() == 2; }

    void note(std::span<const double> values) noexcept;
    // Replaces the interval and the doubts about it, or warns of a value out of bounds. The estimate must be
    // the mean of `terms` independent values within the bounds, whose sample variance is at most `variance`.
    void apply(std::int64_t terms, double variance, const Settings &settings, Report &report) const;

    void archive(Archive &archive);

private:
    std::vector<double> bounds_;
    std::int64_t breaches_ = 0;
    double first_breach_ = 0;
};

}  // namespace rareprob
