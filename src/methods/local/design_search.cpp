#include "methods/local/design_search.hpp"

#include <utility>

namespace rareprob {

using namespace local;

namespace {

constexpr std::size_t most_fruitless = 3;
constexpr std::size_t oblique_pairs = 4;

}  // namespace

void DesignPoint::archive(Archive &archive) {
    archive.field("point", point);
    archive.field("direction", direction);
    archive.field("beta", beta);
    archive.field("converged", converged);
    archive.field("score", score);
    archive.field("ending", ending, Descent::Ending::slow);
    archive.field("slope", slope);
}

DesignSearch::DesignSearch(std::size_t dimension, SearchPlan plan)
    : dimension_(dimension), plan_(std::move(plan)) {}

Rules DesignSearch::rules() const {
    return {dimension_, plan_.has_gradients ? 0 : plan_.step, plan_.tolerance, plan_.radius,
            plan_.has_gradients};
}

double DesignSearch::value_of(double score) const {
    if (plan_.radius) return score;
    return is_origin_inside_ ? std::nextafter(plan_.level, -infinity) - score : score - plan_.level;
}

std::size_t DesignSearch::converged_count() const {
    return static_cast<std::size_t>(std::ranges::count(ended_, true, &DesignPoint::converged));
}

std::size_t DesignSearch::wanted() const {
    if (stage_ == Stage::descent) return descent_.wanted();
    if (stage_ == Stage::probes) return probe_count() - probe_values_.size();
    return stage_ == Stage::origin ? 1 : 0;
}

bool DesignSearch::is_finished() const {
    return stage_ == Stage::finished || static_cast<std::int64_t>(wanted()) > plan_.max_calls - calls_;
}

void DesignSearch::propose(PointMatrix &points, std::size_t most) const {
    points.resize(std::min(wanted(), most));
    for (std::size_t row = 0; row < points.rows(); ++row) {
        const Vector point = stage_ == Stage::origin    ? Vector(dimension_)
                             : stage_ == Stage::descent ? descent_.point(row)
                                                        : probe(probe_values_.size() + row);
        std::ranges::copy(point, points[row].begin());
    }
}

void DesignSearch::absorb(std::span<const double> scores, std::span<const double> gradients) {
    DesignSearch next = *this;
    const std::size_t size = plan_.has_gradients ? dimension_ : 0;
    for (std::size_t row = 0; row < scores.size(); ++row) {
        const auto gradient = gradients.subspan(row * size, size);
        next.take(scores[row], {gradient.begin(), gradient.end()});
    }
    *this = std::move(next);
}

void DesignSearch::take(double score, Vector gradient) {
    ++calls_;
    if (stage_ == Stage::origin) {
        start_at_origin(score, std::move(gradient));
    } else if (stage_ == Stage::descent) {
        descent_.absorb(value_of(score), times(std::move(gradient), sign()));
    } else if (stage_ == Stage::probes) {
        probe_values_.push_back(value_of(score));
        if (wanted() == 0) start_next_descent();
    }
    follow_descent();
}

void DesignSearch::start_at_origin(double score, Vector gradient) {
    is_origin_inside_ = !plan_.radius && score >= plan_.level;
    origin_ = {Vector(dimension_), value_of(score), times(std::move(gradient), sign())};
    if (dimension_ == 0 || plan_.radius == 0.0) {
        const double beta = plan_.radius.value_or(sign() * infinity);
        ended_.push_back({origin_.point, origin_.point, beta, true, score, Descent::Ending::smooth});
        stage_ = Stage::finished;
        return;
    }
    descent_ = Descent(rules(), origin_, plan_.start);
    stage_ = Stage::descent;
}

DesignPoint DesignSearch::standing() const {
    return {.point = times(unit(descent_.best().point), std::min(descent_.reach(), farthest)),
            .direction = times(descent_.normal(), sign()),
            .beta = sign() * descent_.reach(),
            .converged = descent_.has_converged(),
            .score = plan_.radius ? descent_.best().value : plan_.level,
            .ending = descent_.ending(),
            .slope = descent_.slope()};
}

// Close to a converged point, and no better than it.
bool DesignSearch::is_known(const DesignPoint &point) const {
    return std::ranges::any_of(ended_, [&](const DesignPoint &known) {
        const double apart = distance(point.point, known.point) / std::max(length(known.point), 0.1);
        const bool is_better =
            point.score > known.score || std::abs(point.beta) < std::abs(known.beta) - 0.01;
        return known.converged && apart < (is_better ? 0.05 : 0.3);
    });
}

void DesignSearch::follow_descent() {
    while (stage_ == Stage::descent) {
        const bool has_ended = descent_.ending() != Descent::Ending::none;
        if (!has_ended && ended_.empty()) return;
        const bool is_repeat = descent_.is_on_boundary() && is_known(standing());
        if (!has_ended && !is_repeat) return;
        if (descent_.is_on_boundary() && !is_repeat) ended_.push_back(standing());
        fruitless_ = descent_.has_converged() && !is_repeat ? 0 : fruitless_ + 1;
        start_next_descent();
    }
}

// Opposite the nearest point; then both ways along each axis, and along a few oblique directions.
std::size_t DesignSearch::probe_count() const {
    return dimension_ == 1 ? 2 : 1 + 2 * (dimension_ + oblique_pairs);
}

Vector DesignSearch::probe(std::size_t index) const {
    if (index == 0 || dimension_ == 1) return times(opposite_, index == 0 ? ring_radius_ : -ring_radius_);
    const std::size_t pair = (index - 1) / 2;
    Vector direction = oblique_direction(dimension_, pair < dimension_ ? 0 : pair - dimension_ + 1);
    if (pair < dimension_) {
        // A descent that starts on an axis of symmetry may stay on it, and end at a saddle.
        direction = times(direction, 0.05);
        direction[pair] += 1;
    }
    return times(unit(direction), index % 2 == 0 ? -ring_radius_ : ring_radius_);
}

// A known point explains a probe that lies beyond its plane, or that is no higher than a linear model
// through that point would be.
bool DesignSearch::is_promising(std::size_t index) const {
    const double value = probe_values_[index];
    if (std::isnan(value) || value == origin_.value || value == -infinity) return false;
    const Vector point = probe(index);
    return std::ranges::none_of(ended_, [&](const DesignPoint &known) {
        if (!known.converged) return false;
        const double progress = dot(point, unit(known.point)) / std::abs(known.beta);
        const double rise = (value - origin_.value) / ((plan_.radius ? known.score : 0) - origin_.value);
        return progress >= 0.95 || rise <= 0.1 + 1.1 * std::max(progress, 0.0);
    });
}

void DesignSearch::start_next_descent() {
    stage_ = Stage::finished;
    const std::size_t converged = converged_count();
    if (converged >= plan_.points || fruitless_ >= most_fruitless + (converged == 0 ? 1 : 0)) return;
    std::optional<std::size_t> highest;
    for (std::size_t i = 0; i < probe_values_.size(); ++i) {
        if ((!highest || probe_values_[i] > probe_values_[*highest]) && is_promising(i)) highest = i;
    }
    if (!highest) {
        // A model that is flat so far gets a second, wider ring.
        if (rings_ == 0 || (rings_ == 1 && ended_.empty() && !plan_.radius)) start_ring();
        return;
    }
    descent_ = Descent(rules(), origin_, probe(*highest));
    const double value = std::exchange(probe_values_[*highest], not_a_number);
    if (!plan_.has_gradients) descent_.absorb(value, {});
    stage_ = Stage::descent;
}

void DesignSearch::start_ring() {
    const std::vector<DesignPoint> known = found();
    const bool has_point = !known.empty() && known.front().converged && length(known.front().point) > 0;
    // Points more than 1 farther out than the nearest add little to the probability.
    const double radius = has_point ? std::abs(known.front().beta) + 1 : safe_radius(ring_radius_);
    ring_radius_ = plan_.radius.value_or(std::min(radius, farthest));
    opposite_ = has_point ? times(unit(known.front().point), -1) : oblique_direction(dimension_, 0);
    probe_values_.clear();
    ++rings_;
    stage_ = Stage::probes;
}

std::vector<DesignPoint> DesignSearch::found() const {
    std::vector<DesignPoint> all = ended_;
    if (stage_ == Stage::descent && descent_.is_on_boundary()) all.push_back(standing());
    std::ranges::stable_sort(all, {}, [&](const DesignPoint &point) {
        return std::pair(!point.converged, plan_.radius ? -point.score : std::abs(point.beta));
    });
    std::vector<DesignPoint> distinct;
    for (DesignPoint &point : all) {
        const auto is_same = [&](const DesignPoint &kept) {
            return distance(point.point, kept.point) < 0.05 * std::abs(kept.beta);
        };
        if (point.converged || std::ranges::none_of(distinct, is_same)) distinct.push_back(std::move(point));
    }
    return distinct;
}

void DesignSearch::archive(Archive &archive) {
    archive.field("stage", stage_, Stage::finished);
    archive.field("calls", calls_);
    archive.field("is_origin_inside", is_origin_inside_);
    archive.field("origin", origin_);
    archive.field("ended", ended_);
    archive.field("fruitless", fruitless_);
    archive.field("rings", rings_);
    archive.field("ring_radius", ring_radius_);
    archive.field("opposite", opposite_);
    archive.field("probe_values", probe_values_);
    const auto fits = [&](const Vector &a) { return a.size() == dimension_; };
    const auto is_whole = [&](const DesignPoint &point) {
        return fits(point.point) && fits(point.direction);
    };
    const bool has_ring = stage_ == Stage::probes || !probe_values_.empty();
    archive.require(calls_ >= 0 && std::ranges::all_of(ended_, is_whole) && (!has_ring || fits(opposite_)) &&
                        probe_values_.size() + (stage_ == Stage::probes ? 1 : 0) <= probe_count() &&
                        (stage_ == Stage::origin ||
                         (fits(origin_.point) && (fits(origin_.gradient) || !plan_.has_gradients))),
                    "the search for design points");
    if (stage_ != Stage::descent) return;
    if (archive.loading()) descent_ = Descent(rules(), origin_, Vector(dimension_, 1));
    archive.field("descent", descent_);
}

}  // namespace rareprob
