// Checks of the pointers and counts that cross the C interface, and the copying out of results.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "core/error.hpp"

namespace rareprob {

[[noreturn]] void fail_null(std::string_view name, std::string_view wanted);

template <class T>
T &handle(T *pointer, std::string_view name) {
    if (pointer == nullptr) fail_null(name, concat("a handle from rareprob_", name, "_create"));
    return *pointer;
}

template <class T>
T &output(T *pointer, std::string_view name) {
    if (pointer == nullptr) fail_null(name, "the address of a variable that receives it");
    return *pointer;
}

std::string_view text_argument(const char *text, std::string_view name);
std::string path_argument(const char *path);

std::size_t non_negative(std::int64_t count, std::string_view name);
// A count of rows of `row_size` numbers, within the limit on arrays.
std::size_t count_argument(std::int64_t count, std::string_view name, std::size_t row_size = 1);
// A count with a limit of its own, which `remedy` follows in the message.
std::size_t count_at_most(std::int64_t count, std::string_view name, std::size_t most,
                          std::string_view remedy);

// An empty array may be NULL.
template <class T>
std::span<T> array_argument(T *items, std::size_t count, std::string_view name) {
    if (items == nullptr && count > 0) fail_null(name, concat("an array of ", count, " numbers"));
    return {items, count};
}

void give_text(std::string_view text, std::int64_t capacity, char *buffer, std::int64_t *length);
void give_array(std::span<const double> numbers, std::int64_t capacity, double *values, std::int64_t *count);

}  // namespace rareprob
