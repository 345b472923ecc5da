#include "problem/laws/spelling.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "core/error.hpp"
#include "core/names.hpp"

namespace rareprob {
namespace {

using Forms = std::vector<const LawForm *>;
using Names = std::vector<std::string>;

// Other spellings, without the joints between words.
constexpr std::array<std::pair<std::string_view, std::string_view>, 15> other_spellings{{
    {"gauss", "normal"},
    {"gaussian", "normal"},
    {"gumbelmax", "gumbel"},
    {"fr\xC3\xA9"
     "chet",
     "frechet"},
    {"fr\xC3\x89"
     "chet",
     "frechet"},
    {"fre\xCC\x81"
     "chet",
     "frechet"},
    {"gev", "generalised_extreme_value"},
    {"generalizedextremevalue", "generalised_extreme_value"},
    {"gpd", "generalised_pareto"},
    {"generalizedpareto", "generalised_pareto"},
    {"studentt", "student"},
    {"t", "student"},
    {"triangle", "triangular"},
    {"quantiles", "table"},
    {"deterministic", "constant"},
}};

bool same_but_for_joints(std::string_view left, std::string_view right) {
    const auto skip_joints = [](std::string_view &text) {
        while (!text.empty() && (text.front() == '_' || text.front() == '-')) text.remove_prefix(1);
    };
    for (;; left.remove_prefix(1), right.remove_prefix(1)) {
        skip_joints(left);
        skip_joints(right);
        if (left.empty() || right.empty()) return left.empty() && right.empty();
        if (left.front() != right.front()) return false;
    }
}

void add_once(Names &names, std::string_view name) {
    if (std::ranges::find(names, name) == names.end()) names.emplace_back(name);
}

Forms forms_of(std::string_view name) {
    std::string_view law = name;
    for (const auto &[other, usual] : other_spellings) {
        if (same_but_for_joints(name, other)) law = usual;
    }
    Forms forms = all_forms();
    std::erase_if(forms, [&](const LawForm *form) { return !same_but_for_joints(form->law, law); });
    if (!forms.empty()) return forms;
    Names laws;
    for (const LawForm *form : all_forms()) add_once(laws, form->law);
    fail_unknown("law", name, laws);
}

std::string choice_of(const Forms &forms) {
    Names texts;
    for (const LawForm *form : forms) {
        texts.push_back(form_text(*form, false));
        if (form->extra == LawForm::optional_location) texts.push_back(form_text(*form, true));
    }
    return join(texts, "or");
}

// The names between the parentheses.
Names split_parameters(std::string_view text, std::string_view list, const Forms &forms) {
    const auto refuse = [&](std::string_view fault) {
        fail(RAREPROB_ERROR_ARGUMENT, "the law ", quote(text), " ", fault, "; write ", choice_of(forms),
             ", and pass the numbers separately, in that order");
    };
    if (list.empty() || list == "()") refuse("does not name its parameters");
    if (list.find_first_of("()", 1) != list.size() - 1 || list.back() != ')') refuse("is malformed");
    Names names;
    for (std::size_t start = 1; start < list.size();) {
        const std::size_t end = list.find_first_of(",)", start);
        const std::string_view name = list.substr(start, end - start);
        if (name.empty()) refuse("has an empty parameter");
        if (name.find('=') != std::string_view::npos || name.find_first_of("0123456789+-.") == 0) {
            refuse("has a number in place of a parameter's name");
        }
        if (std::ranges::find(names, name) != names.end()) refuse(concat("names ", quote(name), " twice"));
        if (names.size() > 2 * most_parameters) refuse("has too many parameters");
        names.emplace_back(name);
        start = end + 1;
    }
    return names;
}

std::optional<std::size_t> own_index(const LawForm &form, std::string_view name) {
    const auto parameters = parameters_of(form);
    const auto found = std::ranges::find(parameters, name, &Parameter::name);
    if (found == parameters.end()) return std::nullopt;
    return static_cast<std::size_t>(found - parameters.begin());
}

// `lower` and `upper` truncate only a law that never takes them as its own: in beta(alpha,beta,lower), no one
// could tell which is meant.
std::optional<Slot> slot_of(const LawForm &form, const std::string &name, bool law_has_bounds) {
    if (const auto index = own_index(form, name)) return Slot{Slot::own, *index, name};
    if (name == "location" && form.extra == LawForm::optional_location) return Slot{Slot::shift, 0, name};
    if (name == "truncate_lower" || (name == "lower" && !law_has_bounds))
        return Slot{Slot::lower_cut, 0, name};
    if (name == "truncate_upper" || (name == "upper" && !law_has_bounds))
        return Slot{Slot::upper_cut, 0, name};
    return std::nullopt;
}

std::optional<Spelling> match(const LawForm &form, const Names &names, bool law_has_bounds) {
    Spelling spelling{&form, {}};
    for (const std::string &name : names) {
        std::optional<Slot> slot = slot_of(form, name, law_has_bounds);
        if (!slot) return std::nullopt;
        spelling.slots.push_back(std::move(*slot));
    }
    const auto count = [&](Slot::Role role) { return std::ranges::count(spelling.slots, role, &Slot::role); };
    const bool fits = count(Slot::own) == std::ssize(parameters_of(form)) && count(Slot::lower_cut) <= 1 &&
                      count(Slot::upper_cut) <= 1;
    return fits ? std::optional(std::move(spelling)) : std::nullopt;
}

[[noreturn]] void fail_unmatched(std::string_view text, const Names &names, const Forms &forms,
                                 bool law_has_bounds) {
    Names known;
    for (const LawForm *form : forms) {
        for (const Parameter &parameter : parameters_of(*form)) add_once(known, parameter.name);
        if (form->extra == LawForm::optional_location) add_once(known, "location");
    }
    for (const char *bound : {"lower", "upper", "truncate_lower", "truncate_upper"}) add_once(known, bound);
    for (const std::string &name : names) {
        if (std::ranges::find(known, name) == known.end())
            fail_unknown(concat(forms.front()->law, " parameter"), name, known);
    }
    fail(RAREPROB_ERROR_ARGUMENT, "the parameters of ", quote(text), " do not fix one law; write ",
         choice_of(forms),
         law_has_bounds ? ". A further truncate_lower or truncate_upper truncates it"
                        : ". A further lower or upper truncates it");
}

}  // namespace

Spelling read_spelling(std::string_view text) {
    const std::string plain = plain_name(text);
    const std::size_t open = std::min(plain.find('('), plain.size());
    const Forms forms = forms_of(std::string_view(plain).substr(0, open));
    const Names names = split_parameters(text, std::string_view(plain).substr(open), forms);
    const bool law_has_bounds =
        std::ranges::any_of(forms, [](const LawForm *form) { return own_index(*form, "lower").has_value(); });
    for (const LawForm *form : forms) {
        if (auto spelling = match(*form, names, law_has_bounds)) return std::move(*spelling);
    }
    fail_unmatched(text, names, forms, law_has_bounds);
}

std::vector<const LawForm *> all_forms() {
    Forms forms;
    forms.reserve(64);
    for (const auto family :
         {bell_forms(), bounded_forms(), extreme_value_forms(), gamma_beta_forms(), table_forms()}) {
        for (const LawForm &form : family) forms.push_back(&form);
    }
    return forms;
}

std::span<const Parameter> parameters_of(const LawForm &form) {
    const auto unnamed = std::ranges::count(form.parameters, std::string_view(), &Parameter::name);
    return {form.parameters.data(), most_parameters - static_cast<std::size_t>(unnamed)};
}

std::string form_text(const LawForm &form, bool with_location) {
    std::string text(form.law);
    for (const Parameter &parameter : parameters_of(form)) {
        text += concat(text.size() == form.law.size() ? "(" : ",", parameter.name);
    }
    return text + (with_location ? ",location)" : ")");
}

}  // namespace rareprob
