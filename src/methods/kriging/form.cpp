#include "methods/kriging/form.hpp"

#include <array>
#include <cmath>

#include "methods/kriging/axes.hpp"
#include "numeric/linear_algebra.hpp"
#include "surrogate/calibration.hpp"
#include "surrogate/fit_options.hpp"
#include "surrogate/validation.hpp"

namespace rareprob {
namespace {

struct Scaled {
    PointMatrix points;
    std::vector<double> values;
};

Scaled scaled(const TrainingSet &data, const SurrogateForm &form, const Laws &laws) {
    Scaled result{PointMatrix(data.points.columns()), data.values};
    result.points.append(coordinates_of(data.points.all(), form.has_normal_scores ? laws : Laws()),
                         data.points.rows());
    multiply_rows(form.axes, data.points.columns(), result.points.all());
    for (double &value : result.values) value = form.warp.apply(value);
    return result;
}

bool scores_differ_from_values(const Laws &laws) {
    const auto is_linear = [](const auto &law) {
        return law->is_normal() || law->support().lower == law->support().upper;
    };
    return !std::ranges::all_of(laws, is_linear) &&
           std::ranges::all_of(laws, [](const auto &law) { return has_own_scores(*law); });
}

// The distance from `centre` within which this share of the other values lie.
double distance_within(std::span<const double> values, double centre, double share) {
    std::vector<double> distances;
    for (const double value : values) {
        if (value != centre) distances.push_back(std::abs(value / 2 - centre / 2));
    }
    std::ranges::sort(distances);
    return distances.empty()
               ? 0
               : distances[static_cast<std::size_t>(share * static_cast<double>(distances.size()))];
}

// Warps that are logarithms, for values heaped against a bound: of the value itself, or of its distance from
// the extreme one. None has its bound between the values and a `threshold`: that would rule the event out.
std::vector<Warp> logarithms(std::span<const double> values, std::optional<double> threshold) {
    const auto [lowest, highest] = std::ranges::minmax(values);
    std::vector<Warp> warps;
    if (lowest > 0 || highest < 0) warps.push_back({0, distance_within(values, 0, 0) * 1e-9});
    for (const double extreme : {lowest, highest}) {
        if (distance_within(values, extreme, 0.25) < (highest / 2 - lowest / 2) / 16)
            warps.push_back({extreme, distance_within(values, extreme, 0.02)});
    }
    const double middle = lowest / 2 + highest / 2;
    std::erase_if(warps, [&](const Warp &warp) {
        return threshold && (warp.centre < middle ? *threshold <= warp.centre : *threshold >= warp.centre);
    });
    return warps;
}

}  // namespace

void SurrogateForm::archive(Archive &archive) {
    archive.field("has_normal_scores", has_normal_scores);
    if (archive.loading() ? archive.has("axes") : !axes.empty()) archive.field("axes", axes);
    archive.field("warp", warp);
    archive.field("prior", prior);
    const auto is_positive = [](double number) { return number > 0 && std::isfinite(number); };
    archive.require(std::ranges::all_of(prior.ranges, is_positive) && is_positive(prior.sd) &&
                        prior.nugget >= 0 &&
                        (axes.empty() || axes.size() == prior.ranges.size() * prior.ranges.size()),
                    "the surrogate's hyperparameters");
}

class FormChooser::Search {
public:
    Search(const FormChooser &chooser, const TrainingSet &data, Workers &workers)
        : chooser_(chooser), data_(data), workers_(workers) {}

    SurrogateForm from(const std::optional<SurrogateForm> &present) {
        const FitPlan &plan = chooser_.plan_;
        if (present) {
            best_ = *present;
        } else {
            best_.prior = {
                .kernel = plan.kernel.value_or(Kernel::matern52), .trend = plan.trend, .ranges = {}};
        }
        offer(best_);
        // Ranges that followed the design as it grew may be at a poor maximum.
        if (present) change([](SurrogateForm &form) { form.prior.ranges.clear(); });
        if (!best_.axes.empty()) {
            change([](SurrogateForm &form) {
                form.axes.clear();
                form.prior.ranges.clear();
            });
        }
        try_trends();
        // The best scales depend on the trend, and on each other.
        for (int pass = 0; pass < 3 && try_scales(); ++pass) try_trends();
        if (chooser_.may_turn_axes_ && try_axes()) try_trends();
        if (!plan.kernel) try_kernels();
        return best_;
    }

private:
    static constexpr double margin = 2;  // a smaller gain is often chance

    // The log density of each value given the others, with the sds widened as they will be in use.
    [[nodiscard]] double merit(const SurrogateForm &form) const {
        const LeaveOneOut left_out = chooser_.surrogate(data_, form).kriging.leave_one_out();
        const double widening = std::max(1.0, Validation::of(left_out.residuals).root_mean_square);
        double sum = 0;
        for (std::size_t i = 0; i < data_.values.size(); ++i) {
            sum += form.warp.log_slope(data_.values[i]) - std::log(widening) - std::log(left_out.sds[i]) -
                   std::pow(left_out.residuals[i] / widening, 2) / 2;
        }
        // Axes are fitted to all the values, which flatters each one left out.
        if (!form.axes.empty()) sum -= 1.5 * static_cast<double>(data_.points.columns());
        return std::isnan(sum) ? -infinity : sum;
    }

    bool offer(const SurrogateForm &form) {
        const SurrogateForm fitted = chooser_.refit(data_, form, workers_);
        return keep_if_better(fitted, merit(fitted));
    }

    bool keep_if_better(const SurrogateForm &fitted, double its_merit) {
        if (best_merit_ && !(its_merit > *best_merit_ + margin)) return false;
        best_ = fitted;
        best_merit_ = its_merit;
        return true;
    }

    template <class Change>
    bool change(const Change &apply) {
        SurrogateForm form = best_;
        apply(form);
        return offer(form);
    }

    void try_trends() {
        if (!chooser_.chooses_trend_) return;
        constexpr std::size_t most_quadratic_terms = 100;
        const Trend present = best_.prior.trend;
        const std::size_t points = count_distinct(data_.points);
        for (const Trend trend : {Trend::constant, Trend::linear, Trend::squares, Trend::quadratic}) {
            if (trend == Trend::squares && !chooser_.stays_inside_) continue;
            const std::size_t terms = trend_terms(trend, data_.points.columns());
            const std::size_t spare = trend == Trend::quadratic ? terms : terms / 4;
            if (trend == present || points < terms + spare + 6) continue;
            if (trend == Trend::quadratic && terms > most_quadratic_terms) continue;
            // A parabola fits three levels of any model.
            if (trend == Trend::quadratic && chooser_.blind_spot(data_, trend) == BlindSpot::few_levels)
                continue;
            change([&](SurrogateForm &form) { form.prior.trend = trend; });
        }
    }

    // Gives whether they changed.
    bool try_scales() {
        const SurrogateForm before = best_;
        const auto swap_inputs = [](SurrogateForm &form) {
            form.has_normal_scores = !form.has_normal_scores;
            form.axes.clear();
            form.prior.ranges.clear();
        };
        if (chooser_.may_warp_) {
            try_warp({});
            for (const double share : {0.5, 0.1})
                try_warp({data_.threshold, distance_within(data_.values, data_.threshold, share)});
            for (const Warp &warp : logarithms(
                     data_.values, chooser_.is_of_event_ ? std::optional(data_.threshold) : std::nullopt)) {
                // A product is simple only once both its factors and its value are on a log scale.
                if (try_warp(warp) || !chooser_.may_score_inputs_ || best_.has_normal_scores) continue;
                change([&](SurrogateForm &form) {
                    swap_inputs(form);
                    form.warp = warp;
                });
            }
            tune_warp();
        }
        if (chooser_.may_score_inputs_) change(swap_inputs);
        return best_.has_normal_scores != before.has_normal_scores || best_.warp != before.warp;
    }

    // Better axes give a better slope, and that better axes again. Gives whether they changed.
    bool try_axes() {
        SurrogateForm form = best_;
        if (!form.has_normal_scores) {
            form.has_normal_scores = true;
            form.prior.ranges.clear();
            form = chooser_.refit(data_, form, workers_);
        }
        bool has_changed = false;
        double last_merit = -infinity;
        for (int turn = 0; turn < 4; ++turn) {
            form.axes = principal_axes(chooser_.surrogate(data_, form).kriging, form.axes, workers_);
            if (form.axes.empty()) break;
            if (turn == 0) form.prior.ranges.clear();
            form = chooser_.refit(data_, form, workers_);
            const double its_merit = merit(form);
            if (!(its_merit > last_merit + margin)) break;
            last_merit = its_merit;
            has_changed = keep_if_better(form, its_merit) || has_changed;
        }
        return has_changed;
    }

    bool try_warp(const Warp &warp) {
        return warp != best_.warp && std::isfinite(warp.scale) &&
               change([&](SurrogateForm &form) { form.warp = warp; });
    }

    void tune_warp() {
        constexpr int most_steps = 6;
        for (const double factor : {0.2, 5.0}) {
            int steps = 0;
            while (steps < most_steps && try_warp({best_.warp.centre, factor * best_.warp.scale})) ++steps;
            if (steps > 0) return;
        }
    }

    // The kernels are in the order of their smoothness.
    void try_kernels() {
        for (const int step : {1, -1}) {
            const int present = static_cast<int>(best_.prior.kernel);
            int next = present + step;
            while (next >= 0 && next <= static_cast<int>(Kernel::gaussian) &&
                   change([&](SurrogateForm &form) { form.prior.kernel = static_cast<Kernel>(next); })) {
                next += step;
            }
            if (next != present + step) return;
        }
    }

    const FormChooser &chooser_;
    const TrainingSet &data_;
    Workers &workers_;
    SurrogateForm best_;
    std::optional<double> best_merit_;
};

OptionTable FormChooser::options() {
    OptionTable table = fit_options(true);
    table.push_back(
        choice_option("scales", {"auto", "own_units"},
                      "auto lets the surrogate see the inputs' normal scores, or compressed values, "
                      "where it then predicts better"));
    return table;
}

FormChooser::FormChooser(const Task &task, const Options &options, bool stays_inside)
    : laws_(task.inputs.laws()),
      plan_(fit_plan(options, task.inputs.point_size())),
      is_of_event_(task.goal.kind() != GoalKind::expectation),
      chooses_trend_(options.text("trend") == "auto"),
      stays_inside_(stays_inside) {
    // What the user fixes is in the model's own units.
    const bool may_change = options.text("scales") == "auto";
    const bool has_fixed_range = std::ranges::any_of(plan_.ranges, [](double range) { return range > 0; });
    may_score_inputs_ = may_change && !has_fixed_range && scores_differ_from_values(laws_);
    may_warp_ = may_change && plan_.sd == 0;
    constexpr std::size_t most_inputs_to_turn = 60;
    may_turn_axes_ = stays_inside && task.inputs.dimension() > 1 && laws_.size() <= most_inputs_to_turn &&
                     std::ranges::all_of(laws_, [](const auto &law) { return has_own_scores(*law); });
    plan_.range_spread = 1.5;
    plan_.tolerance = 0.05;
}

std::size_t FormChooser::fewest_points() const {
    constexpr std::size_t fewest_to_validate = 6;
    return std::max(rareprob::fewest_points(plan_, laws_.size()), fewest_to_validate);
}

SurrogateForm FormChooser::choose(const TrainingSet &data, const std::optional<SurrogateForm> &present,
                                  Workers &workers) const {
    const TrainingSet part = data.thinned(
        std::max<std::size_t>(250, 3 * fewest_points() + (stays_inside_ ? 3 : 2) * laws_.size()));
    if (part.values.size() == data.values.size() || !part.vary() ||
        count_distinct(part.points) < fewest_points())
        return Search(*this, data, workers).from(present);
    return refit(data, Search(*this, part, workers).from(present), workers);
}

FitPlan FormChooser::plan_for(const TrainingSet &data, const SurrogateForm &form) const {
    FitPlan plan = plan_;
    plan.trend = form.prior.trend;
    if (!data.steps.empty() && (plan.estimates_nugget || plan.nugget == 0)) {
        plan.estimates_nugget = true;
        plan.least_noise = data.rounding_sd(form.warp);
    }
    return plan;
}

// A discrete input is never predicted between its levels.
std::vector<std::size_t> FormChooser::continuous_inputs(const PointMatrix &points) const {
    std::vector<std::size_t> inputs = inputs_with_free_range(plan_, points);
    std::erase_if(inputs, [&](std::size_t input) { return !has_own_scores(*laws_[input]); });
    return inputs;
}

SurrogateForm FormChooser::calibrated(const TrainingSet &data, SurrogateForm form, Workers &workers) const {
    if (!data.is_foreign) return form;
    const std::vector<Fold> folds =
        folds_by_level(data.points, levels_of(data.points, continuous_inputs(data.points)));
    if (folds.empty()) return form;
    const Scaled runs = scaled(data, form, laws_);
    form.prior =
        calibrate(runs.points, runs.values, plan_for(data, form), form.prior, folds, workers).hyperparameters;
    return form;
}

BlindSpot FormChooser::blind_spot(const TrainingSet &data, Trend trend) const {
    return data.is_foreign ? blind_spot_of(data.points, continuous_inputs(data.points), trend, 0)
                           : BlindSpot::none;
}

SurrogateForm FormChooser::refit(const TrainingSet &data, SurrogateForm form, Workers &workers) const {
    FitPlan plan = plan_for(data, form);
    plan.kernel = form.prior.kernel;
    if (!form.prior.ranges.empty()) plan.start = form.prior;
    const Scaled runs = scaled(data, form, laws_);
    form.prior = fit_hyperparameters(runs.points, runs.values, plan, workers);
    return form;
}

Surrogate FormChooser::surrogate(const TrainingSet &data, const SurrogateForm &form) const {
    Scaled runs = scaled(data, form, laws_);
    return {form.has_normal_scores ? laws_ : Laws(), form.warp,
            Kriging(std::move(runs.points), std::move(runs.values), form.prior), data.stand_ins, form.axes};
}

}  // namespace rareprob
