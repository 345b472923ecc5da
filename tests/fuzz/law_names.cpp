// libFuzzer's target for rareprob_problem_add_input. An input is a law, then a line of its parameters.
#include <cstdlib>
#include <sstream>
#include <vector>

#include "trials.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
    std::istringstream input(std::string(data, data + size));
    std::string law;
    std::getline(input, law);
    std::vector<double> parameters;
    for (std::string word; input >> word;) parameters.push_back(std::strtod(word.c_str(), nullptr));
    fuzz::try_law(law, parameters);
    return 0;
}
