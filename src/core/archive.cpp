#include "core/archive.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/cbor.hpp"
#include "core/error.hpp"

namespace rareprob {
namespace {

using nlohmann::json;

// Copies numbers of `width` bytes between this machine's order and little-endian.
void copy_little_endian(std::span<const std::byte> from, std::span<std::byte> to, std::size_t width) {
    std::copy(from.begin(), from.end(), to.begin());
    if (std::endian::native == std::endian::little) return;
    for (std::size_t at = 0; at < to.size(); at += width) std::ranges::reverse(to.subspan(at, width));
}

// nlohmann-json validates text as it writes it, and leaves out or replaces what is not UTF-8.
bool is_utf8(const std::string &text) {
    const auto written = [&](json::error_handler_t handler) {
        return json(text).dump(-1, ' ', false, handler);
    };
    return written(json::error_handler_t::ignore) == written(json::error_handler_t::replace);
}

}  // namespace

void refuse_file(std::string_view what) {
    fail(RAREPROB_ERROR_FORMAT, "the study's file was not valid (", what,
         "); load another copy, or give its "
         "`points` and `values` to a new study");
}

Archive::Archive(std::shared_ptr<json> node, bool loading) : node_(std::move(node)), loading_(loading) {
    if (!loading_ && node_->is_null()) *node_ = json::object();
    require(node_->is_object(), "a section");
}

Archive Archive::for_saving() { return {empty_tree(), false}; }

Archive Archive::for_loading(std::span<const std::uint8_t> encoded) {
    return {tree_from_cbor(encoded), true};
}

Bytes Archive::encode() const { return json::to_cbor(*node_); }

bool Archive::has(std::string_view name) const { return node_->contains(name); }

Archive Archive::section(std::string_view name) { return {{node_, &slot(name)}, loading_}; }

void Archive::require(bool holds, std::string_view what) const {
    if (loading_ && !holds) fail(RAREPROB_ERROR_FORMAT, "its content is not valid (", what, ")");
}

json &Archive::slot(std::string_view name) const {
    require(has(name), name);
    return (*node_)[std::string(name)];
}

template <class T>
void Archive::scalar(std::string_view name, T &value, bool (json::*has_type)() const noexcept) {
    json &stored = slot(name);
    require((stored.*has_type)(), name);
    if (loading_) {
        value = stored.get<T>();
    } else {
        stored = value;
    }
}

void Archive::field(std::string_view name, bool &value) { scalar(name, value, &json::is_boolean); }

void Archive::any_integer(std::string_view name, std::int64_t &value) {
    scalar(name, value, &json::is_number_integer);
}

void Archive::field(std::string_view name, std::int64_t &value) {
    any_integer(name, value);
    require(is_count(std::abs(static_cast<double>(value))), name);
}

void Archive::field(std::string_view name, std::size_t &value) {
    scalar(name, value, &json::is_number_unsigned);
    require(is_count(static_cast<double>(value)), name);
}

void Archive::field(std::string_view name, double &value) { scalar(name, value, &json::is_number_float); }

// CBOR's text must be UTF-8. A name or a path in another encoding is kept as a string of bytes.
void Archive::field(std::string_view name, std::string &value) {
    if (loading_ ? !slot(name).is_binary() : is_utf8(value)) return scalar(name, value, &json::is_string);
    if (loading_) value.resize(stored_bytes(name));
    numbers(name, std::as_writable_bytes(std::span(value)), 1);
}

std::size_t Archive::stored_bytes(std::string_view name) const {
    require(slot(name).is_binary(), name);
    return slot(name).get_binary().size();
}

std::size_t Archive::stored_items(std::string_view name) const {
    require(slot(name).is_array(), name);
    return slot(name).size();
}

void Archive::numbers(std::string_view name, std::span<std::byte> bytes, std::size_t width) {
    if (loading_) {
        require(stored_bytes(name) == bytes.size(), name);
        copy_little_endian(std::as_bytes(std::span(slot(name).get_binary())), bytes, width);
    } else {
        Bytes stored(bytes.size());
        copy_little_endian(bytes, std::as_writable_bytes(std::span(stored)), width);
        slot(name) = json::binary_t(std::move(stored));
    }
}

void Archive::start_list(std::string_view name) {
    if (!loading_) slot(name) = json::array();
}

Archive Archive::item(std::string_view name, std::size_t index) {
    return {{node_, &slot(name)[index]}, loading_};
}

}  // namespace rareprob
