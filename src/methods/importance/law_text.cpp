#include "methods/importance/law_text.hpp"

#include <algorithm>
#include <charconv>

#include "core/error.hpp"

namespace rareprob {
namespace {

double number_in(std::string_view name, std::string_view text) {
    const std::string digits(text.substr(text.starts_with('+') ? 1 : 0));
    double number = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
    if (error != std::errc() || end != digits.data() + digits.size()) {
        fail(RAREPROB_ERROR_ARGUMENT, quote(name), " is ", quote(text),
             "; give a number, with a point for its decimals");
    }
    return number;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
    constexpr std::string_view blanks = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
    return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    while (!text.empty()) {
        const std::size_t end = std::min(text.find(separator), text.size());
        if (const std::string_view part = trimmed(text.substr(0, end)); !part.empty()) parts.push_back(part);
        text.remove_prefix(std::min(end + 1, text.size()));
    }
    return parts;
}

std::shared_ptr<const Law> law_from_text(std::string_view text) {
    text = trimmed(text);
    const auto refuse = [&] {
        fail(RAREPROB_ERROR_ARGUMENT, "the law is ", quote(text),
             "; give each parameter with its value, as in 'gumbel(mean=200, sd=30)'");
    };
    const std::size_t open = text.find('(');
    if (open == std::string_view::npos || !text.ends_with(')')) refuse();
    std::string form(text.substr(0, open + 1));
    std::vector<double> numbers;
    for (const std::string_view pair : split(text.substr(open + 1, text.size() - open - 2), ',')) {
        const std::size_t sign = pair.find('=');
        if (sign == std::string_view::npos) refuse();
        const std::string_view name = trimmed(pair.substr(0, sign));
        form += concat(numbers.empty() ? "" : ",", name);
        numbers.push_back(number_in(name, trimmed(pair.substr(sign + 1))));
    }
    return make_law(form + ')', numbers);
}

}  // namespace rareprob
