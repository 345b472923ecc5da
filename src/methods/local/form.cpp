#include "methods/local/form.hpp"

#include <utility>

#include "numeric/special.hpp"

namespace rareprob {
namespace local {
namespace {

constexpr std::size_t most_restarts = 3;

SearchPlan plan_of(const Task &task, const Options &options) {
    SearchPlan plan{.points = options.count("max_design_points"),
                    .step = options.real("difference_step"),
                    .has_gradients = options.integer("gradient") == 1,
                    .is_thorough = true,
                    .flat_inputs = std::make_shared<const std::vector<FlatInput>>(flat_inputs(task.inputs))};
    if (task.goal.kind() == GoalKind::event) {
        plan.level = task.goal.event_score();
    } else {
        plan.radius = std::clamp(normal_quantile(Tail::upper, task.goal.probability()) + 0.0, 0.0, farthest);
    }
    return plan;
}

// Along some tangent, the boundary comes clearly nearer to the origin.
bool is_saddle(const DesignPoint &site, const Shape &shape) {
    return !shape.curvatures.empty() && 1 + std::abs(site.beta) * shape.curvatures.front() < -0.01;
}

bool can_be_surveyed(const DesignPoint &site) {
    return site.converged && site.ending == Descent::Ending::smooth && site.point.size() > 1 &&
           site.slope > 0;
}

template <bool is_second_order>
MethodEntry entry_of(std::string_view name, std::string_view help) {
    OptionTable options = derivative_options();
    options.push_back(
        integer_option("max_design_points", 1, 1, 100,
                       "above 1, it looks all round for other parts of the event, and lists their points"));
    return {.name = name,
            .help = help,
            .goals = {GoalKind::event, GoalKind::quantile},
            .options = std::move(options),
            .results = Form::result_specs(is_second_order),
            .make = [](const Task &task, const Options &chosen) -> std::unique_ptr<Method> {
                return std::make_unique<Form>(task, chosen, is_second_order);
            }};
}

}  // namespace

Form::Form(const Task &task, const Options &options, bool is_second_order)
    : task_(task), is_second_order_(is_second_order), plan_(plan_of(task, options)), state_{search_from({})} {
    if (is_second_order && task.inputs.dimension() > most_hessian_inputs) {
        fail(RAREPROB_ERROR_LIMIT, "the problem has ", task.inputs.dimension(),
             " random inputs, and sorm takes ", most_hessian_inputs, " at most; use form or subset");
    }
}

DesignSearch Form::search_from(const Vector &start) const {
    SearchPlan plan = plan_;
    plan.start = start;
    return {task_.inputs.dimension(), std::move(plan)};
}

// The points that converged, if they were asked for or matter; failing those, the best other.
std::vector<DesignPoint> Form::chosen(const State &state) const {
    std::vector<DesignPoint> points = state.search.found();
    const auto converged =
        static_cast<std::size_t>(std::ranges::count(points, true, &DesignPoint::converged));
    std::size_t count = std::min(points.size(), std::clamp<std::size_t>(converged, 1, plan_.points));
    while (count < points.size() && state.search.matters(points[count])) ++count;
    points.resize(count);
    return points;
}

// Noise too slight for the search to notice, about 1e-7 of the slope, moves a curvature by 0.01 at the least
// step. A tabulated law bends at its rows, and between them as its interpolation does, so the step spans
// rows.
double Form::curvature_step(const State &state) const {
    double least = 0.005;
    for (const Input &input : task_.problem.inputs()) {
        if (input.law->is_tabulated() && !input.is_constant())
            least = std::max(least, input.is_custom() ? 0.1 : 0.25);
    }
    // Where the search has fitted its step to the noise, this one goes as the noise's fourth root.
    const double step = state.search.findings().step;
    const double fitted = step > plan_.step ? std::min(1.2 * std::sqrt(step), 1.0) : 0;
    return std::max({second_order_step(plan_.step), fitted, least});
}

std::vector<Mode> Form::modes(const State &state) const {
    std::vector<Mode> modes;
    const std::vector<DesignPoint> points = chosen(state);
    for (std::size_t i = 0; i < points.size(); ++i) {
        const Shape shape = i < state.shapes.size() ? state.shapes[i] : Shape();
        if (i == 0 || !is_saddle(points[i], shape)) modes.push_back({points[i], shape.curvatures});
    }
    return modes;
}

std::size_t Form::wanted() const {
    if (!state_.search.is_finished()) return state_.search.wanted();
    if (state_.survey) return state_.survey->wanted();
    return !std::isnan(state_.last_radius) && std::isnan(state_.last_score) ? 1 : 0;
}

StopReason Form::stop_reason(const Settings &settings) const {
    if (const std::size_t calls = wanted(); calls > 0)
        return settings.affordable(calls) == calls ? StopReason::running : StopReason::budget;
    const std::vector<DesignPoint> points = chosen(state_);
    return !points.empty() && points.front().converged ? StopReason::complete : StopReason::stalled;
}

bool Form::propose(const Context &context, PointMatrix &points) {
    const std::size_t most = context.settings.largest_batch(task_.inputs.point_size());
    if (!state_.search.is_finished()) {
        state_.search.propose(points, most);
        return true;
    }
    points.resize(std::min(wanted(), most));
    for (std::size_t row = 0; row < points.rows(); ++row) {
        const Vector point = state_.survey ? state_.survey->point(row)
                                           : times(unit(chosen(state_).front().point), state_.last_radius);
        std::ranges::copy(point, points[row].begin());
    }
    return true;
}

void Form::absorb(const Answers &answers, const Settings & /*settings*/, Workers & /*workers*/) {
    State next = state_;
    const bool is_searching = !next.search.is_finished();
    const std::size_t dimension = task_.inputs.dimension();
    const std::size_t answer_size = 1 + extra_answers();
    Vector gradients;
    for (std::size_t row = 0; row < answers.scores.size(); ++row) {
        const double score = answers.scores[row];
        Vector gradient;
        if (plan_.has_gradients) {
            const auto point = answers.points.subspan(row * dimension, dimension);
            gradient =
                standard_gradient(task_, point, answers.rows.subspan(row * answer_size + 1, answer_size - 1));
            if (is_searching) next.audit.note({{point.begin(), point.end()}, score, gradient});
        }
        if (is_searching) {
            gradients.insert(gradients.end(), gradient.begin(), gradient.end());
        } else if (next.survey) {
            next.survey->absorb(score, gradient);
        } else {
            next.last_score = score;
        }
    }
    if (is_searching) next.search.absorb(answers.scores, gradients);
    if (next.search.is_finished() && std::isnan(next.last_radius)) advance(next);
    state_ = std::move(next);
}

void Form::advance(State &state) const {
    const std::vector<DesignPoint> points = chosen(state);
    if (state.survey) {
        if (state.survey->wanted() > 0) return;
        state.shapes.push_back(state.survey->shape());
        state.survey.reset();
        if (state.shapes.size() == 1 && leave_saddle(state, points.front())) return;
    }
    while (is_second_order_ && state.shapes.size() < points.size()) {
        const DesignPoint &site = points[state.shapes.size()];
        if (can_be_surveyed(site)) {
            state.curvature_step = curvature_step(state);
            state.survey.emplace(site, state.curvature_step, plan_.has_gradients);
            return;
        }
        state.shapes.push_back({.is_smooth = site.ending != Descent::Ending::kink || site.point.size() <= 1});
    }
    if (plan_.radius) state.last_radius = corrected_radius(modes(state), task_.goal.probability());
}

bool Form::leave_saddle(State &state, const DesignPoint &site) const {
    if (!is_saddle(site, state.shapes.front()) || state.restarts == most_restarts) return false;
    ++state.restarts;
    state.start = plus(site.point, std::abs(site.beta) / 2, state.shapes.front().flattest);
    const DesignSearch earlier = std::exchange(state.search, search_from(state.start));
    state.search.take_over(earlier, site.point);
    state.shapes.clear();
    return true;
}

void Form::archive(Archive &archive) {
    const std::size_t dimension = task_.inputs.dimension();
    archive.field("start", state_.start);
    archive.require(state_.start.empty() || state_.start.size() == dimension, "the start of the search");
    if (archive.loading()) state_.search = search_from(state_.start);
    archive.field("search", state_.search);
    archive.field("restarts", state_.restarts);
    archive.field("shapes", state_.shapes);
    archive.field("last_radius", state_.last_radius);
    archive.field("last_score", state_.last_score);
    archive.field("audit", state_.audit);
    const std::vector<DesignPoint> points = chosen(state_);
    const std::size_t surveyed = state_.shapes.size();
    const bool has_survey = archive.loading() ? archive.has("survey") : state_.survey.has_value();
    const auto fits = [&](const Shape &shape) {
        return shape.curvatures.empty() || shape.curvatures.size() + 1 == dimension;
    };
    archive.require(surveyed + (has_survey ? 1 : 0) <= points.size() &&
                        std::ranges::all_of(state_.shapes, fits) &&
                        (!has_survey || (state_.search.is_finished() && can_be_surveyed(points[surveyed]))) &&
                        (std::isnan(state_.last_radius) || !points.empty()),
                    "the design points");
    if (!archive.loading() || archive.has("curvature_step")) {
        archive.field("curvature_step", state_.curvature_step);
    } else {
        state_.curvature_step = second_order_step(plan_.step);
    }
    archive.require(!has_survey || (state_.curvature_step > 0 && state_.curvature_step <= 1),
                    "the step of the curvatures");
    if (has_survey && archive.loading())
        state_.survey.emplace(points[surveyed], state_.curvature_step, plan_.has_gradients);
    if (state_.survey) archive.field("survey", *state_.survey);
}

}  // namespace local

MethodEntry form_entry() {
    return local::entry_of<false>(
        "form", "the boundary's tangent plane at the design point: few calls, and no control of the error");
}

MethodEntry sorm_entry() {
    return local::entry_of<true>("sorm",
                                 "form, corrected by the boundary's curvatures; no control of the error");
}

}  // namespace rareprob
