// What the library asks of the operating system, but for files. A port rewrites system.cpp and file.cpp.
#pragma once

#include <cstddef>

namespace rareprob {

// A batch scheduler or MPI may have bound the process to some of the machine's cores.
std::size_t usable_cores();

// Whether the process could map so much more memory at this moment.
bool can_map_memory(std::size_t bytes);

// Memory for an array, on large pages if it is large and the system has them: the first touch of a small page
// costs more than filling it. Throws std::bad_alloc.
void *allocate_array(std::size_t bytes);
void free_array(void *start, std::size_t bytes) noexcept;

bool is_stderr_a_terminal();

}  // namespace rareprob
