// A kriging's results, by name. One table defines, reads and documents them.
#pragma once

#include "surrogate/handle.hpp"

namespace rareprob {

struct KrigingResult {
    std::string_view name;
    ValueType type;
    std::string_view range;
    std::string_view help;
    Value (*read)(const KrigingHandle &kriging);
};

const std::vector<KrigingResult> &kriging_results();

// A result or an option. After a fit, a hyperparameter gives the value in use.
Value read_kriging_value(const KrigingHandle &kriging, std::string_view name);

// Sets an option, and refuses a result.
void set_kriging_value(KrigingHandle &kriging, std::string_view name, Value value);

}  // namespace rareprob
