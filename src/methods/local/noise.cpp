#include "methods/local/noise.hpp"

#include <array>
#include <numbers>

namespace rareprob::local {
namespace {

// In spacings. They are uneven, as the rounding errors of a linear model can repeat on an even grid.
constexpr std::array line_places{8.0, 7.1347, 5.8731, 5.0917, 3.7913, 3.0559, 1.8293, 1.0};
constexpr double shortest_spacing = 2e-3;
constexpr double longest_spacing = longest_line / line_places.front();
constexpr double widening = 8;
// With more equal neighbours, the line is too short to show the rounding.
constexpr std::size_t most_ties = 2;

// The divided difference of four values, scaled so that it has the sd of their noise.
double third_difference(const Vector &values, std::size_t first) {
    std::array<double, 4> weights{1, 1, 1, 1};
    double sum = 0;
    for (std::size_t i = 0; i < weights.size(); ++i) {
        for (std::size_t j = 0; j < weights.size(); ++j) {
            if (j != i) weights.at(i) /= line_places.at(first + i) - line_places.at(first + j);
        }
        sum += weights.at(i) * (values[first + i] - values[first]);
    }
    return sum / length(weights);
}

}  // namespace

// A forward difference errs by about noise / step in each input, and by step / 2 times the curvature.
double step_for_noise(double noise, std::size_t dimension) {
    constexpr double factor = 5;
    return factor * std::sqrt(noise * std::sqrt(static_cast<double>(dimension)));
}

Vector check_offset(std::size_t dimension) {
    Vector offset(dimension);
    for (std::size_t i = 0; i < dimension; ++i)
        offset[i] = 1 + std::fmod(static_cast<double>(i) * std::numbers::e, 1) / 2;
    return times(unit(offset), std::numbers::phi);
}

bool lie_on_grid(std::span<const double> values, double centre, double least_share) {
    double largest = 0;
    for (const double value : values) largest = std::max(largest, std::abs(value - centre));
    const auto has_units = [&](double count) {
        return std::ranges::all_of(values, [&](double value) {
            return std::abs(std::remainder((value - centre) / largest * count, 1.0)) < 1e-6;
        });
    };
    for (double count = 1; count * least_share <= 1; ++count) {
        if (has_units(count)) return true;
    }
    return false;
}

NoiseSurvey::NoiseSurvey(double value, double step)
    : spacing_(std::clamp(step / 2, shortest_spacing, longest_spacing)), inner_value_(value) {}

// The far end comes alone, so a line on which the model is flat costs one call.
std::size_t NoiseSurvey::wanted() const {
    if (is_flat_) return 0;
    return values_.empty() ? 1 : line_places.size() - values_.size();
}

double NoiseSurvey::offset(std::size_t index) const {
    return spacing_ * line_places.at(values_.size() + index);
}

void NoiseSurvey::absorb(double value) {
    values_.push_back(value);
    if (values_.size() == 1 ? value == inner_value_ : wanted() == 0 && ties() > most_ties) widen();
}

std::size_t NoiseSurvey::ties() const {
    std::size_t count = 0;
    for (std::size_t i = 1; i < values_.size(); ++i) count += values_[i] == values_[i - 1] ? 1U : 0U;
    return count;
}

void NoiseSurvey::widen() {
    is_flat_ = spacing_ >= longest_spacing;
    spacing_ = std::min(widening * spacing_, longest_spacing);
    inner_value_ = values_.front();
    values_.clear();
}

double NoiseSurvey::sd() const {
    if (is_flat_) return 0;
    Vector sizes;
    std::size_t positive = 0;
    for (std::size_t first = 0; first + 3 < values_.size(); ++first) {
        const double difference = third_difference(values_, first);
        positive += difference > 0 ? 1U : 0U;
        sizes.push_back(std::abs(difference));
    }
    const double mean_size = length(sizes) / std::sqrt(static_cast<double>(sizes.size()));
    // Noise makes the signs alternate. A third derivative does not.
    if (!std::isfinite(mean_size) || positive == 0 || positive == sizes.size()) return 0;
    // A kink or a jump leaves two of the five differences clean. Noise makes two so small 1 time in 300.
    constexpr double clean_share = 0.02;
    std::ranges::sort(sizes);
    return sizes[1] < clean_share * mean_size ? 0 : mean_size;
}

double NoiseSurvey::relative_sd() const {
    const double noise = sd();
    if (noise == 0) return 0;
    const auto [least, most] = std::ranges::minmax(values_);
    return noise / (most - least) * spacing_ * (line_places.front() - line_places.back());
}

void NoiseSurvey::archive(Archive &archive) {
    archive.field("spacing", spacing_);
    archive.field("inner_value", inner_value_);
    archive.field("values", values_);
    archive.require(
        spacing_ >= shortest_spacing && spacing_ <= longest_spacing && values_.size() < line_places.size(),
        "the survey of the noise");
}

}  // namespace rareprob::local
