#include "methods/local/design_search.hpp"

#include <utility>

namespace rareprob {

using namespace local;

namespace {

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
    if (!archive.loading() || archive.has("stiffness")) archive.field("stiffness", stiffness);
}

DesignSearch::DesignSearch(std::size_t dimension, SearchPlan plan)
    : dimension_(dimension), plan_(std::move(plan)), choice_{.step = plan_.step} {}

void DesignSearch::take_over(const DesignSearch &earlier, std::vector<double> saddle) {
    choice_ = earlier.choice_;
    saddle_ = std::move(saddle);
}

Rules DesignSearch::rules() const {
    // With the host's gradients a step only widens the tolerances, once noise has called for one.
    const double step = plan_.has_gradients && choice_.changes == 0 ? 0 : choice_.step;
    return {dimension_, step, plan_.tolerance, plan_.radius, plan_.has_gradients, plan_.is_thorough};
}

double DesignSearch::value_of(double score) const {
    if (plan_.radius) return score;
    return is_origin_inside_ ? std::nextafter(plan_.level, -infinity) - score : score - plan_.level;
}

std::size_t DesignSearch::converged_count() const {
    return static_cast<std::size_t>(std::ranges::count(ended_, true, &DesignPoint::converged));
}

std::size_t DesignSearch::wanted() const {
    if (stage_ == Stage::descent) return noise_survey_ ? noise_survey_->wanted() : descent_.wanted();
    if (stage_ == Stage::leads) return leads_.size() - answered_leads_;
    if (stage_ == Stage::probes) return probe_count() - probe_values_.size();
    return stage_ == Stage::origin ? 1 : 0;
}

bool DesignSearch::is_finished() const {
    return stage_ == Stage::finished || static_cast<std::int64_t>(wanted()) > plan_.max_calls - calls_;
}

Vector DesignSearch::next_point(std::size_t index) const {
    if (stage_ == Stage::origin) return Vector(dimension_);
    if (stage_ == Stage::leads) return leads_[answered_leads_ + index].point;
    if (stage_ != Stage::descent) return probe(probe_values_.size() + index);
    if (!noise_survey_) return descent_.point(index);
    return plus(descent_.site().point, noise_survey_->offset(index), descent_.line_from_site());
}

void DesignSearch::propose(PointMatrix &points, std::size_t most) const {
    points.resize(std::min(wanted(), most));
    for (std::size_t row = 0; row < points.rows(); ++row)
        std::ranges::copy(next_point(row), points[row].begin());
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
    } else if (noise_survey_) {
        noise_survey_->absorb(value_of(score));
        if (wanted() == 0) use_noise_survey();
    } else if (stage_ == Stage::leads) {
        take_lead(value_of(score));
        if (wanted() == 0) start_next_descent();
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
    start_descent(plan_.start);
}

// Until a descent has converged, nothing shows that the step suits the model.
void DesignSearch::start_descent(const Vector &start) {
    descent_ = Descent(rules(), origin_, start, plan_.step < trusted_step && converged_count() == 0);
    stage_ = Stage::descent;
}

DesignPoint DesignSearch::standing() const {
    return {.point = times(unit(descent_.best().point), std::min(descent_.reach(), farthest)),
            .direction = times(descent_.normal(), sign()),
            .beta = sign() * descent_.reach(),
            .converged = descent_.has_converged(),
            .score = plan_.radius ? descent_.best().value : plan_.level,
            .ending = descent_.ending(),
            .slope = descent_.slope(),
            .stiffness = descent_.stiffness()};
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
    while (stage_ == Stage::descent && !noise_survey_) {
        if (wants_noise_survey()) {
            noise_survey_.emplace(descent_.site().value, choice_.step);
            return;
        }
        if (descent_.is_paused()) {
            has_ridge_ = has_ridge_ || (plan_.is_thorough && descent_.is_on_ridge());
            descent_.go_on();
            continue;
        }
        const bool has_ended = descent_.ending() != Descent::Ending::none;
        if (!has_ended && ended_.empty()) return;
        const bool is_repeat = descent_.is_on_boundary() && is_known(standing());
        if (!has_ended && !is_repeat) return;
        if (descent_.is_on_boundary() && !is_repeat) {
            ended_.push_back(standing());
            if (plan_.is_thorough) add_leads_of_latest();
        }
        end_following();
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
    if (follow_leads()) return;
    const std::size_t converged = converged_count();
    // From a ridge it goes on beyond its plan, unless the second descent only finds the first point again.
    const bool looks_round = has_ridge_ && (fruitless_ == 0 || converged > 1);
    const std::size_t sought = std::max(plan_.points, looks_round ? most_unsought_points : 1);
    if (converged >= sought || fruitless_ >= most_fruitless_descents + (converged == 0 ? 1 : 0)) return;
    std::optional<std::size_t> highest;
    for (std::size_t i = 0; i < probe_values_.size(); ++i) {
        if ((!highest || probe_values_[i] > probe_values_[*highest]) && is_promising(i)) highest = i;
    }
    if (!highest) {
        // A model that is flat so far gets a second, wider ring.
        if (rings_ == 0 || (rings_ == 1 && ended_.empty() && !plan_.radius)) start_ring();
        return;
    }
    start_descent(probe(*highest));
    const double value = std::exchange(probe_values_[*highest], not_a_number);
    if (!plan_.has_gradients) descent_.absorb(value, {});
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
    archive.field("stage", stage_, Stage::leads);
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
    if (!archive.loading() || archive.has("step_choice")) {
        archive.field("step_choice", choice_);
        archive_leads(archive);
    }
    archive.require(stage_ != Stage::leads || answered_leads_ < leads_.size(), "the leads in hand");
    if (stage_ != Stage::descent) return;
    if (archive.loading()) descent_ = Descent(rules(), origin_, Vector(dimension_, 1), false);
    archive.field("descent", descent_);
    if (archive.loading() && archive.has("noise_survey")) noise_survey_.emplace();
    if (noise_survey_) archive.field("noise_survey", *noise_survey_);
    archive.require(noise_survey_ || !descent_.is_paused(), "the survey that a descent waits for");
}

}  // namespace rareprob
