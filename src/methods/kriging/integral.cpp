#include "methods/kriging/integral.hpp"

#include <cmath>
#include <numeric>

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

double Integral::value() const { return is_found() ? std::exp(mass.log_p) : 0; }

double Integral::worth() const {
    const std::vector<double> sums = family_shares(*this);
    return is_found() ? 1 / std::inner_product(sums.begin(), sums.end(), sums.begin(), 0.0) : 0;
}

double Integral::unrelated_draws() const {
    return is_found() ? 1 / std::ranges::max(family_shares(*this)) : 0;
}

std::vector<std::size_t> Integral::draw(std::size_t count, RandomStream &random) const {
    std::vector<std::size_t> rows = spaced_picks(shares, count, one_uniform(random));
    std::vector<double> uniforms(rows.size());
    random.uniforms(uniforms);
    for (std::size_t i = 1; i < rows.size(); ++i) std::swap(rows[i], rows[random_index(uniforms[i], i + 1)]);
    return rows;
}

std::vector<std::size_t> spaced_picks(std::span<const double> sizes, std::size_t count, double offset) {
    const double step = std::accumulate(sizes.begin(), sizes.end(), 0.0) / static_cast<double>(count);
    std::vector<std::size_t> picks;
    double reached = 0;
    for (std::size_t item = 0; item < sizes.size(); ++item) {
        reached += sizes[item];
        while (picks.size() < count && (static_cast<double>(picks.size()) + offset) * step < reached)
            picks.push_back(item);
    }
    if (!picks.empty()) picks.resize(count, picks.back());  // rounding may lose the last
    return picks;
}

double one_uniform(RandomStream &random) {
    double uniform = 0;
    random.uniforms({&uniform, 1});
    return uniform;
}

}  // namespace rareprob
