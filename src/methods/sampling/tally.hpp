// What independent draws say about the goal, in memory that does not grow with their number.
#pragma once

#include <memory>

#include "methods/method.hpp"

namespace rareprob {

class Tally {
public:
    virtual ~Tally() = default;

    // If it throws, nothing has changed.
    virtual void add(const Answers &answers, const Settings &settings) = 0;

    [[nodiscard]] virtual double cov() const = 0;
    // Whether the sample is large enough for its own estimate of the error to be believed.
    [[nodiscard]] virtual bool is_settled() const { return true; }
    virtual void report(const Settings &settings, Report &report) const = 0;
    [[nodiscard]] virtual PointMatrix event_points() const = 0;

    virtual void archive(Archive &archive) = 0;
};

std::unique_ptr<Tally> make_event_tally(const Task &task);
std::unique_ptr<Tally> make_quantile_tally(const Task &task);
std::unique_ptr<Tally> make_mean_tally(const Task &task);

// The method to turn to when plain draws are too few.
inline std::string_view rare_event_method(const Task &task) {
    return task.problem.kind() == ProblemKind::chain ? "particle_system" : "subset";
}

// The exact binomial estimate of a probability.
Estimate binomial_estimate(std::int64_t hits, std::int64_t draws, const Settings &settings);
double binomial_cov(std::int64_t hits, std::int64_t draws);

}  // namespace rareprob
