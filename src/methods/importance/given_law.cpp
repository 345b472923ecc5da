#include "methods/importance/given_law.hpp"

#include <cmath>

namespace rareprob {
namespace {

constexpr std::size_t most_rows = 256;

OptionSpec rows_option(std::string_view name, double lowest, double highest, std::string_view help) {
    const auto accepts = [=](const Value &value) {
        return std::ranges::all_of(std::get<std::vector<double>>(value),
                                   [=](double number) { return number >= lowest && number <= highest; });
    };
    return {.name = name,
            .initial = std::vector<double>(),
            .range = concat("numbers from ", lowest, " to ", highest),
            .accepts = accepts,
            .help = help,
            .choices = {},
            .takes_one_number = true};
}

std::size_t rows_of(std::string_view name, std::span<const double> numbers, std::size_t inputs) {
    if (numbers.size() <= 1) return 1;
    if (numbers.size() % inputs != 0 || numbers.size() / inputs > most_rows) {
        fail(RAREPROB_ERROR_ARGUMENT, name, " has ", numbers.size(),
             " numbers; give one for all inputs, or 1 to ", most_rows, " rows of ", inputs,
             ", a number for each input");
    }
    return numbers.size() / inputs;
}

// A number for each coordinate of standard space.
std::vector<double> row_of(std::span<const double> numbers, std::size_t row, double otherwise,
                           const InputMap &inputs) {
    std::vector<double> picked;
    picked.reserve(inputs.dimension());
    for (const std::size_t column : inputs.random_columns())
        picked.push_back(numbers.empty() ? otherwise
                                         : numbers[(row * inputs.point_size() + column) % numbers.size()]);
    return picked;
}

}  // namespace

OptionTable GivenLaw::options() {
    const auto is_short = [](const Value &value) {
        return std::get<std::string>(value).size() <= limits::text_bytes;
    };
    return {
        rows_option("shift", -40, 40,
                    "the centre of the draws in standard space: one number, one for each input, or several "
                    "such rows for a mixture"),
        rows_option("scale", 0.001, 1000, "the standard deviations of the draws there, laid out as shift"),
        {.name = "sampling_law",
         .initial = std::string(),
         .range = concat("a text of at most ", limits::text_bytes, " bytes"),
         .accepts = is_short,
         .help = "laws to draw some inputs from, as 'load: gumbel(mean=200, sd=30); wind: ...'",
         .choices = {}}};
}

GivenLaw::GivenLaw(const Task &task, const Options &options)
    : mixture(task.inputs.dimension()), change(task, options.text("sampling_law")) {
    const std::vector<double> &shift = options.array("shift");
    const std::vector<double> &scale = options.array("scale");
    if (shift.empty() && scale.empty() && change.is_empty()) return;
    const std::size_t shifts = rows_of("shift", shift, task.inputs.point_size());
    const std::size_t scales = rows_of("scale", scale, task.inputs.point_size());
    if (shifts != scales && std::min(shifts, scales) > 1) {
        fail(RAREPROB_ERROR_ARGUMENT, "shift has ", shifts, " rows and scale has ", scales,
             "; give both as many, or one of them a single row");
    }
    const std::size_t rows = std::max(shifts, scales);
    for (std::size_t row = 0; row < rows; ++row) {
        mixture.add({.centre = row_of(shift, row, 0, task.inputs),
                     .share = 1 / static_cast<double>(rows),
                     .axis_sds = row_of(scale, row, 1, task.inputs),
                     .axis = std::vector<double>(task.inputs.dimension())});
    }
}

bool GivenLaw::is_narrow() const {
    if (change.has_light_tail()) return true;
    return is_given() && std::ranges::all_of(mixture.parts(), [](const Mixture::Part &part) {
               return std::ranges::any_of(part.axis_sds, [](double sd) { return 2 * sd * sd <= 1; });
           });
}

}  // namespace rareprob
