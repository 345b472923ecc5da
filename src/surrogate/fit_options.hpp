// The options that steer a fit, which a kriging and the kriging methods share.
#pragma once

#include "core/options.hpp"
#include "surrogate/fit.hpp"

namespace rareprob {

std::string_view kernel_name(Kernel kernel);
std::string_view trend_name(Trend trend);

// kernel, trend, likelihood, ranges, process_variance, nugget and estimate_nugget.
// If the owner `chooses_trend`, that option has the further value and default "auto".
OptionTable fit_options(bool chooses_trend);

// Refuses ranges of the wrong length. The trend "auto" gives a constant one.
FitPlan fit_plan(const Options &options, std::size_t dimension);

}  // namespace rareprob
