#include "methods/kriging/mixture.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "numeric/clusters.hpp"
#include "numeric/dot.hpp"

namespace rareprob {
namespace {

constexpr std::size_t most_clusters = 16;
constexpr std::size_t most_parts = 96;
constexpr std::size_t most_points_used = 400;

constexpr std::size_t room_for_parts = 256;

double mean_square(std::span<const double> numbers) {
    return sum_of_squares(numbers) / static_cast<double>(numbers.size());
}

// The squared length of the z that gives `point`.
double squared_score(const Mixture::Part &part, std::span<const double> point) {
    if (part.axis.empty()) return squared_distance(point, part.centre) / (part.sd * part.sd);
    double square = 0;
    double along = 0;
    for (std::size_t i = 0; i < point.size(); ++i) {
        const double scaled = (point[i] - part.centre[i]) / part.axis_sds[i];
        square += scaled * scaled;
        along += scaled * part.axis[i];
    }
    return (square + along * along * (1 / (part.stretch * part.stretch) - 1)) / (part.sd * part.sd);
}

void shape(const Mixture::Part &part, std::span<double> z) {
    if (part.axis.empty()) return;
    const double more = (part.stretch - 1) * dot(z, part.axis);
    for (std::size_t i = 0; i < z.size(); ++i) z[i] = part.axis_sds[i] * (z[i] + more * part.axis[i]);
}

}  // namespace

std::vector<std::size_t> half_of(const Integral &sample, std::size_t parity, std::size_t count) {
    std::vector<double> shares = sample.shares;
    for (std::size_t i = 0; i < shares.size(); ++i) shares[i] *= sample.families[i] % 2 == parity ? 1 : 0;
    const std::vector<std::size_t> rows = spaced_picks(shares, count, 0.5);
    return rows.empty() ? spaced_picks(sample.shares, count, 0.5) : rows;
}

void Mixture::add(Part part) {
    double log_height =
        std::log(part.share / part.stretch) - static_cast<double>(dimension_) * std::log(part.sd);
    for (const double sd : part.axis_sds) log_height -= std::log(sd);
    parts_.push_back(std::move(part));
    log_heights_.push_back(log_height);
}

void Mixture::add_round(std::span<const double> centre, double sd, double share) {
    add({.centre = {centre.begin(), centre.end()}, .sd = sd, .share = share, .axis_sds = {}, .axis = {}});
}

void Mixture::add_at_origin(double sd, double share) {
    add_round(std::vector<double>(dimension_), sd, share);
}

Mixture Mixture::blended(const Mixture &other, double share) const {
    if (parts_.size() + other.parts_.size() > room_for_parts) return *this;
    Mixture mixture(dimension_);
    for (const auto &[source, factor] : {std::pair(this, 1 - share), std::pair(&other, share)}) {
        for (Part part : source->parts_) {
            part.share *= factor;
            mixture.add(std::move(part));
        }
    }
    return mixture;
}

Mixture Mixture::reweighted(const PointMatrix &points, double way) const {
    std::vector<Part> parts = parts_;
    for (Part &part : parts) part.share *= 1 - way;
    std::vector<double> terms(parts.size());
    for (std::size_t row = 0; row < points.rows(); ++row) {
        for (std::size_t i = 0; i < parts.size(); ++i)
            terms[i] = log_heights_[i] - squared_score(parts_[i], points[row]) / 2;
        const double largest = std::ranges::max(terms);
        for (double &term : terms) term = std::exp(term - largest);
        const double factor =
            way / std::accumulate(terms.begin(), terms.end(), 0.0) / static_cast<double>(points.rows());
        for (std::size_t i = 0; i < parts.size(); ++i) parts[i].share += factor * terms[i];
    }
    Mixture mixture(dimension_);
    for (Part &part : parts) mixture.add(std::move(part));
    return mixture;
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
        mixture.add_round(cluster.centre, 1, is_narrow ? share / 2 : share);
        if (is_narrow) mixture.add_round(cluster.centre, 1.2 * cluster.sd, share / 2);
    }
    return mixture;
}

Mixture Mixture::fitted(const Integral &sample) {
    const PointMatrix placing = sample.points.select(half_of(sample, 0, most_points_used));
    const std::vector<std::size_t> judging = half_of(sample, 1, most_points_used);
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

Mixture Mixture::reinforced(const Integral &sample, double most_share) const {
    constexpr double heavy = 0.05;
    std::vector<std::size_t> rows;
    double heavy_share = 0;
    for (std::size_t i = 0; i < sample.shares.size() && parts_.size() + 2 * rows.size() + 2 <= most_parts;
         ++i) {
        if (sample.shares[i] < heavy) continue;
        rows.push_back(i);
        heavy_share += sample.shares[i];
    }
    Mixture more(dimension_);
    for (const std::size_t row : rows) {
        for (const double sd : {1.0, 0.3})
            more.add_round(sample.points[row], sd, sample.shares[row] / heavy_share / 2);
    }
    return blended(more, heavy_share * most_share);
}

PointMatrix Mixture::draw(std::size_t count, RandomStream &random) const {
    std::vector<double> ends;
    ends.reserve(parts_.size());
    for (const Part &part : parts_) ends.push_back(part.share + (ends.empty() ? 0 : ends.back()));
    std::vector<double> uniforms(count);
    random.uniforms(uniforms);
    PointMatrix points(dimension_);
    points.resize(count);
    random.normals(points.all());
    for (std::size_t row = 0; row < count; ++row) {
        const Part &part = parts_[static_cast<std::size_t>(
            std::lower_bound(ends.begin(), ends.end() - 1, uniforms[row]) - ends.begin())];
        const std::span<double> point = points[row];
        shape(part, point);
        for (std::size_t i = 0; i < dimension_; ++i) point[i] = part.centre[i] + part.sd * point[i];
    }
    return points;
}

double Mixture::log_ratio(std::span<const double> point) const {
    std::array<double, room_for_parts> terms;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    double largest = -infinity;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
        terms[part] = log_heights_[part] - squared_score(parts_[part], point) / 2;
        largest = std::max(largest, terms[part]);
    }
    constexpr double negligible = -20;
    double sum = 0;
    for (std::size_t part = 0; part < parts_.size(); ++part) {
        if (terms[part] - largest > negligible) sum += std::exp(terms[part] - largest);
    }
    return -sum_of_squares(point) / 2 - largest - std::log(sum);
}

double Mixture::variance_on(const Integral &sample) const {
    return variance_on(sample, half_of(sample, 1, most_points_used));
}

// E_q[(h pi / q)^2] / Z^2 is the mean of h pi / (q Z) over the law h pi / Z.
double Mixture::variance_on(const Integral &sample, std::span<const std::size_t> rows) const {
    double sum = 0;
    for (const std::size_t row : rows)
        sum += std::exp(std::log(sample.weights[row]) + log_ratio(sample.points[row]) - sample.mass.log_p);
    return std::max(0.0, sum / static_cast<double>(rows.size()) - 1);
}

void Mixture::Part::archive(Archive &archive) {
    archive.field("centre", centre);
    archive.field("sd", sd);
    archive.field("share", share);
    archive.field("axis_sds", axis_sds);
    archive.field("axis", axis);
    archive.field("stretch", stretch);
    archive.require(axis.size() == axis_sds.size() && (axis.empty() || axis.size() == centre.size()),
                    "a part");
}

void Mixture::archive(Archive &archive) {
    std::vector<Part> parts = parts_;
    archive.field("parts", parts);
    if (!archive.loading()) return;
    *this = Mixture(dimension_);
    for (Part &part : parts) {
        archive.require(part.centre.size() == dimension_ && parts_.size() < room_for_parts, "a mixture");
        add(std::move(part));
    }
}

}  // namespace rareprob
