#include "methods/method.hpp"

namespace rareprob {

MethodEntry taylor_entry() {
    return {.name = "taylor", .help = "TODO", .goals = {}, .options = {}, .results = {}, .make = nullptr};
}

}  // namespace rareprob
