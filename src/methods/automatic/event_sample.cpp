#include "methods/automatic/event_sample.hpp"

#include <cmath>

#include "methods/kriging/integral.hpp"

namespace rareprob {

std::size_t event_points_held(const Settings &settings, std::size_t dimension) {
    return std::max(settings.max_event_points, std::clamp<std::size_t>(500'000 / dimension, 20, 4000));
}

void EventSample::add(const PointMatrix &points, std::span<const double> scores,
                      std::span<const double> weights, double threshold, const Settings &settings) {
    const std::size_t room = room_under(event_points_held(settings, points_.columns()), scores_.size());
    if (room == 0) return;
    std::vector<double> sizes(scores.size());
    for (std::size_t row = 0; row < sizes.size(); ++row)
        sizes[row] = scores[row] >= threshold ? weights[row] : 0;
    const double largest = sizes.empty() ? 0 : std::ranges::max(sizes);
    if (!(largest > 0)) return;
    double sum = 0;
    double square = 0;
    for (double &size : sizes) {
        size /= largest;
        sum += size;
        square += size * size;
    }
    if (std::isnan(sum)) return;  // a weight has overflowed
    const auto worth = static_cast<std::size_t>(std::ceil(sum * sum / square));
    const std::vector<std::size_t> rows = spaced_picks(sizes, std::min(room, worth), 0.5);
    reserve_more(scores_, rows.size());
    points_.append(points.select(rows).all(), rows.size());
    for (const std::size_t row : rows) scores_.push_back(scores[row]);
}

PointMatrix EventSample::from(double threshold) const {
    PointMatrix points(points_.columns());
    for (std::size_t row = 0; row < scores_.size(); ++row) {
        if (scores_[row] >= threshold) points.append(points_[row]);
    }
    return points;
}

void EventSample::archive(Archive &archive) {
    archive.field("points", points_);
    archive.field("scores", scores_);
    archive.require(scores_.size() == points_.rows(), "the event's points");
}

}  // namespace rareprob
