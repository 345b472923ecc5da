#include "methods/importance/fitted_law.hpp"

#include <cmath>
#include <numeric>

#include "methods/automatic/proposal.hpp"

namespace rareprob {
namespace {

constexpr std::size_t fewest_to_fit = 20;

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
Integral sample_of(const Round &round, const Size &size_of) {
    Integral sample(round.points.columns());
    sample.calls = round.scores.size();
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

}  // namespace

Integral Round::from(double threshold) const {
    return sample_of(*this, [=](double score) { return score >= threshold ? 1.0 : 0.0; });
}

Integral Round::by_size() const {
    return sample_of(*this, [](double score) { return std::abs(score); });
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
    core_ = with_mirror_image(anchor_);
}

void FittedLaw::widen() {
    const Mixture broad = Mixture::broad(core_.dimension());
    core_ = is_plain() ? broad : pruned(core_.blended(broad, 0.5));
}

Mixture FittedLaw::refit(const Integral &sample) const {
    return pruned(refitted(is_plain() ? plain(core_.dimension()) : core_, anchor_, sample));
}

void FittedLaw::move_to(const Integral &sample) {
    if (!sample.is_found()) return;
    core_ = refit(sample);
}

void FittedLaw::improve(const Integral &sample) {
    if (is_plain() || sample.shares.size() < fewest_to_fit) return;
    const Integral half = even_half(sample);
    if (!half.is_found()) return;
    // Only the shares change at first; then more and more of the mixture is new.
    const auto reshared = [&](const Integral &seen) {
        return core_.reweighted(seen.points.select(spaced_picks(seen.shares, 400, 0.5)), 0.5)
            .reinforced(seen, 0.3);
    };
    const Mixture kept = reshared(half);
    const Mixture fresh = refit(half);
    double best_share = 0;
    double least = defended(kept, false).variance_on(sample);
    for (const double share : {0.4, 0.8}) {
        const double variance = defended(kept.blended(fresh, share), false).variance_on(sample);
        if (variance < least) std::tie(best_share, least) = std::pair(share, variance);
    }
    core_ = pruned(best_share > 0 ? reshared(sample).blended(refit(sample), best_share) : reshared(sample));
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
