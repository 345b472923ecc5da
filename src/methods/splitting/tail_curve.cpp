#include "methods/splitting/tail_curve.hpp"

#include <algorithm>
#include <cmath>

#include "core/point_matrix.hpp"

namespace rareprob {

double log_average(double a, double b, double share) {
    const double larger = std::max(a, b);
    if (larger == -infinity) return larger;
    return larger + std::log((1 - share) * std::exp(a - larger) + share * std::exp(b - larger));
}

void TailCurve::reserve_more(std::size_t count) {
    for (auto *column : {&scores_, &log_at_least_, &log_above_}) rareprob::reserve_more(*column, count);
}

void TailCurve::add(const Knot &knot, double spacing) {
    if (size() > 0 && (knot.score <= scores_.back() || knot.log_above > log_above_.back() - spacing)) return;
    reserve_more(1);
    scores_.push_back(knot.score);
    log_at_least_.push_back(knot.log_at_least);
    log_above_.push_back(knot.log_above);
}

void TailCurve::remove_from(double score) {
    const auto kept = static_cast<std::size_t>(std::ranges::lower_bound(scores_, score) - scores_.begin());
    for (auto *column : {&scores_, &log_at_least_, &log_above_}) column->resize(kept);
}

TailCurve::Knot TailCurve::at(double score) const {
    const auto next = static_cast<std::size_t>(std::ranges::lower_bound(scores_, score) - scores_.begin());
    if (next < size() && scores_[next] == score) return (*this)[next];
    double log_tail = next == 0 ? 0 : log_above_[next - 1];
    if (next > 0 && next < size()) {
        const double way = (score - scores_[next - 1]) / (scores_[next] - scores_[next - 1]);
        if (std::isfinite(way * log_tail)) log_tail += way * (log_at_least_[next] - log_tail);
    }
    return {score, log_tail, log_tail};
}

std::optional<double> TailCurve::quantile(double log_tail) const {
    const auto found = std::ranges::lower_bound(log_above_, log_tail, std::greater());
    if (found == log_above_.end()) return std::nullopt;
    return *(scores_.begin() + (found - log_above_.begin()));
}

TailCurve TailCurve::averaged(const TailCurve &other, double other_share) const {
    if (other.size() == 0) return *this;
    TailCurve average;
    for (std::size_t i = 0; i < size(); ++i) {
        const Knot theirs = other.at(scores_[i]);
        average.add({scores_[i], log_average(log_at_least_[i], theirs.log_at_least, other_share),
                     log_average(log_above_[i], theirs.log_above, other_share)},
                    0);
    }
    return average;
}

std::vector<double> TailCurve::rows(const Goal &goal) const {
    const std::vector<double> &log_tails = is_strict(goal.relation()) ? log_above_ : log_at_least_;
    std::vector<double> rows;
    for (std::size_t i = 0; i < size(); ++i) {
        rows.insert(rows.end(), {goal.sign() * scores_[i], std::exp(log_tails[i])});
    }
    return rows;
}

void TailCurve::archive(Archive &archive) {
    archive.field("scores", scores_);
    archive.field("log_at_least", log_at_least_);
    archive.field("log_above", log_above_);
    archive.require(log_at_least_.size() == size() && log_above_.size() == size(), "a tail curve");
}

}  // namespace rareprob
