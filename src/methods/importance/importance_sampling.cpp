#include "methods/method.hpp"

namespace rareprob {

MethodEntry importance_sampling_entry() {
    return {.name = "importance_sampling",
            .help = "TODO",
            .goals = {},
            .options = {},
            .results = {},
            .make = nullptr};
}

}  // namespace rareprob
