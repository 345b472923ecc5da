#include "problem/law.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "problem/laws/continuous.hpp"
#include "problem/laws/spelling.hpp"
#include "problem/laws/table.hpp"

namespace rareprob {
namespace {

struct Request {
    Arguments arguments;
    Support window{-infinity, infinity};
};

void require_count(std::string_view text, const Spelling &spelling, std::size_t count) {
    const std::size_t named = spelling.slots.size();
    if (spelling.form->extra != LawForm::repeated_rows) {
        if (count == named) return;
        fail(RAREPROB_ERROR_ARGUMENT, "the law ", quote(text), " names ", named,
             named == 1 ? " parameter" : " parameters", ", but count is ", count,
             "; give one number for each");
    }
    if (count > limits::law_parameters) {
        fail(RAREPROB_ERROR_LIMIT, "count is ", count, "; a table takes at most ", limits::law_parameters,
             " numbers");
    }
    if (spelling.slots[0].role != Slot::own || spelling.slots[1].role != Slot::own) {
        fail(RAREPROB_ERROR_ARGUMENT, "the law ", quote(text),
             " names a bound too early; in a table, the bounds follow the pairs");
    }
    if (count < named + 2 || (count - named) % 2 != 0) {
        fail(RAREPROB_ERROR_ARGUMENT, "count is ", count, "; the law ", quote(text),
             " takes two or more pairs of numbers", named > 2 ? ", and then one for each bound" : "");
    }
}

void check_rows(const Spelling &spelling, std::span<const double> rows) {
    for (std::size_t i = 0; i < rows.size(); ++i) {
        try {
            checked(spelling.form->parameters.at(spelling.slots[i % 2].index), rows[i]);
        } catch (const Error &error) {
            fail(error.status(), "in row ", i / 2 + 1, ", ", error.what());
        }
    }
}

Request read_numbers(const Spelling &spelling, std::span<const double> numbers) {
    Request request;
    if (spelling.form->extra == LawForm::repeated_rows) {
        request.arguments.rows = numbers.first(numbers.size() - (spelling.slots.size() - 2));
        request.arguments.rows_swapped = spelling.slots[0].index != 0;
        check_rows(spelling, request.arguments.rows);
    }
    numbers = numbers.last(spelling.slots.size());
    for (std::size_t i = 0; i < numbers.size(); ++i) {
        const Slot &slot = spelling.slots[i];
        if (slot.role == Slot::own) {
            request.arguments.values.at(slot.index) =
                checked(spelling.form->parameters.at(slot.index), numbers[i]);
        } else if (slot.role == Slot::shift) {
            request.arguments.shift = checked(parameter::location, numbers[i]);
        } else if (std::isnan(numbers[i])) {
            fail(RAREPROB_ERROR_ARGUMENT, slot.name,
                 " is NaN; give a number, or an infinite one for no bound");
        } else {
            (slot.role == Slot::lower_cut ? request.window.lower : request.window.upper) = numbers[i];
        }
    }
    return request;
}

// Applies what holds for every form: its bounds enclose its mean or mode, and a law without spread is a
// constant.
std::shared_ptr<const Law> make_whole(const LawForm &form, const Arguments &arguments) {
    const auto given = [&](std::string_view name) -> std::optional<double> {
        for (std::size_t i = 0; i < most_parameters; ++i) {
            if (form.parameters.at(i).name == name) return arguments[i];
        }
        return std::nullopt;
    };
    const auto lower = given("lower");
    const auto upper = given("upper");
    if (lower && upper) {
        require_order("lower", *lower, "upper", *upper);
        for (const std::string_view name : {"mean", "mode"}) {
            const auto inner = given(name);
            if (!inner) continue;
            require_order("lower", *lower, name, *inner);
            require_order(name, *inner, "upper", *upper);
        }
    }
    if (given("sd") == 0.0) return make_constant(arguments[0]);
    const std::shared_ptr<const Law> law = form.make(arguments);
    const Support support = law->support();
    return support.lower == support.upper ? make_constant(support.lower) : law;
}

std::shared_ptr<const Law> truncate(std::shared_ptr<const Law> law, Support window) {
    const Support support = law->support();
    if (window.lower <= support.lower && window.upper >= support.upper) return law;
    require_order("the lower truncation", window.lower, "the upper one", window.upper);
    const Support kept{std::max(window.lower, support.lower), std::min(window.upper, support.upper)};
    auto continuous = std::dynamic_pointer_cast<const ContinuousLaw>(law);
    if (kept.lower > kept.upper || (continuous && kept.lower == kept.upper)) {
        fail(RAREPROB_ERROR_ARGUMENT, "the truncation [", window.lower, ", ", window.upper,
             "] leaves nothing of a law on [", support.lower, ", ", support.upper, "]; widen it");
    }
    return continuous ? truncate_continuous(std::move(continuous), kept) : truncate_table(*law, kept);
}

// Sizes that only guard against overflow are left out.
std::string range_text(const Parameter &parameter) {
    const bool from_zero = parameter.least == smallest_size;
    if (parameter.most == largest_size) {
        return from_zero ? concat(parameter.name, parameter.zero_is_constant ? " >= 0" : " > 0") : "";
    }
    return concat(from_zero ? 0 : parameter.least, " <= ", parameter.name, " <= ", parameter.most);
}

LawDescription describe(const LawForm &form, bool with_location) {
    std::string range;
    const auto add = [&](std::string_view part) {
        if (!part.empty()) range += concat(range.empty() ? "" : ", ", part);
    };
    for (const Parameter &parameter : parameters_of(form)) add(range_text(parameter));
    add(form.condition);
    std::string help(form.help);
    if (with_location) {
        help +=
            form.parameters[0].name == "mean" ? "; it starts at location" : "; location is then added to X";
    } else if (form.condition.find("location") != std::string_view::npos) {
        range += " (location is 0)";
    }
    return {form_text(form, with_location), range.empty() ? "any finite number" : range, help};
}

}  // namespace

void Law::from_normal(std::span<double> values) const {
    ranks_of_normal(values);
    from_ranks(values);
}

void Law::from_ranks(std::span<double> values) const {
    for (double &value : values) {
        const auto [tail, tail_probability] = smaller_tail(value);
        value = quantile(tail, tail_probability);
    }
}

std::shared_ptr<const Law> make_law(std::string_view form, std::span<const double> parameters) {
    const Spelling spelling = read_spelling(form);
    require_count(form, spelling, parameters.size());
    const Request request = read_numbers(spelling, parameters);
    return truncate(make_whole(*spelling.form, request.arguments), request.window);
}

std::vector<LawDescription> describe_laws() {
    std::vector<LawDescription> descriptions;
    for (const LawForm *form : all_forms()) {
        descriptions.push_back(describe(*form, false));
        if (form->extra == LawForm::optional_location) descriptions.push_back(describe(*form, true));
    }
    return descriptions;
}

}  // namespace rareprob
