#include "methods/chains/path_ends.hpp"

#include <cmath>
#include <numeric>

#include "numeric/resampling.hpp"

namespace rareprob {

void PathEnds::reserve_more(std::size_t count) {
    points.reserve_more(count);
    rareprob::reserve_more(outcomes, count);
    rareprob::reserve_more(weights, count);
    rareprob::reserve_more(nodes, count);
}

void PathEnds::add(std::span<const double> point, double outcome, double weight, std::size_t node) {
    points.append(point);
    outcomes.push_back(outcome);
    weights.push_back(weight);
    nodes.push_back(node);
}

PathEnds PathEnds::thinned(double lowest, std::size_t most, double offset) const {
    PathEnds fewer(points.columns());
    std::vector<double> shares(size());
    for (std::size_t i = 0; i < size(); ++i) shares[i] = outcomes[i] >= lowest ? weights[i] : 0;
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    if (total == 0 || most == 0) return fewer;
    for (double &share : shares) share /= total;
    const std::size_t count = std::min(most, static_cast<std::size_t>(std::lround(effective_count(shares))));
    for (const std::size_t i : spaced_picks(shares, count, offset))
        fewer.add(points[i], outcomes[i], total / static_cast<double>(count), nodes[i]);
    return fewer;
}

void PathEnds::archive(Archive &archive) {
    archive.field("points", points);
    archive.field("outcomes", outcomes);
    archive.field("weights", weights);
    archive.field("nodes", nodes);
    archive.require(outcomes.size() == size() && weights.size() == size() && nodes.size() == size(),
                    "the ends of paths");
}

}  // namespace rareprob
