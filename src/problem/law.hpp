// The law of one input. A law never changes once made, and threads may share it.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "numeric/special.hpp"

namespace rareprob {

struct Support {
    double lower;
    double upper;
};

struct Moments {
    double mean;
    double sd;
};

class Law {
public:
    virtual ~Law() = default;

    // P(X <= x) for the lower tail, P(X > x) for the upper one.
    [[nodiscard]] virtual double probability(Tail tail, double x) const = 0;
    // P(X = x).
    [[nodiscard]] virtual double mass_at(double /*x*/) const { return 0; }
    // Whether its support may have gaps.
    [[nodiscard]] virtual bool is_tabulated() const { return false; }
    [[nodiscard]] virtual double quantile(Tail tail, double probability) const = 0;
    [[nodiscard]] virtual Moments moments() const = 0;
    // A constant has lower == upper.
    [[nodiscard]] virtual Support support() const = 0;

    // Replace each standard normal value, or each value of (0, 1), by the law's value of the same
    // rank. A result lies in the support, and does not depend on its place in `values`.
    virtual void from_normal(std::span<double> values) const;
    void from_uniform(std::span<double> values) const { from_ranks(values); }
    // The same for the ranks of numeric/vector_quantiles.hpp, which reach into both tails.
    virtual void from_ranks(std::span<double> values) const;
    // Whether drawing through from_normal is the cheaper way.
    [[nodiscard]] virtual bool prefers_normal() const { return false; }
    // Whether from_normal is mean + sd u.
    [[nodiscard]] virtual bool is_normal() const { return false; }
};

// `form` is as "lognormal(mean,sd)". An Error names the parameter; the caller adds the input's name.
std::shared_ptr<const Law> make_law(std::string_view form, std::span<const double> parameters);

struct LawDescription {
    std::string name;   // the form, as "lognormal(mean,sd)"
    std::string range;  // as "mean > 0, sd >= 0"
    std::string help;
};

std::vector<LawDescription> describe_laws();

}  // namespace rareprob
