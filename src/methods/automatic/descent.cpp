#include "methods/automatic/descent.hpp"

#include <cmath>

#include "methods/automatic/probes.hpp"
#include "numeric/clusters.hpp"

namespace rareprob {

Downhill::Downhill(std::size_t dimension, double threshold, double probability, std::size_t calls)
    : threshold_(threshold),
      probability_(probability),
      calls_(calls),
      heads_(dimension),
      states_(dimension) {}

PointMatrix Downhill::propose(const Settings &settings, RandomStream &random) const {
    const std::size_t dimension = heads_.columns();
    if (steps_ == 0) {
        const std::size_t count =
            std::min(settings.in_whole_batches(calls_ / 4 + 1), settings.largest_batch(dimension));
        return probes_for(dimension, probability_, 0, settings.affordable(count), random);
    }
    PointMatrix points(dimension);
    points.resize(settings.affordable(chains()));
    random.normals(points.all());
    for (std::size_t chain = 0; chain < points.rows(); ++chain) {
        const double stride = strides_[chain];
        for (std::size_t i = 0; i < dimension; ++i)
            points[chain][i] = std::sqrt(1 - stride * stride) * heads_[chain][i] + stride * points[chain][i];
    }
    return points;
}

void Downhill::start_chains(const PointMatrix &points, std::span<const double> scores,
                            const Settings &settings) {
    constexpr std::size_t most_chains = 300;
    const std::size_t room = std::min(calls_ * 3 / 4 / chain_length, most_chains);
    PointMatrix hits(points.columns());
    for (std::size_t row = 0; row < scores.size() && hits.rows() < 4 * room; ++row) {
        if (scores[row] >= threshold_) hits.append(points[row]);
    }
    std::vector<std::size_t> rows = farthest_first(hits, PointMatrix(), std::min(room, hits.rows()));
    const std::size_t seeds = rows.size();
    // Further chains from the same seeds fill the host's batch, and steady the fit.
    const std::size_t chains =
        seeds == 0 ? 0 : std::min(settings.in_whole_batches(std::min(room, 8 * seeds)), 2 * room);
    while (rows.size() < chains) rows.push_back(rows[rows.size() - seeds]);
    std::vector<double> strides(chains, 0.5);
    heads_ = hits.select(rows);
    strides_ = std::move(strides);
    seeds_ = seeds;
}

void Downhill::absorb(const PointMatrix &points, std::span<const double> scores, const Settings &settings) {
    if (steps_ == 0) {
        start_chains(points, scores, settings);
    } else {
        const bool is_kept = 2 * steps_ > chain_length && steps_ % 2 == 0;
        if (is_kept) states_.reserve_more(chains());
        for (std::size_t chain = 0; chain < scores.size(); ++chain) {
            const bool is_taken = scores[chain] >= threshold_;
            if (is_taken) std::ranges::copy(points[chain], heads_[chain].begin());
            strides_[chain] = std::min(0.9, strides_[chain] * (is_taken ? 1.2 : 0.9));
        }
        if (is_kept) states_.append(heads_.all(), chains());
    }
    ++steps_;
}

Integral Downhill::sample() const {
    Integral sample(heads_.columns());
    for (std::size_t chain = 0; chain < chains(); ++chain) {
        for (std::size_t row = chain; row < states_.rows(); row += chains()) {
            sample.points.append(states_[row]);
            sample.families.push_back(chain);
        }
    }
    sample.weights.assign(states_.rows(), 1);
    sample.shares.assign(states_.rows(), 1 / std::max(1.0, static_cast<double>(states_.rows())));
    return sample;
}

void Downhill::archive(Archive &archive) {
    archive.field("threshold", threshold_);
    archive.field("probability", probability_);
    archive.field("calls", calls_);
    archive.field("steps", steps_);
    archive.field("seeds", seeds_);
    archive.field("heads", heads_);
    archive.field("strides", strides_);
    archive.field("states", states_);
    archive.require(strides_.size() == chains() && (chains() > 0 || states_.rows() == 0), "the descent");
}

}  // namespace rareprob
