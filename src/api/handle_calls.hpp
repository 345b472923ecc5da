// The calls that a study and a kriging share. A Handle has a `reentry`, the texts `kind` and
// `callback_rights`, and the functions set(name, value), read(name) and set_rng(generator).
#pragma once

#include "api/arguments.hpp"
#include "api/guard.hpp"
#include "core/value.hpp"

namespace rareprob {

struct Reentry {
    bool is_changing = false;  // so a call that arrives now comes from one of the handle's callbacks
    bool is_freed = false;     // by such a callback: it is deleted when the outer call returns
};

template <class Handle>
void free_handle(Handle *target) {
    if (target != nullptr && target->reentry.is_changing) {
        target->reentry.is_freed = true;
    } else {
        delete target;
    }
}

// Guards a call that changes a handle, which its own callbacks may not make.
template <class Handle, class Body>
rareprob_status change(const char *function, Handle *target, const Body &body) {
    return guard(function, [&] {
        if (handle(target, Handle::kind).reentry.is_changing) {
            fail(RAREPROB_ERROR_ORDER, "called from a callback of the same ", Handle::kind,
                 ", which may only ", Handle::callback_rights,
                 " it; return non-zero from the callback, make this call, and run again");
        }
        struct Changing {
            Handle *target;
            ~Changing() {
                target->reentry.is_changing = false;
                if (target->reentry.is_freed) delete target;
            }
        } const changing{target};
        target->reentry.is_changing = true;
        body();
    });
}

template <class Handle, class Number>
rareprob_status set_number(const char *function, Handle *target, const char *name, Number value) {
    return change(function, target, [&] { target->set(text_argument(name, "name"), value); });
}

template <class Handle>
rareprob_status set_text(const char *function, Handle *target, const char *name, const char *value) {
    return change(function, target, [&] {
        std::string text(text_argument(value, "value"));
        target->set(text_argument(name, "name"), std::move(text));
    });
}

template <class Handle>
rareprob_status set_array(const char *function, Handle *target, const char *name, const double *values,
                          std::int64_t count) {
    return change(function, target, [&] {
        const auto numbers = array_argument(values, count_argument(count, "count"), "values");
        target->set(text_argument(name, "name"), std::vector(numbers.begin(), numbers.end()));
    });
}

template <class Handle>
rareprob_status set_rng(const char *function, Handle *target, rareprob_rng_fn rng, void *user) {
    return change(function, target, [&] {
        if (rng == nullptr) return target->set_rng({});
        target->set_rng([=](std::span<double> uniforms) {
            const auto call = [&] { return rng(std::ssize(uniforms), uniforms.data(), user); };
            return call_host("rng", host_environment(), std::cref(call));
        });
    });
}

template <class T, class Handle>
T read_as(const Handle *source, const char *name) {
    handle(source, Handle::kind);
    const std::string_view text = text_argument(name, "name");
    return std::get<T>(convert(source->read(text), type_of(T{}), text, Access::get, Handle::kind));
}

template <class Handle, class Number>
rareprob_status get_number(const char *function, const Handle *source, const char *name, Number *value) {
    return guard(function, [&] { output(value, "value") = read_as<Number>(source, name); });
}

template <class Handle>
rareprob_status get_text(const char *function, const Handle *source, const char *name, std::int64_t capacity,
                         char *buffer, std::int64_t *length) {
    return guard(function, [&] { give_text(read_as<std::string>(source, name), capacity, buffer, length); });
}

template <class Handle>
rareprob_status get_array(const char *function, const Handle *source, const char *name, std::int64_t capacity,
                          double *values, std::int64_t *count) {
    return guard(function,
                 [&] { give_array(read_as<std::vector<double>>(source, name), capacity, values, count); });
}

}  // namespace rareprob
