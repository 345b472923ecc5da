// The fuzzers' trials on inputs from fixed seeds. RAREPROB_FUZZ_ROUNDS multiplies their number.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <limits>
#include <sstream>
#include <stdexcept>

#include "check.h"
#include "core/file.hpp"
#include "damage.hpp"
#include "trials.hpp"

namespace {

using fuzz::Dice;
using fuzz::one_of;

int times(int count) {
    const char *rounds = std::getenv("RAREPROB_FUZZ_ROUNDS");
    return count * (rounds == nullptr ? 1 : std::stoi(rounds));
}

struct Trials {
    int taken = 0;
    int refused = 0;
    int breaches = 0;

    void add(const std::string &what, const std::function<bool()> &trial) {
        try {
            ++(trial() ? taken : refused);
        } catch (const std::logic_error &breach) {
            print_error("%s: %s\n", what.c_str(), breach.what());
            ++breaches;
        }
    }

    // Inputs that were nearly all taken, or refused, would try little.
    void check() const {
        assert_int_equal(breaches, 0);
        assert_true(20 * std::min(taken, refused) > taken + refused);
    }
};

void a_changed_file_is_refused_or_goes_on(void **state) {
    Trials trials;
    for (const auto &entry : std::filesystem::directory_iterator(RAREPROB_TEST_DATA "/saved")) {
        if (entry.path().extension() != ".rareprob") continue;
        const std::string name = entry.path().stem();
        std::seed_seq seed(name.begin(), name.end());
        Dice dice(seed);
        const fuzz::Bytes file = rareprob::read_file(entry.path());
        for (int i = 0; i < times(8); ++i) {
            std::string field;
            const fuzz::Bytes changed = fuzz::with_changed_record(
                file, dice, [&](fuzz::Bytes &content) { field = fuzz::change_a_field(content, dice); });
            trials.add(name + field, [&] { return fuzz::try_file(changed); });
        }
    }
    trials.check();
}

// libFuzzer made these, with right checksums. Each is named for what does not fit in it.
void files_that_the_fuzzer_found_do_no_harm(void **state) {
    Trials trials;
    for (const auto &entry : std::filesystem::directory_iterator(RAREPROB_TEST_DATA "/damaged"))
        trials.add(entry.path().stem(), [&] { return fuzz::try_file(rareprob::read_file(entry.path())); });
    assert_int_equal(trials.breaches, 0);
    assert_true(trials.taken + trials.refused > 0);
}

std::vector<std::string> listed_laws() {
    std::array<char, 4000> text{};
    assert_ok(rareprob_list("laws", nullptr, text.size(), text.data(), nullptr));
    std::vector<std::string> laws;
    std::istringstream lines(text.data());
    for (std::string law; std::getline(lines, law);) laws.push_back(law);
    return laws;
}

std::string misspelt(std::string law, Dice &dice) {
    constexpr std::array pieces{"(", ")", ",", " ", "=", "\"", "\xFF", "\xC3\xA9", "sd", "%s", ""};
    const std::size_t at = dice() % law.size();
    switch (dice() % 6) {
        case 0:
            return law.insert(law.size() - 1, one_of(std::array{",lower", ",upper", ",lower,upper"}, dice));
        case 1:
            return law.insert(at, one_of(pieces, dice));
        case 2:
            return law.replace(at, dice() % 8, one_of(pieces, dice));
        default:
            return law;
    }
}

void a_changed_law_is_refused_or_is_a_law(void **state) {
    using Real = std::numeric_limits<double>;
    constexpr std::array usual{0.1, 0.5, 1.0, 2.0, 3.0, 7.5, 100.0};
    constexpr std::array odd{
        0.0, -1.0, 1e-300, 1e-12, 1e12, 1e300, -1e300, Real::infinity(), Real::quiet_NaN()};
    const std::vector<std::string> laws = listed_laws();
    Dice dice(1);
    Trials trials;
    for (int i = 0; i < times(1000); ++i) {
        const std::string law = misspelt(one_of(laws, dice), dice);
        std::vector<double> parameters(static_cast<std::size_t>(std::ranges::count(law, ',')) + 1);
        std::ostringstream what(law, std::ios::ate);
        for (double &parameter : parameters) {
            parameter = dice() % 4 == 0 ? one_of(odd, dice) : one_of(usual, dice);
            what << ' ' << parameter;
        }
        trials.add(what.str(), [&] { return fuzz::try_law(law, parameters); });
    }
    trials.check();
}

}  // namespace

int main() {
    const CMUnitTest tests[] = {
        cmocka_unit_test(a_changed_law_is_refused_or_is_a_law),
        cmocka_unit_test(a_changed_file_is_refused_or_goes_on),
        cmocka_unit_test(files_that_the_fuzzer_found_do_no_harm),
    };
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
