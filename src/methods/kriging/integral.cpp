#include "methods/kriging/integral.hpp"

#include <cmath>
#include <numeric>

#include "numeric/dot.hpp"

namespace rareprob {
namespace {

std::vector<double> family_shares(const Integral &integral) {
    std::vector<double> sums;
    for (std::size_t i = 0; i < integral.shares.size(); ++i) {
        if (i == 0 || integral.families[i] != integral.families[i - 1]) sums.push_back(0);
        sums.back() += integral.shares[i];
    }
    return sums;
}

}  // namespace

Integral::Integral(std::size_t dimension, const Ascent &ascent)
    : mass(ascent.reached ? ascent.at_goal : ascent.foothold),
      calls(static_cast<std::size_t>(ascent.calls)),
      points(dimension) {
    if (!ascent.reached) return;
    is_sound = ascent.is_sound();
    // Draws that all agree still leave room for a few that would not.
    mass.variance += std::pow(2 / static_cast<double>(ascent.draws), 2);

    const Population &sample = ascent.sample;
    std::vector<std::size_t> order(sample.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t particle) { return sample.ancestors[particle]; });
    for (const std::size_t particle : order) {
        points.append(sample.point(particle).first(dimension));
        families.push_back(sample.ancestors[particle]);
    }
    weights.assign(order.size(), 1);
    shares.assign(order.size(), 1 / static_cast<double>(order.size()));
}

void add_up_draws(Integral &integral) {
    if (!integral.is_found()) return;
    const double largest = std::ranges::max(integral.shares);
    for (double &term : integral.shares) term = std::exp(term - largest);
    const double sum = std::accumulate(integral.shares.begin(), integral.shares.end(), 0.0);
    for (double &share : integral.shares) share /= sum;
    const auto draws = static_cast<double>(integral.calls);
    const double worth = integral.worth();
    integral.mass = {largest + std::log(sum / draws),
                     std::log1p(std::max(0.0, 1 / worth - 1 / draws)) + std::pow(2 / draws, 2), worth};
    constexpr double fewest_carriers = 10;
    integral.is_sound = worth >= fewest_carriers;
}

double Integral::variance_per_call() const {
    return is_found() ? std::expm1(mass.variance) * static_cast<double>(calls) : infinity;
}

double Integral::value() const { return is_found() ? std::exp(mass.log_p) : 0; }

double Integral::worth() const {
    const std::vector<double> sums = family_shares(*this);
    return is_found() ? 1 / sum_of_squares(sums) : 0;
}

double Integral::unrelated_draws() const {
    return is_found() ? 1 / std::ranges::max(family_shares(*this)) : 0;
}

std::vector<std::size_t> Integral::draw(std::size_t count, RandomStream &random) const {
    std::vector<std::size_t> rows = spaced_picks(shares, count, one_uniform(random));
    shuffle(rows, random);
    return rows;
}

}  // namespace rareprob
