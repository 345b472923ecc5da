#include "methods/method.hpp"

namespace rareprob {

MethodEntry cross_entropy_entry() {
    return {
        .name = "cross_entropy", .help = "TODO", .goals = {}, .options = {}, .results = {}, .make = nullptr};
}

}  // namespace rareprob
