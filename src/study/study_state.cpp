// What a file holds of a study.
#include <algorithm>
#include <utility>

#include "study/study.hpp"

namespace rareprob {

// NaN in place of the rest, which holds whatever the memory did.
PointMatrix Study::answers_so_far() const {
    PointMatrix values = values_;
    for (std::size_t row = 0; row < values.rows(); ++row) {
        if (!tickets_.is_answered(row)) std::ranges::fill(values[row], not_a_number);
    }
    return values;
}

void Study::archive(Archive &archive) {
    StudyOptions options = options_;
    archive.field("options", options);
    if (archive.loading()) use(std::move(options), true);
    archive.field("method", *method_);
    archive.field("random", random_);
    archive.field("tickets", tickets_);
    archive.field("absorbed", absorbed_);
    archive.field("added_count", added_count_);
    if (!archive.loading() || archive.has("has_ended_unasked"))
        archive.field("has_ended_unasked", has_ended_unasked_);
    archive.field("failed_as_event", failed_as_event_);
    archive.field("failed_as_safe", failed_as_safe_);
    archive.field("trace", trace_);
    archive.field("next_trace_calls", next_trace_calls_);
    archive.require(absorbed_ <= tickets_.first_unanswered() && trace_.size() % trace_row_size == 0 &&
                        tickets_.id_of(tickets_.size()) - 1 <= settings_.max_calls,
                    "the study's counts");
    if (archive.loading()) settings_.calls = tickets_.id_of(absorbed_) - 1;
    if (archive.loading()) settings_.cost = static_cast<double>(settings_.calls);
    if (!problem_.costs().empty()) archive.field("cost", settings_.cost);
    if (absorbed_ == tickets_.size()) return;

    if (method_->space() == Space::standard_normal) archive.field("standard", standard_);
    archive.field("points", points_);
    if (archive.loading()) {
        archive.field("values", values_);
    } else {
        PointMatrix values = answers_so_far();
        archive.field("values", values);
    }
    archive.field("scores", scores_);
    const std::size_t size = tickets_.size();
    archive.require(proposed().rows() == size && points_.rows() == size && values_.rows() == size &&
                        scores_.size() == size,
                    "the batch");
    for (std::size_t row = 0; row < size && archive.loading(); ++row)
        archive.require(problem_.has_level_of(points_[row]), "the levels of the batch");
}

void Study::restore_evaluations(Evaluations kept) {
    if (kept.size() < added_count_) fail(RAREPROB_ERROR_FORMAT, "it lacks evaluations that were added");
    if (kept.size() > 0 && kept.answer_size != answer_size())
        fail(RAREPROB_ERROR_FORMAT, "its evaluations do not fit its options");
    kept.answer_size = answer_size();
    kept_ = std::move(kept);
}

}  // namespace rareprob
