// The mean and the variance of the model's Taylor polynomial at the inputs' means. Nothing bounds the error.
#include <utility>

#include "methods/local/differences.hpp"
#include "methods/local/expansion.hpp"
#include "methods/method.hpp"

namespace rareprob {
namespace {

using namespace local;

class Taylor final : public Method {
public:
    Taylor(const Task &task, const Options &options)
        : task_(task),
          has_gradients_(options.integer("gradient") == 1),
          is_second_order_(options.integer("order") == 2),
          differences_(dimension(), is_second_order_, has_gradients_) {
        if (is_second_order_ && dimension() > most_hessian_inputs) {
            fail(RAREPROB_ERROR_LIMIT, "order is 2, which takes ", most_hessian_inputs,
                 " random inputs at most, and the problem has ", dimension(), "; keep order 1");
        }
        for (const auto &law : task.inputs.laws()) centre_.push_back(law->support().lower);
        const double step = options.real("difference_step");
        for (const std::size_t input : columns())
            place(input, is_second_order_ ? second_order_step(step) : step);
    }

    [[nodiscard]] Space space() const override { return Space::own_units; }
    [[nodiscard]] std::size_t extra_answers() const override { return has_gradients_ ? centre_.size() : 0; }

    bool propose(const Context &context, PointMatrix &points) override {
        points.resize(std::min(differences_.wanted(), context.settings.largest_batch(centre_.size())));
        for (std::size_t row = 0; row < points.rows(); ++row) {
            std::ranges::copy(centre_, points[row].begin());
            const Vector offset = differences_.offset(row);
            for (std::size_t i = 0; i < dimension(); ++i) points[row][columns()[i]] += offset[i] * steps_[i];
        }
        return true;
    }

    void absorb(const Answers &answers, const Settings & /*settings*/, Workers & /*workers*/) override {
        Differences next = differences_;
        Vector gradient(has_gradients_ ? dimension() : 0);
        for (std::size_t row = 0; row < answers.scores.size(); ++row) {
            for (std::size_t i = 0; i < gradient.size(); ++i)
                gradient[i] = answers.rows[row * (1 + extra_answers()) + 1 + columns()[i]] * steps_[i];
            next.absorb(answers.scores[row], gradient);
        }
        if (next.wanted() == 0) expansion_ = expand(next);
        differences_ = std::move(next);
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        const std::size_t wanted = differences_.wanted();
        if (wanted == 0) return std::isnan(expansion_.variance) ? StopReason::stalled : StopReason::complete;
        return settings.affordable(wanted) == wanted ? StopReason::running : StopReason::budget;
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        return {.estimate = {.value = expansion_.mean, .variance = expansion_.variance},
                .account = concat("An expansion of the ", is_second_order_ ? "second" : "first",
                                  " order at the inputs' means.", shares_text()),
                .warnings = warnings(settings)};
    }

    [[nodiscard]] PointMatrix event_points() const override { return PointMatrix(centre_.size()); }

    [[nodiscard]] Value result(std::string_view name, const Settings & /*settings*/) const override {
        if (name == "input_shares_row_size") return count_value(1);
        Vector shares(expansion_.shares.empty() ? 0 : centre_.size());
        for (std::size_t i = 0; i < expansion_.shares.size(); ++i)
            shares[columns()[i]] = expansion_.shares[i];
        return shares;
    }

    void archive(Archive &archive) override {
        archive.field("differences", differences_);
        archive.field("expansion", expansion_);
        archive.require(expansion_.shares.empty() || expansion_.shares.size() == dimension(), "the shares");
    }

private:
    [[nodiscard]] std::size_t dimension() const { return task_.inputs.dimension(); }
    [[nodiscard]] const std::vector<std::size_t> &columns() const { return task_.inputs.random_columns(); }
    [[nodiscard]] const Law &law(std::size_t i) const { return *task_.inputs.laws()[columns()[i]]; }

    // The step stays in the support, and is one that doubles can hold exactly.
    void place(std::size_t input, double step) {
        const auto [mean, sd] = task_.inputs.laws()[input]->moments();
        if (!std::isfinite(mean) || !std::isfinite(sd)) {
            fail(RAREPROB_ERROR_UNSUPPORTED, "input ", quote(task_.problem.inputs()[input].name),
                 " has the mean ", mean, " and the sd ", sd,
                 ", but taylor needs both finite; truncate its law, or use monte_carlo");
        }
        const auto [lower, upper] = task_.inputs.laws()[input]->support();
        const auto [least_room, most_room] = std::minmax({mean - lower, upper - mean});
        const double size = std::min(step * sd, (is_second_order_ ? least_room : most_room) / 2);
        const double side = upper - mean >= mean - lower ? 1 : -1;
        const double moved = mean + side * size;
        centre_[input] = mean;
        steps_.push_back((moved == mean ? std::nextafter(mean, side * infinity) : moved) - mean);
        steps_per_sd_.push_back(sd / steps_.back());
    }

    [[nodiscard]] Expansion expand(const Differences &differences) const {
        const std::size_t size = dimension();
        Vector slopes = differences.gradient();
        Vector hessian = is_second_order_ ? differences.hessian() : Vector();
        for (std::size_t i = 0; i < size; ++i) {
            slopes[i] *= steps_per_sd_[i];
            for (std::size_t j = 0; is_second_order_ && j < size; ++j)
                hessian[i * size + j] *= steps_per_sd_[i] * steps_per_sd_[j];
        }
        return expand_moments(task_, differences.centre(), std::move(slopes), std::move(hessian));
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
        if (reason == StopReason::budget) {
            return {concat("The expansion needs ", differences_.count(), " calls, and max_calls is ",
                           settings.max_calls, "; raise it and go on.")};
        }
        if (reason == StopReason::stalled)
            return {
                "The model or a derivative is infinite at the inputs' means. There is no estimate; use "
                "monte_carlo."};
        if (std::isinf(expansion_.variance) && expansion_.shares.empty())
            return {
                "The model bends along an input whose fourth moment is infinite, so the expansion's variance "
                "is too."};
        if (expansion_.shares.empty() && dimension() > 0) {
            return {
                "The model is flat at the inputs' means, which says nothing of its variance. Try order 2, a "
                "larger difference_step, or monte_carlo."};
        }
        if (is_second_order_ && links_inputs_that_are_not_normal()) {
            return {
                "The variance leaves out the joint skewness and kurtosis of correlated inputs that are not "
                "normal, so it is not exact even for a quadratic model."};
        }
        return {};
    }

    [[nodiscard]] std::string shares_text() const {
        const Vector &shares = expansion_.shares;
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
    Vector centre_;
    Vector steps_;  // of each random input, in its own units
    Vector steps_per_sd_;
    Differences differences_;
    Expansion expansion_;
};

}  // namespace

MethodEntry taylor_entry() {
    OptionTable options = derivative_options();
    options.push_back(
        integer_option("order", 1, 1, 2, "of the expansion; 2 takes (d + 1)(d + 2)/2 calls for d inputs"));
    return {.name = "taylor",
            .help =
                "the mean and variance of an expansion at the inputs' means: d + 1 calls, no control of the "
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
