// A form is one way to give a law, such as "lognormal(mean,sd)". Each family of laws lists its forms in one
// table, from which come the parsing, the checks and the descriptions. A new law is a new row.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <string_view>

#include "problem/law.hpp"

namespace rareprob {

// Products and ratios of two parameters then stay within the doubles.
inline constexpr double smallest_size = 1e-150;
inline constexpr double largest_size = 1e150;

struct Parameter {
    std::string_view name;
    double least = -largest_size;
    double most = largest_size;
    bool zero_is_constant = false;  // 0 is allowed too, and gives a constant
};

constexpr Parameter positive(std::string_view name) { return {name, smallest_size}; }

// Throws unless `value` is in the parameter's range. Also serves for a quantity derived from several.
double checked(const Parameter &parameter, double value);

// The parameters that many laws have.
namespace parameter {
inline constexpr Parameter mean{"mean"};
inline constexpr Parameter sd{"sd", smallest_size, largest_size, true};
inline constexpr Parameter location{"location"};
inline constexpr Parameter scale = positive("scale");
inline constexpr Parameter rate = positive("rate");
inline constexpr Parameter lower{"lower"};
inline constexpr Parameter upper{"upper"};
}  // namespace parameter

inline constexpr std::size_t most_parameters = 4;

// The numbers of a form, each already within its range.
struct Arguments {
    std::array<double, most_parameters> values{};  // in the form's order
    double shift = 0;                              // the optional `location`
    std::span<const double> rows;                  // of a table: pairs, in the user's order
    bool rows_swapped = false;                     // that order is not the form's

    double operator[](std::size_t index) const { return values.at(index); }
};

struct LawForm {
    enum Extra { nothing, optional_location, repeated_rows };

    std::string_view law;
    std::array<Parameter, most_parameters> parameters;  // those left out have no name
    Extra extra;
    std::string_view condition;  // beyond the parameters' own ranges
    std::string_view help;
    std::shared_ptr<const Law> (*make)(const Arguments &);
};

std::span<const LawForm> bell_forms();
std::span<const LawForm> bounded_forms();
std::span<const LawForm> extreme_value_forms();
std::span<const LawForm> gamma_beta_forms();
std::span<const LawForm> table_forms();

// For a form that starts with `mean`: mean - location, which must be positive.
double mean_above_shift(const Arguments &given);
// For a form that starts with `mean,sd`: sd / (mean - location), which must be in [least, most].
double variation(const Arguments &given, double least, double most);
// Throws unless first <= second.
void require_order(std::string_view first_name, double first, std::string_view second_name, double second);

}  // namespace rareprob
