#include "methods/kriging/mixture.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "numeric/clusters.hpp"

namespace rareprob {
namespace {

constexpr std::size_t most_clusters = 16;
constexpr std::size_t most_parts = 96;
constexpr std::size_t most_points_used = 400;

// Evenly spaced rows of the families of one parity, or of all if there are none such.
std::vector<std::size_t> half_of(const Integral &sample, std::size_t parity) {
    std::vector<double> shares = sample.shares;
    for (std::size_t i = 0; i < shares.size(); ++i) shares[i] *= sample.families[i] % 2 == parity ? 1 : 0;
    const std::vector<std::size_t> rows = spaced_picks(shares, most_points_used, 0.5);
    return rows.empty() ? spaced_picks(sample.shares, most_points_used, 0.5) : rows;
}

double mean_square(std::span<const double> numbers) {
    return std::inner_product(numbers.begin(), numbers.end(), numbers.begin(), 0.0) /
           static_cast<double>(numbers.size());
}

}  // namespace

void Mixture::add(std::span<const double> centre, double sd, double share) {
    centres_.append(centre);
    sds_.push_back(sd);
    shares_.push_back(share);
    log_heights_.push_back(std::log(share) - static_cast<double>(centre.size()) * std::log(sd));
}

void Mixture::add_at_origin(double sd, double share) {
    add(std::vector<double>(centres_.columns()), sd, share);
}

Mixture Mixture::broad(std::size_t dimension) {
    Mixture mixture(dimension);
    mixture.add_at_origin(1, 0.5);
    for (const double reach : {2.5, 5.0})
        mixture.add_at_origin(std::sqrt(1 + reach * reach / static_cast<double>(dimension)), 0.25);
    return mixture;
}

Mixture Mixture::on_clusters(const PointMatrix &points, std::size_t count) {
    // A wide part looks for regions that the sample lacks.
    constexpr double wide_share = 0.12;
    Mixture mixture(points.columns());
    mixture.add_at_origin(std::sqrt(std::max(1.0, mean_square(points.all()))), wide_share);
    const std::vector<Cluster> clusters = find_clusters(points, count);
    // A small cluster may be small by chance, so it gets more than its share.
    double total = 0;
    for (const Cluster &cluster : clusters) total += std::sqrt(cluster.size);
    for (const Cluster &cluster : clusters) {
        const double share = (1 - wide_share) * std::sqrt(cluster.size) / total;
        // An sd of 1 keeps the weights bounded where the event opens out; a narrow part suits an island.
        const bool is_narrow = cluster.sd > 0 && cluster.sd < 0.7;
        mixture.add(cluster.centre, 1, is_narrow ? share / 2 : share);
        if (is_narrow) mixture.add(cluster.centre, 1.2 * cluster.sd, share / 2);
    }
    return mixture;
}

Mixture Mixture::fitted(const Integral &sample) {
    const PointMatrix placing = sample.points.select(half_of(sample, 0));
    const std::vector<std::size_t> judging = half_of(sample, 1);
    Mixture best(placing.columns());
    best.add_at_origin(1, 1);
    double least_variance = best.variance_on(sample, judging);
    for (std::size_t count = 1; count <= most_clusters; count *= 2) {
        Mixture mixture = on_clusters(placing, count);
        const double variance = mixture.variance_on(sample, judging);
        if (!(1 + variance < 0.9 * (1 + least_variance))) continue;
        best = std::move(mixture);
        least_variance = variance;
    }
    return best;
}

Mixture Mixture::reinforced(const Integral &sample) const {
    constexpr double heavy = 0.05;
    std::vector<std::size_t> rows;
    double heavy_share = 0;
    for (std::size_t i = 0; i < sample.shares.size() && sds_.size() + 2 * rows.size() + 2 <= most_parts;
         ++i) {
        if (sample.shares[i] < heavy) continue;
        rows.push_back(i);
        heavy_share += sample.shares[i];
    }
    Mixture mixture(centres_.columns());
    for (std::size_t part = 0; part < sds_.size(); ++part)
        mixture.add(centres_[part], sds_[part], shares_[part] * (1 - heavy_share / 2));
    for (const std::size_t row : rows) {
        for (const double sd : {1.0, 0.3}) mixture.add(sample.points[row], sd, sample.shares[row] / 4);
    }
    return mixture;
}

PointMatrix Mixture::draw(std::size_t count, RandomStream &random) const {
    std::vector<double> ends(shares_.size());
    std::partial_sum(shares_.begin(), shares_.end(), ends.begin());
    std::vector<double> uniforms(count);
    random.uniforms(uniforms);
    PointMatrix points(centres_.columns());
    points.resize(count);
    random.normals(points.all());
    for (std::size_t row = 0; row < count; ++row) {
        const auto part = static_cast<std::size_t>(
            std::lower_bound(ends.begin(), ends.end() - 1, uniforms[row]) - ends.begin());
        for (std::size_t i = 0; i < points.columns(); ++i)
            points[row][i] = centres_[part][i] + sds_[part] * points[row][i];
    }
    return points;
}

double Mixture::log_ratio(std::span<const double> point) const {
    std::array<double, most_parts> terms;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    double largest = -infinity;
    for (std::size_t part = 0; part < sds_.size(); ++part) {
        terms[part] =
            log_heights_[part] - squared_distance(point, centres_[part]) / (2 * sds_[part] * sds_[part]);
        largest = std::max(largest, terms[part]);
    }
    constexpr double negligible = -20;
    double sum = 0;
    for (std::size_t part = 0; part < sds_.size(); ++part) {
        if (terms[part] - largest > negligible) sum += std::exp(terms[part] - largest);
    }
    return -std::inner_product(point.begin(), point.end(), point.begin(), 0.0) / 2 - largest - std::log(sum);
}

double Mixture::variance_on(const Integral &sample) const { return variance_on(sample, half_of(sample, 1)); }

// E_q[(h pi / q)^2] / Z^2 is the mean of h pi / (q Z) over the law h pi / Z.
double Mixture::variance_on(const Integral &sample, std::span<const std::size_t> rows) const {
    double sum = 0;
    for (const std::size_t row : rows)
        sum += std::exp(std::log(sample.weights[row]) + log_ratio(sample.points[row]) - sample.mass.log_p);
    return std::max(0.0, sum / static_cast<double>(rows.size()) - 1);
}

}  // namespace rareprob
