#include "numeric/quadrature.hpp"

#include <algorithm>
#include <cmath>

namespace rareprob {
namespace {

struct Panel {
    double from;
    double middle;
    double to;
    double left;
    double right;
    double error;  // of the rule on the whole panel, so far above that of left + right
};

Panel halve(const std::function<double(double)> &function, double from, double to, double whole) {
    const double middle = from + (to - from) / 2;
    const double left = gauss_legendre(function, from, middle);
    const double right = gauss_legendre(function, middle, to);
    return {from, middle, to, left, right, std::abs(left + right - whole)};
}

}  // namespace

double integrate(const std::function<double(double)> &function, const std::vector<double> &breaks) {
    constexpr int most_splits = 100;
    constexpr double tolerance = 1e-12;
    std::vector<Panel> panels;
    for (std::size_t i = 1; i < breaks.size(); ++i) {
        const double whole = gauss_legendre(function, breaks[i - 1], breaks[i]);
        panels.push_back(halve(function, breaks[i - 1], breaks[i], whole));
    }
    for (int splits = 0;; ++splits) {
        double sum = 0;
        for (const Panel &panel : panels) sum += panel.left + panel.right;
        const auto worst = std::ranges::max_element(panels, {}, &Panel::error);
        if (splits == most_splits || !(worst->error > tolerance * std::abs(sum))) return sum;
        const Panel old = *worst;
        *worst = halve(function, old.from, old.middle, old.left);
        panels.push_back(halve(function, old.middle, old.to, old.right));
    }
}

}  // namespace rareprob
