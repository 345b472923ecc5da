// The share of draws in the event, with the exact binomial interval.
#include <algorithm>
#include <cmath>

#include "methods/sampling/tally.hpp"
#include "numeric/intervals.hpp"
#include "numeric/vector_rows.hpp"

namespace rareprob {
namespace {

class EventTally final : public Tally {
public:
    explicit EventTally(const Task &task)
        : remedy_(rare_event_method(task)),
          event_score_(task.goal.event_score()),
          sample_(task.problem.point_size()) {}

    void add(const Answers &answers, const Settings &settings) override {
        const std::size_t hits = count_at_least(answers.scores, event_score_);
        std::size_t to_keep = std::min(hits, room_under(settings.max_event_points, sample_.rows()));
        sample_.reserve_more(to_keep);
        constexpr std::size_t stretch = 64;  // most have no hit, which a vector count sees at once
        for (std::size_t first = 0; to_keep > 0; first += stretch) {
            const auto scores =
                answers.scores.subspan(first, std::min(stretch, answers.scores.size() - first));
            std::size_t left = std::min(to_keep, count_at_least(scores, event_score_));
            to_keep -= left;
            for (std::size_t row = first; left > 0; ++row) {
                if (answers.scores[row] < event_score_) continue;
                sample_.append(answers.points.subspan(row * sample_.columns(), sample_.columns()));
                --left;
            }
        }
        hits_ += static_cast<std::int64_t>(hits);
        draws_ += std::ssize(answers.scores);
    }

    [[nodiscard]] double cov() const override { return binomial_cov(hits_, draws_); }

    void report(const Settings &settings, Report &report) const override {
        report.estimate = binomial_estimate(hits_, draws_, settings);
        report.account = concat(hits_, " of ", draws_, " independent draws fell in the event.");
        if (hits_ == 0 && draws_ > 0) {
            report.warnings.push_back(concat(
                "No draw fell in the event, so only the upper bound says anything: the probability is not "
                "known to be 0. Raise max_calls, or use the method ",
                remedy_, "."));
        }
    }

    [[nodiscard]] PointMatrix event_points() const override { return sample_; }

    void archive(Archive &archive) override {
        archive.field("hits", hits_);
        archive.field("draws", draws_);
        archive.field("sample", sample_);
        archive.require(hits_ >= 0 && hits_ <= draws_, "hits");
    }

private:
    std::string_view remedy_;
    double event_score_;
    std::int64_t hits_ = 0;
    std::int64_t draws_ = 0;
    PointMatrix sample_;
};

}  // namespace

std::unique_ptr<Tally> make_event_tally(const Task &task) { return std::make_unique<EventTally>(task); }

double binomial_cov(std::int64_t hits, std::int64_t draws) {
    if (hits == 0) return infinity;
    // A sample that lies wholly in the event is not free of error: count one miss.
    const auto misses = static_cast<double>(std::max<std::int64_t>(draws - hits, 1));
    return std::sqrt(misses / static_cast<double>(draws) / static_cast<double>(hits));
}

Estimate binomial_estimate(std::int64_t hits, std::int64_t draws, const Settings &settings) {
    if (draws == 0) return {.lower = 0, .upper = 1};
    return {.value = static_cast<double>(hits) / static_cast<double>(draws),
            .lower = binomial_bound(Tail::lower, settings.end_risk(), hits, draws),
            .upper = binomial_bound(Tail::upper, settings.end_risk(), hits, draws),
            .upper_bound = binomial_bound(Tail::upper, 1 - settings.confidence, hits, draws),
            .cov = binomial_cov(hits, draws),
            .interval = IntervalKind::exact};
}

}  // namespace rareprob
