#include "methods/automatic/influence.hpp"

#include <cmath>

#include "numeric/running_moments.hpp"
#include "surrogate/observations.hpp"

namespace rareprob {

std::vector<Influence> influences_in(const InputMap &inputs, const PointMatrix &sample) {
    constexpr std::size_t fewest_points = 20;
    const std::size_t distinct = count_distinct(sample);
    if (distinct < fewest_points) return {};
    PointMatrix scores(inputs.point_size());
    inputs.to_normal_scores(sample, scores);
    std::vector<Influence> influences(inputs.point_size());
    std::vector<double> column(scores.rows());
    double total = 0;
    for (const std::size_t input : inputs.random_columns()) {
        for (std::size_t row = 0; row < scores.rows(); ++row) column[row] = scores[row][input];
        RunningMoments moments;
        moments.add(column);
        const double variance = std::max(moments.sd() * moments.sd(), 1e-12);
        const double of_mean = moments.mean() * moments.mean();
        const double of_spread = variance - 1 - std::log(variance);
        const double noise = 4 / static_cast<double>(distinct);
        using enum Influence::Way;
        // A one-sided event narrows its input too, so the mean has the first say.
        const bool is_shifted = of_mean > (variance > 1 ? variance - 1 : of_spread / 4);
        influences[input] = {std::max(0.0, of_mean + of_spread - noise),
                             is_shifted     ? (moments.mean() > 0 ? high : low)
                             : variance > 1 ? extreme
                                            : central};
        total += influences[input].share;
    }
    if (!(total > 0)) return {};
    for (Influence &influence : influences) influence.share /= total;
    return influences;
}

}  // namespace rareprob
