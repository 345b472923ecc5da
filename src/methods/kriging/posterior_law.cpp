#include "methods/kriging/posterior_law.hpp"

#include <cmath>
#include <numeric>

#include "numeric/running_moments.hpp"

namespace rareprob {
namespace {

constexpr double sure_index = 4;
constexpr double remote_index = -3.7;  // p_n = 1e-4

double relative_sd(std::span<const double> draws, double mean) {
    RunningMoments moments;
    moments.add(draws);
    return moments.sd() / mean;
}

// For each path, the mass of the points in doubt that it puts in the event. `shares` are those of the
// sample, 0 for the other points; the result has the mean `their_mean`.
std::vector<double> simulate_doubt(const Belief &belief, const Integral &sample,
                                   std::span<const double> shares, std::span<const double> probabilities,
                                   double their_mean, std::size_t paths, RandomStream &random,
                                   Workers &workers) {
    const std::size_t most_points = std::clamp<std::size_t>(paths, 200, 700);
    std::vector<std::size_t> rows;
    std::vector<double> masses;
    double picked_mean = 0;
    for (const std::size_t row : spaced_picks(shares, most_points, one_uniform(random))) {
        if (rows.empty() || rows.back() != row) {
            rows.push_back(row);
            masses.push_back(0);
        }
        masses.back() += 1 / sample.weights[row];
        picked_mean += probabilities[row] / sample.weights[row];
    }
    for (double &mass : masses) mass *= their_mean / picked_mean;
    return belief.simulate_event(sample.points.select(rows), masses, paths, random, workers);
}

PointMatrix predicted_in_event(const Integral &sample, RandomStream &random) {
    constexpr double most_points = 1000;
    const auto count = static_cast<std::size_t>(std::min(most_points, std::ceil(sample.worth() / 2)));
    std::vector<std::size_t> rows = sample.draw(count, random);
    std::erase_if(rows, [&](std::size_t row) { return sample.predictions.gaps[row] < 0; });
    return sample.points.select(rows);
}

}  // namespace

PosteriorLaw::PosteriorLaw(const Belief &belief, const Effort &effort, std::size_t paths,
                           RandomStream &random, Workers &workers)
    : event_points(belief.dimension()) {
    const Integral sample = integrate(belief, {.margin = 0}, effort, random, workers);
    integral = sample.mass;
    is_sound = sample.is_sound;
    if (!sample.is_found()) return;

    const std::vector<double> probabilities = sample.predictions.probabilities();
    std::vector<double> shares_in_doubt = sample.shares;
    double sure = 0;
    double in_doubt = 0;
    for (std::size_t i = 0; i < probabilities.size(); ++i) {
        const double index = sample.predictions.index(i);
        const double part = sample.value() * sample.shares[i] * std::max(0.5, probabilities[i]);  // p_n / h
        (index > sure_index ? sure : index < remote_index ? remote : in_doubt) += part;
        if (index > sure_index || index < remote_index) shares_in_doubt[i] = 0;
        gain += index < 0 ? part : 0;
        loss += index < 0 ? 0 : part * (1 / probabilities[i] - 1);
    }
    mean = sure + in_doubt + remote;
    integral.log_p = std::log(mean);
    draws = simulate_doubt(belief, sample, shares_in_doubt, probabilities, in_doubt, paths, random, workers);
    for (double &draw : draws) draw += sure + remote;
    path_cov = relative_sd(draws, mean);

    // The error of the integral is common to all paths, so it would not show among them. It is widened
    // as Student's law is at 99%.
    const double risk = 0.005;
    const double degrees = std::clamp(integral.degrees, 2.0, 1e6);
    const double error_sd = std::sqrt(integral.variance) * student_quantile(Tail::upper, risk, degrees) /
                            normal_quantile(Tail::upper, risk);
    std::vector<double> errors(paths);
    random.normals(errors);
    for (std::size_t path = 0; path < paths; ++path)
        draws[path] = std::min(1.0, draws[path] * std::exp(error_sd * errors[path]));
    std::ranges::sort(draws);
    if (mean > 1 - 1e-9) mean = 1;  // the shares do not add up exactly
    event_points = predicted_in_event(sample, random);
}

double PosteriorLaw::cov() const { return is_found() ? relative_sd(draws, mean) : infinity; }

double PosteriorLaw::variance() const { return is_found() ? std::pow(cov() * mean, 2) : not_a_number; }

double PosteriorLaw::markov_bound(double risk) const {
    // A twentieth of the risk goes to the error of the mean.
    return std::min(1.0, std::exp(integral.log_bound(Tail::upper, risk / 20)) / (risk * 19 / 20));
}

// Markov's inequality on the gain or the loss alone, with half the risk; the integral has the other half.
double PosteriorLaw::bound_without_paths(Tail side, double risk) const {
    const double error = std::exp(integral.log_bound(side, risk / 2) - integral.log_p);
    if (side == Tail::lower) return std::max(0.0, error * (predicted() - 2 * loss / risk));
    return std::min(error * (predicted() + 2 * gain / risk), markov_bound(risk));
}

double PosteriorLaw::bound(Tail side, double risk) const {
    if (!is_found()) return side == Tail::lower ? 0 : markov_bound(risk);
    // A further draw is past the k-th from the end with probability k / (draws + 1).
    const auto rank = static_cast<std::size_t>(risk * static_cast<double>(draws.size() + 1) + 1e-9);
    double end = bound_without_paths(side, risk);
    if (rank > 0) {
        // Roughness adds to every path's probability, and a model may be less rough than the paths. So the
        // lower bound is where it would be if the draws lay about the probability of the surrogate's mean.
        const double median = draws[draws.size() / 2];
        const double shift = median > 0 ? predicted() / median : 1;
        end = side == Tail::lower
                  ? (draws[rank - 1] - remote) * std::min(1.0, shift)
                  : std::max(draws[draws.size() - rank] + remote * (1 / risk - 1), predicted());
    }
    return side == Tail::lower ? std::clamp(end, 0.0, mean)
                               : std::max(mean, std::min(end, markov_bound(risk)));
}

void PosteriorLaw::archive(Archive &archive) {
    archive.field("mean", mean);
    archive.field("integral", integral);
    archive.field("is_sound", is_sound);
    archive.field("path_cov", path_cov);
    archive.field("remote", remote);
    archive.field("gain", gain);
    archive.field("loss", loss);
    archive.field("draws", draws);
    archive.field("event_points", event_points);
    archive.require(!is_found() || mean >= 0, "the posterior mean");
}

}  // namespace rareprob
