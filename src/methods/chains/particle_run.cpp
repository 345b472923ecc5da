#include "methods/chains/particle_run.hpp"

#include <cmath>
#include <numeric>

#include "numeric/resampling.hpp"

namespace rareprob {

ParticleRun::ParticleRun(const Task &task, Potential potential, const Plan &plan)
    : task_(task),
      potential_(std::move(potential)),
      plan_(plan),
      flock_(task, plan.particles, plan.extra_answers),
      stopped_high_(islands() > 1 ? islands() : plan.particles),
      ends_(task.problem.point_size()),
      ancestry_(task.problem.answer_size()) {
    const std::size_t count = plan.particles;
    lineages_ = {std::vector(count, -std::log(static_cast<double>(count))), std::vector<double>(count),
                 std::vector<std::size_t>(count), std::vector(count, Ancestry::start)};
    for (std::size_t i = 0; i < count; ++i) lineages_.families[i] = i * stopped_high_.size() / count;
    former_trails_.resize(plan.is_pilot ? count : 0);
}

std::size_t ParticleRun::islands() const {
    if (potential_.kind != Potential::Kind::rank || plan_.is_pilot || plan_.particles < 480) return 1;
    return std::clamp<std::size_t>(plan_.particles / 150, 16, 40);
}

std::size_t ParticleRun::sample_size(const Settings &settings) const {
    return std::max(settings.max_event_points, plan_.paths);
}

void ParticleRun::propose(const Context &context, PointMatrix &points) {
    if (flock_.is_between_steps()) select(context);
    const std::size_t size = sample_size(context.settings);
    if (task_.goal.kind() == GoalKind::event && ends_.size() > 4 * size) {
        ends_ = ends_.thinned(-infinity, 2 * size, sample_offset_);
        sample_offset_ = std::fmod(sample_offset_ + 0.6180339887498949, 1);
    }
    if (plan_.paths > 0) ancestry_.prune({lineages_.nodes, ends_.nodes});
    flock_.propose(context, points);
}

void ParticleRun::absorb(const Answers &answers) {
    const std::size_t first = flock_.moved();
    const std::size_t point_size = task_.problem.point_size();
    const bool is_last_step = flock_.later_steps() == 0;
    const bool is_event = task_.goal.kind() == GoalKind::event;
    const double lowest_hit = is_event ? task_.goal.event_score() : infinity;
    const auto may_be_hit = [&](double score) { return score >= lowest_hit || (is_last_step && !is_event); };
    ends_.reserve_more(static_cast<std::size_t>(std::ranges::count_if(answers.scores, may_be_hit)));
    if (plan_.paths > 0) ancestry_.reserve_more(answers.scores.size());
    flock_.absorb(answers);
    for (std::size_t particle = first; particle < flock_.moved(); ++particle) {
        double &trail = lineages_.trails[particle];
        std::size_t &node = lineages_.nodes[particle];
        if (plan_.is_pilot) former_trails_[particle] = trail;
        trail = potential_.next_trail(trail, flock_, particle);
        if (plan_.paths > 0) node = ancestry_.add(node, flock_.answer(particle));
        const bool has_stopped = flock_.has_stopped(particle);
        if (!(has_stopped || is_last_step) || !may_be_hit(answers.scores[particle - first])) continue;
        const double weight = std::exp(lineages_.log_weights[particle]);
        ends_.add(answers.points.subspan((particle - first) * point_size, point_size),
                  flock_.outcome(particle), weight, node);
        if (!has_stopped || flock_.outcome(particle) < lowest_hit) continue;
        stopped_high_[lineages_.families[particle]] += weight;
        ++stopped_hits_;
    }
}

void ParticleRun::select(const Context &context) {
    if (offsets_.empty()) {
        std::vector<double> offsets(islands() + 1);
        context.random.uniforms(offsets);
        offsets_ = std::move(offsets);
    }
    const std::size_t affordable =
        static_cast<std::size_t>(context.settings.calls_left()) / flock_.later_steps();
    const std::size_t total = std::min(plan_.particles, affordable);
    const auto island_of = [&](std::size_t particle) {
        return islands() > 1 ? lineages_.families[particle] : 0;
    };
    std::vector<std::size_t> going = flock_.going();
    std::vector<std::size_t> parents;
    Lineages next;
    bool has_resampled = false;
    double least_worth = trial_.least_worth;
    for (auto first = going.begin(), end = first; first != going.end(); first = end) {
        const std::size_t island = island_of(*first);
        end = std::partition_point(first, going.end(),
                                   [&](std::size_t other) { return island_of(other) == island; });
        const std::span<std::size_t> members(first, end);
        const std::size_t count = (total + islands() - 1 - island) / islands();
        const std::vector<double> shares = chances(members);
        const double worth = effective_count(shares) / static_cast<double>(count);
        least_worth = std::min(least_worth, worth);
        // Resampling adds noise of its own.
        if (members.size() <= count && (worth > 0.6 || potential_.kind == Potential::Kind::none)) {
            for (const std::size_t member : members)
                next.add_copy(lineages_, member, lineages_.log_weights[member]);
            parents.insert(parents.end(), members.begin(), members.end());
            continue;
        }
        has_resampled = true;
        for (const std::size_t pick : spaced_picks(shares, count, offsets_[island])) {
            const double expected_copies = static_cast<double>(count) * shares[pick];
            parents.push_back(members[pick]);
            next.add_copy(lineages_, members[pick],
                          lineages_.log_weights[members[pick]] - std::log(expected_copies));
        }
    }
    const double carried = plan_.is_pilot ? carry_over() : 0;
    reserve_more(trial_.carry_overs, 1);
    flock_.go_on(std::move(parents));
    if (plan_.is_pilot && flock_.step() > 2) trial_.carry_overs.push_back(carried);
    trial_.least_worth = least_worth;
    lineages_ = std::move(next);
    selections_ += has_resampled ? 1 : 0;
    sample_offset_ = offsets_.back();
    offsets_.clear();
}

std::vector<double> ParticleRun::chances(std::span<std::size_t> particles) const {
    const auto of_each = [&](const auto &quantity) {
        std::vector<double> values(particles.size());
        std::ranges::transform(particles, values.begin(), quantity);
        return values;
    };
    if (potential_.kind != Potential::Kind::rank) {
        std::vector<double> logs = of_each([&](std::size_t particle) {
            return lineages_.log_weights[particle] + potential_.alpha * lineages_.trails[particle];
        });
        normalise_logs(logs);
        return logs;
    }
    // In order, evenly spaced picks all but keep the weight of each part of the tail.
    const auto score = [&](std::size_t particle) { return flock_.score(particle); };
    std::ranges::stable_sort(particles, std::greater(), score);
    std::vector<double> weights =
        of_each([&](std::size_t particle) { return lineages_.log_weights[particle]; });
    normalise_logs(weights);
    std::vector<double> shares(particles.size());
    add_rank_chances(of_each(score), weights, potential_.smallest_tail, shares);
    // A path that has been high must be kept to the end, unless it stops on reaching a threshold.
    if (task_.problem.chain().watches_every_step && task_.goal.kind() == GoalKind::quantile) {
        add_rank_chances(of_each([&](std::size_t particle) { return flock_.outcome(particle); }), weights,
                         potential_.smallest_tail, shares);
    }
    const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double &share : shares) share /= sum;
    return shares;
}

// The slope of ln E[exp(alpha V') | V] in V is alpha times that of E[V' | V], averaged over the tilts from 0
// to alpha. This takes the one half way.
double ParticleRun::carry_over() const {
    std::vector<double> before;
    std::vector<double> after;
    std::vector<double> log_weights;
    for (const std::size_t particle : flock_.going()) {
        before.push_back(flock_.former_score(particle));
        after.push_back(flock_.score(particle));
        log_weights.push_back(lineages_.log_weights[particle] +
                              potential_.alpha *
                                  std::midpoint(former_trails_[particle], lineages_.trails[particle]));
    }
    const PairMoments moments(before, after, std::move(log_weights));
    const double slope = moments.covariance / moments.variance_x;
    return std::isfinite(slope) && moments.worth >= 5 ? slope : 1;
}

Trial ParticleRun::trial() const {
    Trial trial = trial_;
    if (flock_.step() > 1) trial.carry_overs.push_back(carry_over());
    return trial;
}

PairMoments ParticleRun::tilted_moments() const {
    std::vector<double> trails;
    std::vector<double> scores;
    std::vector<double> log_weights;
    for (const std::size_t particle : flock_.going()) {
        trails.push_back(lineages_.trails[particle]);
        scores.push_back(flock_.score(particle));
        log_weights.push_back(lineages_.log_weights[particle] + potential_.alpha * trails.back());
    }
    return {trails, scores, std::move(log_weights)};
}

Findings ParticleRun::findings(const Settings &settings) const {
    const Goal &goal = task_.goal;
    std::vector<Outcome> outcomes;
    for (std::size_t family = 0; family < stopped_high_.size(); ++family) {
        if (stopped_high_[family] > 0) outcomes.push_back({infinity, stopped_high_[family], family});
    }
    const std::size_t stopped_families = outcomes.size();
    for (const std::size_t particle : flock_.going()) {
        outcomes.push_back({flock_.outcome(particle), std::exp(lineages_.log_weights[particle]),
                            lineages_.families[particle]});
    }
    const auto finishers = static_cast<double>(outcomes.size() - stopped_families);
    Findings findings(task_.problem.point_size(), path_size(task_));
    findings.sum_up(std::move(outcomes), stopped_high_.size(), goal);
    Ascent &ascent = findings.ascent;
    const std::int64_t final_hits = ascent.hits - static_cast<std::int64_t>(stopped_families);
    ascent.hits = final_hits + stopped_hits_;
    ascent.draws = static_cast<std::int64_t>(plan_.particles);
    ascent.levels = selections_;
    if (selections_ == 0 && goal.kind() == GoalKind::event) ascent.draw_hits = ascent.hits;
    if (selections_ > 0 && !ascent.reached) ascent.stalled_draws = ascent.draws;
    // The largest weights lie just inside the event. Where no particle does, their variance does not show.
    findings.overshoots = potential_.alpha > 0 && selections_ > 0 && ascent.at_goal.log_p < -1 &&
                          static_cast<double>(final_hits) > std::max(0.995 * finishers, finishers - 20);
    if (findings.overshoots) ascent.at_goal.degrees = 0;
    if (ascent.reached) add_sample(findings, settings);
    return findings;
}

void ParticleRun::add_sample(Findings &findings, const Settings &settings) const {
    const Goal &goal = task_.goal;
    const double lowest = goal.kind() == GoalKind::event
                              ? -infinity
                              : goal.lowest_score(goal.sign() * findings.ascent.quantile(goal));
    findings.event_points = ends_.thinned(lowest, settings.max_event_points, sample_offset_).points;
    const std::vector<std::size_t> tips = ends_.thinned(lowest, plan_.paths, sample_offset_).nodes;
    findings.paths.resize(tips.size());
    for (std::size_t row = 0; row < tips.size(); ++row) ancestry_.write_path(tips[row], findings.paths[row]);
}

void ParticleRun::add_live_states(PointMatrix &states) const {
    flock_.add_live_states(states);
    if (plan_.paths > 0) ancestry_.add_states({lineages_.nodes, ends_.nodes}, states);
}

void ParticleRun::Lineages::add_copy(const Lineages &from, std::size_t particle, double log_weight) {
    log_weights.push_back(log_weight);
    trails.push_back(from.trails[particle]);
    families.push_back(from.families[particle]);
    nodes.push_back(from.nodes[particle]);
}

void ParticleRun::Lineages::archive(Archive &archive) {
    archive.field("log_weights", log_weights);
    archive.field("trails", trails);
    archive.field("families", families);
    archive.field("nodes", nodes);
    const std::size_t size = log_weights.size();
    archive.require(trails.size() == size && families.size() == size && nodes.size() == size, "the lineages");
}

void ParticleRun::archive(Archive &archive) {
    archive.field("potential", potential_);
    archive.field("particles", plan_.particles);
    archive.field("paths", plan_.paths);
    archive.field("is_pilot", plan_.is_pilot);
    archive.field("flock", flock_);
    archive.field("lineages", lineages_);
    archive.field("former_trails", former_trails_);
    archive.field("stopped_high", stopped_high_);
    archive.field("stopped_hits", stopped_hits_);
    archive.field("selections", selections_);
    archive.field("offsets", offsets_);
    archive.field("sample_offset", sample_offset_);
    archive.field("ends", ends_);
    archive.field("ancestry", ancestry_);
    archive.field("trial", trial_);
    if (!archive.loading()) return;
    archive.require(lineages_.trails.size() == flock_.size() && flock_.size() <= plan_.particles &&
                        stopped_high_.size() == (islands() > 1 ? islands() : plan_.particles) &&
                        std::ranges::max(lineages_.families) < stopped_high_.size() &&
                        former_trails_.size() == (plan_.is_pilot ? plan_.particles : 0) &&
                        (offsets_.empty() || offsets_.size() == islands() + 1) &&
                        ancestry_.holds(lineages_.nodes) && ancestry_.holds(ends_.nodes),
                    "a run of particles");
}

}  // namespace rareprob
