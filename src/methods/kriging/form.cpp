#include "methods/kriging/form.hpp"

#include <array>
#include <cmath>

#include "surrogate/fit_options.hpp"
#include "surrogate/validation.hpp"

namespace rareprob {
namespace {

struct Scaled {
    PointMatrix points;
    std::vector<double> values;
};

Scaled scaled(const TrainingSet &data, const Form &form, const Laws &laws) {
    Scaled result{PointMatrix(data.points.columns()), data.values};
    result.points.append(coordinates_of(data.points.all(), form.has_normal_scores ? laws : Laws()),
                         data.points.rows());
    for (double &value : result.values) value = form.warp.apply(value);
    return result;
}

// A law with atoms has no one normal score for each value.
bool has_scores(const Law &law) {
    if (law.support().lower == law.support().upper) return true;
    for (double score = -3; score < 3; score += 0.37) {  // NOLINT(bugprone-float-loop-counter,cert-flp30-c)
        double x = score;
        law.from_normal({&x, 1});
        if (std::abs(normal_score(law, x) - score) > 1e-6) return false;
    }
    return true;
}

bool scores_differ_from_values(const Laws &laws) {
    const auto is_linear = [](const auto &law) {
        return law->is_normal() || law->support().lower == law->support().upper;
    };
    return !std::ranges::all_of(laws, is_linear) &&
           std::ranges::all_of(laws, [](const auto &law) { return has_scores(*law); });
}

double median_distance(const TrainingSet &data) {
    std::vector<double> distances;
    for (const double value : data.values) {
        if (value != data.threshold) distances.push_back(std::abs(value / 2 - data.threshold / 2));
    }
    const auto middle = distances.begin() + std::ssize(distances) / 2;
    std::ranges::nth_element(distances, middle);
    return distances.empty() ? 0 : *middle;
}

}  // namespace

void Form::archive(Archive &archive) {
    archive.field("has_normal_scores", has_normal_scores);
    archive.field("warp", warp);
    archive.field("prior", prior);
    const auto is_positive = [](double number) { return number > 0 && std::isfinite(number); };
    archive.require(
        std::ranges::all_of(prior.ranges, is_positive) && is_positive(prior.sd) && prior.nugget >= 0,
        "the surrogate's hyperparameters");
}

class FormChooser::Search {
public:
    Search(const FormChooser &chooser, const TrainingSet &data, Workers &workers)
        : chooser_(chooser), data_(data), workers_(workers) {}

    Form from(const std::optional<Form> &present) {
        const FitPlan &plan = chooser_.plan_;
        if (present) {
            best_ = *present;
        } else {
            best_.prior = {
                .kernel = plan.kernel.value_or(Kernel::matern52), .trend = plan.trend, .ranges = {}};
        }
        offer(best_);
        // Ranges that followed the design as it grew may be at a poor maximum.
        if (present) change([](Form &form) { form.prior.ranges.clear(); });
        if (chooser_.chooses_trend_) try_trends();
        if (chooser_.may_warp_) try_warps();
        if (chooser_.may_score_inputs_) {
            change([](Form &form) {
                form.has_normal_scores = !form.has_normal_scores;
                form.prior.ranges.clear();
            });
        }
        if (!plan.kernel) try_kernels();
        return best_;
    }

private:
    // The log density of each value given the others, with the sds widened as they will be in use.
    [[nodiscard]] double merit(const Form &form) const {
        const LeaveOneOut left_out = chooser_.surrogate(data_, form).kriging.leave_one_out();
        const double widening = std::max(1.0, Validation::of(left_out.residuals).root_mean_square);
        double sum = 0;
        for (std::size_t i = 0; i < data_.values.size(); ++i) {
            sum += form.warp.log_slope(data_.values[i]) - std::log(widening) - std::log(left_out.sds[i]) -
                   std::pow(left_out.residuals[i] / widening, 2) / 2;
        }
        return std::isnan(sum) ? -infinity : sum;
    }

    bool offer(const Form &form) {
        constexpr double margin = 2;  // a smaller gain is often chance
        Form fitted = chooser_.refit(data_, form, workers_);
        const double its_merit = merit(fitted);
        if (best_merit_ && !(its_merit > *best_merit_ + margin)) return false;
        best_ = std::move(fitted);
        best_merit_ = its_merit;
        return true;
    }

    template <class Change>
    bool change(const Change &apply) {
        Form form = best_;
        apply(form);
        return offer(form);
    }

    void try_trends() {
        constexpr std::size_t most_quadratic_terms = 100;
        const Trend present = best_.prior.trend;
        const std::size_t points = data_.distinct_points();
        for (const Trend trend : {Trend::constant, Trend::linear, Trend::quadratic}) {
            const std::size_t terms = trend_terms(trend, data_.points.columns());
            const std::size_t spare = trend == Trend::quadratic ? terms : terms / 4;
            if (trend == present || points < terms + spare + 6) continue;
            if (trend == Trend::quadratic && terms > most_quadratic_terms) continue;
            change([&](Form &form) { form.prior.trend = trend; });
        }
    }

    void try_warps() {
        const auto with_scale = [&](double scale) {
            return std::isfinite(scale) && change([&](Form &form) { form.warp = {data_.threshold, scale}; });
        };
        with_scale(best_.warp.scale == 0 ? median_distance(data_) : 0);
        constexpr int most_steps = 6;
        for (const double factor : {0.2, 5.0}) {
            int steps = 0;
            while (best_.warp.scale > 0 && steps < most_steps && with_scale(factor * best_.warp.scale))
                ++steps;
            if (steps > 0) return;
        }
    }

    // The kernels are in the order of their smoothness.
    void try_kernels() {
        for (const int step : {1, -1}) {
            const int present = static_cast<int>(best_.prior.kernel);
            int next = present + step;
            while (next >= 0 && next <= static_cast<int>(Kernel::gaussian) &&
                   change([&](Form &form) { form.prior.kernel = static_cast<Kernel>(next); })) {
                next += step;
            }
            if (next != present + step) return;
        }
    }

    const FormChooser &chooser_;
    const TrainingSet &data_;
    Workers &workers_;
    Form best_;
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

FormChooser::FormChooser(const Task &task, const Options &options)
    : laws_(task.inputs.laws()),
      plan_(fit_plan(options, task.inputs.point_size())),
      chooses_trend_(options.text("trend") == "auto") {
    // What the user fixes is in the model's own units.
    const bool may_change = options.text("scales") == "auto";
    const bool has_fixed_range = std::ranges::any_of(plan_.ranges, [](double range) { return range > 0; });
    may_score_inputs_ = may_change && !has_fixed_range && scores_differ_from_values(laws_);
    may_warp_ = may_change && plan_.sd == 0;
    plan_.range_spread = 1.5;
    plan_.tolerance = 0.05;
}

std::size_t FormChooser::fewest_points() const {
    constexpr std::size_t fewest_to_validate = 6;
    return std::max(rareprob::fewest_points(plan_, laws_.size()), fewest_to_validate);
}

Form FormChooser::choose(const TrainingSet &data, const std::optional<Form> &present,
                         Workers &workers) const {
    const TrainingSet part = data.thinned(std::max<std::size_t>(250, 3 * fewest_points() + 2 * laws_.size()));
    if (part.values.size() == data.values.size() || !part.vary() || part.distinct_points() < fewest_points())
        return Search(*this, data, workers).from(present);
    return refit(data, Search(*this, part, workers).from(present), workers);
}

Form FormChooser::refit(const TrainingSet &data, Form form, Workers &workers) const {
    FitPlan plan = plan_;
    plan.kernel = form.prior.kernel;
    plan.trend = form.prior.trend;
    if (!form.prior.ranges.empty()) plan.start = form.prior;
    const Scaled runs = scaled(data, form, laws_);
    form.prior = fit_hyperparameters(runs.points, runs.values, plan, workers);
    return form;
}

Surrogate FormChooser::surrogate(const TrainingSet &data, const Form &form) const {
    Scaled runs = scaled(data, form, laws_);
    return {form.has_normal_scores ? laws_ : Laws(), form.warp,
            Kriging(std::move(runs.points), std::move(runs.values), form.prior), data.stand_ins};
}

}  // namespace rareprob
