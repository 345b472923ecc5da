#include "study/saving.hpp"

#include <numeric>
#include <utility>

#include "core/file.hpp"
#include "methods/registry.hpp"
#include "study/records.hpp"

namespace rareprob {
namespace {

// `archive` serves loading too, so it is not const; in saving it changes nothing.
template <class T>
void save_field(Archive &archive, std::string_view name, const T &value) {
    archive.field(name, const_cast<T &>(value));
}

Archive state_record(const Study &study, std::size_t first_evaluation) {
    Archive record = Archive::for_saving();
    save_field(record, "study", study);
    save_field(record, "evaluations", study.settled_evaluations().from(first_evaluation));
    return record;
}

Bytes whole_file(const Study &study) {
    Archive record = state_record(study, 0);
    save_field(record, "problem", study.problem());
    save_field(record, "method", std::string(study.method_entry().name));
    Bytes file = file_header();
    append_record(file, record.encode());
    return file;
}

void replay_tickets(Archive &record, Study &study) {
    std::size_t handed = 0;
    std::vector<std::int64_t> ids;
    std::vector<double> values;
    record.field("handed", handed);
    record.field("ids", ids);
    record.field("values", values);
    Tickets &tickets = study.tickets();
    record.require(
        handed <= tickets.size() && (values.empty() || values.size() == ids.size() * study.answer_size()),
        "a record of tickets");
    tickets.hand_out_to(handed);
    tickets.check_open(ids);
    for (const std::int64_t id : ids) tickets.mark_out(tickets.row_of(id));
    const std::size_t size = study.answer_size();
    for (std::size_t i = 0; i < values.size() / size; ++i)
        study.answer({tickets.row_of(ids[i]), 1}, std::span(values).subspan(i * size, size));
}

std::unique_ptr<Study> study_from(const Records &records) {
    const auto fail_cut_short = [] { fail(RAREPROB_ERROR_FORMAT, "it is cut short; use another copy"); };
    if (records.contents.empty()) fail_cut_short();
    Archive state = Archive::for_loading(records.contents.front());
    Problem problem;
    std::string method;
    state.field("problem", problem);
    state.field("method", method);
    auto study = std::make_unique<Study>(std::move(problem), method_named(method));

    Evaluations kept(study->point_size());
    state.field("evaluations", kept);
    std::vector<Archive> since_state;
    for (const auto content : std::span(records.contents).subspan(1)) {
        Archive record = Archive::for_loading(content);
        since_state.push_back(record);
        if (!record.has("study")) continue;
        Evaluations more(study->point_size());
        record.field("evaluations", more);
        record.require(kept.size() == 0 || more.answer_size == kept.answer_size, "evaluations");
        kept.answer_size = more.answer_size;
        kept.append(more.points.block(0, more.size()), more.values);
        state = record;
        since_state.clear();
    }
    state.field("study", *study);
    study->restore_evaluations(std::move(kept));
    // Only a checkpoint is appended to, and the call that was cut off in appending never returned.
    if (records.ends_in_part && study->options().common().text("checkpoint").empty()) fail_cut_short();
    for (Archive &record : since_state) replay_tickets(record, *study);
    Workers alone(1);
    study->absorb(alone);
    study->tickets().inherit_all_out();
    return study;
}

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
        is_redundant = evaluation_count(*study_from(split_records(file))) <= replacing;
    } catch (const Error &) {
        is_redundant = false;  // it is something else, or damaged
    }
    if (is_redundant) return;
    std::string copy = path + ".previous";
    for (int number = 2; file_size(copy); ++number) copy = concat(path, ".previous", number);
    replace_file(copy, file);
}

}  // namespace

void save_study(const Study &study, const std::string &path) { replace_file(path, whole_file(study)); }

std::unique_ptr<Study> load_study(const std::string &path) {
    const Bytes file = read_file(path);
    try {
        return study_from(split_records(file));
    } catch (const Error &error) {
        fail(RAREPROB_ERROR_FORMAT, "cannot load ", quote(path), ": ", error.what());
    }
}

void Checkpoint::set_path(const Study &study, const std::string &path) {
    if (path == option_) return record_state(study);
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
    if (path_.empty()) return;
    // Rewriting once old states outweigh the study keeps the cost of a record constant on average.
    constexpr std::size_t slack = std::size_t{4} << 20U;
    if (!can_append()) return take_over(study);
    if (size_ > 2 * size_when_rewritten_ + slack) return rewrite(study);
    append(state_record(study, evaluations_written_));
    evaluations_written_ = study.settled_evaluations().size();
}

void Checkpoint::record_tickets(const Study &study, std::span<const std::int64_t> ids,
                                std::span<const double> values) {
    if (path_.empty()) return;
    if (!can_append()) return take_over(study);
    Archive record = Archive::for_saving();
    save_field(record, "handed", study.tickets().handed());
    save_field(record, "ids", std::vector(ids.begin(), ids.end()));
    save_field(record, "values", std::vector(values.begin(), values.end()));
    append(record);
}

void Checkpoint::record_tickets(const Study &study, Rows rows, std::span<const double> values) {
    if (path_.empty()) return;
    std::vector<std::int64_t> ids(rows.count);
    std::iota(ids.begin(), ids.end(), study.tickets().id_of(rows.first));
    record_tickets(study, ids, values);
}

bool Checkpoint::can_append() const { return size_ > 0 && file_size(path_) == size_; }

// The file is not as this study left it. It may be ahead, if the study was loaded from an older save.
void Checkpoint::take_over(const Study &study) {
    keep_copy_if_paid_for(path_, evaluation_count(study));
    rewrite(study);
}

void Checkpoint::rewrite(const Study &study) {
    size_ = 0;
    const Bytes file = whole_file(study);
    replace_file(path_, file);
    size_ = size_when_rewritten_ = file.size();
    evaluations_written_ = study.settled_evaluations().size();
}

void Checkpoint::append(const Archive &record) {
    const std::size_t size = std::exchange(size_, 0);
    Bytes bytes;
    append_record(bytes, record.encode());
    append_to_file(path_, bytes);
    size_ = size + bytes.size();
}

}  // namespace rareprob
