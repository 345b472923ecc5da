// A study's file. Its first record holds the whole study, and the later ones of a checkpoint what has
// changed since. docs/saving.md gives their keys.
#pragma once

#include <memory>
#include <string>

#include "study/study.hpp"

namespace rareprob {

Bytes file_of(const Study &study);

// All but the problem, and the evaluations before this one.
Bytes state_record(const Study &study, std::size_t first_evaluation);
// In place of that: the method has digested its answers and, if `has_new_batch`, proposed the batch in hand.
Bytes step_record(const Study &study, bool has_new_batch);
// Points of the batch in hand were answered; with no values, handed out.
Bytes tickets_record(const Study &study, std::span<const std::int64_t> ids, std::span<const double> values);

std::unique_ptr<Study> study_in(std::span<const std::uint8_t> file);

void save_study(const Study &study, const std::string &path);

std::unique_ptr<Study> load_study(const std::string &path);

}  // namespace rareprob
