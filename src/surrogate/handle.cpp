#include "surrogate/handle.hpp"

#include <cmath>

#include "core/names.hpp"
#include "surrogate/calibration.hpp"
#include "surrogate/fit_options.hpp"
#include "surrogate/latin_hypercube.hpp"
#include "surrogate/validation.hpp"

namespace rareprob {
namespace {

std::size_t checked_dimension(std::int64_t dimension) {
    if (dimension < 1)
        fail(RAREPROB_ERROR_ARGUMENT, "dimension is ", dimension, "; give the number of inputs, 1 or more");
    if (static_cast<std::size_t>(dimension) > limits::kriging_inputs) {
        fail(RAREPROB_ERROR_LIMIT, "dimension is ", dimension, ", past the limit of ", limits::kriging_inputs,
             " inputs in a kriging; keep those that matter most");
    }
    return static_cast<std::size_t>(dimension);
}

[[noreturn]] void fail_unfitted() {
    fail(RAREPROB_ERROR_ORDER, "the kriging has no data yet; call rareprob_kriging_fit first");
}

void check_box(std::span<const double> lower, std::span<const double> upper) {
    for (std::size_t i = 0; i < lower.size(); ++i) {
        if (std::isfinite(lower[i]) && std::isfinite(upper[i]) && lower[i] <= upper[i]) continue;
        fail(RAREPROB_ERROR_ARGUMENT, "lower is ", lower[i], " and upper is ", upper[i], " for input ", i + 1,
             "; give finite bounds with lower <= upper");
    }
}

}  // namespace

const OptionTable &kriging_options() {
    static const OptionTable table = [] {
        using Integer = std::numeric_limits<std::int64_t>;
        OptionTable options = fit_options(false);
        options.push_back(integer_option("seed", 0, Integer::min(), Integer::max(),
                                         "starts the random stream of paths and designs afresh"));
        options.push_back(integer_option("threads", 1, 0, limits::threads,
                                         "threads that fit, predict and simulate; 0 is all cores"));
        return options;
    }();
    return table;
}

KrigingHandle::KrigingHandle(std::int64_t dimension)
    : dimension_(checked_dimension(dimension)), options_(kriging_options()) {}

void KrigingHandle::set_option(std::string_view name, Value value) {
    const OptionSpec &spec = require_named(kriging_options(), "option", name);
    Options options = options_;
    options.set(spec.name,
                convert(std::move(value), type_of(spec.initial), spec.name, Access::set, "kriging"));
    fit_plan(options, dimension_);  // refuses bad ranges now, not at the fit
    options_ = std::move(options);
    threads_ = options_.count("threads");
    if (spec.name != "seed") return;
    own_stream_ = {};
    own_stream_.set_seed(options_.integer("seed"));
}

void KrigingHandle::fit(std::span<const double> x, std::span<const double> y) {
    require_finite_points(x, dimension_, "x");
    PointMatrix points(dimension_);
    points.append(x, y.size());
    const std::size_t distinct = count_distinct(points);
    if (const std::size_t fewest = fewest_points(fit_plan(options_, dimension_), dimension_);
        distinct < fewest) {
        fail(RAREPROB_ERROR_ARGUMENT, "count is ", y.size(),
             distinct < y.size() ? concat(", of which ", distinct, " distinct") : "", ", but a fit with a ",
             options_.text("trend"), " trend needs at least ", fewest, " distinct points; give more");
    }
    fit_checked(std::move(points), y, 0);
}

void KrigingHandle::fit_study(const PointMatrix &points, std::span<const double> values) {
    PointMatrix x(dimension_);
    std::vector<double> y;
    for (std::size_t row = 0; row < values.size(); ++row) {
        if (std::isnan(values[row])) continue;
        x.append(points[row]);
        y.push_back(values[row]);
    }
    if (y.size() > limits::kriging_points) {
        fail(RAREPROB_ERROR_LIMIT, "the study keeps ", y.size(), " evaluations, past the limit of ",
             limits::kriging_points,
             " points in a kriging; set max_kept_points before it runs, or give some of its `points` and "
             "`values` to rareprob_kriging_fit");
    }
    require_finite_points(x.all(), dimension_, "the study's `points`");
    const std::size_t distinct = count_distinct(x);
    if (const std::size_t fewest = fewest_points({}, dimension_); distinct < fewest) {
        fail(RAREPROB_ERROR_ORDER, "the study keeps values at ", distinct,
             " distinct points, but a fit needs ", fewest, "; run it further, or raise max_kept_points");
    }
    fit_checked(std::move(x), y, values.size() - y.size());
}

void KrigingHandle::fit_checked(PointMatrix points, std::span<const double> y, std::size_t failed_calls) {
    StandIns stand_ins;
    std::vector<double> values = stand_ins.finite_values(y);
    const FitPlan plan = fit_plan(options_, dimension_);
    Workers workers(threads_);
    Hyperparameters likeliest = fit_hyperparameters(points, values, plan, workers);
    auto [hyperparameters, is_too_sure] =
        calibrate(points, values, plan, std::move(likeliest), folds_for(points, plan), workers);
    Emulator emulator({{}, {}, Kriging(std::move(points), std::move(values), std::move(hyperparameters))});
    fit_ = {std::move(emulator), plan, stand_ins, failed_calls, is_too_sure};
    cross_validation_ = {};
}

void KrigingHandle::adopt(Surrogate surrogate) {
    Emulator emulator(std::move(surrogate));
    StandIns stand_ins(emulator.surrogate().stand_ins);
    stand_ins.finite_values(emulator.values());  // for their extremes
    fit_ = {std::move(emulator), fit_plan(options_, dimension_), stand_ins};
    cross_validation_ = {};
}

void KrigingHandle::add(std::span<const double> x, std::span<const double> y) {
    if (!fit_) fail_unfitted();
    if (const std::size_t size = fit_->emulator.values().size(); size + y.size() > limits::kriging_points) {
        fail(RAREPROB_ERROR_LIMIT, "count is ", y.size(), ", which with the ", size,
             " points held is past the limit of ", limits::kriging_points,
             " points in a kriging; give fewer, or fit anew to those that matter most");
    }
    if (y.empty()) return;
    require_finite_points(x, dimension_, "x");
    StandIns stand_ins = fit_->stand_ins;
    fit_->emulator.add(x, stand_ins.finite_values(y));
    fit_->stand_ins = stand_ins;
    cross_validation_ = {};
}

const CrossValidation &KrigingHandle::cross_validation() const {
    if (fit_ && cross_validation_.residuals.empty()) cross_validation_ = fit_->emulator.cross_validation();
    return cross_validation_;
}

BlindSpot KrigingHandle::blind_spot() const {
    if (!fit_) return BlindSpot::none;
    const Kriging &kriging = fit_->emulator.kriging();
    const PointMatrix &points = kriging.points();
    return blind_spot_of(points, inputs_with_free_range(fit_->plan, points), kriging.hyperparameters().trend,
                         count_estimated(fit_->plan, points));
}

bool KrigingHandle::is_validated() const {
    return fit_ && !fit_->is_too_sure && Validation::of(cross_validation().residuals).passes() &&
           blind_spot() == BlindSpot::none;
}

void KrigingHandle::predict(std::span<const double> x, std::span<double> means,
                            std::span<double> variances) const {
    const Emulator &emulator = emulator_for(x, "x");
    Workers workers(threads_);
    if (!means.empty()) emulator.predict(x, means, variances, workers);
}

void KrigingHandle::covariance(std::span<const double> a, std::span<const double> b,
                               std::span<double> matrix) const {
    const Emulator &emulator = emulator_for(a, "a");
    require_finite_points(b, dimension_, "b");
    Workers workers(threads_);
    if (!matrix.empty()) emulator.covariance(a, b, matrix, workers);
}

void KrigingHandle::simulate(std::span<const double> x, std::span<double> paths) {
    const Emulator &emulator = emulator_for(x, "x");
    Workers workers(threads_);
    if (!paths.empty()) draw([&](RandomStream &random) { emulator.simulate(x, random, paths, workers); });
}

void KrigingHandle::latin_hypercube(std::span<const double> lower, std::span<const double> upper,
                                    std::span<double> x) {
    check_box(lower, upper);
    if (x.empty()) return;
    draw([&](RandomStream &random) {
        const PointMatrix unit = maximin_latin_hypercube(x.size() / dimension_, dimension_, random);
        for (std::size_t i = 0; i < x.size(); ++i) {
            const std::size_t input = i % dimension_;
            x[i] = std::lerp(lower[input], upper[input], unit[i / dimension_][input]);
        }
    });
}

const Emulator &KrigingHandle::emulator_for(std::span<const double> points, std::string_view name) const {
    if (!fit_) fail_unfitted();
    require_finite_points(points, dimension_, name);
    return fit_->emulator;
}

void KrigingHandle::draw(const std::function<void(RandomStream &)> &work) {
    callback_code_ = 0;
    RandomStream stream = generator_ ? RandomStream() : own_stream_;
    if (generator_) {
        stream.set_host([this](std::span<double> uniforms) {
            callback_code_ = generator_(uniforms);
            if (callback_code_ == 0) return;
            fail(RAREPROB_ERROR_CALLBACK, "the rng callback returned ", callback_code_,
                 ". The kriging is as it was; call again to draw anew.");
        });
    }
    work(stream);
    if (!generator_) own_stream_ = std::move(stream);
}

}  // namespace rareprob
