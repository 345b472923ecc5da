#include "methods/kriging/design.hpp"

#include "methods/kriging/integration.hpp"
#include "numeric/vector_rows.hpp"

namespace rareprob {
namespace {

const InputMap &checked_inputs(const Task &task) {
    if (task.inputs.point_size() > limits::kriging_inputs) {
        fail(RAREPROB_ERROR_LIMIT, "the problem has ", task.inputs.point_size(),
             " inputs, past the limit of ", limits::kriging_inputs, " for kriging; use the method subset");
    }
    return task.inputs;
}

bool has_grown(std::size_t size, std::size_t since, double factor) {
    return size > since && static_cast<double>(size) >= factor * static_cast<double>(since);
}

}  // namespace

DesignRules::DesignRules(const Task &its_task, const Options &options, bool stays_inside)
    : task(its_task),
      box(checked_inputs(task), options.real("design_reach")),
      chooser(task, options, stays_inside),
      given_size(options.count("design_size")),
      is_adaptive(options.text("design") == "adaptive"),
      seeks_steps(!stays_inside) {}

OptionTable DesignRules::options() {
    OptionTable table{
        automatic_option("design_size", 1, limits::kriging_points,
                         "the runs that the surrogate is built on, added evaluations included"),
        choice_option(
            "design", {"space_filling", "adaptive"},
            "whether the design fills a box, or grows `batch` points at a time where they most help"),
        or_automatic(
            real_option("design_reach", 0, 0.1, 30,
                        "the normal score at which a space-filling design cuts each input's tails"))};
    std::ranges::copy(FormChooser::options(), std::back_inserter(table));
    return table;
}

std::size_t DesignRules::first_size(std::size_t wanted) const {
    const std::size_t inputs = task.inputs.dimension();
    const std::size_t for_a_slope = std::min(inputs + inputs / 4 + 10, wanted * 3 / 4);
    return std::max({std::min(10 * inputs, wanted / 4), for_a_slope, chooser.fewest_points()});
}

Design::Design(const DesignRules &rules)
    : rules_(&rules), points_(rules.task.inputs.point_size()), candidates_(rules.task.inputs.dimension()) {}

std::size_t Design::hits() const {
    const Goal &goal = rules_->task.goal;
    return count_at_least(scores_, goal.kind() == GoalKind::quantile ? aim_ : goal.event_score());
}

void Design::add(const Answers &answers) {
    // Runs that were added while a batch was out may have filled the design.
    const auto scores =
        answers.scores.first(std::min(answers.scores.size(), room_under(limits::kriging_points, size())));
    reserve_more(scores_, scores.size());
    points_.append(answers.points.first(scores.size() * points_.columns()), scores.size());
    scores_.insert(scores_.end(), scores.begin(), scores.end());
}

void Design::add_foreign(const Answers &answers) {
    const std::size_t before = size();
    add(answers);
    foreign_ += size() - before;
}

void Design::propose(std::size_t wanted, const Settings &settings, RandomStream &random, Workers &workers,
                     PointMatrix &points) {
    const std::size_t missing = settings.affordable(wanted - size());
    const std::size_t first_size = rules_->is_adaptive ? rules_->first_size(wanted) : wanted;
    points.resize(0);
    if (size() < first_size) {
        const std::size_t count = std::min(settings.in_whole_batches(first_size - size()), missing);
        return rules_->box.fill(count, points_, random, workers, points);
    }
    Design next = *this;
    next.propose_useful(std::min(step(settings), missing), random, workers, points);
    *this = std::move(next);
}

// A step costs size^3, so a large design takes larger ones.
std::size_t Design::step(const Settings &settings) const {
    return settings.in_whole_batches(std::max<std::size_t>(size() * size() / 25'000, 1));
}

bool Design::needs_candidates(std::size_t count) const {
    return sought_at_ < fitted_at_ || (candidates_.size() > 0 && candidates_.size() < 2 * count);
}

void Design::adopt(Candidates candidates) {
    candidates_ = std::move(candidates);
    sought_at_ = size();
}

void Design::propose_useful(std::size_t count, RandomStream &random, Workers &workers, PointMatrix &points) {
    keep_up(workers);
    // Only runs at the threshold settle the steps beside it, and a doubt about those would draw them away.
    TrainingSet data = training_set();
    data.threshold_sd = 0;
    // A young surrogate is too sure of itself.
    if (const std::optional<Belief> present = belief_from(data, 2)) {
        if (needs_candidates(count)) {
            const Weight weight{.margin = 0, .power = present->is_of_event() ? 1 : 0.5};
            adopt(Candidates::among(integrate(*present, weight, Effort::rough(), random, workers), *present,
                                    count, random));
        }
        // Some points go on filling the box: the surrogate cannot doubt a region that it has no hint of.
        const std::size_t period = candidates_.are_settled() ? 2 : 8;
        const std::size_t exploring = (size() + count) / period - size() / period;
        rules_->task.inputs.to_inputs(candidates_.take_best(*present, count - exploring, workers), points,
                                      workers);
    }
    PointMatrix taken = points_;
    taken.append(points.all(), points.rows());
    rules_->box.fill(count - points.rows(), taken, random, workers, points);
}

void Design::keep_up(Workers &workers) {
    if (has_grown(size(), fitted_at_, 1.08)) fit(has_grown(size(), chosen_at_, 1.5), workers);
}

void Design::refit(Workers &workers) {
    if (size() > fitted_at_) fit(has_grown(size(), chosen_at_, 1.25), workers);
}

void Design::settle(Workers &workers) {
    const bool chooses_form = has_grown(size(), chosen_at_, 1.05);
    if (chooses_form || size() > fitted_at_) fit(chooses_form, workers);
}

TrainingSet Design::training_set() const {
    TrainingSet data(rules_->task, points_, scores_, aim_, rules_->seeks_steps);
    data.is_foreign = 2 * foreign_ > size();
    return data;
}

void Design::fit(bool chooses_form, Workers &workers) {
    const TrainingSet data = training_set();
    const FormChooser &chooser = rules_->chooser;
    if (!data.vary() || count_distinct(data.points) < chooser.fewest_points()) {
        form_.reset();
    } else if (chooses_form || !form_) {
        form_ = chooser.choose(data, form_, workers);
        chosen_at_ = size();
    } else {
        form_ = chooser.refit(data, *form_, workers);
    }
    if (form_) form_ = chooser.calibrated(data, *form_, workers);
    fitted_at_ = size();
}

std::optional<Surrogate> Design::surrogate() const {
    if (!form_) return std::nullopt;
    return rules_->chooser.surrogate(training_set(), *form_);
}

std::optional<Belief> Design::belief(double caution) const { return belief_from(training_set(), caution); }

std::optional<Belief> Design::belief_from(const TrainingSet &data, double caution) const {
    if (!form_ || rules_->task.inputs.dimension() == 0) return std::nullopt;
    return Belief(rules_->task, rules_->chooser.surrogate(data, *form_), data, caution);
}

Verdict Design::verdict(const Belief &belief) const {
    Verdict verdict = belief.verdict();
    verdict.blind_spot = rules_->chooser.blind_spot(training_set(), form_.value().prior.trend);
    return verdict;
}

std::string Design::why_no_surrogate() const {
    const std::size_t needed = rules_->chooser.fewest_points();
    if (size() >= needed && !training_set().vary()) {
        return concat(
            "All ", size(),
            " runs of the design gave the same value, so there is no surrogate. Check the model, and "
            "have it give a margin rather than yes or no.");
    }
    return concat("A surrogate needs ", needed, " distinct runs, and the design has ", distinct_size(),
                  ". Raise max_calls or design_size.");
}

void Design::archive(Archive &archive) {
    archive.field("points", points_);
    archive.field("scores", scores_);
    if (archive.loading() && archive.has("form")) form_.emplace();
    if (form_) archive.field("form", *form_);
    archive.field("candidates", candidates_);
    if (rules_->task.goal.kind() == GoalKind::quantile) archive.field("aim", aim_);
    archive.field("chosen_at", chosen_at_);
    archive.field("fitted_at", fitted_at_);
    archive.field("sought_at", sought_at_);
    if (archive.loading() ? archive.has("foreign") : foreign_ > 0) archive.field("foreign", foreign_);
    archive.require(foreign_ <= size() && size() == points_.rows() &&
                        (!form_ || form_->prior.ranges.size() == points_.columns()),
                    "the design");
}

}  // namespace rareprob
