#include "methods/levels/pair_sums.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace rareprob {

void PairSums::add(double fine, double coarse) noexcept {
    if (count() == 0) {
        first_difference_ = fine - coarse;
        first_coarse_ = coarse;
    }
    const double difference = fine - coarse - first_difference_;
    const double shifted = coarse - first_coarse_;
    const double size = std::max(std::abs(difference), std::abs(shifted));
    if (size > 0x1p40 * unit_ && std::isfinite(size)) {
        const double unit = std::ldexp(1, std::ilogb(size));
        for (std::size_t i = 1; i < sums_.size(); ++i)
            sums_[i] *= std::pow(unit_ / unit, i / powers + i % powers);
        unit_ = unit;
    }
    const double d = unit_ > 0 ? difference / unit_ : difference;
    const double c = unit_ > 0 ? shifted / unit_ : shifted;
    double power_of_d = 1;
    for (std::size_t i = 0; i < powers; ++i, power_of_d *= d) {
        double term = power_of_d;
        for (std::size_t j = 0; i + j < powers; ++j, term *= c) sums_[i * powers + j] += term;
    }
}

Spread PairSums::combination(double of_difference, double of_coarse) const {
    if (count() == 0) return {};
    std::array<double, powers> raw{};
    for (std::size_t order = 1; order < powers; ++order) {
        double binomial = 1;
        for (std::size_t i = 0; i <= order; ++i) {
            raw.at(order) += binomial * std::pow(of_difference, i) * std::pow(of_coarse, order - i) *
                             mean_of(i, order - i);
            binomial *= static_cast<double>(order - i) / static_cast<double>(i + 1);
        }
    }
    const double m = raw[1];
    const double variance = std::max(raw[2] - m * m, 0.0);
    Spread spread{count(), of_difference * first_difference_ + of_coarse * first_coarse_ + unit_ * m};
    if (!(variance > 0) || count() < 2) return spread;
    spread.sd = unit_ * std::sqrt(variance * count() / (count() - 1));
    // Where the combination cancels, rounding may leave moments that no sample can have.
    const double root = std::sqrt(count());
    spread.skewness =
        std::clamp((raw[3] - m * (3 * raw[2] - 2 * m * m)) / variance / std::sqrt(variance), -root, root);
    spread.kurtosis = std::clamp(
        (raw[4] - m * (4 * raw[3] - m * (6 * raw[2] - 3 * m * m))) / variance / variance, 1.0, count());
    return spread;
}

double PairSums::best_coefficient() const {
    const double variance = mean_of(0, 2) - mean_of(0, 1) * mean_of(0, 1);
    return variance > 0 ? 1 + (mean_of(1, 1) - mean_of(1, 0) * mean_of(0, 1)) / variance : 0;
}

void PairSums::archive(Archive &archive) {
    archive.field("sums", sums_);
    archive.field("first_difference", first_difference_);
    archive.field("first_coarse", first_coarse_);
    archive.field("unit", unit_);
    archive.require(sums_.size() == powers * powers && is_count(count()), "the sums of pairs");
}

}  // namespace rareprob
