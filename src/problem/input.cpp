#include "problem/input.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/names.hpp"
#include "problem/laws/score_table.hpp"

namespace rareprob {
namespace {

template <class Complete>
Input named_input(std::string_view name, std::string_view form, const Complete &complete) {
    if (plain_name(name).empty()) {
        fail(RAREPROB_ERROR_ARGUMENT, "name is ", quote(name), "; give the input a name that is not blank");
    }
    if (name.size() > limits::name_bytes) {
        fail(RAREPROB_ERROR_LIMIT, "name ", quote(name), " has ", name.size(), " bytes; shorten it to ",
             limits::name_bytes);
    }
    try {
        Input input{std::string(name), std::string(form), {}, {}};
        complete(input);
        return input;
    } catch (const Error &error) {
        fail(error.status(), "input ", quote(name), ": ", error.what());
    }
}

}  // namespace

Input Input::make(std::string_view name, std::string_view form, std::span<const double> parameters) {
    return named_input(name, form, [&](Input &input) {
        input.law = make_law(form, parameters);
        input.parameters.assign(parameters.begin(), parameters.end());
    });
}

Input Input::make_custom(std::string_view name, const HostQuantile &quantile) {
    return named_input(name, "custom", [&](Input &input) {
        input.parameters = tabulate(quantile);
        input.law = make_score_table(input.parameters);
    });
}

std::string Input::bare_name() const {
    const std::string quoted = quote(name);
    return quoted.substr(1, quoted.size() - 2);
}

double Input::probability(Relation relation, double x) const {
    if (std::isnan(x)) fail(RAREPROB_ERROR_ARGUMENT, "x holds NaN; give a value of input ", quote(name));
    const double usual = law->probability(tail_of(relation), x);
    if (relation == Relation::less) return std::max(0.0, usual - law->mass_at(x));
    if (relation == Relation::greater_equal) return std::min(1.0, usual + law->mass_at(x));
    return usual;
}

double Input::quantile(Relation relation, double probability) const {
    if (!(probability >= 0 && probability <= 1)) {
        fail(RAREPROB_ERROR_ARGUMENT, "probability holds ", probability, "; it must be from 0 to 1");
    }
    return law->quantile(tail_of(relation), probability);
}

void Input::archive(Archive &archive) {
    archive.field("name", name);
    archive.field("law", form);
    archive.field("parameters", parameters);
    if (archive.loading())
        law = is_custom() ? make_score_table(parameters) : make(name, form, parameters).law;
}

}  // namespace rareprob
