// What the library's private copy of OpenBLAS calls in place of three functions of the C library. The copy is
// made in packaging/dependencies.cmake.
#include <cstdlib>
#include <stdexcept>
#include <string_view>

extern "C" {

// One thread. The copy then starts none of its own, and its results do not depend on the machine's cores.
const char *private_blas_getenv(const char *name) {
    if (std::string_view(name).ends_with("_NUM_THREADS")) return "1";
    return std::getenv(name);  // NOLINT(concurrency-mt-unsafe): as OpenBLAS would, once, when it is loaded
}

// These two would end the host's process.
[[noreturn]] void private_blas_exit(int /*status*/) { throw std::runtime_error("OpenBLAS gave up"); }

// NOLINTNEXTLINE(bugprone-reserved-identifier, readability-identifier-naming): a prefix and glibc's name
[[noreturn]] void private_blas___assert_fail(const char *assertion) { throw std::runtime_error(assertion); }
}
