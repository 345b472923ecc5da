#include "methods/automatic/learner.hpp"

#include <cmath>

#include "methods/automatic/probes.hpp"
#include "methods/automatic/score_curve.hpp"
#include "methods/automatic/surrogate_search.hpp"
#include "numeric/clusters.hpp"
#include "numeric/dot.hpp"
#include "numeric/ranking.hpp"

namespace rareprob {
namespace {

constexpr double design_caution = 1.3;     // on the sd: more sends the runs too far to the safe side
constexpr std::size_t small_design = 160;  // up to here, size costs little time
constexpr std::size_t largest_step = 100;  // a larger batch is filled with probes

enum class Lesson { none, nearer_than_predicted, wrong_side, event_ruled_out };

// From a run's gap, and the prediction of it.
Lesson lesson(double actual, double predicted, double sd) {
    const bool is_unforeseen = std::abs(actual - predicted) > 3 * sd;
    if ((actual >= 0) != (predicted >= 0))
        return is_unforeseen && actual >= 0 ? Lesson::event_ruled_out : Lesson::wrong_side;
    return is_unforeseen && predicted < 0 && actual > 0.75 * predicted ? Lesson::nearer_than_predicted
                                                                       : Lesson::none;
}

double squared_radius(std::span<const double> point, const Laws &laws) {
    const std::vector<double> scores = coordinates_of(point, laws);
    return sum_of_squares(scores);
}

// Whether it is about as far out as some cluster, in that one's direction.
bool lies_behind(std::span<const double> point, std::span<const Cluster> clusters) {
    return std::ranges::any_of(clusters, [&](const Cluster &cluster) {
        const std::vector<double> &centre = cluster.centre;
        return dot(point, centre) >= 0.7 * sum_of_squares(centre);
    });
}

double gap_with_tail(const Integral &sample, double tail) {
    if (!sample.is_found()) return 0;
    const double value = sample.value();
    std::vector<double> masses(sample.shares.size());
    for (std::size_t row = 0; row < masses.size(); ++row)
        masses[row] = value * sample.shares[row] / sample.weights[row];
    return ScoreCurve(sample.predictions.gaps, masses).quantile(tail);
}

// The highest score if several runs share it, and otherwise infinity. A surrogate ripples above such a
// plateau, and would put a quantile where no run can reach it.
double ceiling_of(std::span<const double> scores) {
    const double highest = std::ranges::max(scores);
    return std::ranges::count(scores, highest) > 2 ? highest : infinity;
}

}  // namespace

Learner::Learner(const DesignRules &rules)
    : rules_(&rules), design_(rules), unread_points_(rules.task.inputs.point_size()) {}

double Learner::chance_to_miss() const {
    // With few inputs the design's box reaches as far as the probes do.
    const double reach = std::min(1.0, std::pow(3 / static_cast<double>(rules_->task.inputs.dimension()), 2));
    return std::exp(-(static_cast<double>(probes_) + reach * static_cast<double>(box_runs_)) /
                    probes_per_hit);
}

std::size_t Learner::count_strays(const PointMatrix &predicted_event) const {
    const Goal &goal = rules_->task.goal;
    const InputMap &inputs = rules_->task.inputs;
    const double least_score = goal.kind() == GoalKind::event ? goal.event_score() : design_.aim();
    const Surrogate surrogate = design_.surrogate().value();
    const double threshold = surrogate.warp.apply(goal.sign() * least_score);
    const LeaveOneOut left_out = surrogate.kriging.leave_one_out();
    std::vector<Cluster> bulk = find_clusters(predicted_event, 12);
    std::erase_if(bulk, [&](const Cluster &cluster) { return 25 * cluster.size < predicted_event.rows(); });
    std::size_t count = 0;
    for (std::size_t row = 0; row < design_.size(); ++row) {
        const bool is_foreseen = goal.sign() * (left_out.means[row] - threshold) > -0.5 * left_out.sds[row];
        if (design_.scores()[row] < least_score || is_foreseen) continue;
        const std::vector<double> point =
            inputs.from_normal_scores(coordinates_of(design_.points()[row], inputs.laws()));
        count += lies_behind(point, bulk) ? 0U : 1U;
    }
    return count;
}

void Learner::absorb(const Answers &answers) {
    const std::size_t own = std::min(design_rows_, answers.scores.size());
    const std::size_t probes = answers.scores.size() - own;
    const std::size_t numbers = own * unread_points_.columns();
    reserve_more(unread_scores_, probes);
    unread_points_.reserve_more(probes);
    design_.add({answers.points.first(numbers), answers.scores.first(own)});
    show({answers.points.subspan(numbers), answers.scores.subspan(own)});
    spell_probes_ += probes;
    probes_ += probes;
    spent_ += answers.scores.size();
}

void Learner::show(const Answers &answers) {
    reserve_more(unread_scores_, answers.scores.size());
    unread_points_.append(answers.points, answers.scores.size());
    unread_scores_.insert(unread_scores_.end(), answers.scores.begin(), answers.scores.end());
}

void Learner::take_unread(std::vector<std::size_t> rows) {
    std::ranges::sort(rows);
    std::vector<std::size_t> others;
    std::vector<double> other_scores;
    for (std::size_t row = 0; row < unread(); ++row) {
        if (std::ranges::binary_search(rows, row)) {
            design_.add({unread_points_[row], std::span(unread_scores_).subspan(row, 1)});
        } else {
            others.push_back(row);
            other_scores.push_back(unread_scores_[row]);
        }
    }
    unread_points_ = unread_points_.select(others);
    unread_scores_ = std::move(other_scores);
}

// With no surrogate to judge them by: those of the highest scores, and the others evenly.
void Learner::read_in_bulk() {
    const std::size_t room =
        room_under(std::max(small_design, 2 * rules_->task.inputs.dimension()), design_.size());
    const std::size_t count = std::min(unread(), std::max<std::size_t>(room, 20));
    std::vector<std::size_t> rows = ranking(unread_scores_);
    const std::size_t highest = (count + 2) / 3;
    for (std::size_t i = highest; i < count; ++i)
        rows[i] = rows[highest + (i - highest) * (unread() - highest) / (count - highest)];
    rows.resize(count);
    take_unread(std::move(rows));
}

// A few at a time, the likeliest first, since one may explain the others.
void Learner::read_surprises(Workers &workers) {
    constexpr int passes = 3;
    for (int pass = 0; pass < passes && unread() > 0; ++pass) {
        const std::optional<Belief> belief = design_.belief(1);
        if (!belief) break;
        const Predictions predictions = belief->predict_runs(unread_points_, workers);
        std::vector<double> keys(unread());
        for (std::size_t row = 0; row < unread(); ++row) {
            const Lesson its =
                lesson(belief->gap_of(unread_scores_[row]), predictions.gaps[row], predictions.sds[row]);
            if (its == Lesson::none) continue;
            keys[row] = static_cast<int>(its) +
                        1 / (2 + squared_radius(unread_points_[row], rules_->task.inputs.laws()));
            was_surprised_ = was_surprised_ || its == Lesson::event_ruled_out;
        }
        std::vector<std::size_t> rows = ranking(keys);
        rows.resize(std::min({rows.size(), 4 + design_.size() / 20, std::size_t{24}}));
        std::erase_if(rows, [&](std::size_t row) { return keys[row] == 0; });
        if (rows.empty()) break;
        take_unread(std::move(rows));
        design_.refit(workers);
    }
    unread_points_.resize(0);
    unread_scores_.clear();
}

void Learner::seek_candidates(std::optional<Belief> &belief, std::size_t count, RandomStream &random,
                              Workers &workers) {
    const Goal &goal = rules_->task.goal;
    const bool is_quantile = goal.kind() == GoalKind::quantile;
    const auto search = [&] {
        return SurrogateSearch(rules_->task.inputs, design_, belief.value(), random, workers)
            .possible_event();
    };
    const auto aim_at = [&](double aim) {
        if (std::isfinite(aim))
            design_.aim_at(count == 0 ? std::min(aim, ceiling_of(design_.scores())) : aim);
        belief.emplace(design_.belief(design_caution).value());
    };
    if (is_quantile) aim_at(predicted_quantile(belief.value(), goal.probability(), random, workers));
    Integral sample = search();
    // The search may find a region that the way up to the quantile passed by.
    if (is_quantile && gap_with_tail(sample, 1.2 * goal.probability()) > 0) {
        aim_at(belief.value().score_of(gap_with_tail(sample, goal.probability())));
        sample = search();
    }
    design_.adopt(Candidates::among(sample, belief.value(), count, random));
}

// With a `count` of 0 no further run will come.
std::optional<Belief> Learner::catch_up(std::size_t count, RandomStream &random, Workers &workers) {
    if (rules_->task.goal.kind() == GoalKind::quantile && !design_.form()) {
        const std::vector<double> &scores = design_.scores();
        const double high = scores[ranking(scores)[scores.size() / 6]];
        design_.aim_at(std::isfinite(high) ? high : 0);
    }
    count == 0 || !design_.form() ? design_.refit(workers) : design_.keep_up(workers);
    read_surprises(workers);
    std::optional<Belief> belief = design_.belief(design_caution);
    if (belief && design_.needs_candidates(count)) seek_candidates(belief, count, random, workers);
    prospect_ = belief ? design_.candidates().prospect() : Prospect();
    return belief;
}

std::size_t Learner::first_size(std::size_t calls_left) const {
    return rules_->first_size(
        std::min(design_.size() + calls_left, small_design + rules_->task.inputs.dimension()));
}

Learner::Batch Learner::plan(const Brief &brief, std::size_t calls_left, const Settings &settings) const {
    const auto whole = [&](std::size_t count) {
        return std::min(settings.in_whole_batches(count), calls_left);
    };
    const std::size_t size = design_.size();
    const bool is_full = size >= (design_.form() ? brief.most_runs : small_design);
    const bool is_sure = prospect_.doubt <= brief.enough_doubt && design_.hits() > 0;
    // It may be sure only because it has seen little.
    const std::size_t unseen = room_under(std::min(2 * first_size(calls_left) + 10, small_design), size);
    if (is_sure && prospect_.probability > common_probability) return {};
    const bool is_done = is_full || (is_sure && unseen == 0);

    // Probes come early enough, and leave calls enough, for what they find to be learnt.
    std::size_t due = brief.probes;
    if (!is_done) {
        const bool is_late = 5 * spent_ >= 3 * brief.calls;
        due = is_late ? std::min(due / 2, brief.calls / (prospect_.doubt < 0.3 ? 4 : 10)) : 0;
    }
    due = std::min(due, spell_probes_ + calls_left * 3 / 5);
    if (4 * spell_probes_ < 3 * due) return {.size = whole(due - spell_probes_)};
    if (is_done) return {};

    if (is_sure || !design_.form()) {
        const std::size_t count =
            whole(std::max<std::size_t>(is_sure ? std::min(unseen, size / 4) : size / 4, 1));
        return {.size = count, .filling = std::min(count, largest_step)};
    }
    const std::size_t count = std::min(design_.step(settings), calls_left);
    const std::size_t own = std::min(count, largest_step);
    const std::size_t filling = (size + own) / 8 - size / 8;
    return {.size = count, .useful = own - filling, .filling = filling};
}

PointMatrix Learner::propose(const Brief &brief, const Settings &settings, RandomStream &random,
                             Workers &workers) {
    const InputMap &inputs = rules_->task.inputs;
    const std::size_t calls_left = room_under(brief.calls, spent_);
    if (unread() > 0 && (!design_.form() || (design_.size() < small_design && probes_ == 0))) read_in_bulk();

    PointMatrix points(inputs.point_size());
    Batch batch;
    // Added runs may all lie in one corner, as past failures do.
    const std::size_t missing = std::max(room_under(first_size(calls_left), design_.distinct_size()),
                                         std::min<std::size_t>(calls_left / 4, 10));
    if (box_runs_ == 0 && missing > 0) {
        batch.size = settings.affordable(std::min(settings.in_whole_batches(missing), calls_left));
        batch.filling = std::min(batch.size, std::max(missing, largest_step));
    } else if (design_.size() > 0) {
        const std::optional<Belief> belief =
            catch_up(std::min({design_.step(settings), calls_left, largest_step}), random, workers);
        batch = plan(brief, calls_left, settings);
        batch.size = settings.affordable(batch.size);
        batch.useful = std::min(batch.useful, batch.size);
        batch.filling = std::min(batch.filling, batch.size - batch.useful);
        if (belief)
            inputs.to_inputs(design_.candidates().take_best(*belief, batch.useful, workers), points, workers);
    }

    design_rows_ = batch.useful + batch.filling;
    box_runs_ += design_rows_ - points.rows();
    PointMatrix taken = design_.points();
    taken.append(points.all(), points.rows());
    rules_->box.fill(design_rows_ - points.rows(), taken, random, workers, points);
    PointMatrix probes(inputs.point_size());
    inputs.to_inputs(
        probes_for(inputs.dimension(), prospect_.probability, probes_, batch.size - design_rows_, random),
        probes, workers);
    points.append(probes.all(), probes.rows());
    return points;
}

void Learner::archive(Archive &archive) {
    archive.field("design", design_);
    archive.field("prospect", prospect_);
    archive.field("unread_points", unread_points_);
    archive.field("unread_scores", unread_scores_);
    archive.field("design_rows", design_rows_);
    archive.field("spent", spent_);
    archive.field("spell_probes", spell_probes_);
    archive.field("probes", probes_);
    archive.field("box_runs", box_runs_);
    archive.field("was_surprised", was_surprised_);
    archive.require(unread_points_.rows() == unread(), "the runs not yet read");
}

}  // namespace rareprob
