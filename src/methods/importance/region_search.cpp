#include "methods/importance/region_search.hpp"

#include <cmath>

#include "methods/automatic/probes.hpp"
#include "methods/local/vectors.hpp"

namespace rareprob {
namespace {

constexpr std::size_t most_fruitless = 2;
constexpr std::size_t fewest_scouts = 10;

std::size_t gradient_calls(std::size_t dimension) { return dimension + 2; }

// A quarter of the budget, or up to half where that is short of a few gradients.
std::size_t first_share(std::size_t dimension, std::size_t calls) {
    return std::min(std::max(calls / 4, 4 * gradient_calls(dimension)), calls / 2);
}

// A model may have no value at the very centre of its inputs, as in 0 / 0, where no draw would ever fall.
void move_off_origin(std::span<double> point) {
    if (local::length(point) > 0) return;
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = 1e-8 * std::cos(static_cast<double>(i));
}

}  // namespace

void SearchDoubts::archive(Archive &archive) {
    archive.field("unexplained", unexplained);
    archive.field("lacks_scouts", lacks_scouts);
}

RegionSearch::RegionSearch(std::size_t dimension, double level, std::size_t most_points, std::size_t calls)
    : dimension_(dimension),
      level_(level),
      most_points_(most_points),
      budget_(calls),
      descents_(new_descents()),
      leads_(dimension) {}

bool RegionSearch::can_afford(std::size_t dimension, std::size_t calls) {
    return first_share(dimension, calls) >= 2 * gradient_calls(dimension);
}

DesignSearch RegionSearch::new_descents() const {
    const std::size_t gradient = gradient_calls(dimension_);
    // The probes that lead `DesignSearch` to further points cost two gradients.
    const std::size_t points = start_.empty() && 16 * gradient <= budget_ ? most_points_ : 1;
    const std::size_t calls =
        start_.empty() ? std::min(first_share(dimension_, budget_), 10 * (points + 1) * (gradient + 3))
                       : 6 * (gradient + 3);
    return {dimension_, SearchPlan{.level = level_,
                                   .points = points,
                                   .max_calls = static_cast<std::int64_t>(calls),
                                   .step = 1e-3,
                                   .tolerance = 0.05,
                                   .start = start_}};
}

std::size_t RegionSearch::calls_left() const {
    return room_under(std::max(budget_ / 5 * 2, first_share(dimension_, budget_)), calls_);
}

// Any half-space as likely as the known event holds about one scout in 15.
std::size_t RegionSearch::scouts_per_round() const {
    return std::min(
        {std::max<std::size_t>(budget_ / 16, 15), 10 * dimension_, std::size_t{90}, calls_left()});
}

double RegionSearch::nearest() const { return std::ranges::min(points_, {}, &DesignPoint::beta).beta; }

// 1 on the plane of a known point, and more beyond it.
double RegionSearch::progress(std::span<const double> point) const {
    double most = -infinity;
    for (const DesignPoint &known : points_)
        most = std::max(most, dot(point, known.point) / sum_of_squares(known.point));
    return most;
}

bool RegionSearch::is_known(const DesignPoint &point) const {
    return std::ranges::any_of(points_, [&](const DesignPoint &known) {
        return local::distance(point.point, known.point) < 0.4 * known.beta;
    });
}

SearchDoubts RegionSearch::doubts() const {
    const std::size_t open = fruitless_ > 0 ? 0 : leads_.rows();
    return {static_cast<double>(open) / static_cast<double>(room_under(scouts_in_event_, open) + 1),
            lacks_scouts_};
}

void RegionSearch::propose(PointMatrix &points, std::size_t most, RandomStream &random) const {
    if (stage_ == Stage::scouting) {
        const std::size_t past_the_axes = 4 * dimension_;
        points = probes_for(dimension_, normal_tail(Tail::upper, nearest()), past_the_axes,
                            std::min(scouts_wanted_, most), random);
        return;
    }
    descents_.propose(points, most);
    move_off_origin(points[0]);
}

void RegionSearch::absorb(const PointMatrix &points, std::span<const double> scores) {
    if (calls_ == 0) origin_score_ = scores.front();
    calls_ += scores.size();
    if (stage_ == Stage::scouting) {
        for (std::size_t row = 0; row < scores.size(); ++row) {
            if (scores[row] < level_) continue;
            ++scouts_in_event_;
            leads_.append(points[row]);
        }
        scouts_wanted_ = room_under(scouts_wanted_, scores.size());
        if (scouts_wanted_ == 0) go_on();
        return;
    }
    descents_.absorb(scores);
    if (stage_ == Stage::first_descents) {
        if (!descents_.is_finished()) return;
        end_first_descents();
        return go_on();
    }
    const std::vector<DesignPoint> found = descents_.found();
    if (descents_.is_finished() || descents_.wanted() > calls_left() ||
        (!found.empty() && is_known(found.front()))) {
        end_following();
        go_on();
    }
}

void RegionSearch::end_first_descents() {
    points_ = descents_.found();
    std::erase_if(points_, [](const DesignPoint &point) { return !std::isfinite(point.beta); });
    if (has_converged()) std::erase_if(points_, [](const DesignPoint &point) { return !point.converged; });
}

// Even where a descent ends at a jump or a kink, it has shown a place to draw at.
void RegionSearch::end_following() {
    const std::vector<DesignPoint> found = descents_.found();
    if (!found.empty() && !is_known(found.front()) && found.front().beta > 0 &&
        found.front().beta < nearest() + (found.front().converged ? infinity : 1)) {
        points_.push_back(found.front());
        fruitless_ = 0;
    } else {
        ++fruitless_;
    }
}

void RegionSearch::go_on() {
    stage_ = Stage::finished;
    // Draws about the origin meet every region of a common event.
    if (!has_converged() || nearest() < 1) return;
    constexpr double near_plane = 0.9;
    std::vector<std::size_t> open;
    for (std::size_t row = 0; row < leads_.rows(); ++row) {
        if (progress(leads_[row]) < near_plane && !std::ranges::equal(leads_[row], start_))
            open.push_back(row);
    }
    leads_ = leads_.select(open);
    if (fruitless_ >= most_fruitless) return;
    if (leads_.rows() == 0) {
        if (points_.size() == points_at_scouting_) return;
        points_at_scouting_ = points_.size();
        scouts_wanted_ = scouts_per_round();
        lacks_scouts_ = scouts_wanted_ < fewest_scouts;
        if (scouts_wanted_ > 0) stage_ = Stage::scouting;
        return;
    }
    if (points_.size() >= most_points_ || calls_left() < 3 * gradient_calls(dimension_)) return;
    std::size_t least = 0;
    for (std::size_t row = 1; row < leads_.rows(); ++row) {
        if (progress(leads_[row]) < progress(leads_[least])) least = row;
    }
    start_.assign(leads_[least].begin(), leads_[least].end());
    descents_ = new_descents();
    descents_.absorb(std::span(&origin_score_, 1));
    if (!descents_.is_finished()) stage_ = Stage::following;
}

void RegionSearch::finish() {
    if (stage_ == Stage::first_descents) end_first_descents();
    if (stage_ == Stage::scouting) go_on();
    stage_ = Stage::finished;
}

void RegionSearch::archive(Archive &archive) {
    archive.field("stage", stage_, Stage::following);
    archive.field("calls", calls_);
    archive.field("origin_score", origin_score_);
    archive.field("start", start_);
    archive.field("points", points_);
    archive.field("scouts_wanted", scouts_wanted_);
    archive.field("scouts_in_event", scouts_in_event_);
    archive.field("lacks_scouts", lacks_scouts_);
    archive.field("leads", leads_);
    archive.field("points_at_scouting", points_at_scouting_);
    archive.field("fruitless", fruitless_);
    const auto fits = [&](const DesignPoint &point) { return point.point.size() == dimension_; };
    archive.require((start_.empty() || start_.size() == dimension_) && std::ranges::all_of(points_, fits) &&
                        (stage_ == Stage::first_descents || !points_.empty()) &&
                        (stage_ != Stage::scouting || scouts_wanted_ > 0),
                    "the search for regions");
    if (archive.loading()) descents_ = new_descents();
    archive.field("descents", descents_);
    archive.require(stage_ == Stage::scouting || !descents_.is_finished(), "the descent in hand");
}

}  // namespace rareprob
