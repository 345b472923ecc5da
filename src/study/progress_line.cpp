#include "study/progress_line.hpp"

#include <cstdio>
#include <utility>

#include "core/system.hpp"
#include "study/report_text.hpp"

namespace rareprob {

void ProgressLine::update(const Study &study) {
    using std::chrono::milliseconds;
    const auto now = std::chrono::steady_clock::now();
    const std::int64_t calls = study.tickets().total_answered();
    const bool is_due = study.is_done() || calls >= 4 * calls_drawn_;
    if (calls == calls_drawn_ || (!is_due && now - drawn_at_ < milliseconds(100))) return;
    const bool is_terminal = is_stderr_a_terminal();
    if (!is_due && !is_terminal && now - drawn_at_ < milliseconds(10'000)) return;

    std::string line = progress_text(study);
    if (is_terminal) {
        line.resize(std::max(line.size(), open_width_), ' ');
        open_width_ = line.size();
    }
    std::fputs((is_terminal ? concat("\r", line) : line + "\n").c_str(), stderr);
    if (study.is_done()) finish();
    drawn_at_ = now;
    calls_drawn_ = calls;
}

void ProgressLine::finish() noexcept {
    if (std::exchange(open_width_, 0) > 0) std::fputc('\n', stderr);
}

}  // namespace rareprob
