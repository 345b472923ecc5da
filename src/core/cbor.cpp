#include "core/cbor.hpp"

#include <nlohmann/json.hpp>

#include "core/error.hpp"

namespace rareprob {
namespace {

using nlohmann::json;

void empty_from_the_leaves(json &node) {
    if (!node.is_structured()) return;
    for (json &child : node) empty_from_the_leaves(child);
    node.clear();
}

// RFC 8949, with definite lengths and no tags.
class CborReader {
public:
    explicit CborReader(std::span<const std::uint8_t> encoded) : rest_(encoded) {}

    void read_all(json &root) {
        read(root, 0);
        expect(rest_.empty());
    }

private:
    enum class Major { positive, negative, bytes, text, list, map, tag, simple };
    static constexpr int deepest = 32;

    static void expect(bool holds) {
        if (!holds) fail(RAREPROB_ERROR_FORMAT, "its content is not valid (the CBOR of a record)");
    }

    std::span<const std::uint8_t> take(std::uint64_t count) {
        expect(count <= rest_.size());
        return std::exchange(rest_, rest_.subspan(count)).first(count);
    }

    // An item starts with its major type and a number: its value, or its length.
    std::pair<Major, std::uint64_t> take_head() {
        const unsigned first = take(1)[0];
        const unsigned size = first % 32;
        expect(size < 28);
        std::uint64_t number = size < 24 ? size : 0;
        for (const std::uint8_t byte : take(size < 24 ? 0 : 1U << (size - 24))) number = number << 8U | byte;
        return {static_cast<Major>(first / 32), number};
    }

    std::string take_text(std::uint64_t length) {
        const auto letters = take(length);
        return {letters.begin(), letters.end()};
    }

    void read_map(json &node, std::uint64_t size, int depth) {
        node = json::object();
        for (std::uint64_t i = 0; i < size; ++i) {
            const auto [major, length] = take_head();
            expect(major == Major::text);
            json &child = node[take_text(length)];
            expect(child.is_null());
            read(child, depth + 1);
        }
    }

    void read(json &node, int depth) {
        expect(depth <= deepest);
        const auto item = rest_;
        const auto [major, number] = take_head();
        if (major == Major::map) return read_map(node, number, depth);
        if (major == Major::list) {
            node = json::array();
            for (std::uint64_t i = 0; i < number; ++i) read(node.emplace_back(), depth + 1);
        } else if (major == Major::bytes) {
            const auto bytes = take(number);
            node = json::binary_t(std::vector(bytes.begin(), bytes.end()));
        } else if (major == Major::text) {
            node = take_text(number);
        } else {
            constexpr bool strict = true;
            constexpr bool throws = false;
            node = json::from_cbor(item.data(), rest_.data(), strict, throws);
            expect(node.is_number() || node.is_boolean());
        }
    }

    std::span<const std::uint8_t> rest_;
};

}  // namespace

std::shared_ptr<json> empty_tree() {
    return {new json, [](json *root) {
                empty_from_the_leaves(*root);
                delete root;
            }};
}

std::shared_ptr<json> tree_from_cbor(std::span<const std::uint8_t> encoded) {
    std::shared_ptr<json> root = empty_tree();
    CborReader(encoded).read_all(*root);
    return root;
}

}  // namespace rareprob
