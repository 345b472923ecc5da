// Keeps the file named by the option `checkpoint`, if any, equal to the study, by appending records to it.
#pragma once

#include <chrono>
#include <string>

#include "study/study.hpp"

namespace rareprob {

class Checkpoint {
public:
    // Follows the option, and writes the file at once.
    void set_path(const Study &study, const std::string &path);
    // Goes on with the file that a loaded study names; it is written anew at the next change.
    void resume(const std::string &path);

    void record_state(const Study &study);
    // After the method has digested its answers, or proposed a batch.
    void record_step(const Study &study, bool has_new_batch);
    // Points of the batch in hand were answered; with no values, handed out.
    void record_tickets(const Study &study, std::span<const std::int64_t> ids,
                        std::span<const double> values);
    void record_tickets(const Study &study, Rows rows, std::span<const double> values);
    // If the latest record could not be written.
    void catch_up(const Study &study);
    // The step in progress used a callback, so a load could not repeat it.
    void note_callback() { can_repeat_step_ = false; }
    void flush() noexcept;

private:
    // The file's size, or 0 if it is not as this study left it. Until a record is written, the file is
    // behind the study: so if that fails, the next one rewrites it.
    std::size_t start_record();
    void rewrite(const Study &study);
    void take_over(const Study &study);
    void append(std::size_t size, const Bytes &content);
    void append_state(std::size_t size, const Study &study);
    void mark_flushed(std::size_t size);

    std::string option_;
    std::string path_;      // absolute, since the host may change its folder
    std::size_t size_ = 0;  // of the file as last written; 0 if it cannot be trusted
    std::size_t size_when_rewritten_ = 0;
    std::size_t size_when_flushed_ = 0;
    std::size_t size_when_state_due_ = 0;
    std::size_t evaluations_written_ = 0;
    bool can_repeat_step_ = true;
    bool has_recorded_ = false;
    std::chrono::steady_clock::time_point flushed_at_;
};

}  // namespace rareprob
