#include "problem/laws/form.hpp"

#include <cmath>

#include "core/error.hpp"

namespace rareprob {
namespace {

std::string remedy(const Parameter &parameter, double value) {
    if (!std::isfinite(value)) return "give a finite number";
    if (value <= 0 && parameter.least == smallest_size) {
        return parameter.zero_is_constant ? "give a positive number, or 0 for a constant"
                                          : "give a positive number";
    }
    const bool extreme = value < parameter.least
                             ? std::abs(parameter.least) == smallest_size || parameter.least == -largest_size
                             : parameter.most == largest_size;
    return concat("it must be from ", parameter.least, " to ", parameter.most,
                  extreme ? ": use other units" : "");
}

}  // namespace

double checked(const Parameter &parameter, double value) {
    const bool in_range = value >= parameter.least && value <= parameter.most;
    if (in_range || (value == 0 && parameter.zero_is_constant)) return value;
    fail(RAREPROB_ERROR_ARGUMENT, parameter.name, " is ", value, "; ", remedy(parameter, value));
}

double mean_above_shift(const Arguments &given) {
    return checked(positive(given.shift == 0 ? "mean" : "mean - location"), given[0] - given.shift);
}

double variation(const Arguments &given, double least, double most) {
    return checked({given.shift == 0 ? "sd / mean" : "sd / (mean - location)", least, most},
                   given[1] / mean_above_shift(given));
}

void require_order(std::string_view first_name, double first, std::string_view second_name, double second) {
    if (first <= second) return;
    fail(RAREPROB_ERROR_ARGUMENT, first_name, " is ", first, ", above ", second_name, " = ", second,
         "; it must not be: are the numbers in the order of their names?");
}

}  // namespace rareprob
