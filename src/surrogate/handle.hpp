// The state of a rareprob_kriging: its options, its random numbers and its fit. It checks what it is
// given, and a call that throws changes nothing.
#pragma once

#include <functional>
#include <optional>

#include "core/options.hpp"
#include "surrogate/emulator.hpp"
#include "surrogate/fit.hpp"
#include "surrogate/handle_data.hpp"
#include "surrogate/layout.hpp"

namespace rareprob {

const OptionTable &kriging_options();

struct KrigingFit {
    Emulator emulator;
    FitPlan plan;
    StandIns stand_ins;
    std::size_t failed_calls = 0;  // that a study kept, and the fit left out
    bool is_too_sure = false;      // as its calibration found
};

class KrigingHandle {
public:
    // Gives the host's code, which is 0 to go on.
    using Generator = std::function<std::int32_t(std::span<double> uniforms)>;

    explicit KrigingHandle(std::int64_t dimension);

    [[nodiscard]] std::size_t dimension() const { return dimension_; }
    [[nodiscard]] const Options &options() const { return options_; }
    [[nodiscard]] std::int32_t callback_code() const { return callback_code_; }
    // Null before the first fit.
    [[nodiscard]] const KrigingFit *fitted() const { return fit_ ? &*fit_ : nullptr; }
    // Empty before the first fit. It costs as much as factoring, so it is made when first read.
    [[nodiscard]] const CrossValidation &cross_validation() const;
    [[nodiscard]] BlindSpot blind_spot() const;
    // Whether it is fitted, and nothing speaks against its variances.
    [[nodiscard]] bool is_validated() const;

    void set_option(std::string_view name, Value value);
    void set_rng(Generator generator) { generator_ = std::move(generator); }

    void fit(std::span<const double> x, std::span<const double> y);
    // Leaves out the failed calls.
    void fit_study(const PointMatrix &points, std::span<const double> values);
    void adopt(Surrogate surrogate);
    void add(std::span<const double> x, std::span<const double> y);

    // `variances` may be empty.
    void predict(std::span<const double> x, std::span<double> means, std::span<double> variances) const;
    void covariance(std::span<const double> a, std::span<const double> b, std::span<double> matrix) const;
    void simulate(std::span<const double> x, std::span<double> paths);
    void latin_hypercube(std::span<const double> lower, std::span<const double> upper, std::span<double> x);

private:
    [[nodiscard]] const Emulator &emulator_for(std::span<const double> points, std::string_view name) const;
    void fit_checked(PointMatrix points, std::span<const double> y, std::size_t failed_calls);
    void draw(const std::function<void(RandomStream &)> &work);

    std::size_t dimension_;
    Options options_;
    std::size_t threads_ = 1;
    RandomStream own_stream_;
    Generator generator_;
    std::int32_t callback_code_ = 0;
    std::optional<KrigingFit> fit_;
    mutable CrossValidation cross_validation_;
};

}  // namespace rareprob
