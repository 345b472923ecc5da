#include "core/value.hpp"

#include <array>
#include <cmath>

#include "core/error.hpp"

namespace rareprob {
namespace {

struct TypeWords {
    std::string_view name;
    std::string_view with_article;
    std::string_view function_suffix;
};

const TypeWords &words(ValueType type) {
    static constexpr std::array<TypeWords, 4> table{{{"integer", "an integer", "int"},
                                                     {"real", "a real", "real"},
                                                     {"text", "a text", "text"},
                                                     {"array", "an array", "array"}}};
    return table.at(static_cast<std::size_t>(type));
}

bool is_integer(double real) { return real == std::floor(real) && real >= -0x1p63 && real < 0x1p63; }

}  // namespace

std::string_view type_name(ValueType type) { return words(type).name; }

std::string value_text(const Value &value) {
    if (const auto *integer = std::get_if<std::int64_t>(&value)) return concat(*integer);
    if (const auto *real = std::get_if<double>(&value)) return concat(*real);
    if (const auto *text = std::get_if<std::string>(&value)) return quote(*text);
    const auto &array = std::get<std::vector<double>>(value);
    return array.size() == 1 ? concat("[", array.front(), "]") : concat(array.size(), " numbers");
}

Value convert(Value value, ValueType type, std::string_view name, Access access, std::string_view handle) {
    if (type_of(value) == type) return value;
    if (const auto *real = std::get_if<double>(&value); real != nullptr && type == ValueType::integer) {
        if (is_integer(*real)) return static_cast<std::int64_t>(*real);
        if (access == Access::set) {
            fail(RAREPROB_ERROR_ARGUMENT, name, " is ", *real, "; give a whole number of at most 18 digits");
        }
    }
    if (const auto *integer = std::get_if<std::int64_t>(&value);
        integer != nullptr && type == ValueType::real) {
        const auto real = static_cast<double>(*integer);
        if (is_integer(real) && static_cast<std::int64_t>(real) == *integer) return real;
    }
    if (access == Access::set) {
        fail(RAREPROB_ERROR_ARGUMENT, name, " takes ", words(type).with_article, " but was given ",
             words(type_of(value)).with_article, " (", value_text(value), "); set it with rareprob_", handle,
             "_set_", words(type).function_suffix);
    }
    fail(RAREPROB_ERROR_ARGUMENT, name, " is ", words(type_of(value)).with_article, " that ",
         words(type).with_article, " cannot hold; read it with rareprob_", handle, "_get_",
         words(type_of(value)).function_suffix);
}

}  // namespace rareprob
