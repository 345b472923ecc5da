#include "methods/chains/potential.hpp"

#include <array>
#include <cmath>

#include "numeric/ranking.hpp"

namespace rareprob {

std::string_view Potential::name() const {
    constexpr std::array<std::string_view, 6> names{"none", "increment", "value", "host", "fitted", "rank"};
    return names.at(static_cast<std::size_t>(kind));
}

double Potential::next_trail(double trail, const Flock &flock, std::size_t particle) const {
    double next = flock.score(particle);
    if (kind == Kind::value) next += trail;
    if (kind == Kind::host) next = trail + flock.answer(particle).back();
    if (kind == Kind::fitted && flock.step() <= gains.size()) next *= gains[flock.step() - 1];
    // An infinite potential would take all the copies, or forbid any.
    return std::abs(next) * std::max(alpha, 1.0) < 1e307 ? next : trail;
}

void Potential::archive(Archive &archive) {
    archive.field("kind", kind, Kind::rank);
    archive.field("alpha", alpha);
    archive.field("gains", gains);
    archive.field("smallest_tail", smallest_tail);
}

void add_rank_chances(std::span<const double> keys, std::span<const double> weights, double smallest_tail,
                      std::span<double> chances) {
    const std::vector<std::size_t> order = ranking(keys);
    double tail = smallest_tail;
    for (std::size_t first = 0, end = 0; first < order.size(); first = end) {
        for (; end < order.size() && keys[order[end]] == keys[order[first]]; ++end)
            tail += weights[order[end]];
        for (std::size_t i = first; i < end; ++i) chances[order[i]] += weights[order[i]] / tail;
    }
}

}  // namespace rareprob
