#include "methods/local/modes.hpp"

#include <complex>
#include <numbers>

#include "numeric/quadrature.hpp"
#include "numeric/roots.hpp"
#include "numeric/special.hpp"

namespace rareprob::local {
namespace {

// The real part of the product of (1 + factor kappa)^(-1/2).
double correction(const Vector &curvatures, std::complex<double> factor) {
    std::complex<double> logarithm = 0;
    for (const double curvature : curvatures) {
        if (!(1 + factor.real() * curvature > 0)) return not_a_number;
        logarithm -= std::log(1.0 + factor * curvature) / 2.0;
    }
    return std::exp(logarithm).real();
}

// Of the side of its boundary that is away from the origin.
double probability_beyond(const Mode &mode, Formula formula) {
    const double beta = std::abs(mode.site.beta);
    const double tail = normal_tail(Tail::upper, beta);
    if (mode.curvatures.empty() || tail == 0) return tail;
    const double hazard = std::exp(-beta * beta / 2) / std::sqrt(2 * std::numbers::pi) / tail;
    double factor = correction(mode.curvatures, formula == Formula::hohenbichler ? hazard : beta);
    if (formula == Formula::tvedt) {
        factor += (beta - hazard) * (factor - correction(mode.curvatures, beta + 1) +
                                     (beta + 1) * (factor - correction(mode.curvatures, {beta, 1})));
    }
    return factor >= 0 && tail * factor < 1 ? tail * factor : not_a_number;
}

// Of two half-spaces with these probabilities, by Sheppard's integral over the angle between their normals.
double overlap(double first, double second, double cosine) {
    if (first == 0 || second == 0) return 0;
    const double a = normal_quantile(Tail::upper, first);
    const double b = normal_quantile(Tail::upper, second);
    const auto density = [&](double angle) {
        return std::exp(-(std::pow((a - b * std::cos(angle)) / std::sin(angle), 2) + b * b) / 2);
    };
    const double angle = std::clamp(std::acos(std::clamp(cosine, -1.0, 1.0)), 1e-6, std::numbers::pi - 1e-6);
    return integrate(density, {angle, std::numbers::pi}) / (2 * std::numbers::pi) +
           std::max(first + second - 1, 0.0);
}

}  // namespace

// Each mode adds what it does not share with the earlier one that it overlaps most (Ditlevsen's upper bound):
// exact for two planes, and close for more unless they are nearly parallel.
double probability_of(std::span<const Mode> modes, Formula formula) {
    if (modes.empty()) return not_a_number;
    Vector each;
    double sum = 0;
    for (const Mode &mode : modes) {
        const double own = probability_beyond(mode, formula);
        if (std::isnan(own)) return own;
        double shared = 0;
        for (std::size_t i = 0; i < each.size(); ++i)
            shared =
                std::max(shared, overlap(each[i], own, dot(modes[i].site.direction, mode.site.direction)));
        sum += std::max(own - shared, 0.0);
        each.push_back(own);
    }
    sum = std::min(sum, 1.0);
    return std::signbit(modes.front().site.beta) ? 1 - sum : sum;
}

// Each moves along its ray as its slope says. A boundary that
// closes round the origin grows with its distance, as a sphere does; another keeps its curvatures.
std::vector<Mode> moved_to(std::vector<Mode> modes, double radius) {
    if (modes.empty()) return modes;
    const DesignPoint first = modes.front().site;
    for (Mode &mode : modes) {
        DesignPoint &site = mode.site;
        const double lag = (first.score - site.score) / site.slope;
        const double beta =
            std::max(site.beta + lag + (radius - first.beta) * (first.slope / site.slope), 1e-9);
        for (double &curvature : mode.curvatures) curvature *= curvature < 0 ? site.beta / beta : 1;
        site.point = times(unit(site.point), std::min(beta, farthest));
        site.beta = beta;
    }
    return modes;
}

double corrected_radius(const std::vector<Mode> &modes, double probability) {
    const auto can_move = [](const Mode &mode) { return mode.site.converged && mode.site.slope > 0; };
    if (modes.empty() || !std::ranges::all_of(modes, can_move) ||
        std::isnan(probability_of(modes, Formula::breitung)))
        return not_a_number;
    const auto rarity = [&](double radius) {
        const double beyond = probability_of(moved_to(modes, radius), Formula::breitung);
        return std::isnan(beyond) ? -1 : -beyond;
    };
    const double radius = solve_increasing(rarity, -probability, 1e-9, farthest, 30);
    return std::abs(radius - modes.front().site.beta) > 1e-6 ? radius : not_a_number;
}

}  // namespace rareprob::local
