#include "numeric/resampling.hpp"

#include <cmath>
#include <numeric>

#include "numeric/dot.hpp"

namespace rareprob {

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

void shuffle(std::span<std::size_t> rows, RandomStream &random) {
    std::vector<double> uniforms(rows.size());
    random.uniforms(uniforms);
    for (std::size_t i = 1; i < rows.size(); ++i) std::swap(rows[i], rows[random_index(uniforms[i], i + 1)]);
}

double one_uniform(RandomStream &random) {
    double uniform = 0;
    random.uniforms({&uniform, 1});
    return uniform;
}

double normalise_logs(std::span<double> logs) {
    const double largest = std::ranges::max(logs);
    for (double &term : logs) term = std::exp(term - largest);
    const double sum = std::accumulate(logs.begin(), logs.end(), 0.0);
    for (double &term : logs) term /= sum;
    return largest + std::log(sum);
}

double effective_count(std::span<const double> weights) { return 1 / sum_of_squares(weights); }

}  // namespace rareprob
