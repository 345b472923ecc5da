// The surrogate marks the region R where the event may lie, and the other calls are drawn in it
// (Auffray, Barbillon and Marin, 2014). With H of m draws in the event the estimate is P(R) H / m.
//
// It misses the event's mass outside R, whose posterior mean is c. By Markov's inequality
//
//     p <= (binomial bound at the risk alpha) P(R) + c / beta,
//
// but for the risk alpha of the sample and the risk beta under the surrogate's posterior.
#include <cmath>

#include "methods/kriging/two_stage.hpp"
#include "numeric/intervals.hpp"

namespace rareprob {
namespace {

class KrigingRegion final : public TwoStage {
public:
    KrigingRegion(const Task &task, const Options &options)
        : TwoStage(task, options),
          kappa_(options.real("kappa")),
          surrogate_share_(options.real("surrogate_share")) {}

    [[nodiscard]] Value result(std::string_view name, const Settings &settings) const override {
        if (name == "region_probability") return draws() > 0 ? std::min(1.0, mean_factor()) : not_a_number;
        if (name == "region_draws") return draws();
        if (name == "region_hits") return hits_;
        if (name == "missed_mass") return draws() > 0 ? missed_ : not_a_number;
        const double beta = is_guided() || draws() == 0 ? surrogate_share_ * (1 - settings.confidence) : 0;
        if (name == "sample_level") return settings.confidence + beta;
        if (name == "surrogate_level") return 1 - beta;
        return shared_result(name);
    }

private:
    [[nodiscard]] double design_share() const override { return 0.5; }
    [[nodiscard]] Weight weight() const override { return {.margin = kappa_, .power = infinity}; }

    // Outside R, p_n is Phi(-kappa) times a weight that is 1 inside. That has no thin parts for splitting to
    // miss.
    void prepare(const Belief &belief, const Integral &region, RandomStream &random,
                 Workers &workers) override {
        const Integral wider =
            integrate(belief, {.margin = kappa_}, Effort::thorough(0.03, surrogate_calls_), random, workers);
        double outside = 0;
        for (std::size_t i = 0; i < wider.shares.size(); ++i)
            outside += wider.predictions.index(i) < -kappa_ ? wider.shares[i] : 0;
        const double scale = normal_tail(Tail::upper, kappa_) * std::max(wider.value(), region.value());
        const double worth = std::max(wider.worth(), 1.0);
        missed_ = scale * outside;
        missed_variance_ =
            scale * scale * ((outside + 4 / worth) / worth + outside * outside * wider.mass.variance);
    }

    std::vector<std::size_t> draw(const Belief & /*belief*/, const Integral &region, RandomStream &random,
                                  Workers & /*workers*/, PointMatrix &standard, Round &round) const override {
        const std::vector<std::size_t> rows = region.draw(standard.rows(), random);
        standard = region.points.select(rows);
        round.factors.assign(rows.size(), region.value());
        round.variance = region.mass.variance;
        return rows;
    }

    // Of the event's mass inside R. A tenth of the risk goes to the error of P(R).
    [[nodiscard]] double inner_bound(Tail side, double risk) const {
        const double direction = side == Tail::upper ? 1 : -1;
        const double error = normal_quantile(Tail::upper, risk / 10) * std::sqrt(integral_variance());
        // Related draws count as fewer.
        const auto count = static_cast<std::int64_t>(std::ceil(static_cast<double>(draws()) / kinship()));
        const double hits =
            static_cast<double>(hits_) * static_cast<double>(count) / static_cast<double>(draws());
        const auto whole_hits = static_cast<std::int64_t>(direction * std::ceil(direction * hits - 1e-6));
        return binomial_bound(side, risk * 9 / 10, whole_hits, count) * mean_factor() *
               std::exp(direction * error);
    }

    // A tenth of the surrogate's risk goes to the error of c.
    [[nodiscard]] double upper_bound(double risk) const {
        const double beta = surrogate_share_ * risk;
        const double missed = missed_ + normal_quantile(Tail::upper, beta / 10) * std::sqrt(missed_variance_);
        return std::min(1.0, inner_bound(Tail::upper, risk - beta) + missed / (beta * 9 / 10));
    }

    void estimate(const Settings &settings, Report &report) const override {
        const double risk = 1 - settings.confidence;
        report.account +=
            concat(" The event may lie in a region of probability ", rounded_text(mean_factor(), 3), "; ",
                   hits_, " of ", draws(), " draws there fell in it. The surrogate expects ",
                   rounded_text(missed_, 2), " outside. The upper bound joins a confidence of ",
                   rounded_text(100 - 100 * (1 - surrogate_share_) * risk, 12), "% and a credibility of ",
                   rounded_text(100 - 100 * surrogate_share_ * risk, 12), "%.");
        const double value = std::min(1.0, terms_.mean());
        const Estimate mixed{.value = value,
                             .lower = std::min(value, inner_bound(Tail::lower, settings.end_risk())),
                             .upper = std::max(value, upper_bound(settings.end_risk())),
                             .upper_bound = upper_bound(risk),
                             .cov = cov(),
                             .interval = IntervalKind::mixed};
        report.estimate.value = value;
        if (verdict_.is_good()) {
            report.estimate = mixed;
            return;
        }
        report.warnings.push_back(
            concat(verdict_.complaint(), " The interval [", rounded_text(mixed.lower, 3), ", ",
                   rounded_text(mixed.upper, 3),
                   "] rests on it for what lies outside the region, and is not given as the "
                   "result. kriging_defensive also draws outside."));
    }

    void archive_own(Archive &archive) override {
        archive.field("missed", missed_);
        archive.field("missed_variance", missed_variance_);
    }

    double kappa_;
    double surrogate_share_;
    double missed_ = 0;
    double missed_variance_ = 0;
};

}  // namespace

MethodEntry kriging_region_entry() {
    using enum ValueType;
    constexpr std::string_view unit = "from 0 to 1";
    return {
        .name = "kriging_region",
        .help = "half the calls build a surrogate, and half are drawn where it says the event may lie",
        .goals = {GoalKind::event},
        .options = KrigingMethod::options(
            1, {real_option("kappa", 3, 0, 10,
                            "the region reaches this many of the surrogate's sds past the event"),
                real_option("surrogate_share", 0.5, 0.001, 0.999,
                            "the share of an upper bound's risk that goes to the mass outside the region")}),
        .results = KrigingMethod::results(
            {{"region_probability", real, unit, "of the region; NaN before the first draw"},
             {"region_draws", integer, "0 or more", "the calls drawn in the region"},
             {"region_hits", integer, "0 or more", "those of them in the event"},
             {"missed_mass", real, unit, "the posterior mean of the event's probability outside the region"},
             {"sample_level", real, unit, "the confidence of upper_bound's part inside the region"},
             {"surrogate_level", real, unit, "the credibility of its part outside"}}),
        .make = [](const Task &task, const Options &options) -> std::unique_ptr<Method> {
            return std::make_unique<KrigingRegion>(task, options);
        }};
}

}  // namespace rareprob
