#include "methods/chains/flock.hpp"

#include <cmath>

namespace rareprob {

Flock::Flock(const Task &task, std::size_t size, std::size_t extra_answers)
    : goal_(task.goal),
      inputs_(task.inputs),
      chain_(task.problem.chain()),
      direction_(task.goal.sign() * task.problem.goal().sign()),
      former_(task.problem.answer_size() + extra_answers),
      parents_(size),
      answers_(former_.columns()),
      outcomes_(size, -direction_ * infinity),
      has_stopped_(size) {
    former_.append(std::vector<double>(former_.columns()));
    std::ranges::copy(chain_.start, former_[0].begin() + 1);
}

bool Flock::has_ended() const {
    return is_between_steps() &&
           (later_steps() == 0 || std::ranges::find(has_stopped_, 0) == has_stopped_.end());
}

bool Flock::can_finish(std::size_t particles, const Settings &settings) const {
    return size() - moved() + particles * later_steps() <= static_cast<std::size_t>(settings.calls_left());
}

void Flock::propose(const Context &context, PointMatrix &points) const {
    const Settings &settings = context.settings;
    // A step goes in a few parts at most: a checkpoint writes all the particles with each.
    const std::size_t most =
        std::max(settings.largest_batch(points.columns()), settings.in_whole_batches(size() / 4));
    points.resize(std::min(size() - moved(), most));
    PointMatrix noise(inputs_.point_size());
    noise.resize(points.rows());
    inputs_.draw(context.random, noise, context.workers);
    for (std::size_t row = 0; row < points.rows(); ++row) {
        auto place = std::ranges::copy(noise[row], points[row].begin()).out;
        *place++ = static_cast<double>(step_);
        std::ranges::copy(former_[parents_[moved() + row]].subspan(1, chain_.start.size()), place);
    }
}

void Flock::absorb(const Answers &answers) {
    const std::size_t first = moved();
    answers_.reserve_more(size() - first);
    answers_.append(answers.rows, answers.scores.size());
    const bool stops_in_event = chain_.watches_every_step && goal_.kind() == GoalKind::event;
    const double event_score = goal_.event_score();
    for (std::size_t particle = first; particle < moved(); ++particle) {
        const double score = answers.scores[particle - first];
        const bool has_failed =
            std::ranges::any_of(answers_[particle], [](double x) { return std::isnan(x); });
        double &outcome = outcomes_[particle];
        if (has_failed || !chain_.watches_every_step || direction_ * score > direction_ * outcome)
            outcome = score;
        has_stopped_[particle] = has_failed || (stops_in_event && score >= event_score) ? 1 : 0;
    }
}

void Flock::go_on(std::vector<std::size_t> parents) {
    std::vector<double> outcomes(parents.size());
    std::ranges::transform(parents, outcomes.begin(), [&](std::size_t parent) { return outcomes_[parent]; });
    has_stopped_ = std::vector<std::uint8_t>(parents.size());
    outcomes_ = std::move(outcomes);
    parents_ = std::move(parents);
    std::swap(former_, answers_);
    answers_.resize(0);
    ++step_;
}

std::vector<std::size_t> Flock::going() const {
    std::vector<std::size_t> particles;
    particles.reserve(moved());
    for (std::size_t particle = 0; particle < moved(); ++particle) {
        if (!has_stopped(particle)) particles.push_back(particle);
    }
    return particles;
}

void Flock::add_live_states(PointMatrix &states) const {
    for (std::size_t particle = moved(); particle < size(); ++particle) {
        if (particle == moved() || parents_[particle] != parents_[particle - 1])
            states.append(former_[parents_[particle]].subspan(1, states.columns()));
    }
    if (later_steps() == 0) return;
    for (const std::size_t particle : going()) states.append(answers_[particle].subspan(1, states.columns()));
}

void Flock::archive(Archive &archive) {
    archive.field("step", step_);
    archive.field("former", former_);
    archive.field("parents", parents_);
    archive.field("answers", answers_);
    archive.field("outcomes", outcomes_);
    archive.field("has_stopped", has_stopped_);
    archive.require(step_ >= 1 && step_ <= chain_.steps && moved() <= size() && outcomes_.size() == size() &&
                        has_stopped_.size() == size() && size() > 0 &&
                        std::ranges::max(parents_) < former_.rows(),
                    "the particles of a chain");
}

std::string no_whole_path(const Task &task) {
    return concat(
        "The budget ran out before the paths came to their end, so there is no estimate. Each takes ",
        task.problem.chain().steps, " calls. Raise max_calls to go on.");
}

}  // namespace rareprob
