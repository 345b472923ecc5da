// A probability or a quantile from a design. Its n draws are worth n / D independent ones, where the *design
// effect* D is the variance of the share of hits over the binomial one. A probability gets the binomial
// interval of that many draws (Korn and Graubard, 1998), and a quantile their order statistics (Woodruff,
// 1952).
#include <cmath>
#include <tuple>
#include <utility>

#include "methods/sampling/design_tally.hpp"
#include "methods/sampling/first_draws.hpp"
#include "methods/sampling/tally.hpp"
#include "numeric/intervals.hpp"

namespace rareprob {
namespace {

class DesignEffect {
public:
    // `clump` is the most that one rare hit is expected to add to the count.
    DesignEffect(const Replicates &hits, double clump)
        : shares_(hits.moments()), draws_(hits.draws()), clump_(clump) {}

    [[nodiscard]] double share() const { return std::clamp(shares_.mean(), 0.0, 1.0); }
    [[nodiscard]] double measured() const { return with_variance_times(1); }
    // For a bound of that risk it is raised, as Student's quantile is over the normal one.
    [[nodiscard]] double at_risk(double risk) const {
        if (shares_.count() < fewest_replicates) return clump_;
        risk = std::min(risk, 0.25);  // both quantiles vanish at 1/2
        const double student = student_quantile(Tail::upper, risk, static_cast<double>(shares_.count() - 1));
        return with_variance_times(std::pow(student / normal_quantile(Tail::upper, risk), 2));
    }

private:
    // Few hits cannot show a gain, nor can replicates that all have the same count. So two hits, or one
    // clump, are added to both variances of the count: with no hit, D is the clump.
    [[nodiscard]] double with_variance_times(double factor) const {
        if (shares_.count() < fewest_replicates) return clump_;
        const double added = std::max(clump_, 2.0);
        const double variance = std::pow(draws_ * shares_.sd(), 2) / static_cast<double>(shares_.count());
        return (factor * variance + added * clump_) / (draws_ * share() * (1 - share()) + added);
    }

    RunningMoments shares_;
    double draws_;
    double clump_;
};

double effective_bound(Tail side, double risk, double share, double draws) {
    if (side == Tail::lower)
        return share > 0 ? beta_quantile(side, risk, share * draws, (1 - share) * draws + 1) : 0;
    return share < 1 ? beta_quantile(side, risk, share * draws + 1, (1 - share) * draws) : 1;
}

class DesignEventTally final : public DesignTally {
public:
    DesignEventTally(const Task &task, const SamplingDesign &design)
        : remedy_(rare_event_method(task)),
          event_score_(task.goal.event_score()),
          sample_(make_event_tally(task)),
          hits_(design.grows_replicates() ? usual_replicates : 0),
          clump_(design.hits_together()) {}

    void prepare(const Answers &answers, const Settings &settings) override {
        sample_->add(answers, settings);
    }

    void add(const Block & /*block*/, double score, double weight) noexcept override {
        clump_ = std::max(clump_, weight);
        (score >= event_score_ ? block_hits_ : block_misses_) += weight;
    }

    void end_block(const Block &block) noexcept override {
        hits_.add(block, block_hits_ / (block_hits_ + block_misses_));
        block_hits_ = block_misses_ = 0;
    }

    [[nodiscard]] double hit_score() const override { return event_score_; }

    [[nodiscard]] double cov() const override {
        if (hits_.draws() == 0) return infinity;
        const DesignEffect effect(hits_, clump_);
        if (effect.share() == 0) return infinity;
        const double draws = hits_.draws() / effect.measured();
        // A sample that lies wholly in the event is not free of error: count one miss.
        return std::sqrt(std::max(1 - effect.share(), 1 / draws) / (draws * effect.share()));
    }

    void report(const Settings &settings, Report &report) const override {
        report.estimate = {.lower = 0, .upper = 1};
        if (hits_.draws() == 0) return;
        const DesignEffect effect(hits_, clump_);
        const auto bound = [&](Tail side, double risk) {
            return effective_bound(side, risk, effect.share(), hits_.draws() / effect.at_risk(risk));
        };
        report.estimate = {.value = effect.share(),
                           .lower = bound(Tail::lower, settings.end_risk()),
                           .upper = bound(Tail::upper, settings.end_risk()),
                           .upper_bound = bound(Tail::upper, 1 - settings.confidence),
                           .cov = cov(),
                           .interval = IntervalKind::asymptotic};
        report.account +=
            concat(" They are worth ", std::llround(hits_.draws() / effect.measured()), " independent ones.");
        if (effect.share() > 0) return;
        report.warnings.push_back(
            concat("No draw of the estimate fell in the event, so only the upper bound says anything: the "
                   "probability is not known to be 0. Raise max_calls, or use the method ",
                   remedy_, "."));
    }

    [[nodiscard]] PointMatrix event_points() const override { return sample_->event_points(); }

    void archive(Archive &archive) override {
        archive.field("sample", *sample_);
        archive.field("hits", hits_);
        archive.field("clump", clump_);
        archive.field("block_hits", block_hits_);
        archive.field("block_misses", block_misses_);
        archive.require(clump_ >= 1, "clump");
    }

private:
    std::string_view remedy_;
    double event_score_;
    std::unique_ptr<Tally> sample_;  // only for the points that it keeps
    Replicates hits_;
    double clump_;
    double block_hits_ = 0;
    double block_misses_ = 0;
};

// It keeps the draws above a floor, which rises to where the tail has 1.5 times the goal's mass and 2,000
// more.
class DesignQuantileTally final : public DesignTally {
public:
    DesignQuantileTally(const Task &task, const SamplingDesign &design)
        : goal_(task.goal),
          remedy_(rare_event_method(task)),
          sample_(task.problem.point_size()),
          group_sizes_(design.grows_replicates() ? usual_replicates : 1024),
          clump_(design.hits_together()) {}

    void prepare(const Answers &answers, const Settings &settings) override {
        reserve_more(tail_, answers.scores.size());
        sample_.add(answers, settings);
    }

    void add(const Block &block, double score, double weight) noexcept override {
        clump_ = std::max(clump_, weight);
        if (score > floor_) tail_.push_back({score, weight, block.replicate % group_sizes_.size()});
    }

    void end_block(const Block &block) noexcept override {
        group_sizes_[block.replicate % group_sizes_.size()] += static_cast<double>(block.size);
        draws_ += static_cast<double>(block.size);
        counted_ = tail_.size();
        if (draws_ < 2 * draws_at_floor_) return;
        draws_at_floor_ = draws_;
        floor_ = score_past(1.5 * expected_hits() + 2000);
        while (!tail_.empty() && tail_.back().score <= floor_) tail_.pop_back();
        sorted_ = counted_ = tail_.size();
    }

    [[nodiscard]] double hit_score() const override {
        return is_inside() ? std::nextafter(quantile(), infinity) : infinity;
    }

    [[nodiscard]] double cov() const override {
        if (!is_inside()) return infinity;
        const auto [above, with_ties] = effects();
        return std::sqrt(std::max(above.measured(), with_ties.measured()) * (1 - goal_.probability()) /
                         expected_hits());
    }

    [[nodiscard]] bool is_settled() const override { return expected_hits() >= 10; }

    void report(const Settings &settings, Report &report) const override {
        if (draws_ == 0) return;
        const auto [above, with_ties] = effects();
        const double risk = settings.end_risk();
        const double worth =
            std::max(1.0, std::floor(draws_ / std::max(above.at_risk(risk), with_ties.at_risk(risk))));
        const auto rank = [&](Tail side) {
            return static_cast<double>(
                quantile_bound_rank(side, risk, goal_.probability(), static_cast<std::int64_t>(worth)));
        };
        // Each of those ranks spans `draws_ / worth` of weight; the bounds take its outer end.
        const double upper = rank(Tail::upper);
        const double lower = rank(Tail::lower);
        report.estimate = {
            .value = is_inside() ? quantile() : not_a_number,
            .lower = lower <= worth ? score_past(lower * (draws_ / worth) * (1 - 1e-12)) : -infinity,
            .upper = upper >= 1 ? score_past((upper - 1) * (draws_ / worth)) : infinity,
            .cov = cov(),
            .interval = IntervalKind::asymptotic};
        if (lower <= worth && upper >= 1) return;
        const auto needed = [&](double its_risk) {
            return rounded_text(
                std::ceil(draws_ / worth * draws_to_bound_quantile(its_risk, goal_.probability())), 7);
        };
        report.warnings.push_back(concat("Bounding this quantile on both sides takes about ", needed(risk),
                                         " draws, and a one-sided bound about ",
                                         needed(1 - settings.confidence),
                                         ". Raise max_calls, or use the method ", remedy_, "."));
    }

    [[nodiscard]] PointMatrix event_points() const override {
        return sample_.beyond(goal_, is_inside() ? quantile() : not_a_number);
    }

    void archive(Archive &archive) override {
        sample_.archive(archive);
        archive.field("group_sizes", group_sizes_);
        archive.field("clump", clump_);
        archive.field("draws", draws_);
        archive.field("draws_at_floor", draws_at_floor_);
        archive.field("floor", floor_);
        archive.field("counted", counted_);
        std::vector<double> rows;
        for (const Draw &draw : tail_)
            rows.insert(rows.end(), {draw.score, draw.weight, static_cast<double>(draw.group)});
        archive.field("tail", rows);
        archive.require(
            !group_sizes_.empty() && clump_ >= 1 && rows.size() % 3 == 0 && counted_ <= rows.size() / 3,
            "the tail");
        archive.require(is_count(draws_) && std::ranges::all_of(group_sizes_, is_count), "the draws");
        for (std::size_t i = 0; i < rows.size() && archive.loading(); i += 3) {
            archive.require(rows[i] > floor_ && rows[i + 1] > 0 && rows[i + 2] >= 0 &&
                                rows[i + 2] < static_cast<double>(group_sizes_.size()),
                            "the tail");
            tail_.push_back({rows[i], rows[i + 1], static_cast<std::size_t>(rows[i + 2])});
        }
    }

private:
    struct Draw {
        double score;
        double weight;
        std::size_t group;  // of replicates
    };

    [[nodiscard]] double expected_hits() const { return draws_ * goal_.probability(); }
    [[nodiscard]] bool is_inside() const { return expected_hits() >= 1; }
    [[nodiscard]] double quantile() const { return score_past(expected_hits()); }

    // Those of whole blocks, the highest first. The order is total, so sums do not depend on when it was
    // made.
    [[nodiscard]] std::span<const Draw> in_order() const {
        const auto is_before = [](const Draw &a, const Draw &b) {
            return std::tie(a.score, a.weight, a.group) > std::tie(b.score, b.weight, b.group);
        };
        const std::span<Draw> counted = std::span(tail_).first(counted_);
        const std::span<Draw> fresh = counted.subspan(sorted_);
        std::sort(fresh.begin(), fresh.end(), is_before);
        std::inplace_merge(counted.begin(), fresh.begin(), counted.end(), is_before);
        sorted_ = counted_;
        return counted;
    }

    // The score at which the weight from the top passes `weight`.
    [[nodiscard]] double score_past(double weight) const {
        double sum = 0;
        for (const Draw &draw : in_order()) {
            sum += draw.weight;
            if (sum > weight) return draw.score;
        }
        return floor_;
    }

    // Of the draws above the quantile, and of those with its ties: on a plateau the two differ.
    [[nodiscard]] std::pair<DesignEffect, DesignEffect> effects() const {
        const auto effect_from = [&](double lowest) {
            std::vector<double> sums(group_sizes_.size());
            for (const Draw &draw : in_order()) {
                if (draw.score < lowest) break;
                sums[draw.group] += draw.weight;
            }
            Replicates hits(sums.size());
            for (std::size_t group = 0; group < sums.size() && group_sizes_[group] > 0; ++group) {
                hits.add({.size = static_cast<std::size_t>(group_sizes_[group]), .replicate = group},
                         sums[group] / group_sizes_[group]);
            }
            return DesignEffect(hits, clump_);
        };
        const double score = quantile();
        return {effect_from(std::nextafter(score, infinity)), effect_from(score)};
    }

    const Goal &goal_;
    std::string_view remedy_;
    FirstDraws sample_;
    std::vector<double> group_sizes_;
    double clump_;
    double draws_ = 0;
    double draws_at_floor_ = 0;
    double floor_ = -infinity;
    mutable std::vector<Draw> tail_;  // a query sorts it
    mutable std::size_t sorted_ = 0;
    std::size_t counted_ = 0;  // the rest are of the open block
};

}  // namespace

std::unique_ptr<DesignTally> make_event_tally(const Task &task, const SamplingDesign &design) {
    return std::make_unique<DesignEventTally>(task, design);
}

std::unique_ptr<DesignTally> make_quantile_tally(const Task &task, const SamplingDesign &design) {
    return std::make_unique<DesignQuantileTally>(task, design);
}

}  // namespace rareprob
