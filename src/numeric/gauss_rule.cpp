#include "numeric/gauss_rule.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "numeric/dot.hpp"

namespace rareprob {

Recurrence Recurrence::standard_normal(std::size_t size) {
    Recurrence hermite;
    hermite.a_.resize(size);
    for (std::size_t k = 0; k < size; ++k) hermite.b_.push_back(std::sqrt(k));
    return hermite;
}

Recurrence Recurrence::uniform(std::size_t size) {
    Recurrence legendre;
    legendre.a_.resize(size);
    legendre.b_.resize(size);
    for (std::size_t k = 1; k < size; ++k) legendre.b_[k] = 1 / std::sqrt(4 - 1 / std::pow(k, 2));
    return legendre;
}

Recurrence Recurrence::of(const Rule &law, std::size_t size) {
    // Each polynomial is kept as its values times the roots of the weights, which cannot overflow.
    std::vector<double> former(law.nodes.size());
    std::vector<double> present(law.nodes.size());
    const double total = std::accumulate(law.weights.begin(), law.weights.end(), 0.0);
    std::ranges::transform(law.weights, present.begin(),
                           [&](double weight) { return std::sqrt(weight / total); });
    Recurrence found;
    for (double b = 0; found.size() < size;) {
        double a = 0;
        for (std::size_t i = 0; i < present.size(); ++i) a += present[i] * present[i] * law.nodes[i];
        found.a_.push_back(a);
        found.b_.push_back(b);
        for (std::size_t i = 0; i < present.size(); ++i)
            former[i] = (law.nodes[i] - a) * present[i] - b * former[i];
        b = std::sqrt(sum_of_squares(former));
        if (!(b > 1e-6 && b < 1e100)) break;
        for (double &value : former) value /= b;
        std::swap(former, present);
    }
    return found;
}

// Sturm's count, of the eigenvalues of the recurrence's matrix.
std::size_t Recurrence::nodes_below(double x, std::size_t count) const {
    std::size_t below = 0;
    double pivot = 1;
    for (std::size_t k = 0; k < count; ++k) {
        pivot = a_[k] - x - b_[k] * b_[k] / pivot;
        if (pivot == 0) pivot = 1e-100;
        below += pivot < 0 ? 1 : 0;
    }
    return below;
}

// Weights come from the polynomials and not from eigenvectors, so that the smallest keep their digits.
Rule Recurrence::rule(std::size_t count) const {
    count = std::min(count, size());
    double reach = 1;
    for (std::size_t k = 0; k < count; ++k) reach = std::max(reach, 2 * std::abs(a_[k]) + 4 * b_[k]);
    Rule rule;
    for (std::size_t i = 0; i < count; ++i) {
        double low = -reach;
        double high = reach;
        while (high - low > 0x1p-52 * std::max({-low, high, 1e-3})) {
            const double middle = std::midpoint(low, high);
            (nodes_below(middle, count) > i ? high : low) = middle;
        }
        // The rules of a symmetric law share their middle node.
        const double node = std::abs(low) < 1e-12 ? 0 : std::midpoint(low, high);
        double former = 0;
        double present = 1;
        double squares = 1;
        for (std::size_t k = 1; k < count; ++k) {
            former = std::exchange(present, ((node - a_[k - 1]) * present - b_[k - 1] * former) / b_[k]);
            squares += present * present;
        }
        rule.nodes.push_back(node);
        rule.weights.push_back(1 / squares);
    }
    return rule;
}

}  // namespace rareprob
