// The frame of a study's file: a header, then records, each with its length and checksums.
// docs/saving.md gives the layout.
#pragma once

#include <span>
#include <vector>

#include "core/archive.hpp"

namespace rareprob {

// A header and one record.
Bytes whole_file(std::span<const std::uint8_t> content);

// The header says how much of the file was on the disk: a shorter file has been cut.
inline constexpr std::size_t flushed_size_offset = 12;
Bytes flushed_size_field(std::size_t size);

void append_record(Bytes &file, std::span<const std::uint8_t> content);

struct Records {
    std::vector<std::span<const std::uint8_t>> contents;
    bool ends_in_part = false;  // of a record, as when a process is killed while appending one
};

// Refuses, with RAREPROB_ERROR_FORMAT, a file of another kind, of a later format, cut or damaged.
Records split_records(std::span<const std::uint8_t> file);

}  // namespace rareprob
