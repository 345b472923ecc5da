#include "methods/splitting/families.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace rareprob {

double family_variance(double kinship, std::size_t founders) {
    constexpr double closest_kinship = 0.95;  // one family alone would give an infinite variance
    return std::log1p(-1 / static_cast<double>(founders)) - std::log1p(-std::min(kinship, closest_kinship));
}

void Families::count(const Population &population) {
    sizes_.assign(population.size(), 0);
    squares_ = 0;
    for (const Population::Index ancestor : population.ancestors)
        squares_ += 2 * std::size_t{sizes_[ancestor]++} + 1;
}

void Families::note_step(std::size_t count, double ideal) {
    ideal_variance_ += ideal;
    // A step that leaves few particles knows its own variance no better than they tell it.
    const std::size_t left = sizes_.size() - count;
    if (left < count) doubt_ += ideal * ideal / std::max(static_cast<double>(left) - 1, 0.5);
    log_unrelated_ += std::log1p(-static_cast<double>(count) / std::pow(sizes_.size(), 2));
}

void Families::note_copy(Population &population, Population::Index copy, Population::Index parent) {
    Population::Index &ancestor = population.ancestors[copy];
    squares_ -= 2 * std::size_t{sizes_[ancestor]--} - 1;
    ancestor = population.ancestors[parent];
    squares_ += 2 * std::size_t{sizes_[ancestor]++} + 1;
}

void Families::recount_if_few(Population &population) noexcept {
    constexpr double kinship_to_recount = 0.3;  // about three families left
    if (kinship() < kinship_to_recount + 1 / static_cast<double>(sizes_.size())) return;
    past_variance_ += family_variance(kinship(), sizes_.size()) + log_unrelated_;
    log_unrelated_ = 0;
    has_recounted_ = true;
    std::iota(population.ancestors.begin(), population.ancestors.end(), 0);
    std::ranges::fill(sizes_, 1);
    squares_ = sizes_.size();
}

double Families::kinship() const { return static_cast<double>(squares_) / std::pow(sizes_.size(), 2); }

bool Families::is_swept() const { return estimate(0, kinship(), 0).variance > 5 * ideal_variance_ + 0.1; }

LogEstimate Families::estimate(double log_p, double kinship, double share_variance) const {
    const double ideal = ideal_variance_ + share_variance;
    const double measured = past_variance_ + family_variance(kinship, sizes_.size()) + log_unrelated_;
    if (sizes_.empty() || measured <= ideal)
        return {log_p, ideal, doubt_ > 0 ? ideal * ideal / doubt_ : infinity};
    // The excess is known only as well as the families tell it (Welch and Satterthwaite).
    const double excess_degrees = has_recounted_ ? 2 : std::max(2.0, 0.25 / kinship);
    return {log_p, measured, measured * measured / (doubt_ + std::pow(measured - ideal, 2) / excess_degrees)};
}

void Families::archive(Archive &archive) {
    archive.field("ideal_variance", ideal_variance_);
    archive.field("doubt", doubt_);
    archive.field("past_variance", past_variance_);
    archive.field("log_unrelated", log_unrelated_);
    archive.field("has_recounted", has_recounted_);
}

}  // namespace rareprob
