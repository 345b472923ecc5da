#include "problem/input.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/names.hpp"

namespace rareprob {

Input Input::make(std::string_view name, std::string_view form, std::span<const double> parameters) {
    if (plain_name(name).empty()) {
        fail(RAREPROB_ERROR_ARGUMENT, "name is ", quote(name), "; give the input a name that is not blank");
    }
    if (name.size() > limits::name_bytes) {
        fail(RAREPROB_ERROR_LIMIT, "name ", quote(name), " has ", name.size(), " bytes; shorten it to ",
             limits::name_bytes);
    }
    try {
        auto law = make_law(form, parameters);
        return {std::string(name), std::string(form), {parameters.begin(), parameters.end()}, std::move(law)};
    } catch (const Error &error) {
        fail(error.status(), "input ", quote(name), ": ", error.what());
    }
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
    if (archive.loading()) *this = make(name, form, parameters);
}

}  // namespace rareprob
