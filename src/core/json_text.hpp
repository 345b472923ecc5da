// JSON, written piece by piece. A tree of nlohmann's allocates in its destructor, which would end the process
// when memory has run out.
#pragma once

#include <span>

#include "core/value.hpp"

namespace rareprob {

// NaN and infinities become null, and bytes that are not UTF-8 the replacement character.
std::string json_text(const Value &value);

// Of items that are JSON already.
std::string json_list(std::span<const std::string> items);

std::string json_text_list(std::span<const std::string> texts);

class JsonObject {
public:
    JsonObject &add(std::string_view name, const Value &value) { return add_json(name, json_text(value)); }
    JsonObject &add_text(std::string_view name, std::string_view text) {
        return add(name, std::string(text));
    }
    JsonObject &add_json(std::string_view name, std::string_view json);
    [[nodiscard]] std::string text() const { return "{" + members_ + "}"; }

private:
    std::string members_;
};

}  // namespace rareprob
