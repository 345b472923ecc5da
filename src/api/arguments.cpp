#include "api/arguments.hpp"

#include <algorithm>
#include <cstring>

#include "core/limits.hpp"

namespace rareprob {
namespace {

// Writes the full length, and gives whether the caller also wants the content.
bool offer(std::size_t size, std::size_t room_needed, std::int64_t capacity, const void *buffer,
           std::string_view buffer_name, std::int64_t *length, std::string_view length_name) {
    const std::size_t room = non_negative(capacity, "capacity");
    if (room > 0 && buffer == nullptr)
        fail_null(buffer_name, "a buffer of that capacity, or a capacity of 0");
    if (room == 0 || length != nullptr) output(length, length_name) = static_cast<std::int64_t>(size);
    if (room > 0 && room < room_needed) {
        fail(RAREPROB_ERROR_BUFFER, "capacity is ", capacity, " but ", room_needed, " is needed",
             room_needed > size ? ", with the final NUL" : "", "; give a larger buffer. With capacity 0, ",
             length_name, " tells the size.");
    }
    return room > 0;
}

}  // namespace

void fail_null(std::string_view name, std::string_view wanted) {
    fail(RAREPROB_ERROR_ARGUMENT, name, " is NULL; give ", wanted);
}

std::string_view text_argument(const char *text, std::string_view name) {
    if (text == nullptr) fail_null(name, "a text that ends with NUL");
    const std::string_view view(text, strnlen(text, limits::text_bytes + 1));
    if (view.size() > limits::text_bytes) {
        fail(RAREPROB_ERROR_LIMIT, name, " ", quote(view), " is past the limit of ", limits::text_bytes,
             " bytes; shorten it, and check that it ends with NUL");
    }
    return view;
}

std::string path_argument(const char *path) {
    std::string text(text_argument(path, "path"));
    if (text.empty()) fail(RAREPROB_ERROR_ARGUMENT, "path is empty; give the name of a file");
    return text;
}

std::size_t non_negative(std::int64_t count, std::string_view name) {
    if (count < 0) fail(RAREPROB_ERROR_ARGUMENT, name, " is ", count, "; it must be 0 or more");
    return static_cast<std::size_t>(count);
}

std::size_t count_argument(std::int64_t count, std::string_view name, std::size_t row_size) {
    return count_at_most(count, name, limits::array_numbers / std::max<std::size_t>(row_size, 1),
                         " in one call; give fewer at a time");
}

std::size_t count_at_most(std::int64_t count, std::string_view name, std::size_t most,
                          std::string_view remedy) {
    if (non_negative(count, name) > most)
        fail(RAREPROB_ERROR_LIMIT, name, " is ", count, ", past the limit of ", most, remedy);
    return static_cast<std::size_t>(count);
}

void give_text(std::string_view text, std::int64_t capacity, char *buffer, std::int64_t *length) {
    if (!offer(text.size(), text.size() + 1, capacity, buffer, "buffer", length, "length")) return;
    *std::ranges::copy(text, buffer).out = '\0';
}

void give_array(std::span<const double> numbers, std::int64_t capacity, double *values, std::int64_t *count) {
    if (offer(numbers.size(), numbers.size(), capacity, values, "values", count, "count")) {
        std::ranges::copy(numbers, values);
    }
}

}  // namespace rareprob
