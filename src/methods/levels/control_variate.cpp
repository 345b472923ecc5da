#include "methods/method.hpp"

namespace rareprob {

MethodEntry control_variate_entry() {
    return {.name = "control_variate",
            .help = "TODO",
            .goals = {},
            .options = {},
            .results = {},
            .make = nullptr};
}

}  // namespace rareprob
