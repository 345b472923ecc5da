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

// Takes `size` bytes and their checksum from the front of `rest`, which holds that many.
std::span<const std::uint8_t> take_checked(std::span<const std::uint8_t> &rest, std::size_t size) {
    const auto bytes = rest.first(size);
    if (number_in(rest.subspan(size, checksum_bytes)) != checksum(bytes)) {
        fail(RAREPROB_ERROR_FORMAT, "it is damaged (a checksum does not match); use another copy");
    }
    rest = rest.subspan(size + checksum_bytes);
    return bytes;
}

}  // namespace

Bytes file_header() {
    Bytes header(signature.begin(), signature.end());
    append_number(header, format_version, version_bytes);
    return header;
}

void append_record(Bytes &file, std::span<const std::uint8_t> content) {
    file.reserve(file.size() + length_bytes + content.size() + 2 * checksum_bytes);
    append_number(file, content.size(), length_bytes);
    append_number(file, checksum(std::span(file).last(length_bytes)), checksum_bytes);
    file.insert(file.end(), content.begin(), content.end());
    append_number(file, checksum(content), checksum_bytes);
}

Records split_records(std::span<const std::uint8_t> file) {
    const std::size_t header_bytes = signature.size() + version_bytes;
    if (file.size() < header_bytes || !std::ranges::equal(file.first(signature.size()), signature)) {
        fail(RAREPROB_ERROR_FORMAT, file.empty() ? "it is empty" : "it is not a saved study",
             "; give a file that rareprob_study_save or the option checkpoint wrote");
    }
    if (const auto version = number_in(file.subspan(signature.size(), version_bytes));
        version != format_version) {
        fail(RAREPROB_ERROR_FORMAT, "it has format version ", version, " and this release reads version ",
             format_version, "; use the later release that wrote it");
    }
    Records records;
    for (auto rest = file.subspan(header_bytes); !rest.empty() && !records.ends_in_part;) {
        records.ends_in_part = rest.size() < length_bytes + 2 * checksum_bytes;
        if (records.ends_in_part) break;
        const std::uint64_t length = number_in(take_checked(rest, length_bytes));
        records.ends_in_part = length > rest.size() - checksum_bytes;
        if (!records.ends_in_part) records.contents.push_back(take_checked(rest, length));
    }
    return records;
}

}  // namespace rareprob
