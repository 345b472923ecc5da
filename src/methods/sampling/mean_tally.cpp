// The mean and variance of the draws, with the central-limit interval.
#include <cmath>

#include "methods/sampling/tally.hpp"
#include "numeric/intervals.hpp"
#include "numeric/running_moments.hpp"

namespace rareprob {
namespace {

class MeanTally final : public Tally {
public:
    explicit MeanTally(const Task &task) : point_size_(task.problem.point_size()) {}

    void add(const Answers &answers, const Settings & /*settings*/) override { moments_.add(answers.scores); }

    [[nodiscard]] double cov() const override {
        return has_spread() ? standard_error() / std::abs(moments_.mean()) : infinity;
    }

    // kurtosis / n is the sum of the squared shares that the draws have in the variance. Its inverse
    // counts the draws that carry the variance, and so the interval.
    [[nodiscard]] bool is_settled() const override {
        constexpr double enough_carriers = 15;
        return has_spread() && static_cast<double>(moments_.count()) >= enough_carriers * moments_.kurtosis();
    }

    void report(const Settings &settings, Report &report) const override {
        report.account = concat("The mean is that of ", moments_.count(), " independent draws.");
        if (moments_.count() == 0) return;
        Estimate &estimate = report.estimate;
        estimate.value = moments_.mean();
        estimate.variance = moments_.sd() * moments_.sd();
        if (!std::isfinite(estimate.value)) {
            report.warnings.emplace_back("The model gave an infinite value, so the mean has no interval.");
        } else if (!has_spread()) {
            report.warnings.emplace_back(
                "Every draw gave the same value. A rare other value could move the mean by any amount, so "
                "there is no interval.");
        } else {
            const auto bound = [&](Tail side) {
                return estimate.value + standard_error() * mean_bound(side, settings.end_risk(),
                                                                      moments_.skewness(), moments_.count());
            };
            estimate.lower = bound(Tail::lower);
            estimate.upper = bound(Tail::upper);
            estimate.cov = cov();
            estimate.interval = IntervalKind::asymptotic;
            if (is_settled()) return;
            report.warnings.emplace_back(
                "A few draws carry most of the variance: the sample is small or the output has a heavy tail, "
                "and the interval may be too narrow. Raise max_calls.");
        }
    }

    [[nodiscard]] PointMatrix event_points() const override { return PointMatrix(point_size_); }

    void archive(Archive &archive) override { archive.field("moments", moments_); }

private:
    [[nodiscard]] bool has_spread() const { return moments_.sd() > 0; }
    [[nodiscard]] double standard_error() const { return moments_.sd() / std::sqrt(moments_.count()); }

    std::size_t point_size_;
    RunningMoments moments_;
};

}  // namespace

std::unique_ptr<Tally> make_mean_tally(const Task &task) { return std::make_unique<MeanTally>(task); }

}  // namespace rareprob
