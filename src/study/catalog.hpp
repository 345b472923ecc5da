// Laws, methods, options and results, listed and described from the tables that define them.
#pragma once

#include <string>
#include <string_view>

namespace rareprob {

// One name a line. `method` may be blank, or "kriging" for the names of a rareprob_kriging.
std::string list_names(std::string_view kind, std::string_view method);

std::string describe_name(std::string_view kind, std::string_view method, std::string_view name,
                          std::string_view field);

}  // namespace rareprob
