// One uncertain input of the model.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/archive.hpp"
#include "problem/goal.hpp"
#include "problem/law.hpp"
#include "problem/laws/tabulation.hpp"

namespace rareprob {

struct Input {
    std::string name;
    std::string form;  // of the law, as the user wrote it
    std::vector<double> parameters;
    std::shared_ptr<const Law> law;

    static Input make(std::string_view name, std::string_view form, std::span<const double> parameters);
    static Input make_custom(std::string_view name, const HostQuantile &quantile);

    // Its `parameters` are then the knots of a table.
    [[nodiscard]] bool is_custom() const { return form == "custom"; }
    // Safe to print, and without quotes.
    [[nodiscard]] std::string bare_name() const;
    [[nodiscard]] bool is_constant() const { return law->support().lower == law->support().upper; }
    // P(input relation x), and its inverse.
    [[nodiscard]] double probability(Relation relation, double x) const;
    [[nodiscard]] double quantile(Relation relation, double probability) const;

    void archive(Archive &archive);
};

}  // namespace rareprob
