#include "surrogate/handle_results.hpp"

#include "core/names.hpp"
#include "surrogate/fit_options.hpp"
#include "surrogate/handle_report.hpp"
#include "surrogate/validation.hpp"

namespace rareprob {
namespace {

using K = const KrigingHandle &;
using Fit = const KrigingFit &;

// What `read` makes of the fit; before one, NaN for a real and nothing for the other types.
template <class Read>
Value of_fit(K kriging, const Read &read) {
    using Result = std::decay_t<std::invoke_result_t<Read, Fit>>;
    if (const KrigingFit *fit = kriging.fitted()) return read(*fit);
    if constexpr (std::is_same_v<Result, double>) return not_a_number;
    return Result{};
}

Validation validation(K kriging) { return Validation::of(kriging.cross_validation().residuals); }

template <double Warp::*field>
Value of_warp(K kriging) {
    const KrigingFit *fit = kriging.fitted();
    return fit == nullptr ? 0.0 : fit->emulator.surrogate().warp.*field;
}

Value input_scale(K kriging) {
    const KrigingFit *fit = kriging.fitted();
    const bool is_scored = fit != nullptr && !fit->emulator.surrogate().scored_laws.empty();
    return std::string(is_scored ? "normal_scores" : "own_units");
}

Value warnings(K kriging) {
    std::string lines;
    for (const std::string &warning : kriging_warnings(kriging)) lines += warning + "\n";
    return lines;
}

Value dimension(K kriging) { return count_value(kriging.dimension()); }

Value as_json(K kriging) { return kriging_json(kriging); }

Value one(K /*kriging*/) { return count_value(1); }

std::optional<Value> value_in_use(const Hyperparameters &used, std::string_view option) {
    if (option == "kernel") return std::string(kernel_name(used.kernel));
    if (option == "trend") return std::string(trend_name(used.trend));
    if (option == "ranges") return used.ranges;
    if (option == "process_variance") return used.sd * used.sd;
    if (option == "nugget") return used.nugget;
    return std::nullopt;
}

}  // namespace

const std::vector<KrigingResult> &kriging_results() {
    using enum ValueType;
    constexpr std::string_view count = "0 or more";
    constexpr std::string_view any = "any";
    constexpr std::string_view column = "rows of 1";
    static const std::vector<KrigingResult> table{
        {"dimension", integer, "1 or more", "the numbers in a point", dimension},
        {"size", integer, count, "the points of the data",
         [](K k) {
             return of_fit(k, [](Fit fit) { return std::int64_t{std::ssize(fit.emulator.values())}; });
         }},
        {"fitted", integer, "0 or 1", "1 once the kriging can predict",
         [](K k) { return count_value(k.fitted() != nullptr ? 1 : 0); }},
        {"log_likelihood", real, any, "of the data on the kriging's scales, of the kind that the fit used",
         [](K k) {
             return of_fit(
                 k, [](Fit fit) { return fit.emulator.kriging().log_likelihood(fit.plan.likelihood); });
         }},
        {"jitter", real, count,
         "what was added to the nugget so that the correlation matrix could be factored",
         [](K k) { return of_fit(k, [](Fit fit) { return fit.emulator.kriging().jitter(); }); }},
        {"callback_code", integer, any, "what the rng callback returned in the latest draw, or 0",
         [](K k) -> Value { return std::int64_t{k.callback_code()}; }},

        {"input_scale", text, "own_units or normal_scores", "how the kriging sees the inputs", input_scale},
        {"warp_centre", real, any, "the kriging sees asinh((value - warp_centre) / warp_scale)",
         of_warp<&Warp::centre>},
        {"warp_scale", real, count, "0 if the kriging sees the values as they are", of_warp<&Warp::scale>},

        {"validated", integer, "0 or 1",
         "1 if the design can test the variances, and no leave-one-out residual is beyond loo_limit",
         [](K k) { return count_value(k.is_validated() ? 1 : 0); }},
        {"loo_outliers", integer, count, "the leave-one-out residuals beyond 3",
         [](K k) { return count_value(validation(k).beyond_three); }},
        {"loo_largest", real, count, "the size of the largest leave-one-out residual",
         [](K k) { return of_fit(k, [&](Fit /*fit*/) { return validation(k).largest; }); }},
        {"loo_limit", real, count, "what a right model's residuals stay within, 95 times in 100",
         [](K k) {
             return of_fit(k,
                           [](Fit fit) { return Validation{.count = fit.emulator.values().size()}.limit(); });
         }},

        {"warnings", text, any, "reasons to doubt the kriging, one a line", warnings},
        {"report", text, any, "the kriging, for a person", [](K k) -> Value { return kriging_report(k); }},
        {"json", text, any, "the options and the results but for arrays, for a program", as_json},

        {"points", array, "rows of dimension", "the points of the data, in the inputs' own units",
         [](K k) { return of_fit(k, [](Fit fit) { return fit.emulator.points().numbers(); }); }},
        {"points_row_size", integer, "dimension", "the length of a row of points", dimension},
        {"values", array, column, "the model's values at `points`, with finite stand-ins for infinite ones",
         [](K k) { return of_fit(k, [](Fit fit) { return fit.emulator.values(); }); }},
        {"values_row_size", integer, "1", "the length of a row of values", one},
        {"trend_coefficients", array, column, "of 1, then x_i, then x_i x_j for i <= j",
         [](K k) { return of_fit(k, [](Fit fit) { return fit.emulator.kriging().trend_coefficients(); }); }},
        {"trend_coefficients_row_size", integer, "1", "the length of a row of trend_coefficients", one},
        {"loo_means", array, column, "the prediction of each value from all the others",
         [](K k) -> Value { return k.cross_validation().means; }},
        {"loo_means_row_size", integer, "1", "the length of a row of loo_means", one},
        {"loo_variances", array, column, "the variances of loo_means, with the noise",
         [](K k) -> Value { return k.cross_validation().variances; }},
        {"loo_variances_row_size", integer, "1", "the length of a row of loo_variances", one},
        {"loo_residuals", array, column, "each value less its leave-one-out mean, in standard deviations",
         [](K k) -> Value { return k.cross_validation().residuals; }},
        {"loo_residuals_row_size", integer, "1", "the length of a row of loo_residuals", one},
        {"ranges_row_size", integer, "1", "the length of a row of the option ranges", one},
    };
    return table;
}

Value read_kriging_value(const KrigingHandle &kriging, std::string_view name) {
    if (const KrigingResult *result = find_named(kriging_results(), name)) return result->read(kriging);
    if (const OptionSpec *option = find_named(kriging_options(), name)) {
        const Value &chosen = kriging.options().get(option->name);
        const KrigingFit *fit = kriging.fitted();
        if (fit == nullptr) return chosen;
        return value_in_use(fit->emulator.kriging().hyperparameters(), option->name).value_or(chosen);
    }
    std::vector<std::string> choices = names_of(kriging_results());
    std::ranges::copy(names_of(kriging_options()), std::back_inserter(choices));
    fail_unknown("result or option", name, choices);
}

void set_kriging_value(KrigingHandle &kriging, std::string_view name, Value value) {
    if (find_named(kriging_results(), name) != nullptr) fail_read_only(name);
    kriging.set_option(name, std::move(value));
}

}  // namespace rareprob
