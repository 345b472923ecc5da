#include "study/catalog.hpp"

#include <algorithm>
#include <array>

#include "core/names.hpp"
#include "methods/registry.hpp"
#include "problem/law.hpp"
#include "study/results.hpp"

namespace rareprob {
namespace {

struct Description {
    std::string name;
    std::string_view type;
    std::string initial;
    std::string range;
    std::string help;
};

using Descriptions = std::vector<Description>;

Descriptions law_descriptions(const MethodEntry * /*method*/) {
    Descriptions all;
    for (const LawDescription &law : describe_laws())
        all.push_back({law.name, "law", "", law.range, law.help});
    return all;
}

Descriptions method_descriptions(const MethodEntry * /*method*/) {
    Descriptions all;
    for (const MethodEntry &method : methods()) {
        std::vector<std::string> goals(method.goals.size());
        std::ranges::transform(method.goals, goals.begin(), goal_name);
        all.push_back({std::string(method.name), "method", "", join(goals, "or"), std::string(method.help)});
    }
    return all;
}

Descriptions option_descriptions(const MethodEntry *method) {
    OptionTable options = common_options();
    if (method != nullptr) options.insert(options.end(), method->options.begin(), method->options.end());
    Descriptions all;
    for (const OptionSpec &option : options) {
        const auto *text = std::get_if<std::string>(&option.initial);
        all.push_back({std::string(option.name), type_name(type_of(option.initial)),
                       text != nullptr ? *text : value_text(option.initial), option.range,
                       std::string(option.help)});
    }
    return all;
}

Descriptions result_descriptions(const MethodEntry *method) {
    Descriptions all;
    for (const ResultSpec &result : result_specs(method)) {
        all.push_back({std::string(result.name), type_name(result.type), "", std::string(result.range),
                       std::string(result.help)});
    }
    return all;
}

struct Kind {
    std::string_view name;
    std::string_view one;
    Descriptions (*describe)(const MethodEntry *method);

    [[nodiscard]] Descriptions of(std::string_view method) const {
        return describe(plain_name(method).empty() ? nullptr : &method_named(method));
    }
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
    const std::array<Field, 4> fields{{{"type", description.type},
                                       {"default", description.initial},
                                       {"range", description.range},
                                       {"help", description.help}}};
    return std::string(require_named(fields, "field", field).text);
}

}  // namespace rareprob
