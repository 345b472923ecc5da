#include "methods/splitting/law_moves.hpp"

#include <cmath>

namespace rareprob {
namespace {

constexpr double most_repeats = 64;

}  // namespace

void LawMoves::propose(const Population &population, std::span<const Population::Index> origins, double step,
                       const Context &context, PointMatrix &points) {
    points.resize(0);
    for (const Population::Index origin : origins) points.append(population.point(origin));
    for (long left = std::lround(repeats_); left > 0; --left) law_->move(step, context, points);
    has_stayed_.resize(origins.size());
    std::size_t moved = 0;
    for (std::size_t row = 0; row < origins.size(); ++row) {
        has_stayed_[row] = std::ranges::equal(points[row], population.point(origins[row])) ? 1 : 0;
        if (has_stayed_[row] == 1) continue;
        if (moved < row) std::ranges::copy(points[row], points[moved].begin());
        ++moved;
    }
    points.resize(moved);
}

LawMoves::Completed LawMoves::complete(const Answers &answers, std::size_t dimension) const {
    Completed all{PointMatrix(dimension), {}};
    const std::vector<double> nowhere(dimension);
    std::size_t row = 0;
    for (const std::uint8_t has_stayed : has_stayed_) {
        if (has_stayed != 1 && row == answers.scores.size()) break;  // the budget was lowered
        all.points.append(has_stayed == 1 ? nowhere : answers.points.subspan(row * dimension, dimension));
        all.scores.push_back(has_stayed == 1 ? -infinity : answers.scores[row++]);
    }
    return all;
}

std::size_t LawMoves::record(std::size_t tried) noexcept {
    const auto stayed = static_cast<std::size_t>(std::ranges::count(std::span(has_stayed_).first(tried), 1));
    tried_ += tried;
    stayed_ += stayed;
    return stayed;
}

void LawMoves::tune() noexcept {
    if (constexpr std::size_t fewest_tries = 30; tried_ < fewest_tries) return;
    constexpr double wanted_stays = 0.25;
    const double stays = (static_cast<double>(stayed_) + 0.5) / (static_cast<double>(tried_) + 1);
    const double wanted = std::round(repeats_) * std::log(wanted_stays) / std::log(stays);
    repeats_ = std::clamp(wanted, 1.0, most_repeats);
    fewest_repeats_ = std::min(fewest_repeats_, repeats_);
    tried_ = stayed_ = 0;
}

double LawMoves::least_step(double step) const {
    if (repeats_ > 12 * fewest_repeats_) return std::min(2 * step, 1.0);
    return repeats_ > 4 * fewest_repeats_ ? step : 0;
}

void LawMoves::archive(Archive &archive) {
    archive.field("has_stayed", has_stayed_);
    archive.field("repeats", repeats_);
    archive.field("fewest_repeats", fewest_repeats_);
    archive.field("tried", tried_);
    archive.field("stayed", stayed_);
    archive.require(repeats_ >= 1 && repeats_ <= most_repeats && stayed_ <= tried_, "the moves of a law");
}

}  // namespace rareprob
