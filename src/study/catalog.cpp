#include "study/catalog.hpp"

#include <algorithm>
#include <array>

#include "core/names.hpp"
#include "methods/registry.hpp"
#include "problem/law.hpp"
#include "study/results.hpp"
#include "surrogate/handle_results.hpp"

namespace rareprob {
namespace {

struct Description {
    std::string name;
    std::string_view type;
    std::string initial;
    std::string range;
    std::string help;
    std::string problems{};  // of a method
};

using Descriptions = std::vector<Description>;

// Whose options and results are asked for: with neither, those of every method.
struct Owner {
    const MethodEntry *method = nullptr;
    bool is_kriging = false;
};

Owner owner_named(std::string_view name) {
    const std::string plain = plain_name(name);
    if (plain.empty() || plain == "kriging") return {.is_kriging = !plain.empty()};
    if (const MethodEntry *method = find_named(methods(), name)) return {.method = method};
    std::vector<std::string> choices = names_of(methods());
    choices.emplace_back("kriging");
    fail_unknown("method", name, choices);
}

Descriptions law_descriptions(Owner /*owner*/) {
    Descriptions all;
    for (const LawDescription &law : describe_laws())
        all.push_back({law.name, "law", "", law.range, law.help});
    return all;
}

Descriptions method_descriptions(Owner /*owner*/) {
    Descriptions all;
    for (const MethodEntry &method : methods()) {
        std::vector<std::string> goals(method.goals.size());
        std::ranges::transform(method.goals, goals.begin(), goal_name);
        std::vector<std::string> kinds(method.kinds.size());
        std::ranges::transform(method.kinds, kinds.begin(), kind_name);
        all.push_back({std::string(method.name), "method", "", join(goals, "or"), std::string(method.help),
                       join(kinds, "or")});
    }
    return all;
}

std::string default_text(const Value &initial) {
    if (const auto *text = std::get_if<std::string>(&initial)) return *text;
    return type_of(initial) == ValueType::array ? "" : value_text(initial);  // an array starts empty
}

Descriptions option_descriptions(Owner owner) {
    OptionTable options = owner.is_kriging ? kriging_options() : common_options();
    if (owner.method != nullptr) std::ranges::copy(owner.method->options, std::back_inserter(options));
    Descriptions all;
    for (const OptionSpec &option : options) {
        all.push_back({std::string(option.name), type_name(type_of(option.initial)),
                       default_text(option.initial), option.range, std::string(option.help)});
    }
    return all;
}

Descriptions result_descriptions(Owner owner) {
    const auto describe = [](const auto &results) {
        Descriptions all;
        for (const auto &result : results) {
            all.push_back({std::string(result.name), type_name(result.type), "", std::string(result.range),
                           std::string(result.help)});
        }
        return all;
    };
    return owner.is_kriging ? describe(kriging_results()) : describe(result_specs(owner.method));
}

struct Kind {
    std::string_view name;
    std::string_view one;
    Descriptions (*describe)(Owner owner);

    [[nodiscard]] Descriptions of(std::string_view method) const { return describe(owner_named(method)); }
};

const Kind &kind_named(std::string_view name) {
    static constexpr std::array<Kind, 4> kinds{{{"laws", "law", law_descriptions},
                                                {"methods", "method", method_descriptions},
                                                {"options", "option", option_descriptions},
                                                {"results", "result", result_descriptions}}};
    return require_named(kinds, "kind", name);
}

}  // namespace

std::string list_names(std::string_view kind, std::string_view method) {
    std::string lines;
    for (const Description &description : kind_named(kind).of(method)) lines += description.name + "\n";
    return lines;
}

std::string describe_name(std::string_view kind, std::string_view method, std::string_view name,
                          std::string_view field) {
    const Descriptions all = kind_named(kind).of(method);
    const Description &description = require_named(all, kind_named(kind).one, name);
    struct Field {
        std::string_view name;
        std::string_view text;
    };
    const std::array<Field, 5> fields{{{"type", description.type},
                                       {"default", description.initial},
                                       {"range", description.range},
                                       {"help", description.help},
                                       {"problems", description.problems}}};
    return std::string(require_named(fields, "field", field).text);
}

}  // namespace rareprob
