#include "methods/importance/fitted_law.hpp"

#include <cmath>
#include <numeric>

#include "methods/automatic/proposal.hpp"
#include "methods/importance/strays.hpp"
#include "methods/local/vectors.hpp"
#include "numeric/clusters.hpp"

namespace rareprob {
namespace {

constexpr std::size_t fewest_to_fit = 20;
constexpr std::size_t fewest_to_reshape = 5;

double broad_share(bool explores) { return explores ? 0.2 : 0.1; }

Mixture plain(std::size_t dimension) {
    Mixture mixture(dimension);
    mixture.add_at_origin(1, 1);
    return mixture;
}

Mixture defended(const Mixture &core, bool explores) {
    return core.blended(Mixture::broad(core.dimension()), broad_share(explores));
}

template <class Size>
Integral sample_of(const Round &round, std::size_t draws, const Size &size_of) {
    Integral sample(round.points.columns());
    sample.calls = draws;
    for (std::size_t row = 0; row < round.scores.size(); ++row) {
        const double size = size_of(round.scores[row]);
        if (size == 0 || !std::isfinite(size + round.log_weights[row])) continue;
        sample.points.append(round.points[row]);
        sample.weights.push_back(size);
        sample.shares.push_back(std::log(size) + round.log_weights[row]);
        sample.families.push_back(row);
    }
    add_up_draws(sample);
    return sample;
}

// Mixture::variance_on judges by the odd draws.
Integral even_half(const Integral &sample) {
    Integral half(sample.points.columns());
    half.calls = (sample.calls + 1) / 2;
    for (std::size_t row = 0; row < sample.shares.size(); ++row) {
        if (sample.families[row] % 2 != 0 || sample.shares[row] == 0) continue;
        half.points.append(sample.points[row]);
        half.weights.push_back(sample.weights[row]);
        half.shares.push_back(std::log(sample.shares[row]));
        half.families.push_back(sample.families[row] / 2);
    }
    add_up_draws(half);
    return half;
}

// Parts that have lost nearly all their share only cost time.
Mixture pruned(const Mixture &mixture) {
    constexpr std::size_t most_parts = 64;
    std::vector<Mixture::Part> parts = mixture.parts();
    std::ranges::stable_sort(parts, std::greater(), &Mixture::Part::share);
    parts.resize(std::min(parts.size(), most_parts));
    double total = 0;
    for (const Mixture::Part &part : parts) total += part.share;
    Mixture kept(mixture.dimension());
    for (Mixture::Part &part : parts) {
        part.share /= total;
        kept.add(std::move(part));
    }
    return kept;
}

// Weighted sums over the draws that lie nearest to one design point, along its direction and across.
struct Cloud {
    explicit Cloud(std::span<const double> point)
        : axis(local::unit({point.begin(), point.end()})), beta(local::length(point)), across(point.size()) {}

    void add(std::span<const double> point, double weight) {
        const double distance = dot(point, axis);
        mass += weight;
        squared_weights += weight * weight;
        along += weight * (distance - beta);
        squared_along += weight * (distance - beta) * (distance - beta);
        squared_across += weight * std::max(sum_of_squares(point) - distance * distance, 0.0);
        across = local::plus(local::plus(std::move(across), weight, point), -weight * distance, axis);
    }

    // The fewer the draws, the nearer both parts stay to the standard normal law about the design point.
    void add_parts(Mixture &mixture, double share) const {
        const double worth = mass > 0 ? mass * mass / squared_weights : 0;
        const double unit = mass > 0 ? 1 / mass : 0;
        const auto sides = static_cast<double>(std::max<std::size_t>(axis.size(), 2) - 1);
        // James and Stein's share of the mean across: with many inputs, most of that mean is noise.
        const double drift = unit * unit * sum_of_squares(across);
        const double noise = worth > 1 ? (unit * squared_across - drift) / (worth - 1) : infinity;
        const double kept = drift > 2 * noise ? 1 - 2 * noise / drift : 0;
        const double spread = std::max(unit * squared_across - kept * drift, 0.0);
        constexpr double prior_draws = 1;
        const double width = std::sqrt((worth * spread + prior_draws) / (worth * sides + prior_draws));
        const double step = unit * along * worth / (worth + prior_draws);
        const double scatter = std::max(unit * squared_along - unit * unit * along * along, 0.0);
        const double length = std::sqrt((worth * 1.7 * scatter + prior_draws) / (worth + prior_draws));

        const std::vector<double> centre = local::plus(local::times(axis, beta + step), kept * unit, across);
        const auto add_part = [&](double sd_along, double sd_across) {
            mixture.add({centre, sd_across, share / 2, std::vector<double>(axis.size(), 1), axis,
                         sd_along / sd_across});
        };
        // The event's tail is longer than a normal one: the second part keeps the weights there bounded.
        const double room = 1 + 0.3 / std::sqrt(sides);
        add_part(length, room * width);
        add_part(std::max(length, 1.0), room * std::max(width, std::sqrt(width)));
    }

    std::vector<double> axis;
    double beta;
    double mass = 0;
    double squared_weights = 0;
    double along = 0;  // past the design point
    double squared_along = 0;
    std::vector<double> across;
    double squared_across = 0;
};

// The lower, the closer the mixture is to the law of the odd draws.
double distance_to(const Mixture &mixture, const Integral &sample) {
    double sum = 0;
    for (const std::size_t row : half_of(sample, 1, 200)) sum += mixture.log_ratio(sample.points[row]);
    return sum;
}

}  // namespace

Integral HitPool::add(const Round &round, double threshold) {
    constexpr std::size_t enough = 300;
    for (std::size_t row = 0; row < round.scores.size(); ++row) {
        if (!(round.scores[row] >= threshold)) continue;
        points_.append(round.points[row]);
        log_weights_.push_back(round.log_weights[row]);
        scores_.push_back(round.scores[row]);
    }
    draws_ += round.scores.size();
    Integral sample = sample_of({points_, log_weights_, scores_}, draws_,
                                [=](double score) { return score >= threshold ? 1.0 : 0.0; });
    if (scores_.size() > enough) *this = HitPool(points_.columns());
    return sample;
}

void HitPool::archive(Archive &archive) {
    archive.field("points", points_);
    archive.field("log_weights", log_weights_);
    archive.field("scores", scores_);
    archive.field("draws", draws_);
    archive.require(log_weights_.size() == points_.rows() && scores_.size() == points_.rows(), "the hits");
}

Integral Round::from(double threshold) const {
    return sample_of(*this, scores.size(), [=](double score) { return score >= threshold ? 1.0 : 0.0; });
}

Integral Round::by_size() const {
    return sample_of(*this, scores.size(), [](double score) { return std::abs(score); });
}

PointMatrix FittedLaw::centres() const {
    PointMatrix points(anchor_.dimension());
    for (const Mixture::Part &part : anchor_.parts()) points.append(part.centre);
    return points;
}

double FittedLaw::plain_share(bool explores) const { return is_plain() ? 1 : broad_share(explores) / 2; }

Mixture FittedLaw::mixture(bool explores) const {
    return is_plain() ? plain(core_.dimension()) : defended(core_, explores);
}

// A point's share is between an equal one and that of its half space, since the curvature is not known.
void FittedLaw::centre_on(std::span<const DesignPoint> points) {
    const double nearest = std::ranges::min(points, {}, &DesignPoint::beta).beta;
    std::vector<double> shares;
    shares.reserve(points.size());
    for (const DesignPoint &point : points)
        shares.push_back(std::exp((nearest * nearest - point.beta * point.beta) / 4) + 0.02);
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    anchor_ = Mixture(core_.dimension());
    for (std::size_t i = 0; i < points.size(); ++i) anchor_.add_round(points[i].point, 1, shares[i] / total);
    core_ = anchor_;
}

void FittedLaw::widen() {
    const Mixture broad = Mixture::broad(core_.dimension());
    core_ = is_plain() ? broad : pruned(core_.blended(broad, 0.5));
}

Mixture FittedLaw::refit(const Integral &sample) const {
    return pruned(refitted(is_plain() ? plain(core_.dimension()) : core_, anchor_, sample));
}

Mixture FittedLaw::reshared(const Integral &sample) const {
    return core_.reweighted(sample.points.select(spaced_picks(sample.shares, 400, 0.5)), 0.5)
        .reinforced(sample, 0.3);
}

// It keeps the directions of the design points, and so has few numbers to fit.
Mixture FittedLaw::reshaped(const Integral &sample) const {
    std::vector<Cluster> places;
    std::vector<Cloud> clouds;
    for (const Mixture::Part &part : anchor_.parts()) {
        places.push_back({part.centre});
        clouds.emplace_back(part.centre);
    }
    // A few heavy draws would make the fit theirs.
    const double cap = 1 / std::sqrt(static_cast<double>(sample.shares.size()));
    double total = 0;
    for (std::size_t row = 0; row < sample.shares.size(); ++row) {
        const double weight = std::min(sample.shares[row], cap);
        if (weight < 1e-100) continue;
        clouds[nearest_cluster(sample.points[row], places).first].add(sample.points[row], weight);
        total += weight;
    }
    Mixture mixture(core_.dimension());
    for (std::size_t i = 0; i < clouds.size(); ++i)
        clouds[i].add_parts(mixture, (anchor_.parts()[i].share + clouds[i].mass / total) / 2);
    return mixture;
}

void FittedLaw::move_to(const Integral &sample) {
    if (!sample.is_found()) return;
    const Integral half = even_half(sample);
    if (anchor_.parts().empty() || !half.is_found()) {
        core_ = refit(sample);
        return;
    }
    const bool needs_new_centres = distance_to(refit(half), sample) < distance_to(reshaped(half), sample);
    core_ = pruned(reshaped(sample).blended(refit(sample), needs_new_centres ? 0.7 : 0.15));
}

void FittedLaw::narrow_to(const Mixture &thin) {
    // A band may bend away from its plane where few points lie. Thicker copies bound the weights there.
    Mixture graded(core_.dimension());
    for (const auto &[factor, share] : {std::pair(1.0, 0.65), std::pair(3.0, 0.2), std::pair(10.0, 0.15)}) {
        for (Mixture::Part part : thin.parts()) {
            part.stretch *= factor;
            part.share *= share;
            graded.add(std::move(part));
        }
    }
    constexpr double thin_share = 0.8;
    core_ = pruned(core_.blended(graded, thin_share));
}

void FittedLaw::improve(const Integral &sample) {
    const bool has_anchor = !anchor_.parts().empty();
    if (is_plain() || sample.shares.size() < (has_anchor ? fewest_to_reshape : fewest_to_fit)) return;
    const Integral half = even_half(sample);
    if (!half.is_found()) return;
    const auto variance = [&](const Mixture &core) { return defended(core, false).variance_on(sample); };
    // From the most cautious change to the boldest; each must beat what the others have reached.
    Mixture trial = reshared(half);
    Mixture whole = reshared(sample);
    if (has_anchor) {
        const Mixture shaped = trial.blended(reshaped(half), 0.8);
        if (sample.shares.size() < fewest_to_fit || variance(shaped) < 1.2 * variance(trial)) {
            trial = shaped;
            whole = whole.blended(reshaped(sample), 0.8);
        }
    }
    if (sample.shares.size() >= fewest_to_fit) {
        const Mixture fresh = refit(half);
        double best_share = 0;
        double least = variance(trial);
        for (const double share : {0.4, 0.8}) {
            const double blend = variance(trial.blended(fresh, share));
            if (blend < least) std::tie(best_share, least) = std::pair(share, blend);
        }
        if (best_share > 0) whole = pruned(whole).blended(refit(sample), best_share);
    }
    core_ = pruned(whole);
}

bool FittedLaw::reach_for(const PointMatrix &hits, double log_p, double share) {
    if (is_plain()) return false;
    const Mixture strays = towards_strays(mixture(false), hits, log_p);
    if (strays.parts().empty()) return false;
    core_ = pruned(core_.blended(strays, share));
    return true;
}

void FittedLaw::prefer_plain(const Integral &sample) {
    const std::size_t dimension = core_.dimension();
    if (!sample.is_found() ||
        plain(dimension).variance_on(sample) <= 1.2 * mixture(false).variance_on(sample) + 0.1)
        core_ = Mixture(dimension);
}

void FittedLaw::archive(Archive &archive) {
    archive.field("core", core_);
    archive.field("anchor", anchor_);
}

}  // namespace rareprob
