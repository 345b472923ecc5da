// The one exception of the library. The C interface turns it into a status and a message.
#pragma once

#include <stdexcept>
#include <string>

#include "core/text.hpp"
#include "rareprob.h"

namespace rareprob {

class Error : public std::runtime_error {
public:
    Error(rareprob_status status, const std::string &message)
        : std::runtime_error(message), status_(status) {}
    [[nodiscard]] rareprob_status status() const { return status_; }

private:
    rareprob_status status_;
};

// A message names the argument, its value and the remedy.
template <class... Parts>
[[noreturn]] void fail(rareprob_status status, const Parts &...message) {
    throw Error(status, concat(message...));
}

}  // namespace rareprob
