#include "study/saving.hpp"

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

Archive state_of(const Study &study, std::size_t first_evaluation) {
    Archive record = Archive::for_saving();
    save_field(record, "study", study);
    save_field(record, "evaluations", study.settled_evaluations().from(first_evaluation));
    return record;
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

void replay_step(Archive &record, Study &study, Workers &workers) {
    PointMatrix batch(study.point_size());
    record.field("batch", batch);
    record.require(study.repeat_step(batch, workers), "a step");
}

}  // namespace

Bytes file_of(const Study &study) {
    Archive record = state_of(study, 0);
    save_field(record, "problem", study.problem());
    save_field(record, "method", std::string(study.method_entry().name));
    return whole_file(record.encode());
}

Bytes state_record(const Study &study, std::size_t first_evaluation) {
    return state_of(study, first_evaluation).encode();
}

Bytes step_record(const Study &study, bool has_new_batch) {
    const std::size_t size = has_new_batch ? study.tickets().size() : 0;
    PointMatrix batch(study.point_size());
    batch.append(study.points({0, size}), size);
    Archive record = Archive::for_saving();
    record.field("batch", batch);
    return record.encode();
}

Bytes tickets_record(const Study &study, std::span<const std::int64_t> ids, std::span<const double> values) {
    Archive record = Archive::for_saving();
    save_field(record, "handed", study.tickets().handed());
    save_field(record, "ids", std::vector(ids.begin(), ids.end()));
    save_field(record, "values", std::vector(values.begin(), values.end()));
    return record.encode();
}

std::unique_ptr<Study> study_in(std::span<const std::uint8_t> file) {
    const Records records = split_records(file);
    if (records.contents.empty()) fail(RAREPROB_ERROR_FORMAT, "it holds no whole record; use another copy");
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
    if (records.ends_in_part && study->options().common().text("checkpoint").empty())
        fail(RAREPROB_ERROR_FORMAT, "it is damaged (bytes follow its end); use another copy");
    Workers alone(1);
    for (Archive &record : since_state) {
        if (record.has("batch")) {
            replay_step(record, *study, alone);
        } else {
            replay_tickets(record, *study);
        }
    }
    study->absorb(alone);
    study->tickets().inherit_all_out();
    return study;
}

void save_study(const Study &study, const std::string &path) { replace_file(path, file_of(study)); }

std::unique_ptr<Study> load_study(const std::string &path) {
    const Bytes file = read_file(path);
    try {
        return study_in(file);
    } catch (const Error &error) {
        fail(RAREPROB_ERROR_FORMAT, "cannot load ", quote(path), ": ", error.what());
    }
}

}  // namespace rareprob
