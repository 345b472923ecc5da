// The frame of a study's file: a header, then records, each with its length and checksums.
// docs/saving.md gives the layout.
#pragma once

#include <span>
#include <vector>

#include "core/archive.hpp"

namespace rareprob {

Bytes file_header();

void append_record(Bytes &file, std::span<const std::uint8_t> content);

struct Records {
    std::vector<std::span<const std::uint8_t>> contents;
    bool ends_in_part = false;  // of a record, as when a process is killed while appending one
};

// Refuses, with RAREPROB_ERROR_FORMAT, a file of another kind, of a later format, or damaged.
Records split_records(std::span<const std::uint8_t> file);

}  // namespace rareprob
