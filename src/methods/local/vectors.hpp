// Arithmetic on single points.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "numeric/dot.hpp"

namespace rareprob::local {

using Vector = std::vector<double>;

// It neither overflows nor underflows on the way.
inline double length(std::span<const double> a) {
    double largest = 0;
    for (const double x : a) {
        if (!std::isfinite(x)) return std::abs(x);
        largest = std::max(largest, std::abs(x));
    }
    if (largest == 0) return 0;
    double squares = 0;
    for (const double x : a) squares += (x / largest) * (x / largest);
    return largest * std::sqrt(squares);
}

inline Vector times(Vector a, double factor) {
    for (double &x : a) x *= factor;
    return a;
}

// a + factor b.
inline Vector plus(Vector a, double factor, std::span<const double> b) {
    for (std::size_t i = 0; i < a.size(); ++i) a[i] += factor * b[i];
    return a;
}

inline double distance(const Vector &a, const Vector &b) { return length(plus(a, -1, b)); }

// direction' matrix direction.
inline double form_along(const Vector &matrix, std::span<const double> direction) {
    double sum = 0;
    for (std::size_t i = 0; i < direction.size(); ++i)
        sum +=
            direction[i] * dot(std::span(matrix).subspan(i * direction.size(), direction.size()), direction);
    return sum;
}

// Zeros stay zeros.
inline Vector unit(Vector a) {
    if (const double size = length(a); size > 0) {
        for (double &x : a) x /= size;
    }
    return a;
}

}  // namespace rareprob::local
