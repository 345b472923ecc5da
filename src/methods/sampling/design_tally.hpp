// What the draws of a design say about the goal. Only whole blocks count.
#pragma once

#include "methods/sampling/design.hpp"
#include "methods/sampling/output_bounds.hpp"
#include "numeric/running_moments.hpp"

namespace rareprob {

// The means of replicates: a stream of equal ones, or a fixed number that grow.
class Replicates {
public:
    // Past `groups`, replicates are pooled in turn. With 0 each is added once, and all are of one size.
    explicit Replicates(std::size_t groups) : sizes_(groups), means_(groups) {}

    void add(const Block &block, double mean) noexcept;

    [[nodiscard]] double draws() const { return draws_; }
    // Of one value for each replicate, such that their mean is the estimate and its standard error theirs.
    [[nodiscard]] RunningMoments moments() const;

    void archive(Archive &archive);

private:
    double draws_ = 0;
    RunningMoments stream_;
    std::vector<double> sizes_;
    std::vector<double> means_;
};

// Below this the spread of replicates says little.
inline constexpr std::int64_t fewest_replicates = 10;

class DesignTally {
public:
    virtual ~DesignTally() = default;

    // Keeps points, and makes room for `add` to take these answers. If it throws, nothing has changed.
    virtual void prepare(const Answers &answers, const Settings &settings) = 0;
    virtual void add(const Block &block, double score, double weight) noexcept = 0;
    virtual void end_block(const Block &block) noexcept = 0;

    // The score from which a draw is a hit; NaN for a mean.
    [[nodiscard]] virtual double hit_score() const { return not_a_number; }
    [[nodiscard]] virtual double cov() const = 0;
    // Whether the sample is large enough for its own estimate of the error to be believed.
    [[nodiscard]] virtual bool is_settled() const { return true; }
    // The account is already begun.
    virtual void report(const Settings &settings, Report &report) const = 0;
    [[nodiscard]] virtual PointMatrix event_points() const = 0;

    virtual void archive(Archive &archive) = 0;
};

// The design must outlive the tally.
std::unique_ptr<DesignTally> make_event_tally(const Task &task, const SamplingDesign &design);
std::unique_ptr<DesignTally> make_quantile_tally(const Task &task, const SamplingDesign &design);
std::unique_ptr<DesignTally> make_mean_tally(const Task &task, const SamplingDesign &design,
                                             OutputBounds bounds);

}  // namespace rareprob
