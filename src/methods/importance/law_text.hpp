// A law with its numbers in one text, as "gumbel(mean=200, sd=30)".
#pragma once

#include "problem/law.hpp"

namespace rareprob {

std::shared_ptr<const Law> law_from_text(std::string_view text);

std::string_view trimmed(std::string_view text);
// The parts between the `separator`s, trimmed; blank ones are left out.
std::vector<std::string_view> split(std::string_view text, char separator);

}  // namespace rareprob
