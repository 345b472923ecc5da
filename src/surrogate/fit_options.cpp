#include "surrogate/fit_options.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace rareprob {
namespace {

constexpr std::array<std::string_view, 4> kernel_names{"matern12", "matern32", "matern52", "gaussian"};
constexpr std::array<std::string_view, 3> trend_names{"constant", "linear", "quadratic"};

std::vector<std::string> choices(bool has_auto, std::span<const std::string_view> names) {
    std::vector<std::string> all(names.begin(), names.end());
    if (has_auto) all.insert(all.begin(), "auto");
    return all;
}

template <class Enum>
std::optional<Enum> named(std::span<const std::string_view> names, std::string_view name) {
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) return std::nullopt;
    return static_cast<Enum>(found - names.begin());
}

OptionSpec ranges_option() {
    const auto any = [](const Value & /*value*/) { return true; };  // fit_plan can name the faulty one
    return {"ranges",
            std::vector<double>(),
            "empty, or a finite number of 0 or more for each input",
            any,
            "the kernel's range along each input, in its units; those left at 0 are estimated",
            {}};
}

}  // namespace

std::string_view kernel_name(Kernel kernel) { return kernel_names.at(static_cast<std::size_t>(kernel)); }

std::string_view trend_name(Trend trend) {
    return trend_names.at(static_cast<std::size_t>(std::min(trend, Trend::quadratic)));
}

OptionTable fit_options(bool chooses_trend) {
    return {
        choice_option("kernel", choices(true, kernel_names),
                      "the correlation of the process; auto takes the one that suits the data"),
        choice_option("trend", choices(chooses_trend, trend_names),
                      "the polynomial about which the process varies"),
        choice_option("likelihood", {"restricted", "plain"}, "what the estimated hyperparameters maximise"),
        ranges_option(),
        real_option("process_variance", 0, 0, std::numeric_limits<double>::max(),
                    "the variance of the process about its trend; 0 estimates it"),
        real_option("nugget", 0, 0, 1e6, "the variance of noise on the values, over the process variance"),
        integer_option("estimate_nugget", 0, 0, 1, "1 estimates the nugget, for a noisy model"),
    };
}

FitPlan fit_plan(const Options &options, std::size_t dimension) {
    FitPlan plan;
    plan.kernel = named<Kernel>(kernel_names, options.text("kernel"));
    plan.trend = named<Trend>(trend_names, options.text("trend")).value_or(Trend::constant);
    plan.likelihood = options.text("likelihood") == "plain" ? Likelihood::plain : Likelihood::restricted;
    plan.ranges = std::get<std::vector<double>>(options.get("ranges"));
    plan.sd = std::sqrt(options.real("process_variance"));
    plan.nugget = options.real("nugget");
    plan.estimates_nugget = options.integer("estimate_nugget") == 1;
    if (!plan.ranges.empty() && plan.ranges.size() != dimension) {
        fail(RAREPROB_ERROR_ARGUMENT, "ranges has ", plan.ranges.size(),
             " numbers; give one for each input (", dimension, "), with 0 for those to be estimated");
    }
    for (std::size_t i = 0; i < plan.ranges.size(); ++i) {
        if (std::isfinite(plan.ranges[i]) && plan.ranges[i] >= 0) continue;
        fail(RAREPROB_ERROR_ARGUMENT, "ranges holds ", plan.ranges[i], " for input ", i + 1,
             "; give a finite positive range, or 0 to have it estimated");
    }
    return plan;
}

}  // namespace rareprob
