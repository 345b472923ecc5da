// Trees of nlohmann's that are safe to read from any bytes, and to drop when memory has run out.
#pragma once

#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <span>

namespace rareprob {

// A tree's own destructor allocates; this one's does not.
std::shared_ptr<nlohmann::json> empty_tree();

// Reads the part of CBOR that an archive writes, and refuses the rest with RAREPROB_ERROR_FORMAT. nlohmann's
// reader recurses without limit, and drops its own trees.
std::shared_ptr<nlohmann::json> tree_from_cbor(std::span<const std::uint8_t> encoded);

}  // namespace rareprob
