// Whole files. No descriptor stays open between calls, and a failure is RAREPROB_ERROR_FILE.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "core/archive.hpp"

namespace rareprob {

Bytes read_file(const std::string &path);

// Writes beside `path` and renames, so that the file there is always whole: the old one or the new.
void replace_file(const std::string &path, std::span<const std::uint8_t> content);

void append_to_file(const std::string &path, std::span<const std::uint8_t> content);

// Waits until the disk has the file, and only then writes `content` at `offset`.
void flush_and_mark_file(const std::string &path, std::size_t offset, std::span<const std::uint8_t> content);

// An empty path stays empty.
std::string absolute_path(const std::string &path);

// Nothing if there is no regular file at `path`.
std::optional<std::size_t> file_size(const std::string &path);

}  // namespace rareprob
