#include "core/text.hpp"

#include <array>
#include <charconv>
#include <cmath>

namespace rareprob {
namespace {

template <class... Format>
std::string number_text(double value, Format... format) {
    if (std::isnan(value)) return "NaN";
    std::array<char, 64> buffer{};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value, format...).ptr};
}

bool continues_utf8(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }

}  // namespace

std::string exact_text(double value) { return number_text(value); }

std::string rounded_text(double value, int significant_digits) {
    return number_text(value, std::chars_format::general, significant_digits);
}

std::string quote(std::string_view text) {
    constexpr std::size_t longest = 200;
    std::size_t shown = std::min(text.size(), longest);
    while (shown > 0 && shown < text.size() && continues_utf8(text[shown])) --shown;
    std::string quoted = "'";
    for (const char letter : text.substr(0, shown)) {
        const auto byte = static_cast<unsigned char>(letter);
        constexpr std::string_view hex = "0123456789abcdef";
        if (byte < 0x20 || byte == 0x7F) {
            quoted += {'\\', 'x', hex[byte / 16], hex[byte % 16]};
        } else {
            quoted += letter;
        }
    }
    return quoted + (shown < text.size() ? "...'" : "'");
}

std::string join(const std::vector<std::string> &items, std::string_view last_joint) {
    std::string text;
    for (std::size_t i = 0; i < items.size(); ++i) {
        if (i > 0) text += i + 1 == items.size() ? concat(" ", last_joint, " ") : ", ";
        text += items[i];
    }
    return text;
}

std::string report_row(std::string_view label, std::string_view text) {
    constexpr std::size_t indent = 15;
    constexpr std::size_t width = 84;
    std::string lines = concat("  ", label);
    lines.resize(std::max(lines.size() + 1, indent), ' ');
    while (text.size() > width && text.rfind(' ', width) != std::string_view::npos) {
        const std::size_t cut = text.rfind(' ', width);
        lines += concat(text.substr(0, cut), "\n", std::string(indent, ' '));
        text.remove_prefix(cut + 1);
    }
    return concat(lines, text, "\n");
}

}  // namespace rareprob
