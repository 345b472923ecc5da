// Progress on stderr, for the option `verbose`: one line redrawn on a terminal, a few lines in a log.
#pragma once

#include <chrono>

#include "study/study.hpp"

namespace rareprob {

class ProgressLine {
public:
    void update(const Study &study);
    // Leaves the terminal's cursor at the start of a line.
    void finish() noexcept;

private:
    std::chrono::steady_clock::time_point drawn_at_;
    std::int64_t calls_drawn_ = 0;
    std::size_t open_width_ = 0;  // of a line that has no newline yet
};

}  // namespace rareprob
