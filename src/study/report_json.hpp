// A study as one JSON object, for a program.
#pragma once

#include <string>

#include "study/driver.hpp"

namespace rareprob {

// It leaves out how the study was driven, so the same result is the same text.
std::string report_json(const Driver &driver);

}  // namespace rareprob
