#include "methods/local/curvature.hpp"

#include <utility>

#include "numeric/linear_algebra.hpp"

namespace rareprob::local {
namespace {

constexpr double check_steps = 3;

}  // namespace

void Shape::archive(Archive &archive) {
    archive.field("is_smooth", is_smooth);
    archive.field("curvatures", curvatures);
    archive.field("flattest", flattest);
}

CurvatureSurvey::CurvatureSurvey(DesignPoint site, double step, bool has_gradients)
    : site_(std::move(site)), step_(step), mirror_(site_.direction) {
    const std::size_t tangents = mirror_.size() - 1;
    mirror_.back() += std::copysign(1.0, mirror_.back());
    mirror_ = unit(mirror_);
    check_direction_ = oblique_direction(tangents, 0);
    differences_ = Differences(tangents, true, has_gradients);
    check_ = Differences(1, true, has_gradients);
}

Vector CurvatureSurvey::reflected(const Vector &a) const { return plus(a, -2 * dot(a, mirror_), mirror_); }

Vector CurvatureSurvey::from_tangent(Vector a) const {
    a.push_back(0);
    return reflected(a);
}

// The check shares the centre.
std::size_t CurvatureSurvey::wanted() const {
    return differences_.wanted() + std::min(check_.wanted(), check_.count() - 1);
}

Vector CurvatureSurvey::point(std::size_t index) const {
    if (index < differences_.wanted())
        return plus(site_.point, step_, from_tangent(differences_.offset(index)));
    const double side = check_.offset(check_.wanted() - (wanted() - index)).front();
    return plus(site_.point, side * check_steps * step_, from_tangent(check_direction_));
}

void CurvatureSurvey::absorb(double score, const Vector &gradient) {
    Vector tangential;
    Vector along_check;
    if (!gradient.empty()) {
        tangential = times(reflected(gradient), step_);
        tangential.pop_back();
        along_check = {check_steps * dot(tangential, check_direction_)};
    }
    if (differences_.wanted() == 0 || check_.wanted() == check_.count()) check_.absorb(score, along_check);
    if (differences_.wanted() > 0) differences_.absorb(score, tangential);
}

Shape CurvatureSurvey::shape() const {
    const auto curvature_of = [&](double second_difference) {
        return (std::signbit(site_.beta) ? 1 : -1) * (second_difference / site_.slope) / (step_ * step_);
    };
    Vector matrix = differences_.hessian();
    std::ranges::transform(matrix, matrix.begin(), curvature_of);
    const double expected = form_along(matrix, check_direction_);
    const double seen = curvature_of(check_.hessian().front()) / (check_steps * check_steps);
    // They differ little, if that would change the probability by under a tenth.
    const double beta = std::max(std::abs(site_.beta), 1.0);
    if (!(beta * std::abs(seen - expected) <= 0.2 * (1 + beta * std::abs(seen)))) return {};

    const std::size_t size = check_direction_.size();
    Vector axes = matrix;
    if (!std::isfinite(length(matrix)) || !find_eigenvectors(axes, size)) return {};
    Shape shape{.is_smooth = true};
    for (std::size_t i = 0; i < size; ++i)
        shape.curvatures.push_back(form_along(matrix, std::span(axes).subspan(i * size, size)));
    std::ranges::sort(shape.curvatures);
    axes.resize(size);
    shape.flattest = from_tangent(axes);
    return shape;
}

void CurvatureSurvey::archive(Archive &archive) {
    archive.field("differences", differences_);
    archive.field("check", check_);
    const std::size_t checked = check_.count() - check_.wanted();
    const bool has_centre = differences_.wanted() < differences_.count();
    archive.require(
        wanted() > 0 && has_centre == (checked > 0) && (checked <= 1 || differences_.wanted() == 0),
        "the curvatures");
}

}  // namespace rareprob::local
