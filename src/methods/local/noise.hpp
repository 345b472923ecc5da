// The noise in a model's values, from rounding or from a solver, and the difference step that suits it.
//
// Along a short line a smooth model is nearly a parabola, so third differences there hold only its noise
// (Hamming's difference table).
#pragma once

#include "core/archive.hpp"
#include "methods/local/vectors.hpp"

namespace rareprob::local {

// A difference over more than this is no slope any more.
inline constexpr double longest_step = 0.5;
// A user who asks for a step as long as this has allowed for the noise.
inline constexpr double trusted_step = 0.1;
// No survey goes farther along its line.
inline constexpr double longest_line = 1.024;

// For noise whose sd is this share of the model's change over one sd of the inputs. It may exceed
// `longest_step`.
double step_for_noise(double noise, std::size_t dimension);

// Where a call checks differences, in their steps: near the diagonal, by shares whose ratios are irrational.
// Rounded values cannot keep those.
Vector check_offset(std::size_t dimension);

// Whether the values differ from `centre` by whole multiples of one unit that is at least this share of the
// largest difference. Rounded values do, even where they happen to pass a check.
bool lie_on_grid(std::span<const double> values, double centre, double least_share);

class NoiseSurvey {
public:
    // The most calls that one commonly takes.
    static constexpr std::size_t usual_calls = 16;

    NoiseSurvey() = default;
    // `value` is the model's at the start of the line, where differences of `step` were taken.
    NoiseSurvey(double value, double step);

    [[nodiscard]] std::size_t wanted() const;
    // Of one of those calls, along the line.
    [[nodiscard]] double offset(std::size_t index) const;
    // The answer at the first of them.
    void absorb(double value);

    // Once nothing is wanted. It is 0 for a model that is smooth or flat there, or has one kink or jump.
    [[nodiscard]] double sd() const;
    // That, over the slope along the line.
    [[nodiscard]] double relative_sd() const;

    void archive(Archive &archive);

private:
    [[nodiscard]] std::size_t ties() const;
    void widen();

    double spacing_ = 0;
    double inner_value_ = 0;  // at the start, or at the end of the shorter line before
    Vector values_;           // the farthest first
    bool is_flat_ = false;
};

}  // namespace rareprob::local
