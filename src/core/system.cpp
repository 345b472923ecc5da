#include "core/system.hpp"

#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <new>
#include <thread>

namespace rareprob {
namespace {

constexpr std::size_t large_page = std::size_t{1} << 21U;
#ifdef __SANITIZE_ADDRESS__
constexpr std::size_t large_array = SIZE_MAX;  // the sanitizer guards only what comes from the heap
#else
constexpr std::size_t large_array = large_page / 2;  // so rounding up at most doubles it
#endif

std::size_t in_large_pages(std::size_t bytes) { return (bytes + large_page - 1) / large_page * large_page; }

}  // namespace

std::size_t usable_cores() {
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0) return static_cast<std::size_t>(CPU_COUNT(&cores));
    return std::max(1U, std::thread::hardware_concurrency());
}

bool can_map_memory(std::size_t bytes) {
    void *room = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED) return false;
    munmap(room, bytes);
    return true;
}

// A large array is mapped apart, so that neither its alignment nor the advice touches the host's heap.
void *allocate_array(std::size_t bytes) {
    if (bytes < large_array) return operator new(bytes);
    const std::size_t size = in_large_pages(bytes);
    void *mapped =
        mmap(nullptr, size + large_page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) throw std::bad_alloc();
    const auto address = reinterpret_cast<std::uintptr_t>(mapped);
    const std::size_t before = in_large_pages(address) - address;
    char *start = static_cast<char *>(mapped) + before;
    if (before > 0) munmap(mapped, before);
    munmap(start + size, large_page - before);
    madvise(start, size, MADV_HUGEPAGE);
    return start;
}

void free_array(void *start, std::size_t bytes) noexcept {
    if (bytes < large_array) return operator delete(start);
    munmap(start, in_large_pages(bytes));
}

bool is_stderr_a_terminal() { return isatty(STDERR_FILENO) == 1; }

}  // namespace rareprob
