// The data of a kriging, made fit for arithmetic: distinct points, values of size 1 from which the
// least-squares trend is taken out, and only the terms of the trend that the points tell apart.
#pragma once

#include "surrogate/trend.hpp"

namespace rareprob {

// For each point, the first that equals it.
std::vector<std::size_t> first_copies(const PointMatrix &points);
std::size_t count_distinct(const PointMatrix &points);

// Refuses more points than the limit.
void require_few_enough(std::size_t points);
void require_range_for_each_input(std::span<const double> ranges, std::size_t dimension);

struct Observations {
    // Without noise a second value at a point would make the matrix singular, so it gets their mean.
    Observations(const PointMatrix &all_points, std::span<const double> values, Trend trend, bool has_noise);

    [[nodiscard]] std::size_t size() const { return points.rows(); }
    [[nodiscard]] double normalised(double value) const { return (value - centre) / unit; }
    [[nodiscard]] std::span<const double> residuals() const { return std::span(columns).last(size()); }

    std::vector<std::size_t> places;  // of each given point, among `points`
    PointMatrix points;
    std::vector<Extent> extents;
    TrendBasis basis;

    double centre = 0;
    double unit = 1;
    double rounding = 0;          // of a normalised value
    bool follows_trend = false;   // to within that; the residuals are then 0
    std::vector<double> means;    // of the normalised values at each point
    std::vector<double> columns;  // each term of the trend at the points, H, then the residuals
    std::vector<double> coefficients;
    double log_determinant = 0;  // of H' H

private:
    void normalise(std::span<const double> values);
    void take_out_trend();
};

}  // namespace rareprob
