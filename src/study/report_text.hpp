// A study in words, for a person.
#pragma once

#include <string>

#include "study/study.hpp"

namespace rareprob {

std::string_view stop_reason_name(StopReason reason);
std::string_view interval_name(IntervalKind kind);

// The reliability index of a probability: -Phi^-1(p).
double reliability_index(double probability);

std::string report_text(const Study &study);
std::string progress_text(const Study &study);

}  // namespace rareprob
