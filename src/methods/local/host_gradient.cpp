#include "methods/local/host_gradient.hpp"

#include <array>
#include <utility>

namespace rareprob::local {

// The inputs are x_i(z_i), with z = L u. So the gradient is L' v, with v_i = dg/dx_i dx_i/dz_i; and that is
// L^-1 R v, for the copula's matrix R = L L'.
Vector standard_gradient(const Task &task, std::span<const double> point, std::span<const double> own) {
    const InputMap &inputs = task.inputs;
    const std::size_t size = inputs.point_size();
    PointMatrix standard(inputs.dimension());
    PointMatrix scores(size);
    standard.append(point);
    inputs.to_normal_scores(standard, scores);
    Vector by_score(size);
    for (const std::size_t input : inputs.random_columns()) {
        const Law &law = *inputs.laws()[input];
        constexpr double step = 1e-4;
        std::array ends{scores[0][input] - step, scores[0][input] + step};
        law.from_normal(ends);
        const double stretch = law.is_normal() ? law.moments().sd : (ends[1] - ends[0]) / (2 * step);
        by_score[input] = task.goal.sign() * own[input] * stretch;
    }
    if (inputs.is_independent()) return inputs.from_normal_scores(by_score);
    Vector mixed(size);
    for (const std::size_t input : inputs.random_columns())
        mixed[input] = dot(std::span(task.problem.correlation()).subspan(input * size, size), by_score);
    return inputs.from_normal_scores(mixed);
}

void GradientAudit::note(Site site) {
    const Site last = std::exchange(last_, std::move(site));
    if (last.point.size() != last_.point.size()) return;
    const Vector move = plus(last_.point, -1, last.point);
    const double before = dot(last.gradient, move);
    const double after = dot(last_.gradient, move);
    const double rise = last_.value - last.value;
    const double scale = length(last.gradient) * length(move);
    // Only where the gradient hardly turns does it say how much the value should rise.
    const bool is_telling = distance(last.gradient, last_.gradient) < length(last.gradient) / 2;
    if (!is_telling || !(length(move) > 1e-3) || !std::isfinite(rise)) return;
    ++pairs_;
    if (std::abs(rise - (before + after) / 2) > std::abs(after - before) / 2 + 0.03 * scale) ++mismatches_;
}

void GradientAudit::archive(Archive &archive) {
    archive.field("last", last_);
    archive.field("pairs", pairs_);
    archive.field("mismatches", mismatches_);
    archive.require(last_.point.size() == last_.gradient.size(), "the latest gradient");
}

}  // namespace rareprob::local
