#include "numeric/intervals.hpp"

#include <algorithm>
#include <cmath>

namespace rareprob {
namespace {

// The largest of 3 draws bounds a median at a risk of exactly 1/8, whichever way that is rounded.
constexpr double risk_rounding = 1e-12;

}  // namespace

double binomial_bound(Tail side, double risk, std::int64_t hits, std::int64_t draws) {
    const auto in = static_cast<double>(hits);
    const auto out = static_cast<double>(draws - hits);
    if (side == Tail::lower) return hits == 0 ? 0 : beta_quantile(side, risk, in, out + 1);
    return hits == draws ? 1 : beta_quantile(side, risk, in + 1, out);
}

double poisson_bound(Tail side, double risk, double count) {
    if (side == Tail::lower) return count > 0 ? gamma_quantile(side, risk, count) : 0;
    return gamma_quantile(side, risk, count + 1);
}

std::int64_t quantile_bound_rank(Tail side, double risk, double tail, std::int64_t draws) {
    // The tail probability of the k-th largest value has the law beta(k, draws + 1 - k).
    const auto is_deep = [&](std::int64_t rank) {
        const double miss =
            beta_tail(side, tail, static_cast<double>(rank), static_cast<double>(draws + 1 - rank));
        return (miss > risk * (1 + risk_rounding)) == (side == Tail::upper);
    };
    std::int64_t shallow = 0;
    std::int64_t deep = draws + 1;
    while (deep - shallow > 1) {
        const std::int64_t middle = shallow + (deep - shallow) / 2;
        (is_deep(middle) ? deep : shallow) = middle;
    }
    return side == Tail::upper ? shallow : deep;
}

double draws_to_bound_quantile(double risk, double tail) {
    return std::ceil(std::log(risk * (1 + risk_rounding)) / std::log1p(-tail));
}

double mean_bound(Tail side, double risk, double skewness, std::int64_t draws) {
    const double sign = side == Tail::upper ? 1 : -1;
    const double student = student_quantile(Tail::upper, risk, static_cast<double>(draws - 1));
    // The Cornish-Fisher term of the Studentised mean: skewness (2t^2 + 1) / (6 sqrt(n)).
    // It is doubled, because a sample that lacks the far tail is short of skewness too.
    const double shift = skewness * (2 * student * student + 1) / (3 * std::sqrt(static_cast<double>(draws)));
    return sign * (student + std::max(0.0, sign * shift));
}

}  // namespace rareprob
