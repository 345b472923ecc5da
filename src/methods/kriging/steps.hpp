// The steps of a model whose output is rounded, or otherwise takes separate values.
//
// Such a model is a smooth one plus a rounding error. The error is noise to the fit, but it is no part of
// the event: the rounded score reaches the threshold just where the smooth one passes the midpoint of the
// two steps beside it. For a value rounded to 0.1, "at most 0" is "below 0.05".
#pragma once

#include <optional>

#include "core/point_matrix.hpp"

namespace rareprob {

struct Steps {
    // Nothing if the scores show no steps that matter. The event is score >= `lowest_hit`.
    static std::optional<Steps> of(const PointMatrix &points, std::span<const double> scores,
                                   double lowest_hit, bool is_strict);

    std::vector<double> sizes;  // at each score; 0 where it is not known
    double divide = 0;          // the smooth score at which the event begins
    double doubt = 0;           // the sd of that, where the runs leave the steps beside it open
};

}  // namespace rareprob
