#include "numeric/rank_window.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "core/point_matrix.hpp"

namespace rareprob {

void RankWindow::prepare(std::size_t count) {
    const auto half_width = static_cast<std::int64_t>(std::max(0x1p17, 8 * std::sqrt(this->count())));
    if (std::ssize(inside_) > 3 * half_width) narrow(half_width);
    reserve_more(inside_, count);
}

void RankWindow::add(std::span<const double> values) {
    for (const double value : values) {
        if (value < bottom_) {
            ++below_;
        } else if (value > top_) {
            ++above_;
        } else if (value == top_) {
            ++at_top_;
        } else if (value == bottom_) {
            ++at_bottom_;
        } else {
            inside_.push_back(value);
        }
    }
}

std::int64_t RankWindow::count() const {
    return above_ + at_top_ + std::ssize(inside_) + at_bottom_ + below_;
}

std::optional<double> RankWindow::at_rank(std::int64_t rank) const {
    if (rank <= above_ || rank > count() - below_) return std::nullopt;
    const std::int64_t place = rank - 1 - above_ - at_top_;
    if (place < 0) return top_;
    if (place >= std::ssize(inside_)) return bottom_;
    std::nth_element(inside_.begin(), inside_.begin() + place, inside_.end(), std::greater());
    return *(inside_.begin() + place);
}

void RankWindow::narrow(std::int64_t half_width) {
    const auto centre = static_cast<std::int64_t>(tail_ * static_cast<double>(count()));
    const double top = at_rank(centre - half_width).value_or(top_);
    const double bottom = at_rank(centre + half_width).value_or(bottom_);

    // Each old edge falls outside the new window, or on one of its edges.
    const std::int64_t at_old_top = std::exchange(at_top_, 0);
    const std::int64_t at_old_bottom = std::exchange(at_bottom_, 0);
    (top == top_ ? at_top_ : above_) += at_old_top;
    (bottom != bottom_ ? below_ : bottom == top ? at_top_ : at_bottom_) += at_old_bottom;
    top_ = top;
    bottom_ = bottom;

    const auto leaving = std::partition(inside_.begin(), inside_.end(),
                                        [&](double value) { return value > bottom && value < top; });
    add({leaving, inside_.end()});
    inside_.erase(leaving, inside_.end());
}

void RankWindow::archive(Archive &archive) {
    archive.field("top", top_);
    archive.field("bottom", bottom_);
    archive.field("above", above_);
    archive.field("at_top", at_top_);
    archive.field("at_bottom", at_bottom_);
    archive.field("below", below_);
    archive.field("inside", inside_);
}

}  // namespace rareprob
