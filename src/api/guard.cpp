#include "api/guard.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <new>
#include <stdexcept>
#include <utility>

#ifdef __GLIBCXX__
#include <cxxabi.h>
#endif

#include "core/error.hpp"

namespace rareprob {
namespace {

// A fixed buffer: the message that memory ran out must not need any.
thread_local std::array<char, 2048> message{};
thread_local std::fenv_t *innermost_host = nullptr;

#ifdef __GLIBCXX__
using ThreadExit = abi::__forced_unwind;  // pthread_cancel and pthread_exit; stopping it aborts
#else
struct ThreadExit {};
#endif

rareprob_status report(rareprob_status status, std::initializer_list<std::string_view> parts) noexcept {
    std::size_t length = 0;
    for (const std::string_view part : parts)
        length += part.copy(&message.at(length), message.size() - 1 - length);
    message.at(length) = '\0';
    return status;
}

rareprob_status report_out_of_memory(std::string_view function) noexcept {
    return report(
        RAREPROB_ERROR_MEMORY,
        {function, ": out of memory. No value was lost; free some memory and call again, or use ",
         function.starts_with("rareprob_kriging_") ? "fewer points."
                                                   : "a smaller `particles`, `batch` or `max_kept_points`."});
}

class InsideLibrary {
public:
    InsideLibrary() : outer_(std::exchange(innermost_host, &host_)) {
        std::fegetenv(&host_);
        std::fesetenv(FE_DFL_ENV);
    }
    InsideLibrary(const InsideLibrary &) = delete;
    InsideLibrary &operator=(const InsideLibrary &) = delete;
    ~InsideLibrary() {
        std::fesetenv(&host_);
        innermost_host = outer_;
        errno = host_errno_;
    }

private:
    int host_errno_ = errno;
    std::fenv_t host_{};
    std::fenv_t *outer_;
};

class InsideHost {
public:
    explicit InsideHost(std::fenv_t &host) : host_(host) { std::fesetenv(&host_); }
    InsideHost(const InsideHost &) = delete;
    InsideHost &operator=(const InsideHost &) = delete;
    ~InsideHost() {
        std::fegetenv(&host_);
        std::fesetenv(FE_DFL_ENV);
        innermost_host = innermost_;
    }

private:
    std::fenv_t &host_;
    std::fenv_t *innermost_ =
        innermost_host;  // a host with coroutines may enter and leave other calls meanwhile
};

}  // namespace

const char *last_error() noexcept { return message.data(); }

rareprob_status run_guarded(const char *function, const std::function<void()> &body) {
    const InsideLibrary inside;
    try {
        body();
        return RAREPROB_OK;
    } catch (const Error &error) {
        return report(error.status(), {function, ": ", error.what()});
    } catch (const std::bad_alloc &) {
        return report_out_of_memory(function);
    } catch (const std::length_error &) {
        return report_out_of_memory(function);
    } catch (const std::exception &error) {
        return report(RAREPROB_ERROR_INTERNAL, {function, ": a fault of the library (", error.what(),
                                                "); save the study, and report this"});
    }
}

std::fenv_t &host_environment() { return *innermost_host; }

std::int32_t call_host(std::string_view name, std::fenv_t &environment,
                       const std::function<std::int32_t()> &callback) {
    constexpr std::string_view remedy =
        "; have it return a non-zero code instead. Every value given so far is kept.";
    try {
        const InsideHost inside(environment);
        return callback();
    } catch (const ThreadExit &) {
        throw;
    } catch (const std::exception &error) {
        fail(RAREPROB_ERROR_CALLBACK, "the ", name, " callback threw ", quote(error.what()), remedy);
    } catch (...) {
        fail(RAREPROB_ERROR_CALLBACK, "the ", name, " callback threw an exception", remedy);
    }
}

}  // namespace rareprob
