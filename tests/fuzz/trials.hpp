// What must hold for any file and any law. A breach is a std::logic_error.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace fuzz {

// The file is refused as such; or its study can be read, goes on for some calls, and is saved and loaded
// again. Gives whether it opened. It writes in the working folder.
bool try_file(std::span<const std::uint8_t> file);

// The law is refused with a message; or its quantiles rise, and its CDF is a probability. Gives whether it
// was taken.
bool try_law(const std::string &law, std::span<const double> parameters);

}  // namespace fuzz
