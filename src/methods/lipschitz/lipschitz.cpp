#include "methods/lipschitz/lipschitz.hpp"

#include <numeric>

namespace rareprob {
namespace {

constexpr double usual_risk = 0.025;

// That of an estimate whose 95% interval would be this one.
double cov_of(double lower, double upper) {
    if (upper == lower) return 0;
    return lower > 0 ? std::log(upper / lower) / (2 * 1.959964) : infinity;
}

std::span<const double> checked_constants(const Task &task, const Options &options) {
    const std::vector<double> &constants = options.array("lipschitz_constant");
    const std::size_t inputs = task.inputs.point_size();
    if (task.inputs.dimension() > limits::lipschitz_inputs) {
        fail(RAREPROB_ERROR_UNSUPPORTED, "method 'lipschitz' is of no use with ", task.inputs.dimension(),
             " inputs: no budget would narrow its bounds. It takes at most ", limits::lipschitz_inputs,
             ", and is meant for 1 to 4; use auto");
    }
    if (constants.size() > 1 && constants.size() != inputs) {
        fail(RAREPROB_ERROR_ARGUMENT, "lipschitz_constant has ", constants.size(),
             " numbers, but the problem has ", inputs, inputs == 1 ? " input" : " inputs",
             "; give one number, or one for each input");
    }
    return constants;
}

}  // namespace

Lipschitz::Slack::Slack(const Task &task) {
    for (std::size_t axis = 0; axis < task.inputs.point_size(); ++axis) {
        const auto [lower, upper] = task.inputs.laws()[axis]->support();
        if (!std::isfinite(upper - lower)) absolute += 1e-300;  // further out, a tail has no mass in doubles
        const Input &input = task.problem.inputs()[axis];
        if (!input.is_custom()) continue;
        // Its table's density is within a few thousandths of the host's, and says nothing past its ends.
        relative = (1 + relative) * 1.01 - 1;
        absolute += normal_tail(Tail::lower, input.parameters.front()) +
                    normal_tail(Tail::upper, input.parameters[input.parameters.size() - 2]);
    }
}

Lipschitz::Lipschitz(const Task &task, const Options &options)
    : task_(task),
      slack_(task),
      has_constant_(!checked_constants(task, options).empty()),
      metric_(options.array("lipschitz_constant"), task.inputs.point_size()),
      refinement_(task, metric_, options.count("particles")),
      unread_(metric_.size() + 1),
      weighing_(metric_.size()) {}

bool Lipschitz::propose(const Context &context, PointMatrix &points) {
    const std::size_t count = context.settings.affordable(context.settings.batch);
    refinement_.choose(count, context.random);
    points.resize(0);
    for (const std::size_t cell : refinement_.cells().chosen()) {
        if (points.rows() < count) points.append(refinement_.middle(cell));
    }
    is_exhausted_ = points.rows() == 0;
    return !is_exhausted_;
}

void Lipschitz::absorb(const Answers &answers, const Settings & /*settings*/, Workers & /*workers*/) {
    add_evaluations(answers);
}

// The constant need not hold outside the inputs' ranges.
void Lipschitz::add_evaluations(const Answers &added) {
    const std::size_t size = metric_.size();
    const Box whole = refinement_.whole();
    unread_.reserve_more(added.scores.size());
    for (std::size_t row = 0; row < added.scores.size(); ++row) {
        const auto point = added.points.subspan(row * size, size);
        bool is_within = true;
        for (std::size_t i = 0; i < size; ++i)
            is_within = is_within && point[i] >= whole[2 * i] && point[i] <= whole[2 * i + 1];
        ignored_ += is_within ? 0 : 1;
        if (!is_within) continue;
        unread_.resize(unread_.rows() + 1);
        *std::ranges::copy(point, unread_[unread_.rows() - 1].begin()).out = added.scores[row];
        variety_.note(added.scores.subspan(row, 1));
    }
}

bool Lipschitz::awaits_digest(const Settings &settings) const {
    if (!refinement_.has_started() || unread_.rows() > 0) return true;
    return !refinement_.cones().is_contradicted() && !is_reviewed() &&
           stop_reason(settings) != StopReason::running;
}

void Lipschitz::digest(const Context &context) {
    const Settings &settings = context.settings;
    if (!has_constant_) {
        fail(RAREPROB_ERROR_ORDER,
             "method 'lipschitz' needs the option lipschitz_constant; set it to an M with ",
             "|g(x) - g(y)| <= M max |x_i - y_i|, or to one such constant for each input");
    }
    if (!refinement_.has_started()) refinement_.start(context.random);
    if (read_ < unread_.rows()) refinement_.unchoose();
    for (; read_ < unread_.rows(); ++read_) refinement_.add(unread_[read_]);
    if (!refinement_.cones().is_contradicted()) {
        // Added runs lie anywhere, and prove more in finer cells than the next call needs.
        if (unread_.rows() > settings.batch) {
            refinement_.choose(unread_.rows(), context.random);
            refinement_.unchoose();
        }
        if (is_review_due(settings)) review(context.random);
        // So that it is known by now whether another point will be asked for.
        refinement_.choose(1, context.random);
        is_exhausted_ = refinement_.cells().chosen_count() == 0;
        if (!is_reviewed() && stop_reason(settings) != StopReason::running) review(context.random);
    }
    unread_.resize(0);
    read_ = 0;
}

// A review costs as much as the cells are many, so they come ever further apart.
bool Lipschitz::is_review_due(const Settings &settings) const {
    const auto count = static_cast<double>(refinement_.cones().size());
    const double growth = count / static_cast<double>(history_.count());
    if (is_reviewed() || settings.calls_left() == 0) return false;
    if (growth >= (count < 200 ? 1.2 : 2)) return true;
    if (refinement_.masses().are_exact() || growth < 1.1) return false;
    const double inside = refinement_.most_inside();
    return cov_of(inside, inside + refinement_.cells().totals().mass) < 0.8 * settings.target_cov;
}

void Lipschitz::review(RandomStream &random) {
    history_.make_room();
    refinement_.sweep(random);
    if (!refinement_.masses().are_exact()) weighing_ = refinement_.weigh(random);
    history_.note(refinement_.cones().size(), refinement_.cells().totals().mass);
}

Estimate Lipschitz::estimate(const Settings &settings) const {
    const Masses &masses = refinement_.masses();
    if (refinement_.cones().is_contradicted()) return {.lower = 0, .upper = 1};
    Estimate estimate{.lower = 0,
                      .upper = 1,
                      .interval = masses.are_exact() ? IntervalKind::certain : IntervalKind::asymptotic};
    if ((masses.are_exact() ? refinement_.cones().size() : history_.count()) == 0) return estimate;
    if (masses.are_exact()) {
        const Cells::Totals open = refinement_.cells().totals();
        estimate.value = refinement_.most_inside() + open.leaning_in;
        estimate.lower = slack_.lowered(refinement_.least_inside());
        estimate.upper = estimate.upper_bound = slack_.raised(refinement_.most_inside() + open.mass);
        estimate.cov = cov_of(estimate.lower, estimate.upper);
    } else {
        SampledMass possible = weighing_.inside;
        possible += weighing_.open;
        estimate.value = weighing_.inside.value + weighing_.leaning_in;
        const auto lower = [&](double risk) {
            return slack_.lowered(masses.bound(weighing_.inside, Tail::lower, risk));
        };
        const auto upper = [&](double risk) {
            return slack_.raised(masses.bound(possible, Tail::upper, risk));
        };
        estimate.lower = lower(settings.end_risk());
        estimate.upper = upper(settings.end_risk());
        estimate.upper_bound = upper(1 - settings.confidence);
        estimate.cov = cov_of(lower(usual_risk), upper(usual_risk));
    }
    estimate.value = std::min(estimate.value, estimate.upper);
    return estimate;
}

bool Lipschitz::meets_target(const Settings &settings) const {
    return settings.target_cov > 0 && variety_.has_varied() && estimate(settings).cov <= settings.target_cov;
}

// Once the open cells weigh far less than the error of the masses, more calls would change nothing.
bool Lipschitz::is_complete() const {
    if (is_exhausted_) return true;
    const Masses &masses = refinement_.masses();
    const SampledMass &inside = weighing_.inside;
    if (masses.are_exact())
        return refinement_.cells().totals().mass < slack_.relative / 10 * refinement_.least_inside();
    return weighing_.open.value < 0.01 * (inside.value - masses.bound(inside, Tail::lower, usual_risk));
}

StopReason Lipschitz::stop_reason(const Settings &settings) const {
    if (refinement_.cones().is_contradicted()) return StopReason::stalled;
    if (meets_target(settings)) return StopReason::target;
    if (is_complete()) return StopReason::complete;
    return settings.calls_left() > 0 ? StopReason::running : StopReason::budget;
}

PointMatrix Lipschitz::event_points() const {
    if (refinement_.cones().is_contradicted()) return PointMatrix(metric_.size());
    return refinement_.masses().are_exact() ? points_inside(task_.inputs, refinement_.cells())
                                            : weighing_.event_points;
}

void Lipschitz::archive(Archive &archive) {
    archive.field("refinement", refinement_);
    archive.field("unread", unread_);
    archive.field("read", read_);
    archive.field("is_exhausted", is_exhausted_);
    archive.field("weighing", weighing_);
    archive.field("history", history_);
    archive.field("variety", variety_);
    archive.field("ignored", ignored_);
}

MethodEntry lipschitz_entry() {
    using enum ValueType;
    const auto are_constants = [](const Value &value) {
        return std::ranges::all_of(std::get<std::vector<double>>(value),
                                   [](double number) { return number >= 0 && number <= 1e300; });
    };
    return {
        .name = "lipschitz",
        .help = "bounds that hold with certainty, from a limit on the model's slope; for 1 to 4 inputs",
        .goals = {GoalKind::event},
        .kinds = {ProblemKind::ordinary, ProblemKind::log_weight},
        .options = {{"lipschitz_constant",
                     std::vector<double>(),
                     "one number, or one for each input, from 0 to 1e300",
                     are_constants,
                     "M with |dg| <= M max |dx_i|; or the M_i with |dg| <= sum of M_i |dx_i|",
                     {},
                     true},
                    integer_option("particles", 20'000, 100, limits::particles,
                                   "the draws that weigh the cells under a copula or a log-weight")},
        .results = {{"cells", array, "rows of 2 point_size + 2",
                     "each input's lower and upper end; 1 in the event, -1 outside or 0 open; the mass"},
                    {"cells_row_size", integer, "2 point_size + 2", "the length of a row of cells"},
                    {"cut_mass", real, "from 0 to 1",
                     "the mass cut off unbounded inputs, which is part of upper"},
                    {"calls_to_halve_gap", real, "0 or more",
                     "a forecast of the further calls that halve upper - lower; infinite until it falls"},
                    {"slope_seen", real, "0 or more",
                     "|dg| / max |dx_i| of two evaluations that contradict the constant; NaN if none do"}},
        .make = [](const Task &task, const Options &options) -> std::unique_ptr<Method> {
            return std::make_unique<Lipschitz>(task, options);
        }};
}

}  // namespace rareprob
