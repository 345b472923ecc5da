// Most laws are an increasing function, the link, of a standard variable Y. A lognormal law is the power link
// of a normal Y; a Weibull law is that of a Gumbel Y; a generalised Pareto law is the Box-Cox link of an
// exponential Y.
#pragma once

#include <memory>
#include <span>

#include "problem/laws/continuous.hpp"

namespace rareprob {

class Standard {
public:
    virtual ~Standard() = default;
    [[nodiscard]] virtual double lowest() const { return -infinity; }
    [[nodiscard]] virtual double probability(Tail tail, double y) const = 0;
    // For `probability` in (0, 1/2].
    [[nodiscard]] virtual double quantile(Tail tail, double probability) const = 0;
    [[nodiscard]] virtual double log_density(double y) const = 0;
    virtual void from_ranks(std::span<double> values) const;
    [[nodiscard]] virtual bool is_normal() const { return false; }
};

class Link {
public:
    // location + scale y
    static Link linear(double location, double scale) { return {Kind::linear, location, scale, 0}; }
    // location + scale exp(shape y)
    static Link power(double location, double scale, double shape) {
        return {Kind::power, location, scale, shape};
    }
    // origin + unit (exp(bend y) - 1) / bend
    static Link box_cox(double origin, double unit, double bend);

    [[nodiscard]] bool is_linear() const { return kind_ == Kind::linear; }
    [[nodiscard]] double value(double y) const;
    [[nodiscard]] double inverse(double x) const;
    // inverse(x + step) - inverse(x)
    [[nodiscard]] double inverse_step(double x, double step) const;
    // log(dx / dy)
    [[nodiscard]] double log_slope(double y) const;
    void apply(std::span<double> values, Clamp clamp) const;

private:
    enum class Kind { linear, power, box_cox };
    Link(Kind kind, double origin, double unit, double bend);

    Kind kind_;
    double location_;
    double scale_;
    double shape_;
};

struct TailPowers {
    double lower = infinity;
    double upper = infinity;
};

std::shared_ptr<const Law> make_linked(std::unique_ptr<const Standard> standard, Link link, Moments moments,
                                       TailPowers tail_powers = {});

}  // namespace rareprob
