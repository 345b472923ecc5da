// Importance sampling that the surrogate guides, and that has no bias however wrong the surrogate is
// (Bect, Sueur, Gerossier, Mongellaz, Petit and Vazquez, 2015).
//
// For h the event's indicator or the model's value, let w be the root of the posterior mean of h^2, and
// Z its mean over the inputs. Draws follow the inputs' law times (w + epsilon) / (Z + epsilon), and the
// estimate is the mean of h (Z + epsilon) / (w + epsilon).
#include <cmath>
#include <limits>

#include "methods/kriging/defence.hpp"
#include "methods/kriging/two_stage.hpp"
#include "numeric/intervals.hpp"

namespace rareprob {
namespace {

constexpr double automatic_epsilon = -1;

// Of a sum of non-negative terms, as a gamma variable (Fay and Feuer, 1997).
double gamma_bound(Tail side, double risk, double mean, double sd) {
    const double shape = std::min(std::pow(mean / sd, 2), 1e12);
    return mean / shape * gamma_quantile(side, risk, shape);
}

class KrigingDefensive final : public TwoStage {
public:
    KrigingDefensive(const Task &task, const Options &options)
        : TwoStage(task, options),
          is_optimal_(options.text("weight") == "optimal"),
          given_epsilon_(options.real("epsilon")) {}

    [[nodiscard]] Value result(std::string_view name, const Settings & /*settings*/) const override {
        if (name == "epsilon_used") return is_guided() ? epsilon_ : not_a_number;
        if (name == "weight_mean") return is_guided() ? mass_ : not_a_number;
        if (name == "epsilon_curve") return is_guided() ? curve_ : std::vector<double>();
        if (name == "epsilon_curve_row_size") return count_value(3);
        return shared_result(name);
    }

private:
    [[nodiscard]] double design_share() const override { return 1.0 / 3; }
    [[nodiscard]] Weight weight() const override { return {.power = is_optimal_ ? 0.5 : 1}; }
    // A mean is often known to far better than a percent.
    [[nodiscard]] double integral_cov() const override { return is_of_event() ? 0.007 : 1e-4; }

    void prepare(const Belief &belief, const Integral &integral, RandomStream & /*random*/,
                 Workers & /*workers*/) override {
        const VarianceForecast forecast(belief, integral);
        curve_ = forecast.curve();
        mass_ = integral.value();
        epsilon_ = given_epsilon_ == automatic_epsilon
                       ? mass_ * forecast.best_defence(belief.verdict().is_good())
                       : given_epsilon_;
        const double share = forecast.mean() / mass_;
        usual_term_ = mass_ * (forecast.variance(epsilon_ / mass_) + share * share) / share;
    }

    std::vector<std::size_t> draw(const Belief &belief, const Integral &integral, RandomStream &random,
                                  Workers &workers, PointMatrix &standard, Round &round) const override {
        const double mass = integral.value();
        std::vector<double> uniforms(standard.rows());
        random.uniforms(uniforms);
        const auto is_weighted = [&](double uniform) { return uniform * (mass + epsilon_) < mass; };
        const std::vector<std::size_t> rows =
            integral.draw(static_cast<std::size_t>(std::ranges::count_if(uniforms, is_weighted)), random);
        random.normals(standard.all());
        for (std::size_t row = 0, used = 0; row < standard.rows(); ++row) {
            if (is_weighted(uniforms[row]))
                std::ranges::copy(integral.points[rows[used++]], standard[row].begin());
        }
        round.factors = weight().at(belief, belief.predict(standard, workers));
        for (double &factor : round.factors)
            factor = (mass + epsilon_) / std::max(factor + epsilon_, std::numeric_limits<double>::min());
        round.variance = integral.mass.variance;
        return rows;
    }

    void estimate(const Settings &settings, Report &report) const override {
        if (is_guided()) {
            report.account += concat(
                " The other ", draws(), " calls are drawn with the ", is_optimal_ ? "optimal" : "dubourg",
                " weight and epsilon = ", rounded_text(epsilon_, 3), ", which leaves ",
                rounded_text(100 * epsilon_ / (mass_ + epsilon_), 2), "% of them to the inputs' own law.");
        }
        if (is_of_event()) {
            estimate_probability(settings, report);
        } else {
            estimate_mean(settings, report);
        }
        if (is_guided() && !verdict_.is_good()) {
            report.warnings.push_back(
                concat(verdict_.complaint(),
                       epsilon_ > 0 ? " The estimate has no bias all the same, but it" : " The estimate",
                       " may seldom meet what the surrogate misses, and its interval is then too narrow."));
        }
    }

    void estimate_probability(const Settings &settings, Report &report) const {
        const double mean = terms_.mean();
        const double sd = mean * std::min(cov(), 1.0);
        // With so few hits the surrogate has shown nothing, and only the defence bounds the event.
        const bool is_unproven = hits_ < (verdict_.is_far ? 10 : 3);
        const auto upper = [&](double risk) {
            if (is_unproven)
                return binomial_bound(Tail::upper, risk, hits_, draws()) * (1 + mass_ / epsilon_);
            // As if one more draw had hit, with a large factor.
            const double more = std::max(largest_term_, usual_term_) / static_cast<double>(draws());
            return gamma_bound(Tail::upper, risk, mean + more, std::hypot(sd, more));
        };
        const double value = std::min(mean, 1.0);
        const double lower = mean > 0 ? gamma_bound(Tail::lower, settings.end_risk(), mean, sd) : 0;
        report.estimate = {.value = value,
                           .lower = std::min(value, lower),
                           .upper = std::clamp(upper(settings.end_risk()), value, 1.0),
                           .upper_bound = std::min(1.0, upper(1 - settings.confidence)),
                           .cov = cov(),
                           .interval = IntervalKind::asymptotic};
        constexpr double cov_of_ten_hits = 0.32;
        if (hits_ > 0 && cov() > cov_of_ten_hits) {
            report.warnings.emplace_back(
                "A few draws carry the estimate, so its interval may be too low. Raise max_calls, or set "
                "design to adaptive.");
        }
    }

    void estimate_mean(const Settings &settings, Report &report) const {
        Estimate &estimate = report.estimate;
        estimate.value = terms_.mean();
        estimate.variance = std::max(0.0, squares_.mean() - estimate.value * estimate.value);
        if (hits_ > 0) {
            report.warnings.push_back(
                concat(hits_,
                       " draws gave a negative value. The estimate has no bias, but the "
                       "method is made for a model that is never negative."));
        }
        if (!std::isfinite(estimate.value) || !(terms_.sd() > 0)) {
            report.warnings.emplace_back(
                "The draws are all alike, or one is infinite, so the mean has no interval.");
            return;
        }
        if (!is_settled()) {
            report.warnings.emplace_back(
                "A few draws carry most of the variance, so the interval may be too narrow. Raise "
                "max_calls.");
        }
        const double error = std::hypot(terms_.sd() * std::sqrt(kinship() / static_cast<double>(draws())),
                                        estimate.value * std::sqrt(integral_variance()));
        estimate.lower =
            estimate.value + error * mean_bound(Tail::lower, settings.end_risk(), terms_.skewness(), draws());
        estimate.upper =
            estimate.value + error * mean_bound(Tail::upper, settings.end_risk(), terms_.skewness(), draws());
        estimate.cov = cov();
        estimate.interval = IntervalKind::asymptotic;
    }

    void archive_own(Archive &archive) override {
        archive.field("epsilon", epsilon_);
        archive.field("mass", mass_);
        archive.field("usual_term", usual_term_);
        archive.field("curve", curve_);
    }

    bool is_optimal_;
    double given_epsilon_;
    double epsilon_ = 0;
    double mass_ = 0;        // Z, as the first round found it
    double usual_term_ = 0;  // the size of the terms that the surrogate expects to carry the estimate
    std::vector<double> curve_;
};

OptionSpec epsilon_option() {
    return or_automatic(
        real_option("epsilon", automatic_epsilon, 0, 1e300,
                    "is added to the weight, so that some draws go where the surrogate expects nothing"));
}

}  // namespace

MethodEntry kriging_defensive_entry() {
    using enum ValueType;
    return {
        .name = "kriging_defensive",
        .help = "importance sampling that a surrogate guides, with no bias however wrong that is",
        .goals = {GoalKind::event, GoalKind::expectation},
        .options = KrigingMethod::options(
            2, {epsilon_option(),
                choice_option("weight", {"optimal", "dubourg"},
                              "the root of the posterior mean of h^2, or the posterior mean of h")}),
        .results = KrigingMethod::results(
            {{"epsilon_used", real, "0 or more", "the given or chosen epsilon; NaN before the draws"},
             {"weight_mean", real, "0 or more",
              "Z, the mean of the weight over the inputs; NaN before the draws"},
             {"epsilon_curve", array, "rows of 3",
              "epsilon, the predicted variance of one draw, and the most that the second moment can be over "
              "Monte Carlo's"},
             {"epsilon_curve_row_size", integer, "3", "the length of a row of epsilon_curve"}}),
        .make = [](const Task &task, const Options &options) -> std::unique_ptr<Method> {
            return std::make_unique<KrigingDefensive>(task, options);
        }};
}

}  // namespace rareprob
