// A study's file. Its first record holds the whole study. A checkpoint appends to it: a small record
// for each change of the tickets, and the method's state at each new batch.
#pragma once

#include <memory>
#include <string>

#include "study/study.hpp"

namespace rareprob {

void save_study(const Study &study, const std::string &path);

std::unique_ptr<Study> load_study(const std::string &path);

// Keeps the file named by the option `checkpoint`, if any, equal to the study.
class Checkpoint {
public:
    // Follows the option, and writes the file at once.
    void set_path(const Study &study, const std::string &path);
    // Goes on with the file that a loaded study names; it is written anew at the next change.
    void resume(const std::string &path);

    void record_state(const Study &study);
    // Points of the batch that the latest state holds were answered; with no values, handed out.
    void record_tickets(const Study &study, std::span<const std::int64_t> ids,
                        std::span<const double> values);
    void record_tickets(const Study &study, Rows rows, std::span<const double> values);

private:
    [[nodiscard]] bool can_append() const;
    void rewrite(const Study &study);
    void take_over(const Study &study);
    void append(const Archive &record);

    std::string option_;
    std::string path_;      // absolute, since the host may change its folder
    std::size_t size_ = 0;  // of the file as last written; 0 if it cannot be trusted
    std::size_t size_when_rewritten_ = 0;
    std::size_t evaluations_written_ = 0;
};

}  // namespace rareprob
