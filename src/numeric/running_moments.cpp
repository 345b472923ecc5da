#include "numeric/running_moments.hpp"

#include <bit>
#include <cmath>

#include "core/limits.hpp"

namespace rareprob {

void RunningMoments::add(std::span<const double> values) noexcept {
    for (const double value : values) {
        ++count_;
        if (std::isinf(value)) {
            infinite_sum_ += value;
            continue;
        }
        if (count_ == 1) centre_ = value;
        if (std::abs(value) * scale_ > 0x1p64) shrink_scale(value);
        const double deviation = value * scale_ - centre_ * scale_;
        const double square = deviation * deviation;
        sums_ = {sums_[0] + deviation, sums_[1] + square, sums_[2] + square * deviation,
                 sums_[3] + square * square};
        if (std::has_single_bit(static_cast<std::uint64_t>(count_))) recentre();
    }
}

void RunningMoments::shrink_scale(double value) {
    const int exponent = -std::ilogb(value) - std::ilogb(scale_);
    scale_ = std::ldexp(scale_, exponent);
    int power = 0;
    for (double &sum : sums_) sum = std::ldexp(sum, exponent * ++power);
}

void RunningMoments::recentre() {
    if (infinite_sum_ != 0) return;
    const double centre = mean();
    sums_ = sums_about(centre * scale_ - centre_ * scale_);
    centre_ = centre;
}

RunningMoments::Sums RunningMoments::sums_about(double offset) const {
    const auto n = static_cast<double>(count_);
    const auto [s1, s2, s3, s4] = sums_;
    const double c = offset;
    return {s1 - c * n, s2 - c * (2 * s1 - c * n), s3 - c * (3 * s2 - c * (3 * s1 - c * n)),
            s4 - c * (4 * s3 - c * (6 * s2 - c * (4 * s1 - c * n)))};
}

RunningMoments::Sums RunningMoments::central_sums() const {
    if (count_ < 2 || infinite_sum_ != 0) return {not_a_number, not_a_number, not_a_number, not_a_number};
    return sums_about(sums_[0] / static_cast<double>(count_));
}

double RunningMoments::mean() const {
    if (infinite_sum_ != 0) return infinite_sum_;
    return (centre_ * scale_ + sums_[0] / static_cast<double>(count_)) / scale_;
}

double RunningMoments::sd() const {
    const double squares = central_sums()[1];
    return squares < 0 ? 0 : std::sqrt(squares / static_cast<double>(count_ - 1)) / scale_;
}

double RunningMoments::skewness() const {
    const Sums sums = central_sums();
    return std::sqrt(static_cast<double>(count_)) * sums[2] / std::pow(sums[1], 1.5);
}

double RunningMoments::kurtosis() const {
    const Sums sums = central_sums();
    return static_cast<double>(count_) * sums[3] / (sums[1] * sums[1]);
}

void RunningMoments::archive(Archive &archive) {
    archive.field("count", count_);
    archive.field("centre", centre_);
    archive.field("scale", scale_);
    archive.field("infinite_sum", infinite_sum_);
    archive.field("sum1", sums_[0]);
    archive.field("sum2", sums_[1]);
    archive.field("sum3", sums_[2]);
    archive.field("sum4", sums_[3]);
    archive.require(count_ >= 0 && scale_ > 0 && std::isfinite(scale_), "the moments");
}

}  // namespace rareprob
