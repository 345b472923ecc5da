#include "methods/method.hpp"

namespace rareprob {

MethodEntry multilevel_entry() {
    return {.name = "multilevel", .help = "TODO", .goals = {}, .options = {}, .results = {}, .make = nullptr};
}

}  // namespace rareprob
