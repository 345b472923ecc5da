#include "core/json_text.hpp"

#include <nlohmann/json.hpp>

#include "core/text.hpp"

namespace rareprob {
namespace {

template <class Scalar>
std::string as_json(const Scalar &value) {
    constexpr int one_line = -1;
    constexpr bool ascii_only = false;
    return nlohmann::json(value).dump(one_line, ' ', ascii_only, nlohmann::json::error_handler_t::replace);
}

template <class Item, class Write>
std::string bracketed(std::span<const Item> items, Write write) {
    std::string text = "[";
    for (const Item &item : items) {
        if (text.size() > 1) text += ',';
        text += write(item);
    }
    return text + "]";
}

std::string as_json(const std::vector<double> &numbers) {
    return bracketed<double>(numbers, as_json<double>);
}

}  // namespace

std::string json_text(const Value &value) {
    return std::visit([](const auto &held) { return as_json(held); }, value);
}

std::string json_list(std::span<const std::string> items) { return bracketed(items, std::identity()); }

std::string json_text_list(std::span<const std::string> texts) {
    return bracketed(texts, as_json<std::string>);
}

JsonObject &JsonObject::add_json(std::string_view name, std::string_view json) {
    members_ += concat(members_.empty() ? "" : ",", as_json(std::string(name)), ":", json);
    return *this;
}

}  // namespace rareprob
