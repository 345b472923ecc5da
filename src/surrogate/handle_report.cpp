#include "surrogate/handle_report.hpp"

#include "core/json_text.hpp"
#include "core/version.hpp"
#include "surrogate/fit_options.hpp"
#include "surrogate/handle_results.hpp"
#include "surrogate/validation.hpp"

namespace rareprob {
namespace {

std::string counted(std::size_t count, std::string_view thing) {
    return concat(count, " ", thing, count == 1 ? "" : "s");
}

std::string ranges_text(std::span<const double> ranges) {
    constexpr std::size_t most_shown = 20;
    std::string text;
    for (const double range : ranges.first(std::min(ranges.size(), most_shown)))
        text += concat(text.empty() ? "" : ", ", rounded_text(range, 3));
    return ranges.size() > most_shown ? text + ", ..." : text;
}

std::string scale_rows(const Surrogate &surrogate) {
    std::string rows =
        surrogate.scored_laws.empty() ? "" : report_row("inputs", "seen as their normal scores");
    if (surrogate.warp.scale == 0) return rows;
    return rows + report_row("values", concat("seen as asinh((value - centre) / scale), with centre ",
                                              rounded_text(surrogate.warp.centre, 6), " and scale ",
                                              rounded_text(surrogate.warp.scale, 4)));
}

std::string prior_rows(const KrigingFit &fit) {
    const Kriging &kriging = fit.emulator.kriging();
    const Hyperparameters &used = kriging.hyperparameters();
    std::string rows = report_row(
        "kernel", concat(kernel_name(used.kernel), ", about a ", trend_name(used.trend), " trend"));
    rows += report_row("ranges", ranges_text(used.ranges));
    rows += report_row("process sd", rounded_text(used.sd, 4));
    rows += report_row("nugget", concat(rounded_text(used.nugget, 3), ", and a jitter of ",
                                        rounded_text(kriging.jitter(), 3)));
    return rows +
           report_row("likelihood", concat(fit.plan.likelihood == Likelihood::plain ? "plain" : "restricted",
                                           "; its logarithm is ",
                                           rounded_text(kriging.log_likelihood(fit.plan.likelihood), 6)));
}

std::string validation_text(const KrigingHandle &kriging) {
    const Validation validation = Validation::of(kriging.cross_validation().residuals);
    const std::string_view otherwise = validation.passes() ? "inconclusive" : "failed";
    return concat(kriging.is_validated() ? "passed" : otherwise, ": the largest leave-one-out residual is ",
                  rounded_text(validation.largest, 3), ", where ", rounded_text(validation.limit(), 3),
                  " is allowed; ", validation.beyond_three, " beyond 3");
}

}  // namespace

std::vector<std::string> kriging_warnings(const KrigingHandle &kriging) {
    std::vector<std::string> warnings;
    const KrigingFit *fit = kriging.fitted();
    if (fit == nullptr) return warnings;
    if (fit->failed_calls > 0)
        warnings.push_back(
            concat("The fit leaves out ", counted(fit->failed_calls, "failed call"), " (NaN)."));
    if (fit->stand_ins.count() > 0) {
        warnings.push_back(
            concat("The kriging takes ", counted(fit->stand_ins.count(), "infinite value"),
                   " as just beyond the finite ones. Nearby, it tells only that the model is extreme."));
    }
    const Kriging &core = fit->emulator.kriging();
    const std::size_t contradictions = count_contradictions(core.points(), core.values());
    if (contradictions > 0 && core.hyperparameters().nugget == 0) {
        warnings.push_back(
            concat("The data give different values to ", counted(contradictions, "repeated point"),
                   ", but there is no nugget. If the model is noisy, set estimate_nugget and fit again."));
    }
    const Validation validation = Validation::of(kriging.cross_validation().residuals);
    if (!validation.passes()) warnings.push_back(validation.complaint());
    if (const BlindSpot spot = kriging.blind_spot(); spot != BlindSpot::none)
        warnings.push_back(blind_spot_text(spot));
    if (fit->is_too_sure) {
        warnings.emplace_back(
            "The variances may be far too small: fitted again without some of its points, the kriging "
            "mispredicts them. Set kernel to auto and process_variance to 0, and fit again.");
    }
    return warnings;
}

std::string kriging_report(const KrigingHandle &kriging) {
    const KrigingFit *fit = kriging.fitted();
    std::string text = concat("rareprob: a kriging of ", counted(kriging.dimension(), "input"));
    if (fit == nullptr) return text + ", not yet fitted\n";
    text += concat(", on ", counted(fit->emulator.values().size(), "point"), "\n",
                   scale_rows(fit->emulator.surrogate()), prior_rows(*fit),
                   report_row("validation", validation_text(kriging)));
    for (const std::string &warning : kriging_warnings(kriging)) text += report_row("warning", warning);
    return text;
}

std::string kriging_json(const KrigingHandle &kriging) {
    JsonObject json;
    json.add_text("version", version);
    for (const KrigingResult &result : kriging_results()) {
        const std::string_view name = result.name;
        if (result.type == ValueType::array || name.ends_with("_row_size") || name == "callback_code" ||
            name == "report" || name == "json")
            continue;
        json.add_json(name, name == "warnings" ? json_text_list(kriging_warnings(kriging))
                                               : json_text(read_kriging_value(kriging, name)));
    }
    JsonObject options;
    for (const OptionSpec &option : kriging_options()) {
        if (option.name != "threads") options.add(option.name, read_kriging_value(kriging, option.name));
    }
    return json.add_json("options", options.text()).text();
}

}  // namespace rareprob
