// A mean from a design: Student's interval on the replicates, widened for their skew and for what all may
// miss.
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "methods/sampling/design_tally.hpp"
#include "numeric/intervals.hpp"

namespace rareprob {

void Replicates::add(const Block &block, double mean) noexcept {
    const auto size = static_cast<double>(block.size);
    draws_ += size;
    if (sizes_.empty()) return stream_.add({&mean, 1});
    const std::size_t group = block.replicate % sizes_.size();
    sizes_[group] += size;
    means_[group] += (mean - means_[group]) * (size / sizes_[group]);
}

// A replicate counts by its size, which scales its deviation.
RunningMoments Replicates::moments() const {
    if (sizes_.empty() || draws_ == 0) return stream_;
    const auto count = static_cast<std::size_t>(std::ranges::find(sizes_, 0) - sizes_.begin());
    double mean = means_[0];
    for (std::size_t i = 1; i < count; ++i) mean += (means_[i] - means_[0]) * (sizes_[i] / draws_);
    RunningMoments moments;
    for (std::size_t i = 0; i < count; ++i) {
        const double value = mean + (means_[i] - mean) * (sizes_[i] * static_cast<double>(count) / draws_);
        moments.add({&value, 1});
    }
    return moments;
}

void Replicates::archive(Archive &archive) {
    const std::size_t groups = sizes_.size();
    archive.field("draws", draws_);
    archive.field("stream", stream_);
    archive.field("sizes", sizes_);
    archive.field("means", means_);
    archive.require(sizes_.size() == groups && means_.size() == groups && is_count(draws_), "the replicates");
}

namespace {

// The four largest values so far.
class Largest {
public:
    void add(double value) {
        for (std::size_t i = 0; i < values_.size() && value > values_.back(); ++i) {
            if (value > values_[i]) std::swap(value, values_[i]);
        }
    }
    [[nodiscard]] double first() const { return values_.front(); }
    // The scale of the tail at the edge of the sample.
    [[nodiscard]] double gap() const {
        return values_.back() > -infinity ? values_.front() - values_.back() : 0;
    }

    void archive(Archive &archive) {
        for (std::size_t i = 0; i < values_.size(); ++i) archive.field(concat("value", i), values_[i]);
    }

private:
    std::array<double, 4> values_{-infinity, -infinity, -infinity, -infinity};
};

class DesignMeanTally final : public DesignTally {
public:
    DesignMeanTally(const Task &task, const SamplingDesign &design, OutputBounds bounds)
        : design_(design),
          point_size_(task.problem.point_size()),
          bounds_(std::move(bounds)),
          replicates_(design.grows_replicates() ? usual_replicates : 0) {}

    void prepare(const Answers &answers, const Settings & /*settings*/) override {
        if (values_.count() == 0 && std::isfinite(answers.scores.front())) centre_ = answers.scores.front();
        values_.add(answers.scores);
        bounds_.note(answers.scores);
    }

    void add(const Block &block, double score, double weight) noexcept override {
        highest_.add(score);
        lowest_.add(-score);
        const double deviation = score - centre_;
        block_mean_ += weight / static_cast<double>(block.size) * deviation;
        block_squares_ += weight * deviation * deviation;
    }

    void end_block(const Block &block) noexcept override {
        replicates_.add(block, std::exchange(block_mean_, 0));
        squares_ += std::exchange(block_squares_, 0);
    }

    [[nodiscard]] double cov() const override {
        const RunningMoments moments = replicates_.moments();
        return has_interval(moments) ? standard_error(moments) / std::abs(centre_ + moments.mean())
                                     : infinity;
    }

    // As for independent draws: enough of them must carry the variance.
    [[nodiscard]] bool is_settled() const override {
        constexpr double enough_carriers = 15;
        return values_.sd() > 0 &&
               static_cast<double>(values_.count()) >= enough_carriers * values_.kurtosis();
    }

    void report(const Settings &settings, Report &report) const override {
        const RunningMoments moments = replicates_.moments();
        if (moments.count() > 0) estimate(moments, settings, report);
        // The two draws of a pair are one term. Those of a round are independent, though of different laws.
        const auto draws = static_cast<std::int64_t>(replicates_.draws());
        if (design_.hits_together() > 1) {
            bounds_.apply(moments.count(), moments.sd() * moments.sd(), settings, report);
        } else {
            bounds_.apply(draws, report.estimate.variance * (1 + 1 / (replicates_.draws() - 1)), settings,
                          report);
        }
    }

    [[nodiscard]] PointMatrix event_points() const override { return PointMatrix(point_size_); }

    void archive(Archive &archive) override {
        archive.field("replicates", replicates_);
        archive.field("values", values_);
        archive.field("highest", highest_);
        archive.field("lowest", lowest_);
        archive.field("centre", centre_);
        archive.field("squares", squares_);
        archive.field("block_mean", block_mean_);
        archive.field("block_squares", block_squares_);
        bounds_.archive(archive);
    }

private:
    [[nodiscard]] double range() const { return highest_.first() + lowest_.first(); }
    [[nodiscard]] bool has_interval(const RunningMoments &moments) const {
        return moments.count() > 1 && range() > 0 && range() < infinity;
    }

    // Whether the replicates differ by no more than rounding. The design may be exact for this model; or the
    // model has a jump, and they all happened to fall alike about it.
    [[nodiscard]] bool agree(const RunningMoments &moments) const {
        return moments.sd() <= 16 * std::numeric_limits<double>::epsilon() * (range() + std::abs(centre_));
    }

    // What one draw on the other side of a jump would add to the mean. The jump is that of the two-valued
    // output with this sd and skewness.
    [[nodiscard]] double jump_of_one_draw() const {
        return values_.sd() / replicates_.draws() * std::hypot(2, values_.skewness());
    }

    [[nodiscard]] double standard_error(const RunningMoments &moments) const {
        return agree(moments) ? jump_of_one_draw() : moments.sd() / std::sqrt(moments.count());
    }

    // Replicates share their cells, and so can all miss the same two things.
    // The far tail, in the outermost cells: each side allows for a draw as far past its extreme as the tail's
    // last gap, and further if a few draws carry the variance.
    // The sliver between a jump and the edge of its cell: n draws miss a mass m with probability exp(-n m).
    [[nodiscard]] double reach(Tail side, const RunningMoments &moments, const Settings &settings) const {
        const double scarcity = std::min(usual_replicates / static_cast<double>(moments.count()), 4.0);
        const double gap = (side == Tail::upper ? highest_ : lowest_).gap();
        const double far_tail = gap / replicates_.draws() * scarcity * (is_settled() ? 1 : 2);
        const double sliver = -std::log1p(-settings.confidence) * jump_of_one_draw();
        const double skewness = agree(moments) ? 0 : moments.skewness();
        const double bound = mean_bound(side, settings.end_risk(), skewness, moments.count());
        return std::copysign(
            std::max(std::hypot(standard_error(moments), far_tail) * std::abs(bound), sliver), bound);
    }

    void estimate(const RunningMoments &moments, const Settings &settings, Report &report) const {
        Estimate &estimate = report.estimate;
        if (!std::isfinite(values_.mean())) {
            estimate.value = values_.mean();
            report.warnings.emplace_back("The model gave an infinite value, so the mean has no interval.");
            return;
        }
        estimate.value = centre_ + moments.mean();
        // The squares about the estimate fall short of those about the mean by the estimate's own variance.
        const double shortfall =
            moments.count() > 1 ? std::pow(moments.sd(), 2) / static_cast<double>(moments.count()) : 0;
        const double variance = squares_ / replicates_.draws() - moments.mean() * moments.mean() + shortfall;
        if (replicates_.draws() > 1)
            estimate.variance = std::isfinite(squares_) ? std::max(variance, 0.0) : infinity;
        if (has_interval(moments)) {
            estimate.lower = estimate.value + reach(Tail::lower, moments, settings);
            estimate.upper = estimate.value + reach(Tail::upper, moments, settings);
            estimate.cov = cov();
            estimate.interval = IntervalKind::asymptotic;
        }
        if (range() == 0) {
            report.warnings.emplace_back(
                "Every draw gave the same value. A rare other value could move the mean by any amount, so "
                "there is no interval.");
        } else if (moments.count() < fewest_replicates) {
            report.warnings.push_back(concat("The error cannot be measured well on ",
                                             design_.text(static_cast<std::size_t>(moments.count())),
                                             ". Raise max_calls."));
        } else if (!is_settled()) {
            report.warnings.emplace_back(
                "A few draws carry most of the variance: the sample is small or the output has a heavy tail, "
                "and the interval may be too narrow. Raise max_calls.");
        }
    }

    const SamplingDesign &design_;
    std::size_t point_size_;
    OutputBounds bounds_;
    Replicates replicates_;
    RunningMoments values_;  // unweighted
    Largest highest_;
    Largest lowest_;     // negated
    double centre_ = 0;  // the first value; all below are of deviations from it
    double squares_ = 0;
    double block_mean_ = 0;
    double block_squares_ = 0;
};

}  // namespace

std::unique_ptr<DesignTally> make_mean_tally(const Task &task, const SamplingDesign &design,
                                             OutputBounds bounds) {
    return std::make_unique<DesignMeanTally>(task, design, std::move(bounds));
}

}  // namespace rareprob
