// State as a tree of named fields, stored as CBOR. One `archive(Archive &)` function both saves and
// loads an object, so that the two cannot drift apart.
#pragma once

#include <cstdint>
#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace rareprob {

using Bytes = std::vector<std::uint8_t>;

class Archive;

// Whether a double can stand for a number of calls.
inline bool is_count(double number) { return number >= 0 && number <= 0x1p53; }

[[noreturn]] void refuse_file(std::string_view what);

// For an invariant between parts of a study, which only a file can break and no one part can check in
// loading.
inline void require_consistent(bool holds, std::string_view what) {
    if (!holds) refuse_file(what);
}

template <class T>
concept Archivable = requires(T &value, Archive &archive) {
    value.archive(archive);
};

class Archive {
public:
    static Archive for_saving();
    static Archive for_loading(std::span<const std::uint8_t> encoded);

    [[nodiscard]] Bytes encode() const;
    [[nodiscard]] bool loading() const { return loading_; }
    [[nodiscard]] bool has(std::string_view name) const;
    [[nodiscard]] Archive section(std::string_view name);

    // When loading, refuses state that breaks an invariant which later code relies on.
    void require(bool holds, std::string_view what) const;

    // An integer is at most 2^53 in size, so that sums of a few cannot overflow.
    void field(std::string_view name, bool &value);
    void field(std::string_view name, std::int64_t &value);
    void field(std::string_view name, std::size_t &value);
    void field(std::string_view name, double &value);
    void field(std::string_view name, std::string &value);
    void any_integer(std::string_view name, std::int64_t &value);

    template <class Enum>
    requires std::is_enum_v<Enum>
    void field(std::string_view name, Enum &value, Enum last) {
        auto number = static_cast<std::size_t>(value);
        field(name, number);
        require(number <= static_cast<std::size_t>(last), name);
        value = static_cast<Enum>(number);
    }

    template <Archivable T>
    void field(std::string_view name, T &value) {
        Archive part = section(name);
        value.archive(part);
    }

    // Numbers are stored as one little-endian byte string.
    template <class Number, class Allocator>
    requires std::is_arithmetic_v<Number>
    void field(std::string_view name, std::vector<Number, Allocator> &values) {
        if (loading_) values.resize(stored_bytes(name) / sizeof(Number));
        numbers(name, std::as_writable_bytes(std::span(values)), sizeof(Number));
    }

    template <Archivable T>
    void field(std::string_view name, std::vector<T> &values) {
        if (loading_) values.resize(stored_items(name));
        start_list(name);
        for (std::size_t i = 0; i < values.size(); ++i) {
            Archive part = item(name, i);
            values[i].archive(part);
        }
    }

private:
    Archive(std::shared_ptr<nlohmann::json> node, bool loading);

    [[nodiscard]] nlohmann::json &slot(std::string_view name) const;
    template <class T>
    void scalar(std::string_view name, T &value, bool (nlohmann::json::*has_type)() const noexcept);
    [[nodiscard]] std::size_t stored_bytes(std::string_view name) const;
    [[nodiscard]] std::size_t stored_items(std::string_view name) const;
    void numbers(std::string_view name, std::span<std::byte> bytes, std::size_t width);
    void start_list(std::string_view name);
    [[nodiscard]] Archive item(std::string_view name, std::size_t index);

    std::shared_ptr<nlohmann::json> node_;  // shares ownership of the whole tree
    bool loading_;
};

}  // namespace rareprob
