// The functions of the C interface that take no handle.
#include "api/arguments.hpp"
#include "api/guard.hpp"
#include "core/version.hpp"
#include "study/catalog.hpp"

using namespace rareprob;

namespace {

std::string_view optional_method(const char *method) {
    return method == nullptr ? "" : text_argument(method, "method");
}

}  // namespace

const char *rareprob_version(void) { return version; }

const char *rareprob_last_error(void) { return last_error(); }

rareprob_status rareprob_list(const char *kind, const char *method, int64_t capacity, char *buffer,
                              int64_t *length) {
    return guard(__func__, [&] {
        give_text(list_names(text_argument(kind, "kind"), optional_method(method)), capacity, buffer, length);
    });
}

rareprob_status rareprob_describe(const char *kind, const char *method, const char *name, const char *field,
                                  int64_t capacity, char *buffer, int64_t *length) {
    return guard(__func__, [&] {
        give_text(describe_name(text_argument(kind, "kind"), optional_method(method),
                                text_argument(name, "name"), text_argument(field, "field")),
                  capacity, buffer, length);
    });
}
