// Who holds which point of the batch in hand. Ids count the points of the study from 1; a point is
// *open* from when it is handed out until it is answered.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/archive.hpp"

namespace rareprob {

// Consecutive rows of the batch.
struct Rows {
    std::size_t first = 0;
    std::size_t count = 0;

    [[nodiscard]] std::size_t end() const { return first + count; }
};

class Tickets {
public:
    // Every point of the previous batch must be answered.
    void start_batch(std::size_t size);
    // Drops rows that were not handed out.
    void cut_batch(std::size_t size);

    [[nodiscard]] std::size_t size() const { return states_.size(); }
    [[nodiscard]] std::size_t handed() const { return handed_; }
    [[nodiscard]] std::size_t open_count() const { return handed_ - answered_; }
    // The rows before this one are all answered.
    [[nodiscard]] std::size_t first_unanswered() const { return first_unanswered_; }
    [[nodiscard]] bool is_answered(std::size_t row) const { return states_[row] == State::answered; }
    [[nodiscard]] std::int64_t id_of(std::size_t row) const {
        return first_id_ + static_cast<std::int64_t>(row);
    }
    [[nodiscard]] std::size_t row_of(std::int64_t id) const {
        return static_cast<std::size_t>(id - first_id_);
    }
    // Over the whole study.
    [[nodiscard]] std::int64_t total_handed() const { return id_of(handed_) - 1; }
    [[nodiscard]] std::int64_t total_answered() const { return id_of(answered_) - 1; }
    [[nodiscard]] std::int64_t total_failed() const { return total_failed_; }
    [[nodiscard]] std::vector<std::size_t> open_rows() const;

    // Hands out up to `most` rows: released ones first, then new ones.
    Rows take(std::size_t most);
    // As if every row before `end` had been taken.
    void hand_out_to(std::size_t end) { handed_ = std::max(handed_, end); }
    void mark_out(std::size_t row) { states_[row] = State::out; }
    // Refuses an id that is not open, or that comes twice.
    void check_open(std::span<const std::int64_t> ids) const;

    void answer(Rows rows);
    // A point that fails again is counted once.
    void note_failure(std::size_t row);
    void release(std::size_t row);
    void release_all_out() { change_all(State::out, State::released); }
    // Points that were out when the study was saved: their jobs may be lost, or still running.
    void inherit_all_out();
    void release_all_inherited();

    void archive(Archive &archive);

private:
    enum class State : std::uint8_t { out, released, inherited, answered };

    [[nodiscard]] bool is_open_run(std::span<const std::int64_t> ids) const;
    void change_all(State from, State to);

    std::int64_t first_id_ = 1;
    std::int64_t total_failed_ = 0;
    std::vector<State> states_;  // of the rows that were handed out; `out` for the rest
    std::vector<std::uint8_t> failed_;
    std::size_t handed_ = 0;
    std::size_t answered_ = 0;
    std::size_t first_unanswered_ = 0;
    std::size_t first_released_ = 0;  // no row before it is released
    bool may_have_inherited_ = false;
};

}  // namespace rareprob
