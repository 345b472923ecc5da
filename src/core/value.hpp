// The value of an option or a result.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace rareprob {

// In the order of Value's alternatives.
enum class ValueType { integer, real, text, array };

struct Value : std::variant<std::int64_t, double, std::string, std::vector<double>> {
    using variant::variant;

    // If the variant's own copy runs out of memory, GCC 12's library frees what it never allocated.
    Value(const Value &other) : variant(std::visit([](const auto &held) { return variant(held); }, other)) {}
    Value(Value &&) = default;
    Value &operator=(const Value &other) { return *this = Value(other); }
    Value &operator=(Value &&) = default;
    ~Value() = default;
};

inline ValueType type_of(const Value &value) { return static_cast<ValueType>(value.index()); }

inline Value count_value(std::size_t count) { return static_cast<std::int64_t>(count); }

std::string_view type_name(ValueType type);

std::string value_text(const Value &value);

enum class Access { get, set };

// `value` as a `type`. An integer and a real stand for each other where nothing is lost; any other
// change is an error that names the function to use, of that kind of `handle`.
Value convert(Value value, ValueType type, std::string_view name, Access access,
              std::string_view handle = "study");

}  // namespace rareprob
