// The calls by which a host changes a study. Around each come what the host has asked for: its
// callbacks, the checkpoint and the progress line.
#pragma once

#include <exception>
#include <functional>

#include "study/checkpoint.hpp"
#include "study/progress_line.hpp"
#include "study/study.hpp"

namespace rareprob {

class Driver {
public:
    // Each gives the host's code, which is 0 to go on.
    using Model = std::function<std::int32_t(std::span<const double> x, std::span<double> y)>;
    using Generator = std::function<std::int32_t(std::span<double> uniforms)>;
    using Draw = std::function<std::int32_t(std::int64_t seed, PointMatrix &points)>;
    using Move = std::function<std::int32_t(std::int64_t seed, double step, PointMatrix &points)>;
    using Progress = std::function<std::int32_t()>;

    explicit Driver(std::unique_ptr<Study> study);
    Driver(const Driver &) = delete;  // the callbacks refer to it
    Driver &operator=(const Driver &) = delete;
    ~Driver() { checkpoint_.flush(); }

    [[nodiscard]] const Study &study() const { return *study_; }
    [[nodiscard]] std::int32_t callback_code() const { return callback_code_; }

    void set_option(std::string_view name, Value value);
    void set_rng(Generator generator);
    void set_log_weight(Model log_weight);
    // `move` may be empty.
    void set_sampler(Draw draw, Move move);
    void set_progress(Progress progress) { progress_ = std::move(progress); }
    void add_evaluations(std::span<const double> x, std::span<const double> y);

    // Gives the number of points written; `x` has room for as many as `ids`.
    std::size_t ask(std::span<double> x, std::span<std::int64_t> ids);
    void tell(std::span<const std::int64_t> ids, std::span<const double> y);
    void release(std::span<const std::int64_t> ids);
    void run(const Model &model);

private:
    void prepare(Workers &workers);
    void digest(Workers &workers);
    void run_rows(Rows rows, const Model &model, Workers &model_workers, Workers &workers);
    void settle(Workers &workers, const std::function<void()> &write_checkpoint);
    void show_progress();
    void check_callback(std::int32_t code, std::string_view name);
    [[noreturn]] void fail_failed_call(std::size_t row, std::span<const double> values,
                                       std::string_view retry) const;
    void read_options();

    std::unique_ptr<Study> study_;
    Checkpoint checkpoint_;
    Progress progress_;
    ProgressLine progress_line_;
    bool is_verbose_ = false;
    std::size_t threads_ = 1;
    std::int32_t callback_code_ = 0;
    std::vector<double> values_;  // of one call of the model
};

}  // namespace rareprob
