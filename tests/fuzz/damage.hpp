// Saved studies with changed content and right checksums, which a change of random bytes would never have.
#pragma once

#include <functional>
#include <random>

#include "core/archive.hpp"

namespace fuzz {

using rareprob::Bytes;
using Dice = std::mt19937_64;

template <class Items>
auto one_of(const Items &items, Dice &dice) {
    return *std::next(std::begin(items), static_cast<std::ptrdiff_t>(dice() % std::size(items)));
}

// Hands the content of one record to `change`. Throws rareprob::Error if the file's frame is damaged.
Bytes with_changed_record(const Bytes &file, Dice &dice, const std::function<void(Bytes &)> &change);

// Gives one field of a record another value, size or type, and returns its path.
std::string change_a_field(Bytes &content, Dice &dice);

}  // namespace fuzz
