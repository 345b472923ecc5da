#include "damage.hpp"

#include <array>
#include <bit>
#include <cstring>
#include <limits>
#include <nlohmann/json.hpp>

#include "core/cbor.hpp"
#include "study/records.hpp"

namespace fuzz {
namespace {

using nlohmann::json;
using Real = std::numeric_limits<double>;
using Whole = std::numeric_limits<std::int64_t>;

struct Field {
    json *value;
    std::string path;
};

// A long list counts as two of its items, so that it does not take all the changes.
std::vector<Field> fields_of(json &tree, Dice &dice) {
    std::vector<Field> fields{{&tree, ""}};
    for (std::size_t i = 0; i < fields.size(); ++i) {
        const auto [node, path] = fields[i];
        if (node->is_object()) {
            for (const auto &[key, value] : node->items()) fields.push_back({&value, path + '/' += key});
        } else if (node->is_array() && !node->empty()) {
            fields.push_back({&node->back(), path + "/last"});
            fields.push_back({&(*node)[dice() % node->size()], path + "/item"});
        }
    }
    return fields;
}

double other_real(double real, Dice &dice) {
    return one_of(std::array{0.0, 1.0, -1.0, -real, 2 * real, real / 2, 1e-300, 1e300, -1e300,
                             Real::infinity(), -Real::infinity(), Real::quiet_NaN()},
                  dice);
}

std::int64_t other_whole(std::int64_t whole, Dice &dice) {
    const std::int64_t near = whole % (Whole::max() / 2);
    return one_of(std::array<std::int64_t, 11>{0, 1, 2, -1, near - 1, near + 1, near / 2, 2 * near, 3000,
                                               Whole::max(), Whole::min()},
                  dice);
}

// They are doubles, 64-bit integers or bytes; the file does not say which.
void change_numbers(std::vector<std::uint8_t> &bytes, Dice &dice) {
    const std::size_t count = bytes.size() / 8;
    if (count == 0 || dice() % 2 == 0) {
        const std::size_t size = bytes.size();
        bytes.resize(one_of(std::array<std::size_t, 6>{0, 8, count / 2 * 8, size - size % 8 - (count ? 8 : 0),
                                                       size + 8, 2 * size},
                            dice),
                     dice() % 2 == 0 ? 0 : 0x3F);
        return;
    }
    std::int64_t word = 0;
    const std::size_t at = dice() % count;
    std::memcpy(&word, &bytes[8 * at], 8);
    word = dice() % 2 == 0 ? other_whole(word, dice)
                           : std::bit_cast<std::int64_t>(other_real(std::bit_cast<double>(word), dice));
    const bool changes_all = dice() % 3 == 0;
    for (std::size_t i = 0; i < count; ++i) {
        if (changes_all || i == at) std::memcpy(&bytes[8 * i], &word, 8);
    }
}

void change_value(json &value, Dice &dice) {
    if (dice() % 50 == 0) {
        value = one_of(std::array<json, 5>{true, 1, 0.5, "text", json::object()}, dice);
    } else if (value.is_boolean()) {
        value = !value.get<bool>();
    } else if (value.is_number_integer()) {
        value = other_whole(value.get<std::int64_t>(), dice);
    } else if (value.is_number_float()) {
        value = other_real(value.get<double>(), dice);
    } else if (value.is_string()) {
        value = one_of(std::array{"", "\xFF\n", "subset", "event", "seed", "<", "normal(mean,sd)"}, dice);
    } else if (value.is_binary()) {
        change_numbers(value.get_binary(), dice);
    } else if (value.is_array() && !value.empty() && dice() % 3 == 0) {
        value.push_back(json(value.front()));
    } else if (!value.empty() && dice() % 2 == 0) {
        value.erase(std::next(value.begin(), static_cast<std::ptrdiff_t>(dice() % value.size())));
    } else {
        value.clear();
    }
}

}  // namespace

Bytes with_changed_record(const Bytes &file, Dice &dice, const std::function<void(Bytes &)> &change) {
    auto contents = rareprob::split_records(file).contents;
    if (contents.empty()) return file;
    // The first record is far the richest, and is replayed to the end more often when it stands alone.
    if (dice() % 2 == 0) contents.resize(1);
    const std::size_t chosen = dice() % contents.size();
    Bytes content(contents[chosen].begin(), contents[chosen].end());
    change(content);
    contents[chosen] = content;
    Bytes changed = rareprob::whole_file(contents.front());
    for (const auto record : std::span(contents).subspan(1)) rareprob::append_record(changed, record);
    return changed;
}

std::string change_a_field(Bytes &content, Dice &dice) {
    const auto tree = rareprob::tree_from_cbor(content);
    std::vector<Field> fields = fields_of(*tree, dice);
    // Mostly the method's own state: the rest is alike in all files.
    const auto is_shared = [](const Field &field) { return !field.path.starts_with("/study/method/"); };
    if (dice() % 4 != 0 && !std::ranges::all_of(fields, is_shared)) std::erase_if(fields, is_shared);
    const Field field = one_of(fields, dice);
    change_value(*field.value, dice);
    content = json::to_cbor(*tree);
    return field.path;
}

}  // namespace fuzz
