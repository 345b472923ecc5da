// The mean and the variance of the model's Taylor polynomial at the inputs' means. Nothing bounds the error.
//
// One more call checks the differences. If it disagrees with them, the model's noise is measured, and they
// are taken again with a step that suits it.
#include <optional>
#include <utility>

#include "methods/local/differences.hpp"
#include "methods/local/expansion.hpp"
#include "methods/local/noise.hpp"
#include "methods/local/planes.hpp"
#include "methods/method.hpp"

namespace rareprob {
namespace {

using namespace local;

// The differences at the first step, at the step for the noise, and at that for the slopes which it shows.
constexpr std::size_t most_rounds = 3;
// A check that errs by more, and not from noise, is worth a warning.
constexpr double gross_check_error = 0.05;

class Taylor final : public Method {
public:
    Taylor(const Task &task, const Options &options)
        : task_(task),
          has_gradients_(options.integer("gradient") == 1),
          is_second_order_(options.integer("order") == 2),
          first_step_(options.real("difference_step")),
          state_{.step = first_step_, .differences = no_differences()} {
        if (is_second_order_ && dimension() > most_hessian_inputs) {
            fail(RAREPROB_ERROR_LIMIT, "order is 2, which takes ", most_hessian_inputs,
                 " random inputs at most, and the problem has ", dimension(), "; keep order 1");
        }
        for (const auto &law : task.inputs.laws()) centre_.push_back(law->support().lower);
        for (const std::size_t input : columns()) place(input);
    }

    [[nodiscard]] Space space() const override { return Space::own_units; }
    [[nodiscard]] std::size_t extra_answers() const override { return has_gradients_ ? centre_.size() : 0; }

    bool propose(const Context &context, PointMatrix &points) override {
        points.resize(std::min(wanted(), context.settings.largest_batch(centre_.size())));
        const Vector units = state_.survey ? line() : steps(state_);
        for (std::size_t row = 0; row < points.rows(); ++row) {
            std::ranges::copy(centre_, points[row].begin());
            const Vector offset = state_.survey      ? Vector(dimension(), state_.survey->offset(row))
                                  : state_.has_check ? check_offset(dimension())
                                                     : state_.differences.offset(row);
            for (std::size_t i = 0; i < dimension(); ++i) points[row][columns()[i]] += offset[i] * units[i];
        }
        return true;
    }

    void absorb(const Answers &answers, const Settings & /*settings*/, Workers & /*workers*/) override {
        State next = state_;
        const Vector units = steps(next);
        Vector gradient(has_gradients_ ? dimension() : 0);
        for (std::size_t row = 0; row < answers.scores.size(); ++row) {
            for (std::size_t i = 0; i < gradient.size(); ++i)
                gradient[i] = answers.rows[row * (1 + extra_answers()) + 1 + columns()[i]] * units[i];
            take(next, answers.scores[row], gradient);
        }
        state_ = std::move(next);
    }

    // The expansion is whole without its check.
    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        const std::size_t calls = wanted();
        if (calls > 0 && settings.affordable(calls) == calls) return StopReason::running;
        if (calls > 0 && !state_.has_check) return StopReason::budget;
        return std::isnan(state_.expansion.variance) ? StopReason::stalled : StopReason::complete;
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        return {.estimate = {.value = state_.expansion.mean, .variance = state_.expansion.variance},
                .account = concat("An expansion of the ", is_second_order_ ? "second" : "first",
                                  " order at the inputs' means.", step_text(), shares_text()),
                .warnings = warnings(settings)};
    }

    [[nodiscard]] PointMatrix event_points() const override { return PointMatrix(centre_.size()); }

    [[nodiscard]] Value result(std::string_view name, const Settings & /*settings*/) const override {
        if (name == "input_shares_row_size") return count_value(1);
        Vector shares(state_.expansion.shares.empty() ? 0 : centre_.size());
        for (std::size_t i = 0; i < state_.expansion.shares.size(); ++i)
            shares[columns()[i]] = state_.expansion.shares[i];
        return shares;
    }

    void archive(Archive &archive) override {
        archive.field("differences", state_.differences);
        archive.field("expansion", state_.expansion);
        if (!archive.loading() || archive.has("step")) {
            archive.field("step", state_.step);
            archive.field("rounds", state_.rounds);
            archive.field("noise", state_.noise);
            archive.field("has_check", state_.has_check);
            archive.field("check_error", state_.check_error);
            archive.field("has_looked_again", state_.has_looked_again);
        }
        if (archive.loading() && archive.has("noise_survey")) state_.survey.emplace();
        if (state_.survey) archive.field("noise_survey", *state_.survey);
        archive.require(state_.expansion.shares.empty() || state_.expansion.shares.size() == dimension(),
                        "the shares");
        archive.require(state_.step > 0 && state_.step <= 1 &&
                            (state_.differences.wanted() == 0 || !(state_.has_check || state_.survey)),
                        "the check of the differences");
    }

private:
    struct State {
        double step;
        Differences differences;
        Expansion expansion{};   // from the last whole round of differences
        std::size_t rounds = 0;  // of those
        bool has_check = false;  // still to be called
        double check_error = 0;  // of the differences in hand
        std::optional<NoiseSurvey> survey{};
        bool has_looked_again = false;  // with a second survey
        double noise = 0;               // its sd
    };

    [[nodiscard]] std::size_t dimension() const { return task_.inputs.dimension(); }
    [[nodiscard]] const std::vector<std::size_t> &columns() const { return task_.inputs.random_columns(); }
    [[nodiscard]] const Law &law(std::size_t i) const { return *task_.inputs.laws()[columns()[i]]; }
    [[nodiscard]] Differences no_differences() const {
        return {dimension(), is_second_order_, has_gradients_};
    }

    [[nodiscard]] std::size_t wanted() const {
        if (state_.survey) return state_.survey->wanted();
        return state_.has_check ? 1 : state_.differences.wanted();
    }

    void place(std::size_t input) {
        const auto [mean, sd] = task_.inputs.laws()[input]->moments();
        if (!std::isfinite(mean) || !std::isfinite(sd)) {
            fail(RAREPROB_ERROR_UNSUPPORTED, "input ", quote(task_.problem.inputs()[input].name),
                 " has the mean ", mean, " and the sd ", sd,
                 ", but taylor needs both finite; truncate its law, or use monte_carlo");
        }
        centre_[input] = mean;
        sds_.push_back(sd);
    }

    // From the mean of a random input to the end of its support on that side.
    [[nodiscard]] double room(std::size_t i, double side) const {
        const auto [lower, upper] = law(i).support();
        return side > 0 ? upper - centre_[columns()[i]] : centre_[columns()[i]] - lower;
    }

    // Of each random input, in its own units. A step stays in the support, and is one that doubles can hold
    // exactly.
    [[nodiscard]] Vector steps(const State &state) const {
        const double step = is_second_order_ ? second_order_step(state.step) : state.step;
        Vector steps;
        for (std::size_t i = 0; i < dimension(); ++i) {
            const double mean = centre_[columns()[i]];
            const double side = room(i, 1) >= room(i, -1) ? 1 : -1;
            const double moved =
                mean + side * std::min(step * sds_[i], room(i, is_second_order_ ? -side : side) / 2);
            steps.push_back((moved == mean ? std::nextafter(mean, side * infinity) : moved) - mean);
        }
        return steps;
    }

    // That of the noise survey, in the inputs' own units: uphill as far as the differences tell, and within
    // the support.
    [[nodiscard]] Vector line() const {
        Vector line = oblique_direction(dimension(), 0);
        const Vector slopes = state_.differences.gradient();
        const Vector units = steps(state_);
        for (std::size_t i = 0; i < dimension(); ++i) {
            const double side = std::copysign(1.0, slopes[i] == 0 ? line[i] : slopes[i] * units[i]);
            const double share =
                std::max(std::abs(line[i]), 0.3 / std::sqrt(static_cast<double>(dimension())));
            line[i] = side * std::min(share * sds_[i], room(i, side) / (2 * longest_line));
        }
        return line;
    }

    // On a smooth model the check errs by about the step times the next derivative.
    void use_check(State &state, double value) const {
        const Differences &differences = state.differences;
        const Vector offset = check_offset(dimension());
        const Vector slopes = differences.gradient();
        const Vector hessian = is_second_order_ ? differences.hessian() : Vector();
        const double expected =
            dot(slopes, offset) + (is_second_order_ ? form_along(hessian, offset) / 2 : 0);
        const double error = std::abs(value - differences.centre() - expected);
        // Second differences are smaller than first ones by this factor.
        const double shrink = is_second_order_ ? second_order_step(state.step) : 1;
        const double allowed =
            std::clamp(is_second_order_ ? 3 * shrink : 10 * state.step, 1e-3, gross_check_error);
        state.check_error = error == 0 ? 0 : error / (shrink * length(slopes) + length(hessian));
        Vector values = differences.values();
        values.push_back(value);
        // Noise swells a Hessian, so only the slopes can vouch for the differences.
        if (!(error < allowed * shrink * length(slopes)) ||
            lie_on_grid(values, differences.centre(), std::max(allowed * shrink, 1e-4)))
            state.survey.emplace(differences.centre(), state.step);
    }

    // A ripple looks smooth along a short line, so a gross error gets a second, longer one.
    void use_survey(State &state) const {
        constexpr double long_line_step = 0.04;
        state.noise = state.survey.value().sd();
        const double noise = state.survey.value().relative_sd();
        state.survey.reset();
        fit_step(state, noise);
        if (state.differences.wanted() > 0) {
            state.check_error = 0;
        } else if (state.check_error > gross_check_error && !std::exchange(state.has_looked_again, true)) {
            state.survey.emplace(state.differences.centre(), std::max(long_line_step, state.step));
        }
    }

    void take(State &state, double value, const Vector &gradient) const {
        if (state.survey) {
            state.survey->absorb(value);
            if (state.survey->wanted() == 0) use_survey(state);
        } else if (std::exchange(state.has_check, false)) {
            use_check(state, value);
        } else {
            state.differences.absorb(value, gradient);
            if (state.differences.wanted() == 0) end_round(state);
        }
    }

    void end_round(State &state) const {
        state.expansion = expand(state);
        ++state.rounds;
        if (has_gradients_ || dimension() == 0 || std::isnan(state.expansion.variance)) return;
        state.has_check = state.rounds == 1 && state.step < trusted_step;
        if (state.noise > 0 && state.rounds < most_rounds) fit_step(state, relative_noise(state));
    }

    [[nodiscard]] static double relative_noise(const State &state) {
        return state.noise > 0 ? state.noise / std::sqrt(state.expansion.variance) : 0;
    }

    // A new round, if this noise calls for a step over twice or under half as long.
    void fit_step(State &state, double noise) const {
        const double step = std::max(first_step_, std::min(longest_step, step_for_noise(noise, dimension())));
        if (step <= 2 * state.step && state.step <= 2 * step) return;
        state.step = step;
        state.differences = no_differences();
    }

    [[nodiscard]] Expansion expand(const State &state) const {
        const std::size_t size = dimension();
        Vector steps_per_sd = steps(state);
        for (std::size_t i = 0; i < size; ++i) steps_per_sd[i] = sds_[i] / steps_per_sd[i];
        Vector slopes = state.differences.gradient();
        Vector hessian = is_second_order_ ? state.differences.hessian() : Vector();
        for (std::size_t i = 0; i < size; ++i) {
            slopes[i] *= steps_per_sd[i];
            for (std::size_t j = 0; is_second_order_ && j < size; ++j)
                hessian[i * size + j] *= steps_per_sd[i] * steps_per_sd[j];
        }
        return expand_moments(task_, state.differences.centre(), std::move(slopes), std::move(hessian));
    }

    [[nodiscard]] bool links_inputs_that_are_not_normal() const {
        const std::size_t size = centre_.size();
        for (std::size_t i = 0; i < dimension() && !task_.inputs.is_independent(); ++i) {
            const auto is_linked = [&](std::size_t other) {
                return other != columns()[i] && task_.problem.correlation()[columns()[i] * size + other] != 0;
            };
            if (!law(i).is_normal() && std::ranges::any_of(columns(), is_linked)) return true;
        }
        return false;
    }

    [[nodiscard]] std::vector<std::string> warnings(const Settings &settings) const {
        const StopReason reason = stop_reason(settings);
        if (reason == StopReason::running) return {};
        if (reason == StopReason::budget && state_.rounds > 0) {
            return {
                concat("The model seems noisy or not smooth, so the variance may be far off. max_calls is ",
                       settings.max_calls, ", and the next step needs ",
                       settings.calls + static_cast<std::int64_t>(wanted()), "; raise it and go on.")};
        }
        if (reason == StopReason::budget) {
            return {concat("The expansion needs ", state_.differences.count(), " calls, and max_calls is ",
                           settings.max_calls, "; raise it and go on.")};
        }
        if (reason == StopReason::stalled)
            return {
                "The model or a derivative is infinite at the inputs' means. There is no estimate; use "
                "monte_carlo."};
        if (std::isinf(state_.expansion.variance) && state_.expansion.shares.empty())
            return {
                "The model bends along an input whose fourth moment is infinite, so the expansion's variance "
                "is too."};
        if (state_.expansion.shares.empty() && dimension() > 0) {
            return {
                "The model is flat at the inputs' means, which says nothing of its variance. Try order 2, a "
                "larger difference_step, or monte_carlo."};
        }
        if (step_for_noise(relative_noise(state_), dimension()) > longest_step) {
            return {concat("The model's noise or rounding is about ", rounded_text(relative_noise(state_), 1),
                           " of its sd. No difference_step suits so much, and the variance may be far off. "
                           "Give more digits, or use monte_carlo.")};
        }
        if (state_.check_error > gross_check_error) {
            return {
                "A further call disagrees with the differences. The model has a kink, a ripple or almost no "
                "slope at the inputs' means, and the variance may be far off. Try a larger difference_step, "
                "or monte_carlo."};
        }
        if (is_second_order_ && links_inputs_that_are_not_normal()) {
            return {
                "The variance leaves out the joint skewness and kurtosis of correlated inputs that are not "
                "normal, so it is not exact even for a quadratic model."};
        }
        if (state_.has_check) {
            return {
                concat("The differences are not checked for noise or rounding in the model. That takes one "
                       "more call, and max_calls is ",
                       settings.max_calls, "; raise it and go on.")};
        }
        return {};
    }

    [[nodiscard]] std::string step_text() const {
        if (state_.step == first_step_) return "";
        return concat(" The model's noise called for a difference step of ", rounded_text(state_.step, 2),
                      ".");
    }

    [[nodiscard]] std::string shares_text() const {
        const Vector &shares = state_.expansion.shares;
        if (shares.size() < 2) return "";
        std::vector<std::size_t> order(shares.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return std::abs(shares[i]); });
        constexpr std::size_t most_named = 5;
        std::vector<std::string> parts;
        for (const std::size_t i : order) {
            if (parts.size() == most_named || std::abs(shares[i]) < 0.005) break;
            parts.push_back(concat(task_.problem.inputs()[columns()[i]].bare_name(), " (",
                                   std::lround(100 * shares[i]), "%)"));
        }
        return parts.empty() ? "" : concat(" The largest shares of the variance: ", join(parts, "and"), ".");
    }

    Task task_;
    bool has_gradients_;
    bool is_second_order_;
    double first_step_;
    Vector centre_;
    Vector sds_;  // of the random inputs
    State state_;
};

}  // namespace

MethodEntry taylor_entry() {
    OptionTable options = derivative_options();
    options.push_back(
        integer_option("order", 1, 1, 2, "of the expansion; 2 takes (d + 1)(d + 2)/2 calls for d inputs"));
    return {.name = "taylor",
            .help =
                "the mean and variance of an expansion at the inputs' means: d + 2 calls, no control of the "
                "error",
            .goals = {GoalKind::expectation},
            .options = std::move(options),
            .results = {{"input_shares", ValueType::array, "rows of 1",
                         "each input's share of the variance; under correlation it may be negative"},
                        {"input_shares_row_size", ValueType::integer, "1",
                         "the length of a row of input_shares"}},
            .make = [](const Task &task, const Options &chosen) -> std::unique_ptr<Method> {
                return std::make_unique<Taylor>(task, chosen);
            }};
}

}  // namespace rareprob
