// Typed options, found by name. One table defines, checks and documents them.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "core/archive.hpp"
#include "core/value.hpp"

namespace rareprob {

struct OptionSpec {
    std::string_view name;
    Value initial;      // its type is the option's
    std::string range;  // in words that follow "must be"
    std::function<bool(const Value &)> accepts;
    std::string_view help;
    std::vector<std::string> choices;  // of a text, if it has any
    bool takes_one_number = false;     // an array that may also be set as a real
};

using OptionTable = std::vector<OptionSpec>;

OptionSpec integer_option(std::string_view name, std::int64_t initial, std::int64_t lowest,
                          std::int64_t highest, std::string_view help);
// Besides its range it takes 0, the default, which leaves the choice to the method.
OptionSpec automatic_option(std::string_view name, std::int64_t lowest, std::int64_t highest,
                            std::string_view help);
OptionSpec real_option(std::string_view name, double initial, double lowest, double highest,
                       std::string_view help);
// The same option, but its default leaves the choice to the method, and may lie outside its range.
OptionSpec or_automatic(OptionSpec spec);
// The first choice is the default.
OptionSpec choice_option(std::string_view name, std::vector<std::string> choices, std::string_view help);
OptionSpec path_option(std::string_view name, std::string_view help);

class Options {
public:
    explicit Options(const OptionTable &table) : table_(&table) {}

    [[nodiscard]] const OptionTable &table() const { return *table_; }

    // Checks the type and the range; changes nothing if either is wrong.
    void set(std::string_view name, Value value);

    [[nodiscard]] bool is_set(std::string_view name) const { return chosen_.contains(name); }
    [[nodiscard]] const Value &get(std::string_view name) const;
    [[nodiscard]] std::int64_t integer(std::string_view name) const;
    [[nodiscard]] std::size_t count(std::string_view name) const;
    [[nodiscard]] double real(std::string_view name) const;
    [[nodiscard]] const std::string &text(std::string_view name) const;
    [[nodiscard]] const std::vector<double> &array(std::string_view name) const;

    void archive(Archive &archive);

private:
    const OptionTable *table_;
    std::map<std::string_view, Value> chosen_;
};

}  // namespace rareprob
