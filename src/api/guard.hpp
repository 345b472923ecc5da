// The one wrapper around every function of the C interface. Inside it the floating-point environment
// is the default one, whatever traps or rounding the host has chosen; no exception leaves it.
#pragma once

#include <cfenv>
#include <cstdint>
#include <functional>
#include <string_view>

#include "rareprob.h"

namespace rareprob {

const char *last_error() noexcept;

rareprob_status run_guarded(const char *function, const std::function<void()> &body);

// `function` opens the message of an error.
template <class Body>
rareprob_status guard(const char *function, const Body &body) {
    return run_guarded(function, std::cref(body));  // a reference fits std::function without allocating
}

// The host's environment, as of this thread's innermost guard.
std::fenv_t &host_environment();

// Calls a callback in the host's environment, and keeps what it changes there. An exception that it
// throws becomes RAREPROB_ERROR_CALLBACK.
std::int32_t call_host(std::string_view name, std::fenv_t &environment,
                       const std::function<std::int32_t()> &callback);

}  // namespace rareprob
