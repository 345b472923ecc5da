// A kriging in words for a person, and as one JSON object for a program.
#pragma once

#include "surrogate/handle.hpp"

namespace rareprob {

std::vector<std::string> kriging_warnings(const KrigingHandle &kriging);

std::string kriging_report(const KrigingHandle &kriging);

// It leaves out the threads and the callback, so the same fit is the same text.
std::string kriging_json(const KrigingHandle &kriging);

}  // namespace rareprob
