#include "study/records.hpp"

#include <algorithm>
#include <array>

#include "core/error.hpp"

namespace rareprob {
namespace {

constexpr std::array<std::uint8_t, 8> signature{'R', 'A', 'R', 'E', 'P', 'R', 'O', 'B'};
constexpr std::uint64_t format_version = 1;
constexpr std::size_t version_bytes = 4;
constexpr std::size_t length_bytes = 8;
constexpr std::size_t checksum_bytes = 4;
constexpr std::size_t length_field_bytes = length_bytes + checksum_bytes;
static_assert(flushed_size_offset == signature.size() + version_bytes);

// CRC-32, as in zlib and PNG.
std::uint32_t checksum(std::span<const std::uint8_t> bytes) {
    static constexpr auto table = [] {
        std::array<std::uint32_t, 256> remainders{};
        for (std::uint32_t byte = 0; byte < remainders.size(); ++byte) {
            std::uint32_t remainder = byte;
            for (int bit = 0; bit < 8; ++bit) remainder = (remainder >> 1U) ^ (remainder % 2 * 0xEDB88320U);
            remainders[byte] = remainder;
        }
        return remainders;
    }();
    std::uint32_t sum = ~0U;
    for (const std::uint8_t byte : bytes) sum = table[(sum ^ byte) & 0xFFU] ^ (sum >> 8U);
    return ~sum;
}

void append_number(Bytes &file, std::uint64_t number, std::size_t bytes) {
    for (std::size_t i = 0; i < bytes; ++i) file.push_back(static_cast<std::uint8_t>(number >> (8 * i)));
}

std::uint64_t number_in(std::span<const std::uint8_t> bytes) {
    std::uint64_t number = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) number |= std::uint64_t{bytes[i]} << (8 * i);
    return number;
}

void append_length(Bytes &file, std::size_t length) {
    append_number(file, length, length_bytes);
    append_number(file, checksum(std::span(file).last(length_bytes)), checksum_bytes);
}

// Takes `size` bytes and their checksum from the front of `rest`, which holds that many. `usable` is the
// length to which the file could be cut, or 0.
std::span<const std::uint8_t> take_checked(std::span<const std::uint8_t> &rest, std::size_t size,
                                           std::size_t usable) {
    const auto bytes = rest.first(size);
    if (number_in(rest.subspan(size, checksum_bytes)) != checksum(bytes)) {
        fail(RAREPROB_ERROR_FORMAT, "it is damaged (a checksum does not match); use another copy",
             usable == 0 ? ""
                         : concat(", or cut a copy to its first ", usable,
                                  " bytes: they are whole, and the rest is its last second of work"));
    }
    rest = rest.subspan(size + checksum_bytes);
    return bytes;
}

// Checks the header and takes it from the front of `rest`.
std::uint64_t take_flushed_size(std::span<const std::uint8_t> &rest) {
    const std::size_t size = rest.size();
    const auto start = rest.first(std::min(size, signature.size()));
    if (start.empty() || !std::ranges::equal(start, std::span(signature).first(start.size()))) {
        fail(RAREPROB_ERROR_FORMAT, start.empty() ? "it is empty" : "it is not a saved study",
             "; give a file that rareprob_study_save or the option checkpoint wrote");
    }
    if (size < flushed_size_offset + length_field_bytes)
        fail(RAREPROB_ERROR_FORMAT, "it is cut short, at ", size, " bytes; use another copy");
    if (const auto version = number_in(rest.subspan(signature.size(), version_bytes));
        version != format_version) {
        fail(RAREPROB_ERROR_FORMAT, "it has format version ", version, " and this release reads version ",
             format_version, "; use the later release that wrote it");
    }
    rest = rest.subspan(flushed_size_offset);
    const std::uint64_t flushed = number_in(take_checked(rest, length_bytes, 0));
    if (size < flushed)
        fail(RAREPROB_ERROR_FORMAT, "it is cut short, at ", size, " of ", flushed,
             " bytes; use another copy");
    return flushed;
}

}  // namespace

Bytes whole_file(std::span<const std::uint8_t> content) {
    Bytes file(signature.begin(), signature.end());
    append_number(file, format_version, version_bytes);
    append_length(file, file.size() + 2 * length_field_bytes + content.size() + checksum_bytes);
    append_record(file, content);
    return file;
}

Bytes flushed_size_field(std::size_t size) {
    Bytes field;
    append_length(field, size);
    return field;
}

void append_record(Bytes &file, std::span<const std::uint8_t> content) {
    file.reserve(file.size() + length_field_bytes + content.size() + checksum_bytes);
    append_length(file, content.size());
    file.insert(file.end(), content.begin(), content.end());
    append_number(file, checksum(content), checksum_bytes);
}

Records split_records(std::span<const std::uint8_t> file) {
    auto rest = file;
    const std::uint64_t flushed = take_flushed_size(rest);
    Records records;
    while (!rest.empty() && !records.ends_in_part) {
        const std::size_t start = file.size() - rest.size();
        const std::size_t usable = start < flushed ? 0 : start;
        records.ends_in_part = rest.size() < length_field_bytes + checksum_bytes;
        if (records.ends_in_part) break;
        const std::uint64_t length = number_in(take_checked(rest, length_bytes, usable));
        records.ends_in_part = length > rest.size() - checksum_bytes;
        if (!records.ends_in_part) records.contents.push_back(take_checked(rest, length, usable));
    }
    return records;
}

}  // namespace rareprob
