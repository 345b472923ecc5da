#include "methods/method.hpp"

namespace rareprob {

MethodEntry quadrature_entry() {
    return {.name = "quadrature", .help = "TODO", .goals = {}, .options = {}, .results = {}, .make = nullptr};
}

}  // namespace rareprob
