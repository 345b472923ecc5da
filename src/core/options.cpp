#include "core/options.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/names.hpp"

namespace rareprob {
namespace {

template <class Number>
OptionSpec number_option(std::string_view name, Number initial, Number lowest, Number highest,
                         std::string_view help) {
    const auto accepts = [=](const Value &value) {
        return std::get<Number>(value) >= lowest && std::get<Number>(value) <= highest;
    };
    return {name, initial, concat("from ", lowest, " to ", highest), accepts, help, {}};
}

std::string chosen_word(const OptionSpec &spec, std::string_view text) {
    std::string word = plain_name(text);
    if (std::ranges::find(spec.choices, word) == spec.choices.end()) {
        fail_unknown(concat("value of ", spec.name), text, spec.choices);
    }
    return word;
}

}  // namespace

OptionSpec integer_option(std::string_view name, std::int64_t initial, std::int64_t lowest,
                          std::int64_t highest, std::string_view help) {
    return number_option(name, initial, lowest, highest, help);
}

OptionSpec automatic_option(std::string_view name, std::int64_t lowest, std::int64_t highest,
                            std::string_view help) {
    return or_automatic(integer_option(name, 0, lowest, highest, help));
}

OptionSpec or_automatic(OptionSpec spec) {
    spec.range = concat(value_text(spec.initial), " (automatic), or ", spec.range);
    spec.accepts = [automatic = spec.initial, in_range = spec.accepts](const Value &value) {
        return value == automatic || in_range(value);
    };
    return spec;
}

OptionSpec real_option(std::string_view name, double initial, double lowest, double highest,
                       std::string_view help) {
    return number_option(name, initial, lowest, highest, help);
}

OptionSpec choice_option(std::string_view name, std::vector<std::string> choices, std::string_view help) {
    const auto any = [](const Value & /*value*/) { return true; };
    return {name, choices.front(), join(choices, "or"), any, help, std::move(choices)};
}

OptionSpec path_option(std::string_view name, std::string_view help) {
    const auto accepts = [](const Value &value) {
        return std::get<std::string>(value).size() <= limits::text_bytes;
    };
    return {name,    std::string(), concat("a path of at most ", limits::text_bytes, " bytes"),
            accepts, help,          {}};
}

void Options::set(std::string_view name, Value value) {
    const OptionSpec &spec = require_named(*table_, "option", name);
    if (spec.takes_one_number && type_of(value) <= ValueType::real)
        value = std::vector{std::get<double>(convert(value, ValueType::real, spec.name, Access::set))};
    value = convert(std::move(value), type_of(spec.initial), spec.name, Access::set);
    if (!spec.choices.empty()) value = chosen_word(spec, std::get<std::string>(value));
    if (!spec.accepts(value)) {
        fail(RAREPROB_ERROR_ARGUMENT, spec.name, " is ", value_text(value), "; it must be ", spec.range);
    }
    chosen_.insert_or_assign(spec.name, std::move(value));
}

const Value &Options::get(std::string_view name) const {
    const OptionSpec &spec = require_named(*table_, "option", name);
    const auto found = chosen_.find(spec.name);
    return found == chosen_.end() ? spec.initial : found->second;
}

std::int64_t Options::integer(std::string_view name) const { return std::get<std::int64_t>(get(name)); }

std::size_t Options::count(std::string_view name) const { return static_cast<std::size_t>(integer(name)); }

double Options::real(std::string_view name) const { return std::get<double>(get(name)); }

const std::string &Options::text(std::string_view name) const { return std::get<std::string>(get(name)); }

const std::vector<double> &Options::array(std::string_view name) const {
    return std::get<std::vector<double>>(get(name));
}

void Options::archive(Archive &archive) {
    for (const OptionSpec &spec : *table_) {
        if (!(archive.loading() ? archive.has(spec.name) : is_set(spec.name))) continue;
        Value value = get(spec.name);
        if (auto *integer = std::get_if<std::int64_t>(&value)) {
            archive.any_integer(spec.name, *integer);
        } else {
            std::visit([&](auto &held) { archive.field(spec.name, held); }, value);
        }
        if (archive.loading()) set(spec.name, std::move(value));
    }
}

}  // namespace rareprob
