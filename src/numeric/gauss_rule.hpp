// Gauss rules: n nodes, with weights, that integrate each polynomial of degree 2n - 1 exactly under a law.
#pragma once

#include <span>
#include <vector>

namespace rareprob {

struct Rule {
    std::vector<double> nodes;
    std::vector<double> weights;
};

// Of the law's orthonormal polynomials: b[k + 1] p[k + 1] = (x - a[k]) p[k] - b[k] p[k - 1], with b[0] = 0.
class Recurrence {
public:
    // Each is good for rules of up to `size` nodes.
    static Recurrence standard_normal(std::size_t size);
    static Recurrence uniform(std::size_t size);  // on [-1, 1]
    // By Stieltjes' procedure, for a law of many atoms and a variance near 1. It ends early if that has too
    // few.
    static Recurrence of(const Rule &law, std::size_t size);

    [[nodiscard]] std::size_t size() const { return a_.size(); }
    // With at most size() nodes, in increasing order.
    [[nodiscard]] Rule rule(std::size_t count) const;

private:
    [[nodiscard]] std::size_t nodes_below(double x, std::size_t count) const;

    std::vector<double> a_;
    std::vector<double> b_;
};

}  // namespace rareprob
