#include "methods/local/differences.hpp"

namespace rareprob::local {

OptionTable derivative_options() {
    return {
        integer_option("gradient", 0, 0, 1,
                       "1: each answer is the value, then its derivative by each input, in their own units"),
        real_option("difference_step", 1e-4, 1e-8, 1,
                    "of a finite difference, in standard deviations; it is lengthened for a noisy model")};
}

std::size_t Differences::count() const {
    if (has_gradients_) return wants_hessian_ ? 1 + size_ : 1;
    return 1 + (wants_hessian_ ? size_ * (size_ + 3) / 2 : size_);
}

Vector Differences::offset(std::size_t index) const {
    Vector offset(size_);
    std::size_t place = values_.size() + index;
    if (place-- == 0) return offset;
    if (place < 2 * size_) {
        offset[place % size_] = place < size_ ? 1 : -1;
        return offset;
    }
    std::size_t row = 1;
    for (place -= 2 * size_; place >= row; ++row) place -= row;
    offset[row] = offset[place] = 1;
    return offset;
}

void Differences::absorb(double value, std::span<const double> gradient) {
    values_.push_back(value);
    gradients_.insert(gradients_.end(), gradient.begin(), gradient.end());
}

Vector Differences::gradient() const {
    Vector gradient(size_);
    for (std::size_t i = 0; i < size_; ++i) {
        gradient[i] = has_gradients_   ? gradients_[i]
                      : wants_hessian_ ? (values_[1 + i] - values_[1 + size_ + i]) / 2
                                       : values_[1 + i] - centre();
    }
    return gradient;
}

Vector Differences::hessian() const {
    const auto rise = [&](std::size_t place) { return values_[1 + place] - centre(); };
    const auto turn = [&](std::size_t i, std::size_t j) {
        return gradients_[(1 + i) * size_ + j] - gradients_[j];
    };
    Vector hessian(size_ * size_);
    std::size_t pair = 2 * size_;
    for (std::size_t i = 0; i < size_; ++i) {
        for (std::size_t j = 0; j <= i; ++j) {
            const double entry = has_gradients_ ? (turn(i, j) + turn(j, i)) / 2
                                 : i == j       ? rise(i) + rise(size_ + i)
                                                : rise(pair++) - rise(i) - rise(j);
            hessian[i * size_ + j] = hessian[j * size_ + i] = entry;
        }
    }
    return hessian;
}

void Differences::archive(Archive &archive) {
    archive.field("values", values_);
    archive.field("gradients", gradients_);
    archive.require(
        values_.size() <= count() && gradients_.size() == (has_gradients_ ? values_.size() * size_ : 0),
        "the finite differences");
}

}  // namespace rareprob::local
