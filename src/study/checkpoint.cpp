#include "study/checkpoint.hpp"

#include <numeric>
#include <utility>

#include "core/file.hpp"
#include "study/records.hpp"
#include "study/saving.hpp"

namespace rareprob {
namespace {

// Steps stand in for states until they take this part of a state's size. Records then cost the same on
// average however large the state grows, and a load has few steps to repeat.
constexpr std::size_t state_over_steps = 4;

std::int64_t evaluation_count(const Study &study) {
    return study.tickets().total_answered() + study.added_count();
}

// Copies the file to the first free name of "<path>.previous", "<path>.previous2" and so on, unless it is
// a study with no more than `replacing` evaluations. A script that is started again must not wipe its runs.
void keep_copy_if_paid_for(const std::string &path, std::int64_t replacing) {
    if (file_size(path).value_or(0) == 0) return;
    const Bytes file = read_file(path);
    bool is_redundant = false;
    try {
        is_redundant = evaluation_count(*study_in(file)) <= replacing;
    } catch (const Error &) {
        is_redundant = false;  // it is something else, or damaged
    }
    if (is_redundant) return;
    std::string copy = path + ".previous";
    for (int number = 2; file_size(copy); ++number) copy = concat(path, ".previous", number);
    replace_file(copy, file);
}

}  // namespace

void Checkpoint::set_path(const Study &study, const std::string &path) {
    if (path == option_) return record_state(study);
    flush();
    Checkpoint next;
    next.resume(path);
    if (!path.empty()) {
        keep_copy_if_paid_for(next.path_, 0);
        next.rewrite(study);
    }
    *this = std::move(next);
}

void Checkpoint::resume(const std::string &path) {
    option_ = path;
    path_ = absolute_path(path);
}

void Checkpoint::record_state(const Study &study) {
    if (!path_.empty()) append_state(start_record(), study);
}

void Checkpoint::record_step(const Study &study, bool has_new_batch) {
    if (path_.empty()) return;
    const std::size_t size = start_record();
    const bool is_repeatable = study.method().absorbs_any_points() && can_repeat_step_ && !study.is_done();
    if (!is_repeatable || size == 0 || size >= size_when_state_due_) return append_state(size, study);
    append(size, step_record(study, has_new_batch));
}

void Checkpoint::record_tickets(const Study &study, std::span<const std::int64_t> ids,
                                std::span<const double> values) {
    if (path_.empty()) return;
    const std::size_t size = start_record();
    if (size == 0) return take_over(study);
    append(size, tickets_record(study, ids, values));
}

void Checkpoint::record_tickets(const Study &study, Rows rows, std::span<const double> values) {
    if (path_.empty()) return;
    const std::size_t size = start_record();
    if (size == 0) return take_over(study);
    std::vector<std::int64_t> ids(rows.count);
    std::iota(ids.begin(), ids.end(), study.tickets().id_of(rows.first));
    append(size, tickets_record(study, ids, values));
}

void Checkpoint::catch_up(const Study &study) {
    if (has_recorded_ && size_ == 0) take_over(study);
}

void Checkpoint::flush() noexcept {
    if (size_ <= size_when_flushed_) return;
    try {
        if (const std::size_t size = start_record(); size > 0) mark_flushed(size);
    } catch (const std::exception &) {
        size_ = 0;  // the system has the records, and will write them if it can
    }
}

std::size_t Checkpoint::start_record() {
    has_recorded_ = true;
    const std::size_t size = std::exchange(size_, 0);
    return file_size(path_) == size ? size : 0;
}

// The file is not as this study left it. It may be ahead, if the study was loaded from an older save.
void Checkpoint::take_over(const Study &study) {
    keep_copy_if_paid_for(path_, evaluation_count(study));
    rewrite(study);
}

void Checkpoint::rewrite(const Study &study) {
    size_ = 0;
    const Bytes file = file_of(study);
    replace_file(path_, file);
    size_ = size_when_rewritten_ = size_when_flushed_ = file.size();
    size_when_state_due_ = size_ + size_ / state_over_steps;
    evaluations_written_ = study.settled_evaluations().size();
    can_repeat_step_ = true;
    flushed_at_ = std::chrono::steady_clock::now();
}

void Checkpoint::append_state(std::size_t size, const Study &study) {
    // Rewriting once old states outweigh the study keeps the cost of a record constant on average.
    constexpr std::size_t slack = std::size_t{4} << 20U;
    if (size == 0) return take_over(study);
    if (size > 2 * size_when_rewritten_ + slack) return rewrite(study);
    const Bytes record = state_record(study, evaluations_written_);
    append(size, record);
    evaluations_written_ = study.settled_evaluations().size();
    size_when_state_due_ = size_ + record.size() / state_over_steps;
    can_repeat_step_ = true;
}

void Checkpoint::append(std::size_t size, const Bytes &content) {
    Bytes bytes;
    append_record(bytes, content);
    append_to_file(path_, bytes);
    // Waiting for the disk takes milliseconds: nothing beside a costly call, but much beside a cheap one.
    if (std::chrono::steady_clock::now() - flushed_at_ > std::chrono::seconds(1))
        mark_flushed(size + bytes.size());
    size_ = size + bytes.size();
}

void Checkpoint::mark_flushed(std::size_t size) {
    flush_and_mark_file(path_, flushed_size_offset, flushed_size_field(size));
    size_ = size_when_flushed_ = size;
    flushed_at_ = std::chrono::steady_clock::now();
}

}  // namespace rareprob
