// Integrals of smooth functions. GSL's adaptive rules report a missed tolerance through its error handler.
#pragma once

#include <array>
#include <functional>
#include <utility>
#include <vector>

namespace rareprob {

// The 12-point Gauss-Legendre rule: exact up to degree 23.
template <class Function>
double gauss_legendre(const Function &function, double from, double to) {
    static constexpr std::array<std::pair<double, double>, 6> nodes_and_weights{{
        {0.1252334085114689, 0.24914704581340277},
        {0.3678314989981802, 0.2334925365383548},
        {0.5873179542866175, 0.20316742672306592},
        {0.7699026741943047, 0.16007832854334622},
        {0.9041172563704749, 0.10693932599531843},
        {0.9815606342467192, 0.04717533638651183},
    }};
    const double radius = (to - from) / 2;
    const double middle = from + radius;
    double sum = 0;
    for (const auto &[node, weight] : nodes_and_weights) {
        sum += weight * (function(middle - radius * node) + function(middle + radius * node));
    }
    return sum * radius;
}

// The integral from the first of the increasing `breaks` to the last, to about 1e-13 of its value, for a
// function of one sign that is smooth between them. The work is bounded, however noisy the function.
double integrate(const std::function<double(double)> &function, const std::vector<double> &breaks);

}  // namespace rareprob
