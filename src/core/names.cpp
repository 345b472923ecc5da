#include "core/names.hpp"

#include <algorithm>
#include <numeric>

#include "core/error.hpp"

namespace rareprob {
namespace {

std::size_t edit_distance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

const std::string &nearest(std::string_view name, const std::vector<std::string> &choices) {
    const std::string plain = plain_name(name).substr(0, 64);
    return *std::min_element(choices.begin(), choices.end(), [&](const auto &left, const auto &right) {
        return edit_distance(plain, plain_name(left)) < edit_distance(plain, plain_name(right));
    });
}

}  // namespace

std::string plain_name(std::string_view name) {
    std::string plain;
    for (const char letter : name) {
        if (letter == ' ' || (letter >= '\t' && letter <= '\r')) continue;
        plain += letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
    }
    return plain;
}

void fail_unknown(std::string_view what, std::string_view name, const std::vector<std::string> &choices) {
    std::string message = concat("unknown ", what, " ", quote(name));
    if (choices.empty()) fail(RAREPROB_ERROR_NAME, message, "; there is none yet");
    message += concat("; did you mean ", quote(nearest(name, choices)), "?");
    constexpr std::size_t most_listed = 24;
    if (choices.size() > 1 && choices.size() <= most_listed) {
        message += concat(" The choices are ", join(choices, "and"), ".");
    }
    fail(RAREPROB_ERROR_NAME, message);
}

void fail_read_only(std::string_view name) {
    fail(RAREPROB_ERROR_NAME, quote(name),
         " is a result, which can only be read; rareprob_list names the options");
}

}  // namespace rareprob
