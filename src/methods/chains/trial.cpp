#include "methods/chains/trial.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/resampling.hpp"

namespace rareprob {

PairMoments::PairMoments(std::span<const double> x, std::span<const double> y,
                         std::vector<double> log_weights) {
    std::vector<std::size_t> kept;
    for (std::size_t i = 0; i < x.size(); ++i) {
        if (!std::isfinite(x[i]) || !std::isfinite(y[i]) || !std::isfinite(log_weights[i])) continue;
        log_weights[kept.size()] = log_weights[i];
        kept.push_back(i);
    }
    if (kept.empty()) return;
    const std::span<double> weights = std::span(log_weights).first(kept.size());
    normalise_logs(weights);
    worth = effective_count(weights);
    // From the first pair, so that a constant has no variance at all.
    const double first_x = x[kept[0]];
    const double first_y = y[kept[0]];
    double offset_x = 0;
    double offset_y = 0;
    for (std::size_t k = 0; k < kept.size(); ++k) {
        offset_x += weights[k] * (x[kept[k]] - first_x);
        offset_y += weights[k] * (y[kept[k]] - first_y);
    }
    mean_y = first_y + offset_y;
    for (std::size_t k = 0; k < kept.size(); ++k) {
        const double dx = x[kept[k]] - first_x - offset_x;
        const double dy = y[kept[k]] - first_y - offset_y;
        variance_x += weights[k] * dx * dx;
        variance_y += weights[k] * dy * dy;
        covariance += weights[k] * dx * dy;
        coskewness += weights[k] * dx * dx * dy;
    }
}

void Trial::archive(Archive &archive) {
    archive.field("carry_overs", carry_overs);
    archive.field("least_worth", least_worth);
}

}  // namespace rareprob
