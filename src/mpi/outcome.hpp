// How a run ends. It needs no memory, so that running out of it can be told too.
#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <string_view>

#include "rareprob.h"

namespace rareprob::mpi {

class Outcome {
public:
    [[nodiscard]] rareprob_status status() const { return status_; }
    [[nodiscard]] bool is_ok() const { return status_ == RAREPROB_OK; }
    [[nodiscard]] const char *message() const { return message_.data(); }

    // The first failure is the one that is kept.
    template <class... Parts>
    void fail(rareprob_status status, const Parts &...parts) {
        if (!is_ok()) return;
        status_ = status;
        append("rareprob_mpi_run: ");
        (append(parts), ...);
    }

    // Notes the status of a call of the core library, and gives whether it succeeded.
    bool check(rareprob_status status) {
        if (status != RAREPROB_OK) fail(status, rareprob_last_error());
        return status == RAREPROB_OK;
    }

private:
    void append(std::string_view text) {
        length_ += text.copy(&message_.at(length_), message_.size() - 1 - length_);
    }

    void append(std::integral auto number) {
        std::array<char, 24> digits{};
        append({digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr});
    }

    rareprob_status status_ = RAREPROB_OK;
    std::size_t length_ = 0;
    std::array<char, 2200> message_{};
};

}  // namespace rareprob::mpi
