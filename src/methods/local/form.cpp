#include "methods/method.hpp"

namespace rareprob {

MethodEntry form_entry() {
    return {.name = "form", .help = "TODO", .goals = {}, .options = {}, .results = {}, .make = nullptr};
}

}  // namespace rareprob
