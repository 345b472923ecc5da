// The earliest draws with their scores: those beyond a quantile are known only at the end.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

class FirstDraws {
public:
    explicit FirstDraws(std::size_t point_size) : points_(point_size) {}

    // If it throws, nothing has changed.
    void add(const Answers &answers, const Settings &settings) {
        const std::size_t room = room_under(settings.max_kept_points, points_.rows());
        const std::size_t to_keep = std::min(answers.scores.size(), room);
        points_.reserve_more(to_keep);
        reserve_more(scores_, to_keep);
        points_.append(answers.points.first(to_keep * points_.columns()), to_keep);
        std::copy_n(answers.scores.begin(), to_keep, std::back_inserter(scores_));
    }

    // `quantile` is a score.
    [[nodiscard]] PointMatrix beyond(const Goal &goal, double quantile) const {
        PointMatrix found(points_.columns());
        const double lowest = goal.lowest_score(goal.sign() * quantile);
        for (std::size_t row = 0; row < points_.rows(); ++row) {
            if (scores_[row] >= lowest) found.append(points_[row]);
        }
        return found;
    }

    void archive(Archive &archive) {
        archive.field("sample", points_);
        archive.field("sample_scores", scores_);
        archive.require(scores_.size() == points_.rows(), "sample_scores");
    }

private:
    PointMatrix points_;
    std::vector<double> scores_;
};

}  // namespace rareprob
