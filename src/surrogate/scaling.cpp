#include "surrogate/scaling.hpp"

namespace rareprob {

Extent Extent::of(std::span<const double> numbers, std::size_t step) {
    double least = numbers[0];
    double most = least;
    for (std::size_t i = 0; i < numbers.size(); i += step) {
        least = std::min(least, numbers[i]);
        most = std::max(most, numbers[i]);
    }
    const double radius = most / 2 - least / 2;
    return {least + radius, radius};
}

std::vector<Extent> extents_of(const PointMatrix &points) {
    std::vector<Extent> extents(points.columns());
    for (std::size_t j = 0; j < extents.size() && points.rows() > 0; ++j)
        extents[j] = Extent::of(points.all().subspan(j), points.columns());
    return extents;
}

Scaling::Scaling(std::span<const Extent> extents) {
    for (const Extent &extent : extents) {
        centres_.push_back(extent.centre);
        factors_.push_back(extent.radius > 0 ? kept_finite(1 / extent.radius) : 0);
    }
}

Scaling::Scaling(std::span<const Extent> extents, std::span<const double> ranges) : Scaling(extents) {
    // A range still shorter would tell no more points apart, and would push the data against the bound.
    for (std::size_t j = 0; j < dimension(); ++j)
        factors_[j] = kept_finite(1 / std::max(ranges[j], extents[j].radius * 1e-30));
}

PointMatrix Scaling::operator()(const PointMatrix &points) const {
    PointMatrix scaled(dimension());
    scaled.resize(points.rows());
    for (std::size_t i = 0; i < points.rows(); ++i) {
        const std::span<const double> from = points[i];
        const std::span<double> to = scaled[i];
        for (std::size_t j = 0; j < to.size(); ++j) to[j] = (*this)(j, from[j]);
    }
    return scaled;
}

Panels Scaling::panels(std::span<const double> points, std::size_t count) const {
    Panels scaled(dimension(), count);
    const std::size_t width = scaled.width();
    for (std::size_t panel = 0; panel < scaled.count(); ++panel) {
        for (std::size_t j = 0; j < dimension(); ++j) {
            double *row = scaled.row(panel, j);
            // Columns left over repeat the last point.
            for (std::size_t c = 0; c < width; ++c)
                row[c] = (*this)(j, points[std::min(panel * width + c, count - 1) * dimension() + j]);
        }
    }
    return scaled;
}

}  // namespace rareprob
