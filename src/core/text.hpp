// Text for messages and reports. Nothing here depends on the host's locale.
#pragma once

#include <concepts>
#include <string>
#include <string_view>
#include <vector>

namespace rareprob {

// The shortest text that reads back as the same double.
std::string exact_text(double value);

std::string rounded_text(double value, int significant_digits);

// In single quotes, cut if long, with control characters made visible: for what a user typed.
std::string quote(std::string_view text);

// "a, b or c", with `last_joint` for the "or".
std::string join(const std::vector<std::string> &items, std::string_view last_joint);

// A label, then the text wrapped beside it.
std::string report_row(std::string_view label, std::string_view text);

inline void append_text(std::string &text, std::string_view part) { text += part; }
inline void append_text(std::string &text, std::floating_point auto part) { text += exact_text(part); }
inline void append_text(std::string &text, std::integral auto part) { text += std::to_string(part); }

template <class... Parts>
std::string concat(const Parts &...parts) {
    std::string text;
    (append_text(text, parts), ...);
    return text;
}

}  // namespace rareprob
