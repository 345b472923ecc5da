// Names of laws, methods, options and results: letter case and blanks do not matter.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace rareprob {

// Lower case, without blanks.
std::string plain_name(std::string_view name);

// Throws RAREPROB_ERROR_NAME: "unknown <what> 'name'; did you mean ...?", then the choices.
[[noreturn]] void fail_unknown(std::string_view what, std::string_view name,
                               const std::vector<std::string> &choices);

// Throws RAREPROB_ERROR_NAME, for a result that was given a value.
[[noreturn]] void fail_read_only(std::string_view name);

template <class Table>
std::vector<std::string> names_of(const Table &table) {
    std::vector<std::string> names;
    names.reserve(table.size());
    for (const auto &entry : table) names.emplace_back(entry.name);
    return names;
}

// The entry of `table` with this `name`, or null.
template <class Table>
const typename Table::value_type *find_named(const Table &table, std::string_view name) {
    const std::string plain = plain_name(name);
    for (const auto &entry : table) {
        if (entry.name == plain) return &entry;
    }
    return nullptr;
}

template <class Table>
const typename Table::value_type &require_named(const Table &table, std::string_view what,
                                                std::string_view name) {
    const auto *entry = find_named(table, name);
    if (entry == nullptr) fail_unknown(what, name, names_of(table));
    return *entry;
}

}  // namespace rareprob
