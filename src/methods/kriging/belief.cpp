#include "methods/kriging/belief.hpp"

#include <cmath>
#include <limits>

#include "numeric/dot.hpp"
#include "numeric/linear_algebra.hpp"
#include "numeric/vector_quantiles.hpp"
#include "surrogate/simulation.hpp"

namespace rareprob {
namespace {

// What the nugget holds beyond the rounding of the values.
double own_noise_sd(const Surrogate &surrogate, const TrainingSet &data) {
    const Hyperparameters &fitted = surrogate.kriging.hyperparameters();
    return sd_beyond(fitted.sd * std::sqrt(fitted.nugget), data.rounding_sd(surrogate.warp));
}

// Each run draws its noise anew, so a point counts by its chance to be in the event.
double mass_in_event(const std::vector<double> &gaps, double noise_sd, std::span<const double> masses) {
    if (noise_sd > 0)
        return dot(Predictions{gaps, std::vector(gaps.size(), noise_sd)}.probabilities(), masses);
    double sum = 0;
    for (std::size_t i = 0; i < gaps.size(); ++i) sum += gaps[i] >= 0 ? masses[i] : 0;
    return sum;
}

}  // namespace

std::vector<double> Predictions::probabilities() const {
    std::vector<double> ranks(size());
    constexpr double certain = 37;
    for (std::size_t i = 0; i < size(); ++i) ranks[i] = std::clamp(index(i), -certain, certain);
    ranks_of_normal(ranks);
    for (double &rank : ranks) rank += std::signbit(rank) ? 1 : 0;
    return ranks;
}

void Predictions::append(const Predictions &from, std::size_t point) {
    gaps.push_back(from.gaps[point]);
    sds.push_back(from.sds[point]);
}

Belief::Belief(const Task &task, Surrogate surrogate, const TrainingSet &data, double caution)
    : inputs_(task.inputs),
      is_of_event_(task.goal.kind() != GoalKind::expectation),
      sign_(task.goal.sign()),
      surrogate_(std::move(surrogate)),
      threshold_(surrogate_.warp.apply(data.threshold)),
      threshold_sd_(surrogate_.warp.apply(data.threshold + data.threshold_sd) / 2 -
                    surrogate_.warp.apply(data.threshold - data.threshold_sd) / 2),
      noise_sd_(own_noise_sd(surrogate_, data)),
      verdict_(Verdict::on(surrogate_, data, is_of_event_ ? threshold_ : not_a_number)),
      widening_(caution * verdict_.widening()) {
    noise_sd_ *= verdict_.widening();
    // Two sds of this give a noise that is `caution` times the estimate, besides its sampling error.
    noise_log_sd_ = std::hypot(std::log(caution) / 2, 1 / std::sqrt(2 * data.values.size()));
    const auto [lowest, highest] = std::ranges::minmax(surrogate_.kriging.values());
    value_limit_ = 3 * std::max(-surrogate_.warp.invert(lowest), surrogate_.warp.invert(highest));
}

PointMatrix Belief::coordinates(const PointMatrix &standard, Workers &workers) const {
    PointMatrix points(inputs_.point_size());
    if (surrogate_.scored_laws.empty()) {
        inputs_.to_inputs(standard, points, workers);
    } else {
        inputs_.to_normal_scores(standard, points);
        multiply_rows(surrogate_.axes, points.columns(), points.all());
    }
    return points;
}

// Far from the data the exact moments of a warped value explode, and would draw every point there. So these
// come from three quantiles, and stay within reach of the values seen.
std::pair<double, double> Belief::in_model_units(double mean, double sd) const {
    const Warp &warp = surrogate_.warp;
    const double spread = warp.scale > 0 ? warp.invert(mean + sd) / 2 - warp.invert(mean - sd) / 2 : sd;
    return {std::clamp(warp.invert(mean), -value_limit_, value_limit_), std::fmin(spread, value_limit_)};
}

double Belief::gap_of(double score) const {
    return sign_ * (surrogate_.warp.apply(sign_ * score) - threshold_);
}

double Belief::score_of(double gap) const {
    constexpr double largest = std::numeric_limits<double>::max();
    return std::clamp(sign_ * surrogate_.warp.invert(threshold_ + sign_ * gap), -largest, largest);
}

Predictions Belief::predict(const PointMatrix &standard, Workers &workers) const {
    return predict_at(coordinates(standard, workers).all(), workers);
}

Predictions Belief::predict_runs(const PointMatrix &points, Workers &workers) const {
    std::vector<double> coordinates = coordinates_of(points.all(), surrogate_.scored_laws);
    multiply_rows(surrogate_.axes, points.columns(), coordinates);
    return predict_at(coordinates, workers);
}

Predictions Belief::predict_at(std::span<const double> coordinates, Workers &workers) const {
    const std::size_t count = coordinates.size() / inputs_.point_size();
    Predictions predictions{std::vector<double>(count), std::vector<double>(count)};
    surrogate_.kriging.predict(coordinates, predictions.gaps, predictions.sds, workers);
    const double other_sd = std::hypot(noise_sd_, threshold_sd_);
    using Limits = std::numeric_limits<double>;
    for (std::size_t i = 0; i < predictions.size(); ++i) {
        const double mean = predictions.gaps[i];
        double gap = sign_ * (mean - threshold_);
        double sd = widening_ * predictions.sds[i];
        if (other_sd > 0) sd = std::hypot(sd, other_sd);
        if (!is_of_event_) std::tie(gap, sd) = in_model_units(mean, sd);
        // A trend can overflow far out in a heavy tail. Nothing is known there.
        const bool is_known = std::isfinite(gap) && std::isfinite(sd);
        predictions.gaps[i] = is_known ? gap : 0;
        predictions.sds[i] = is_known ? std::max(sd, Limits::min()) : surrogate_.kriging.hyperparameters().sd;
    }
    return predictions;
}

std::vector<double> Belief::covariance(const PointMatrix &standard, Workers &workers) const {
    const PointMatrix points = coordinates(standard, workers);
    const std::size_t count = points.rows();
    std::vector<double> matrix(count * count);
    surrogate_.kriging.covariance(points.all(), points.all(), matrix, workers);
    for (std::size_t i = 0; i < count; ++i)
        matrix[i * count + i] += surrogate_.kriging.hyperparameters().nugget;
    return matrix;
}

std::vector<double> Belief::simulate_event(const PointMatrix &standard, std::span<const double> masses,
                                           std::size_t paths, RandomStream &random, Workers &workers) const {
    const std::size_t count = standard.rows();
    std::vector<double> sums(paths);
    if (count == 0) return sums;
    const PointMatrix points = coordinates(standard, workers);
    std::vector<double> means(count);
    surrogate_.kriging.predict(points.all(), means, {}, workers);
    constexpr std::size_t most_at_once = 4000;
    for (std::size_t first = 0; first < paths; first += most_at_once) {
        const std::size_t size = std::min(most_at_once, paths - first);
        std::vector<double> values(size * count);
        simulate(surrogate_.kriging, points.all(), random, values, workers);
        std::vector<double> shifts(size);     // of the threshold on each path, in its sds
        std::vector<double> stretches(size);  // of the noise, likewise
        if (threshold_sd_ > 0) random.normals(shifts);
        if (noise_sd_ > 0) random.normals(stretches);
        std::vector<double> gaps(count);
        for (std::size_t path = 0; path < size; ++path) {
            const double threshold = threshold_ + threshold_sd_ * shifts[path];
            for (std::size_t i = 0; i < count; ++i)
                gaps[i] = sign_ * (means[i] - threshold + widening_ * (values[path * count + i] - means[i]));
            sums[first + path] =
                mass_in_event(gaps, noise_sd_ * std::exp(noise_log_sd_ * stretches[path]), masses);
        }
    }
    return sums;
}

}  // namespace rareprob
