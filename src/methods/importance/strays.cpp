#include "methods/importance/strays.hpp"

#include <cmath>

#include "methods/local/vectors.hpp"

namespace rareprob {

Mixture towards_strays(const Mixture &law, const PointMatrix &hits, double log_p) {
    Mixture mixture(law.dimension());
    if (law.dimension() > most_inputs_for_strays) return mixture;
    const double index = normal_quantile(Tail::upper, std::clamp(std::exp(log_p), 1e-300, 0.5));
    std::vector<local::Vector> centres;
    centres.reserve(law.parts().size());
    for (const Mixture::Part &part : law.parts()) centres.push_back(part.centre);
    // A region's plane passes a little short of its centre.
    const auto is_explained = [&](std::span<const double> hit) {
        return std::ranges::any_of(centres, [&](const local::Vector &centre) {
            const double distance = local::length(centre);
            return dot(hit, centre) > 0.85 * distance * std::max(distance, index);
        });
    };
    std::vector<std::pair<double, std::size_t>> nearest_first;
    nearest_first.reserve(hits.rows());
    for (std::size_t row = 0; row < hits.rows(); ++row)
        nearest_first.emplace_back(local::length(hits[row]), row);
    std::ranges::sort(nearest_first);

    constexpr std::size_t most_strays = 8;
    constexpr double heavy = 20;  // a weight, over the probability
    const std::size_t known = centres.size();
    for (const auto &[distance, row] : nearest_first) {
        if (centres.size() == known + most_strays) break;
        if (is_explained(hits[row])) continue;
        local::Vector centre =
            local::times({hits[row].begin(), hits[row].end()}, std::min(1.0, (index + 0.5) / distance));
        if (law.log_ratio(centre) > log_p + std::log(heavy)) centres.push_back(std::move(centre));
    }
    for (const local::Vector &centre : std::span(centres).subspan(known))
        mixture.add_round(centre, 1, 1 / static_cast<double>(centres.size() - known));
    return mixture;
}

void Sightings::add(const PointMatrix &points, std::span<const double> scores, double threshold) {
    constexpr std::size_t most = 1000;
    if (points.columns() > most_inputs_for_strays) return;
    for (std::size_t row = 0; row < scores.size() && scores_.size() < most; ++row) {
        if (!(scores[row] >= threshold)) continue;
        points_.append(points[row]);
        scores_.push_back(scores[row]);
    }
}

PointMatrix Sightings::from(double threshold) const {
    PointMatrix points(points_.columns());
    for (std::size_t row = 0; row < scores_.size(); ++row) {
        if (scores_[row] >= threshold) points.append(points_[row]);
    }
    return points;
}

void Sightings::archive(Archive &archive) {
    archive.field("points", points_);
    archive.field("scores", scores_);
    archive.require(scores_.size() == points_.rows(), "the hits of the levels");
}

}  // namespace rareprob
