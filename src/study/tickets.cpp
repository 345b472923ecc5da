#include "study/tickets.hpp"

#include <algorithm>
#include <utility>

#include "core/error.hpp"
#include "core/limits.hpp"

namespace rareprob {

void Tickets::start_batch(std::size_t size) {
    states_.reserve(size);
    failed_.reserve(size);
    first_id_ = id_of(handed_);
    states_.assign(size, State::out);
    failed_.assign(size, 0);
    handed_ = answered_ = first_unanswered_ = first_released_ = 0;
    may_have_inherited_ = false;
}

void Tickets::cut_batch(std::size_t size) {
    states_.resize(size);
    failed_.resize(size);
}

std::vector<std::size_t> Tickets::open_rows() const {
    std::vector<std::size_t> rows;
    for (std::size_t row = first_unanswered_; row < handed_; ++row) {
        if (!is_answered(row)) rows.push_back(row);
    }
    return rows;
}

Rows Tickets::take(std::size_t most) {
    while (first_released_ < handed_ && states_[first_released_] != State::released) ++first_released_;
    Rows rows{first_released_, 0};
    if (rows.first < handed_) {
        for (; rows.count < most && rows.end() < handed_ && states_[rows.end()] == State::released;
             ++rows.count) {
            states_[rows.end()] = State::out;
        }
    } else {
        rows.count = std::min(most, size() - handed_);
        handed_ = rows.end();
    }
    first_released_ = rows.end();
    return rows;
}

// The usual tell: consecutive ids, none of them answered. Loops without an exit are vectorised.
bool Tickets::is_open_run(std::span<const std::int64_t> ids) const {
    if (ids.empty() || ids[0] < first_id_ || ids[0] > total_handed() + 1 - std::ssize(ids)) return false;
    std::uint64_t differences = 0;
    auto expected = static_cast<std::uint64_t>(ids[0]);
    for (const std::int64_t id : ids) differences |= static_cast<std::uint64_t>(id) ^ expected++;
    return differences == 0 &&
           std::ranges::count(std::span(states_).subspan(row_of(ids[0]), ids.size()), State::answered) == 0;
}

void Tickets::check_open(std::span<const std::int64_t> ids) const {
    if (is_open_run(ids)) return;
    for (const std::int64_t id : ids) {
        if (id < 1 || id > total_handed()) {
            fail(RAREPROB_ERROR_ARGUMENT, "ids holds ", id,
                 ", which is unknown: this study has not handed it out; ",
                 "give the ids that rareprob_study_ask gave. Nothing was changed.");
        }
        if (id < first_id_ || is_answered(row_of(id))) {
            fail(RAREPROB_ERROR_ARGUMENT, "ids holds ", id,
                 ", which is already answered; give only open points, ",
                 "which the result open_ids lists. Nothing was changed.");
        }
    }
    if (std::ranges::adjacent_find(ids, std::greater_equal()) == ids.end()) return;
    std::vector<std::int64_t> sorted(ids.begin(), ids.end());
    std::ranges::sort(sorted);
    if (const auto twice = std::ranges::adjacent_find(sorted); twice != sorted.end()) {
        fail(RAREPROB_ERROR_ARGUMENT, "ids holds ", *twice,
             " twice; give each id once. Nothing was changed.");
    }
}

void Tickets::answer(Rows rows) {
    std::ranges::fill(std::span(states_).subspan(rows.first, rows.count), State::answered);
    answered_ += rows.count;
    if (rows.first == first_unanswered_) first_unanswered_ = rows.end();
    while (first_unanswered_ < handed_ && is_answered(first_unanswered_)) ++first_unanswered_;
}

void Tickets::note_failure(std::size_t row) {
    if (failed_[row] == 0) ++total_failed_;
    failed_[row] = 1;
}

void Tickets::release(std::size_t row) {
    states_[row] = State::released;
    first_released_ = std::min(first_released_, row);
}

void Tickets::inherit_all_out() {
    change_all(State::out, State::inherited);
    may_have_inherited_ = true;
}

void Tickets::release_all_inherited() {
    if (std::exchange(may_have_inherited_, false)) change_all(State::inherited, State::released);
}

void Tickets::change_all(State from, State to) {
    std::ranges::replace(std::span(states_).first(handed_), from, to);
    first_released_ = first_unanswered_;
}

void Tickets::archive(Archive &archive) {
    std::vector<std::uint8_t> states(states_.size());
    std::ranges::transform(states_, states.begin(),
                           [](State state) { return static_cast<std::uint8_t>(state); });
    archive.field("first_id", first_id_);
    archive.field("total_failed", total_failed_);
    archive.field("states", states);
    archive.field("failed", failed_);
    archive.field("handed", handed_);
    if (!archive.loading()) return;
    archive.require(first_id_ >= 1 && first_id_ <= limits::calls + 1, "first_id");
    archive.require(handed_ <= states.size() && failed_.size() == states.size(), "tickets");
    states_.assign(states.size(), State::out);
    for (std::size_t row = 0; row < handed_; ++row) {
        if (states[row] == static_cast<std::uint8_t>(State::released)) release(row);
        if (states[row] == static_cast<std::uint8_t>(State::answered)) answer({row, 1});
    }
}

}  // namespace rareprob
