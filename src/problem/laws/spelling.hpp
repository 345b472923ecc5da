// From the text of a law, as the user spelt it, to its form.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "problem/laws/form.hpp"

namespace rareprob {

// What one of the user's names stands for.
struct Slot {
    enum Role { own, shift, lower_cut, upper_cut };
    Role role;
    std::size_t index;  // among the form's own parameters
    std::string name;
};

struct Spelling {
    const LawForm *form;
    std::vector<Slot> slots;  // in the user's order
};

Spelling read_spelling(std::string_view text);

std::vector<const LawForm *> all_forms();
std::span<const Parameter> parameters_of(const LawForm &form);
// As "weibull(shape,scale)", or "weibull(shape,scale,location)".
std::string form_text(const LawForm &form, bool with_location);

}  // namespace rareprob
