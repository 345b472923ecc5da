#include "methods/automatic/proposal.hpp"

#include <cmath>
#include <numeric>

#include "numeric/clusters.hpp"
#include "numeric/dot.hpp"
#include "surrogate/observations.hpp"

namespace rareprob {
namespace {

constexpr std::size_t most_clusters = 16;
constexpr double least_sd = 1e-3;

std::vector<double> direction_of(std::vector<double> vector) {
    const double length = std::sqrt(sum_of_squares(vector));
    for (double &coordinate : vector) coordinate = length > 0 ? coordinate / length : 0;
    return vector;
}

// An estimate within its noise of 0 becomes 0: with many inputs, the noise of each would add up.
double shrunk(double estimate, double variance) {
    return estimate * estimate > 2 * variance ? estimate - 2 * variance / estimate : 0;
}

std::vector<double> denoised_centre(const Cluster &cluster, double worth) {
    std::vector<double> centre = cluster.centre;
    for (double &coordinate : centre) coordinate = shrunk(coordinate, cluster.sd * cluster.sd / worth);
    centre = direction_of(std::move(centre));
    const double distance = dot(centre, cluster.centre);
    for (double &coordinate : centre) coordinate *= distance;
    return centre;
}

// The spread along each input, across the line from the origin to the centre.
std::vector<double> sds_across(const PointMatrix &offsets, std::span<const double> line, double worth) {
    std::vector<double> sds(offsets.columns());
    for (std::size_t row = 0; row < offsets.rows(); ++row) {
        const double along = dot(offsets[row], line);
        for (std::size_t i = 0; i < sds.size(); ++i) sds[i] += std::pow(offsets[row][i] - along * line[i], 2);
    }
    const auto count = static_cast<double>(offsets.rows());
    const auto sides = static_cast<double>(std::max<std::size_t>(sds.size(), 2) - 1);
    const double pooled = std::max(std::accumulate(sds.begin(), sds.end(), 0.0) / count / sides, least_sd);
    for (std::size_t i = 0; i < sds.size(); ++i) {
        const double across = std::max(1 - line[i] * line[i], 1e-9);
        const double variance = std::max(sds[i] / count / across, least_sd * least_sd);
        const double log_ratio = across > 0.1 ? shrunk(std::log(variance / pooled), 3 / (worth * across)) : 0;
        sds[i] = std::sqrt(pooled * std::exp(log_ratio));
    }
    return sds;
}

// `worth` is the number of independent points that the cluster's `points` stand for.
Mixture::Part shaped_part(const Cluster &cluster, PointMatrix points, double worth) {
    std::vector<double> centre = denoised_centre(cluster, worth);
    for (std::size_t row = 0; row < points.rows(); ++row)
        std::ranges::transform(points[row], centre, points[row].begin(), std::minus());
    std::vector<double> sds = sds_across(points, direction_of(centre), worth);
    std::vector<double> axis(centre.size());
    std::ranges::transform(centre, sds, axis.begin(), std::divides());
    axis = direction_of(std::move(axis));

    std::vector<double> gauge(axis.size());
    std::ranges::transform(axis, sds, gauge.begin(), std::divides());
    double square = 0;
    for (std::size_t row = 0; row < points.rows(); ++row) square += std::pow(dot(points[row], gauge), 2);
    constexpr double room_along = 1.3;  // the event's tail there is longer than a normal one
    const double stretch =
        square > 0 ? std::max(room_along * std::sqrt(square / static_cast<double>(points.rows())), least_sd)
                   : 1;
    // Too narrow costs more than too wide, but what is too wide is so along every input.
    const double room = 1 + 0.3 / std::sqrt(static_cast<double>(centre.size()));
    return {std::move(centre), room, 1, std::move(sds), std::move(axis), stretch};
}

Mixture on_clusters(const PointMatrix &points, double worth, std::size_t count) {
    const std::vector<Cluster> clusters = find_clusters(points, count);
    std::vector<PointMatrix> members(clusters.size(), PointMatrix(points.columns()));
    for (std::size_t row = 0; row < points.rows(); ++row)
        members[nearest_cluster(points[row], clusters).first].append(points[row]);

    constexpr double wide_share = 0.1;  // looks for regions that the sample lacks
    Mixture mixture(points.columns());
    const double mean_square = dot(points.all(), points.all()) / static_cast<double>(points.all().size());
    mixture.add_at_origin(std::sqrt(std::max(1.0, mean_square)), wide_share);
    // A small cluster may be small by chance, so it gets more than its share.
    double total = 0;
    for (const Cluster &cluster : clusters) total += std::sqrt(cluster.size);
    for (std::size_t i = 0; i < clusters.size(); ++i) {
        const double share = (1 - wide_share) * std::sqrt(clusters[i].size) / total;
        const double its_worth =
            worth * static_cast<double>(members[i].rows()) / static_cast<double>(points.rows());
        constexpr double fewest_to_shape = 2;
        if (its_worth < fewest_to_shape || clusters[i].sd < least_sd) {
            mixture.add_round(clusters[i].centre, 1, share);
            continue;
        }
        Mixture::Part part = shaped_part(clusters[i], std::move(members[i]), its_worth);
        part.share = share / 2;
        mixture.add_round(part.centre, 1, share / 2);
        mixture.add(std::move(part));
    }
    return mixture;
}

// The lower, the closer the mixture is to the points' law.
double mean_log_ratio(const Mixture &mixture, const PointMatrix &points) {
    double sum = 0;
    for (std::size_t row = 0; row < points.rows(); ++row) sum += mixture.log_ratio(points[row]);
    return sum / static_cast<double>(points.rows());
}

// With those parts of `first` that lie apart from all its own: a pilot may miss a small region.
Mixture with_lost_parts(const Mixture &mixture, const Mixture &first) {
    std::vector<Mixture::Part> lost;
    double share = 0;
    for (const Mixture::Part &part : first.parts()) {
        const auto is_near = [&](const Mixture::Part &own) {
            return squared_distance(own.centre, part.centre) < 2;
        };
        if (std::ranges::any_of(mixture.parts(), is_near)) continue;
        lost.push_back(part);
        share += part.share;
    }
    Mixture others(mixture.dimension());
    for (Mixture::Part &part : lost) {
        part.share /= share;
        others.add(std::move(part));
    }
    return mixture.blended(others, std::min(share, 0.2));
}

}  // namespace

Mixture proposal_for(const Integral &sample) {
    const std::size_t half = std::clamp<std::size_t>(15 * sample.points.columns(), 500, 2000);
    // Splitting's families are large, but their particles have moved apart.
    const double worth =
        std::min(std::max(sample.worth(), static_cast<double>(count_distinct(sample.points)) / 20),
                 2 * static_cast<double>(half));
    const PointMatrix placing = sample.points.select(half_of(sample, 0, half));
    const PointMatrix judging = sample.points.select(half_of(sample, 1, half));
    std::size_t best_count = 1;
    double best_worth = worth;
    double least = infinity;
    const auto offer = [&](std::size_t count, double its_worth, double margin) {
        const double distance = mean_log_ratio(on_clusters(placing, its_worth / 2, count), judging);
        if (distance < least - margin)
            std::tie(best_count, best_worth, least) = std::tuple(count, its_worth, distance);
    };
    for (std::size_t count = 1; count <= most_clusters; count *= 2)
        offer(count, worth, 0.1 * std::log2(count / best_count));
    // Shrinking is wrong where many inputs each matter a little.
    offer(best_count, 20 * worth, 0);
    Mixture mixture =
        on_clusters(sample.points.select(spaced_picks(sample.shares, 2 * half, 0.5)), best_worth, best_count);
    if (least < 0) return mixture;
    // The event is so common, or so spread, that the inputs' own law does as well.
    Mixture plain(placing.columns());
    plain.add_at_origin(1, 1);
    return mixture.blended(plain, 0.5);
}

double worth_for_a_fit(const Integral &sample) {
    return 200 + 10 * static_cast<double>(sample.points.columns());
}

Mixture refitted(const Mixture &present, const Mixture &first, const Integral &pilot) {
    constexpr std::size_t fewest_points = 10;
    if (pilot.shares.size() < fewest_points) return present.reinforced(pilot);
    // A few heavy points would make the fit theirs. With the weights capped it goes only part of the way.
    Integral capped = pilot;
    const double wanted = std::min(worth_for_a_fit(pilot), static_cast<double>(pilot.shares.size())) / 4;
    for (int step = 0; step < 200 && capped.worth() < wanted; ++step) {
        const double cap = 0.7 * std::ranges::max(capped.shares);
        for (double &share : capped.shares) share = std::min(share, cap);
        const double sum = std::accumulate(capped.shares.begin(), capped.shares.end(), 0.0);
        for (double &share : capped.shares) share /= sum;
    }
    const PointMatrix points = capped.points.select(spaced_picks(capped.shares, 500, 0.5));
    return with_lost_parts(proposal_for(capped), first).reweighted(points, 0.5).reinforced(pilot, 0.2);
}

Mixture proposal_for_both(const Integral &first, const Integral &second) {
    if (first.is_found() && second.is_found()) return proposal_for(first).blended(proposal_for(second), 0.5);
    if (first.is_found() || second.is_found()) return proposal_for(first.is_found() ? first : second);
    return Mixture(first.points.columns());
}

Mixture with_mirror_image(const Mixture &mixture) {
    Mixture image(mixture.dimension());
    for (Mixture::Part part : mixture.parts()) {
        for (double &coordinate : part.centre) coordinate = -coordinate;
        image.add(std::move(part));
    }
    return mixture.blended(image, 0.2);
}

}  // namespace rareprob
