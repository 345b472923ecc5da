#include "methods/splitting/mover.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "numeric/dot.hpp"
#include "numeric/vector_quantiles.hpp"

namespace rareprob {
namespace {

constexpr std::size_t most_slice_rows = 256;

// A shorter step would be rounded away, and a move that goes nowhere is always accepted.
constexpr double shortest_step = 1e-13;

template <class T>
using SliceOf = std::array<T, most_slice_rows>;

double share(std::size_t part, std::size_t whole) {
    return static_cast<double>(part) / static_cast<double>(whole);
}

// The value with this share of the others below it.
double value_at(std::vector<double> values, double share_below) {
    const auto place =
        values.begin() + static_cast<std::ptrdiff_t>(share_below * static_cast<double>(values.size()));
    std::nth_element(values.begin(), place, values.end());
    return *place;
}

}  // namespace

void Mover::propose(const Population &population, std::span<const Population::Index> origins,
                    const Context &context, PointMatrix &points) {
    if (law_moves_) return law_moves_->propose(population, origins, step_, context, points);
    const std::size_t slice_rows =
        std::clamp<std::size_t>(2560 / std::max<std::size_t>(dimension_, 1), 1, most_slice_rows);

    points.resize(origins.size());
    const Draws landings = context.random.take(is_jumping() ? origins.size() : 0, slice_rows);
    const Draws draws = context.random.take(origins.size() * dimension_, slice_rows * dimension_);

    context.workers.for_slices(origins.size(), slice_rows, [&](std::size_t first, std::size_t count) {
        SliceOf<const double *> starts;
        for (std::size_t i = 0; i < count; ++i) {
            starts[i] = population.point(origins[first + i]).data();
            // They lie far apart, and arrive while the normal numbers are made.
            __builtin_prefetch(starts[i]);
            __builtin_prefetch(starts[i] + dimension_);
        }
        const std::span<double> rows = points.block(first, count);
        draws.normals(first / slice_rows, rows);
        if (!is_jumping()) return combine_rows(rows, step_, {starts.data(), count}, shrink());
        SliceOf<double> uniforms;
        landings.uniforms(first / slice_rows, {uniforms.data(), count});
        jump(population, origins.subspan(first, count), {starts.data(), count}, {uniforms.data(), count},
             rows);
    });
}

double Mover::shrink() const { return std::sqrt((1 - step_) * (1 + step_)); }

// `rows` holds normal numbers, which become the moved points.
void Mover::jump(const Population &population, std::span<const Population::Index> origins, RowPointers starts,
                 std::span<double> uniforms, std::span<double> rows) const {
    const std::array past_cut{normal_tail(Tail::upper, axes_[0].cut), normal_tail(Tail::upper, axes_[1].cut)};
    const std::array sides{RowAxis{axes_[0].direction.data(), axes_[0].cut},
                           RowAxis{axes_[1].direction.data(), axes_[1].cut}};
    SliceOf<const RowAxis *> axes;
    for (std::size_t i = 0; i < origins.size(); ++i) {
        const std::size_t side = population.ancestors[origins[i]] % 2;
        axes[i] = &sides[side];
        uniforms[i] = rank_of(Tail::upper, uniforms[i] * past_cut[side]);
    }
    const std::span<double> landings = uniforms;
    normal_quantiles(landings);
    combine_and_land_rows(rows, step_, starts, shrink(), {axes.data(), origins.size()}, landings);
}

void Mover::record(const Tries &tries) noexcept {
    (is_jumping() ? jumps_ : walks_) += tries;
    if (!is_jumping()) since_tuning_ += tries;
    if (law_moves_) since_tuning_.tried -= law_moves_->record(tries.tried);
    if (is_jumping()) jump_credit_ -= 1;
    if (!axes_.empty()) jump_credit_ += jump_share_;
}

void Mover::set_step(double step) noexcept {
    step_ = std::clamp(step, std::max(shortest_step, law_moves_ ? law_moves_->least_step(step_) : 0), 1.0);
}

void Mover::tune() noexcept {
    if (law_moves_) law_moves_->tune();
    if (constexpr std::size_t fewest_tries = 30; since_tuning_.tried >= fewest_tries) {
        // For long steps the odds of acceptance fall about as 1 / step. Few tries earn a smaller change.
        constexpr double best_acceptance = 0.44;
        const Tries tries = std::exchange(since_tuning_, {});
        const auto odds = [](double accepted) { return (accepted + 0.02) / (1.02 - accepted); };
        const double ratio = odds(share(tries.accepted, tries.tried)) / odds(best_acceptance);
        set_step(step_ * std::pow(ratio, 0.8 * share(tries.tried, tries.tried + 60)));
    }
    if (constexpr std::size_t fewest_tries = 50; std::min(walks_.tried, jumps_.tried) >= fewest_tries) {
        // Some of each kind remain: jumps to be measured, and walks to cross the cut.
        const double gain = share(jumps_.crossed + 1, jumps_.tried) / share(walks_.crossed + 1, walks_.tried);
        jump_share_ = std::clamp(gain - 0.9, 0.05, 0.8);
        for (Tries *tries : {&walks_, &jumps_}) {
            while (tries->tried > 1000) *tries = {tries->tried / 2, tries->accepted / 2, tries->crossed / 2};
        }
    }
}

void Mover::anticipate() noexcept {
    const double trend = step_ / std::exchange(step_at_last_level_, step_);
    set_step(step_ * std::pow(std::clamp(trend, 0.1, 1.0), 0.8));
}

void Mover::aim(const Population &population) {
    if (law_moves_) return;
    constexpr std::size_t most_sampled = 2000;
    const std::size_t count = std::min(population.size(), most_sampled);
    std::array<std::vector<const double *>, 2> sides;
    std::vector<double> scores(count);
    for (std::size_t i = 0; i < count; ++i) {
        const std::size_t particle = i * population.size() / count;
        sides.at(population.ancestors[particle] % 2).push_back(population.point(particle).data());
        scores[i] = population.scores[particle];
    }
    std::optional<Axis> for_even = fit_axis(sides[1]);
    std::optional<Axis> for_odd = fit_axis(sides[0]);
    const double mark = value_at(std::move(scores), 0.75);
    axes_.reserve(2);
    axes_.clear();
    mark_ = mark;
    if (for_even && for_odd) {
        axes_.push_back(std::move(*for_even));
        axes_.push_back(std::move(*for_odd));
    } else {
        jump_credit_ = 0;
    }
}

std::optional<Mover::Axis> Mover::fit_axis(RowPointers points) const {
    // With fewer points than coordinates, their mean is mostly noise.
    if (points.size() < 5 + dimension_) return std::nullopt;
    std::vector<double> direction(dimension_);
    for (const double *point : points)
        std::transform(direction.begin(), direction.end(), point, direction.begin(), std::plus());
    const double length = std::sqrt(sum_of_squares(direction));
    if (!(length > 0)) return std::nullopt;
    for (double &coordinate : direction) coordinate /= length;
    std::vector<double> heights(points.size());
    dot_rows(points, std::vector<const double *>(points.size(), direction.data()), dimension_, heights);
    const double cut = value_at(std::move(heights), 0.1) - 0.02;
    // Before the first bound a jump is little more than a fresh draw; past the second its tail underflows.
    if (cut < -0.5 || cut > 36) return std::nullopt;
    return Axis{std::move(direction), cut};
}

void Mover::Tries::archive(Archive &archive) {
    archive.field("tried", tried);
    archive.field("accepted", accepted);
    archive.field("crossed", crossed);
}

void Mover::Axis::archive(Archive &archive) {
    archive.field("direction", direction);
    archive.field("cut", cut);
}

void Mover::archive(Archive &archive) {
    if (law_moves_) archive.field("law_moves", *law_moves_);
    archive.field("step", step_);
    archive.field("since_tuning", since_tuning_);
    archive.field("step_at_last_level", step_at_last_level_);
    archive.field("axes", axes_);
    archive.field("mark", mark_);
    archive.field("jump_share", jump_share_);
    archive.field("jump_credit", jump_credit_);

    archive.field("walks", walks_);
    archive.field("jumps", jumps_);
    const auto fits = [&](const Axis &axis) { return axis.direction.size() == dimension_; };
    archive.require(axes_.size() == 2 ? std::ranges::all_of(axes_, fits) : axes_.empty() && !is_jumping(),
                    "axes");
    archive.require(step_ > 0 && step_ <= 1 && step_at_last_level_ > 0, "step");
}

}  // namespace rareprob
