#include "study/driver.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/names.hpp"

namespace rareprob {
namespace {

// How many points `run` gives the model at a time. A costly model gets the fewest that keep the host
// busy, so that each value is soon checkpointed and shown; a cheap one gets thousands.
class Helping {
public:
    explicit Helping(std::size_t fewest) : fewest_(fewest), size_(fewest) {}

    [[nodiscard]] std::size_t size() const { return size_; }

    void adapt(std::size_t served, std::chrono::steady_clock::duration taken) {
        constexpr std::chrono::milliseconds quick(20);
        constexpr std::size_t most = 1U << 16U;
        if (served == size_ && size_ < most && taken < quick) size_ *= 2;
        if (size_ > fewest_ && taken > 8 * quick) size_ /= 2;
    }

private:
    std::size_t fewest_;
    std::size_t size_;
};

}  // namespace

Driver::Driver(std::unique_ptr<Study> study) : study_(std::move(study)) {
    read_options();
    checkpoint_.resume(study_->options().common().text("checkpoint"));
}

void Driver::read_options() {
    is_verbose_ = study_->options().common().integer("verbose") == 1;
    threads_ = study_->options().common().count("threads");
}

void Driver::set_option(std::string_view name, Value value) {
    StudyOptions before = study_->options();
    study_->adopt(study_->with_option(name, std::move(value)));
    try {
        checkpoint_.set_path(*study_, study_->options().common().text("checkpoint"));
    } catch (...) {
        study_->adopt(std::move(before));
        throw;
    }
    read_options();
    Workers workers(threads_);
    study_->absorb(workers);  // a lower budget may have ended the batch
    digest(workers);
}

void Driver::set_rng(Generator generator) {
    RandomStream::HostGenerator host;
    if (generator) {
        host = [this, generator = std::move(generator)](std::span<double> uniforms) {
            checkpoint_.note_callback();
            check_callback(generator(uniforms), "rng");
        };
    }
    study_->set_rng(std::move(host));
}

void Driver::set_log_weight(Model log_weight) {
    study_->host_law().set_log_weight(
        [this, log_weight = std::move(log_weight)](const PointMatrix &points, std::span<double> logs) {
            checkpoint_.note_callback();
            check_callback(log_weight(points.all(), logs), "log_weight");
        });
}

void Driver::set_sampler(Draw draw, Move move) {
    HostLaw::Move checked_move;
    if (move) {
        checked_move = [this, move = std::move(move)](std::int64_t seed, double step, PointMatrix &points) {
            check_callback(move(seed, step, points), "move");
        };
    }
    const auto checked_draw = [this, draw = std::move(draw)](std::int64_t seed, PointMatrix &points) {
        check_callback(draw(seed, points), "draw");
    };
    study_->host_law().set_sampler(checked_draw, std::move(checked_move));
}

void Driver::add_evaluations(std::span<const double> x, std::span<const double> y) {
    study_->add_evaluations(x, y);
    Workers workers(threads_);
    settle(workers, [&] { checkpoint_.record_state(*study_); });
    digest(workers);
}

// A host that counts its own calls will not ask again.
void Driver::digest(Workers &workers) {
    if (study_->digest(workers)) checkpoint_.record_step(*study_, false);
}

void Driver::prepare(Workers &workers) {
    if (study_->prepare(workers)) checkpoint_.record_step(*study_, true);
    checkpoint_.catch_up(*study_);
}

std::size_t Driver::ask(std::span<double> x, std::span<std::int64_t> ids) {
    callback_code_ = 0;
    if (ids.empty()) return 0;
    Workers workers(threads_);
    prepare(workers);
    Tickets &tickets = study_->tickets();
    std::size_t count = 0;
    for (Rows rows; (rows = study_->take(ids.size() - count)).count > 0; count += rows.count) {
        const auto points = study_->points(rows);
        std::copy_n(points.data(), points.size(), x.data() + count * study_->point_size());  // a memmove
        const auto new_ids = ids.subspan(count, rows.count);
        std::iota(new_ids.begin(), new_ids.end(), tickets.id_of(rows.first));
    }
    try {
        if (count > 0) checkpoint_.record_tickets(*study_, ids.first(count), {});
    } catch (...) {
        for (const std::int64_t id : ids.first(count)) tickets.release(tickets.row_of(id));
        throw;
    }
    return count;
}

void Driver::tell(std::span<const std::int64_t> ids, std::span<const double> y) {
    const Tickets &tickets = study_->tickets();
    tickets.check_open(ids);
    callback_code_ = 0;
    if (ids.empty()) return;
    const std::size_t size = study_->answer_size();
    std::optional<std::size_t> failed;
    for (std::size_t first = 0, end = 1; first < ids.size(); first = end++) {
        while (end < ids.size() && ids[end] == ids[end - 1] + 1) ++end;
        const auto left_open = study_->answer({tickets.row_of(ids[first]), end - first},
                                              y.subspan(first * size, (end - first) * size));
        if (!failed) failed = left_open;
    }
    Workers workers(threads_);
    settle(workers, [&] { checkpoint_.record_tickets(*study_, ids, y); });
    if (failed) fail_failed_call(*failed, y, "Tell it again with a value");
    digest(workers);
    if (study_->is_done()) checkpoint_.flush();
    show_progress();
}

void Driver::release(std::span<const std::int64_t> ids) {
    Tickets &tickets = study_->tickets();
    tickets.check_open(ids);
    for (const std::int64_t id : ids) tickets.release(tickets.row_of(id));
    checkpoint_.record_state(*study_);
}

void Driver::run(const Model &model) {
    struct EndLine {
        ProgressLine &line;
        ~EndLine() { line.finish(); }
    } const end_line{progress_line_};
    callback_code_ = 0;
    Workers own_workers(threads_);
    Workers other_workers(study_->options().common().count("model_threads"));
    // Two pools of one size would only compete for the cores.
    Workers &model_workers = other_workers.count() == own_workers.count() ? own_workers : other_workers;
    Helping helping(std::max(study_->settings().batch, model_workers.count()));
    study_->tickets().release_all_out();
    for (prepare(own_workers); !study_->is_done(); prepare(own_workers)) {
        const Rows rows = study_->take(helping.size());
        if (rows.count == 0) {
            fail(RAREPROB_ERROR_ORDER, "the study waits for ", study_->tickets().open_count(),
                 " points that were open when it was saved, and reissue is 0; tell or release those that ",
                 "open_ids lists, or set reissue to 1");
        }
        const auto start = std::chrono::steady_clock::now();
        run_rows(rows, model, model_workers, own_workers);
        helping.adapt(rows.count, std::chrono::steady_clock::now() - start);
        show_progress();
    }
    checkpoint_.flush();
}

void Driver::run_rows(Rows rows, const Model &model, Workers &model_workers, Workers &workers) {
    const std::size_t size = study_->answer_size();
    values_.assign(rows.count * size, not_a_number);
    const std::span values(values_);
    // Several slices for each thread even out calls of uneven length.
    const std::size_t slice = model_workers.count() == 1
                                  ? rows.count
                                  : std::max<std::size_t>(rows.count / model_workers.count() / 8, 1);
    std::atomic<std::int32_t> first_code = 0;
    std::exception_ptr thrown;
    try {
        model_workers.for_slices(rows.count, slice, [&](std::size_t first, std::size_t count) {
            if (first_code != 0) return;
            const std::int32_t code = model(study_->points({rows.first + first, count}),
                                            values.subspan(first * size, count * size));
            if (std::int32_t none = 0; code != 0) first_code.compare_exchange_strong(none, code);
        });
    } catch (const std::exception &) {
        thrown = std::current_exception();
    }
    if (first_code == 0 && !thrown) {
        const auto failed = study_->answer(rows, values);
        settle(workers, [&] { checkpoint_.record_tickets(*study_, rows, values); });
        if (failed) fail_failed_call(*failed, values, "Run again to retry it");
        return;
    }
    // The model stopped early: NaN is then a value that it did not write, not a failed call.
    for (std::size_t i = 0; i < rows.count; ++i) {
        const auto answer = values.subspan(i * size, size);
        if (!is_failed(answer)) study_->answer({rows.first + i, 1}, answer);
    }
    settle(workers, [&] { checkpoint_.record_state(*study_); });
    if (thrown) std::rethrow_exception(thrown);
    check_callback(first_code, "model");
}

// Values go to disk first, and to the method even if that fails.
void Driver::settle(Workers &workers, const std::function<void()> &write_checkpoint) {
    try {
        write_checkpoint();
    } catch (const Error &error) {
        study_->absorb(workers);
        fail(error.status(), "checkpoint: ", error.what(),
             ". The values were kept in memory: do not give them again.");
    }
    study_->absorb(workers);
}

void Driver::show_progress() {
    if (is_verbose_) progress_line_.update(*study_);
    if (progress_) check_callback(progress_(), "progress");
}

void Driver::check_callback(std::int32_t code, std::string_view name) {
    if (code == 0) return;
    callback_code_ = code;
    fail(RAREPROB_ERROR_CALLBACK, "the ", name, " callback returned ", code,
         ". Every value given so far is kept; ask or run again to go on.");
}

void Driver::fail_failed_call(std::size_t row, std::span<const double> values, std::string_view retry) const {
    const std::size_t size = study_->answer_size();
    std::int64_t others = -1;
    for (std::size_t first = 0; first < values.size(); first += size)
        others += is_failed(values.subspan(first, size)) ? 1 : 0;
    const std::string point = study_->problem().point_text(study_->points({row, 1}));
    const bool has_sides = study_->problem().goal().kind() != GoalKind::expectation;
    fail(RAREPROB_ERROR_FAILED_CALL, "the model gave NaN at the point with id ", study_->tickets().id_of(row),
         " (", point, point.ends_with("...") ? "; the result open_points has all)" : ")",
         others > 0 ? concat(" and at ", others, " more") : "",
         size > 1 ? concat(". An answer has ", size, " numbers, and none may be NaN") : "",
         ". The other values were kept, and the point stays open. ", retry,
         has_sides ? ", or set on_failed_call to 'event' or 'safe'." : ".");
}

}  // namespace rareprob
