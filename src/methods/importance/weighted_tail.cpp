#include "methods/importance/weighted_tail.hpp"

#include <cmath>

namespace rareprob {
namespace {

constexpr std::size_t most_knots = 8192;
constexpr double largest_log_weight = 200;  // in units: its cube is finite

}  // namespace

double Balance::unseen_factor() const {
    constexpr double largest = 6;
    const double unevenness = std::max(heavy_share * effective_size, 1.0);  // 1 for equal terms
    return effective_size > 0 ? std::min(std::pow(unevenness, 12 / std::sqrt(effective_size)), largest) : 1;
}

Balance WeightedTail::Sums::balance() const {
    return second > 0 ? Balance{first * first / second, third / second / first} : Balance{};
}

double WeightedTail::Sums::unseen_weight() const {
    return second > 0 ? third / second * balance().unseen_factor() : 0;
}

WeightedTail::WeightedTail(const Goal &goal)
    : goal_(goal),
      holds_every_score_(goal.kind() == GoalKind::quantile),
      log_unit_(holds_every_score_ ? std::log(goal.probability()) : -infinity) {
    if (goal.kind() != GoalKind::event) return;
    knots_.push_back(goal.event_score());
    bins_.append(std::vector<double>(3));
    accumulate();
}

// Knots that lie below the quantile beyond doubt make room for those near it.
void WeightedTail::raise_floor() {
    constexpr double risk = 1e-9;
    for (std::size_t knot = place(2); knot < knots_.size(); knot += 1 + knot / 8) {
        if (bound(tails_[knot], Tail::lower, risk) < 2 * goal_.probability()) continue;
        floor_ = knots_[knot];
        knots_.resize(knot + 1);
        bins_.resize(knot + 1);
        return;
    }
}

void WeightedTail::add_knots(std::span<const double> all_scores) {
    const auto is_kept = [&](double score) { return score >= floor_; };
    if (knots_.size() + static_cast<std::size_t>(std::ranges::count_if(all_scores, is_kept)) > most_knots)
        raise_floor();
    std::vector<double> scores;
    std::ranges::copy_if(all_scores, std::back_inserter(scores), is_kept);
    std::vector<double> knots = knots_;
    const std::size_t count = std::min(scores.size(), most_knots - knots.size());
    knots.insert(knots.end(), scores.begin(), scores.begin() + static_cast<std::ptrdiff_t>(count));
    std::ranges::sort(knots, std::greater());
    knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
    PointMatrix bins(3);
    bins.resize(knots.size());
    std::ranges::fill(bins.all(), 0);
    for (std::size_t place = 0, former = 0; former < knots_.size(); ++place) {
        if (knots[place] == knots_[former]) std::ranges::copy(bins_[former++], bins[place].begin());
    }
    knots_ = std::move(knots);
    bins_ = std::move(bins);
    holds_every_score_ = std::ranges::all_of(std::span(scores).subspan(count), [&](double score) {
        return std::ranges::binary_search(knots_, score, std::greater());
    });
}

void WeightedTail::raise_unit(double log_unit) {
    if (!(log_unit > log_unit_)) return;
    for (std::size_t power = 0; power < 3; ++power)
        bins_[0][power] *= std::exp(static_cast<double>(power + 1) * (log_unit_ - log_unit));
    log_unit_ = log_unit;
}

void WeightedTail::add(std::span<const double> scores, std::span<const double> log_weights) {
    while (!scores.empty()) {
        const std::size_t size = holds_every_score_ ? std::min(scores.size(), most_knots / 4) : scores.size();
        add_piece(scores.first(size), log_weights.first(size));
        scores = scores.subspan(size);
        log_weights = log_weights.subspan(size);
    }
}

void WeightedTail::add_piece(std::span<const double> scores, std::span<const double> log_weights) {
    if (holds_every_score_) add_knots(scores);
    for (std::size_t i = 0; i < scores.size(); ++i) {
        if (scores[i] < knots_.back() || log_weights[i] == -infinity) continue;
        if (goal_.kind() == GoalKind::event) raise_unit(log_weights[i]);
        const auto knot = std::ranges::lower_bound(knots_, scores[i], std::greater());
        const std::span<double> bin = bins_[static_cast<std::size_t>(knot - knots_.begin())];
        const double weight = std::exp(std::min(log_weights[i] - log_unit_, largest_log_weight));
        bin[0] += weight;
        bin[1] += weight * weight;
        bin[2] += weight * weight * weight;
    }
    draws_ += std::ssize(scores);
    accumulate();
}

void WeightedTail::accumulate() {
    tails_.resize(knots_.size());
    Sums sums;
    for (std::size_t knot = 0; knot < knots_.size(); ++knot) {
        const std::span<const double> bin = bins_[knot];
        tails_[knot] = sums = {sums.first + bin[0], sums.second + bin[1], sums.third + bin[2]};
    }
}

double WeightedTail::probability(double sum) const {
    return sum > 0 ? times_exp(sum / static_cast<double>(draws_), log_unit_) : 0;
}

std::size_t WeightedTail::place(double factor) const {
    if (goal_.kind() == GoalKind::event) return 0;
    const double sum = factor * static_cast<double>(draws_);  // the unit is the goal's probability
    return static_cast<std::size_t>(std::ranges::lower_bound(tails_, sum, {}, &Sums::first) - tails_.begin());
}

double WeightedTail::threshold(double factor) const {
    const std::size_t knot = place(factor);
    return knot < knots_.size() ? knots_[knot] : not_a_number;
}

WeightedTail::Sums WeightedTail::at_goal() const {
    const std::size_t knot = place();
    return knot < tails_.size() ? tails_[knot] : Sums{};
}

Balance WeightedTail::balance() const { return at_goal().balance(); }

double WeightedTail::cov() const {
    const double size = balance().effective_size;
    const auto draws = static_cast<double>(draws_);
    // Draws that all agree still leave room for one that would not.
    return size > 0 ? std::sqrt(std::max(1 / size - 1 / draws, 1 / (size * draws))) : infinity;
}

double WeightedTail::bound(const Sums &sums, Tail side, double risk, double least_next) const {
    const auto draws = static_cast<double>(draws_);
    double sum = sums.first;
    double variance = std::max(sums.second - sum * sum / draws, sums.second / draws);
    const double next = std::max(least_next, sums.unseen_weight());
    if (side == Tail::upper) {
        sum += next;
        variance += next * next;
    }
    if (!(variance > 0)) return side == Tail::upper ? 1 : 0;
    // Where most draws are hits, it is the count of the others that is short: allow for one more of them.
    const double mirrored = side == Tail::lower && 2 * sum * sum > draws * sums.second ? -std::log(risk) : 0;
    const double end = gamma_quantile(side, risk, sum * sum / variance) * variance / sum;
    return std::min(1.0,
                    probability(side == Tail::upper ? end : std::min(end, sum - mirrored * sum / draws)));
}

Estimate WeightedTail::estimate(const Settings &settings) const {
    if (goal_.kind() == GoalKind::quantile) return quantile(settings.end_risk());
    const Sums sums = at_goal();
    const double value = std::min(1.0, probability(sums.first));
    if (value == 0) return {.lower = 0, .upper = 1};
    return {.value = value,
            .lower = std::min(value, bound(sums, Tail::lower, settings.end_risk())),
            .upper = std::max(value, bound(sums, Tail::upper, settings.end_risk())),
            .upper_bound = std::max(value, bound(sums, Tail::upper, 1 - settings.confidence)),
            .cov = cov(),
            .interval = IntervalKind::asymptotic};
}

// The bounds are the nearest knots whose own intervals leave out the goal's probability.
Estimate WeightedTail::quantile(double risk) const {
    const Sums sums = at_goal();
    if (!(sums.second > 0)) return {};
    const std::size_t middle = place();
    Estimate estimate{.value = knots_[middle], .cov = cov(), .interval = IntervalKind::asymptotic};
    // Steps grow, since a bound is costly; the knot found is at most a sixteenth too far.
    const auto further = [](std::size_t distance) { return distance + 1 + distance / 16; };
    for (std::size_t down = 0; middle + down < knots_.size(); down = further(down)) {
        if (bound(tails_[middle + down], Tail::lower, risk) < goal_.probability()) continue;
        estimate.lower = knots_[middle + down];
        break;
    }
    // What lies above a knot is the tail of the one before, but only if no score lies between them.
    const std::size_t gap = holds_every_score_ ? 1 : 0;
    for (std::size_t up = 0; up <= middle; up = up < middle ? std::min(further(up), middle) : up + 1) {
        const std::size_t knot = middle - up;
        const Sums above = knot >= gap ? tails_[knot - gap] : Sums{};
        const double next = above.second > 0 ? 0 : sums.unseen_weight();
        if (bound(above, Tail::upper, risk, next) >= goal_.probability()) continue;
        estimate.upper = knots_[knot];
        break;
    }
    return estimate;
}

void WeightedTail::archive(Archive &archive) {
    archive.field("knots", knots_);
    archive.field("holds_every_score", holds_every_score_);
    archive.field("floor", floor_);
    archive.field("bins", bins_);
    archive.field("log_unit", log_unit_);
    archive.field("draws", draws_);
    const bool has_knots = goal_.kind() == GoalKind::event
                               ? knots_.size() == 1 && !holds_every_score_
                               : (holds_every_score_ && floor_ == -infinity) || !knots_.empty();
    archive.require(bins_.rows() == knots_.size() && knots_.size() <= most_knots && draws_ >= 0 &&
                        (has_knots || goal_.kind() == GoalKind::expectation) &&
                        std::ranges::adjacent_find(knots_, std::not_fn(std::greater())) == knots_.end() &&
                        (knots_.empty() || !std::isnan(knots_[0])),
                    "a weighted tail");
    if (archive.loading()) accumulate();
}

}  // namespace rareprob
