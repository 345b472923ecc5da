#include "methods/method.hpp"

namespace rareprob {

MethodEntry sorm_entry() {
    return {.name = "sorm", .help = "TODO", .goals = {}, .options = {}, .results = {}, .make = nullptr};
}

}  // namespace rareprob
